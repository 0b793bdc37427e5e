//! Evenly spread bits from outputs of any modulus.

use super::{Block, Resolution};

/// A modulus that is no power of two favours some patterns of its last bits. Without this many,
/// the chances of any two patterns differ by at most one part in 256.
const UNEVEN_BITS: u32 = 8;
/// Bounds the time that a test spends on a block.
const MOST_NUMBERS: usize = 1 << 14;

/// Makes numbers of a fixed length from the leading bits of consecutive outputs.
#[derive(Clone, Copy)]
pub(super) struct Packer {
    length: u32,
    per_output: u32,
}

impl Packer {
    /// Takes `most` bits of an output, or fewer if it has fewer. `None` if it has none to trust.
    pub fn new(resolution: Resolution, length: u32, most: u32) -> Option<Self> {
        let uneven = if resolution.modulus.is_power_of_two() { 0 } else { UNEVEN_BITS };
        let per_output = resolution.modulus.ilog2().saturating_sub(uneven).min(most);
        (per_output > 0).then_some(Self { length, per_output })
    }

    fn outputs_per_number(self) -> usize {
        self.length.div_ceil(self.per_output) as usize
    }

    pub fn numbers_per_block(self) -> usize {
        (super::BLOCK / self.outputs_per_number()).min(MOST_NUMBERS)
    }

    pub fn numbers(self, block: &Block) -> impl Iterator<Item = u64> {
        let outputs = self.outputs_per_number();
        let surplus = outputs as u32 * self.per_output - self.length;
        let patterns = (1u64 << self.per_output) as f64;
        block.uniforms.chunks_exact(outputs).take(MOST_NUMBERS).map(move |uniforms| {
            let digits = uniforms.iter().map(|uniform| (uniform * patterns) as u32);
            let all = digits.fold(0, |all, digit| all << self.per_output | u128::from(digit));
            (all >> surplus) as u64
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_even_bits_are_taken() {
        let taken = |modulus| Some(Packer::new(Resolution { modulus }, 64, 32)?.per_output);
        let moduli = [2, 101, 1 << 24, (1 << 31) - 1, 1 << 64];
        assert_eq!(moduli.map(taken), [Some(1), None, Some(24), Some(22), Some(32)]);
    }

    #[test]
    fn leading_bits_are_joined_in_order() {
        let packer = Packer::new(Resolution { modulus: 8 }, 5, 32).unwrap();
        let block = Block { index: 0, words: &[5, 3], uniforms: &[0.625, 0.375] };
        assert_eq!(packer.numbers(&block).collect::<Vec<_>>(), [0b10101]);
    }
}
