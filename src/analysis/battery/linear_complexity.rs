//! The length of the shortest shift register that makes one bit of each output.
//!
//! Many short sequences give the p-value. Two long ones, which can expose a state of up to
//! 32,000 bits, overrule it only with a result that chance all but never gives.

use super::bits::Packer;
use super::{BLOCK, Block, Class, Finding, Resolution, Test, chi_square};

const SHORT: usize = 128;
const SHORT_PER_BLOCK: usize = 128;
const MOST_BLOCKS: u64 = 1024;
/// Of a complexity from 3 or more below half the length to 3 or more above it.
const CHANCES: [f64; 7] = [1.0 / 96.0, 1.0 / 32.0, 0.125, 0.5, 0.25, 1.0 / 16.0, 1.0 / 48.0];
const LABELS: [&str; 7] = ["<62", "62", "63", "64", "65", "66", "67+"];
/// The bit that makes the long sequence of block 0, and of block 1.
const LONG_BITS: [&str; 2] = ["last", "first"];
/// A long sequence falls this far short of half its length less than once in 10^12 times.
const DAMNING_SHORTFALL: f64 = 20.0;

struct LinearComplexity;

pub(super) fn prepare(resolution: Resolution) -> Option<Box<dyn Test>> {
    // The bits of a small odd modulus are too far from fair.
    Packer::new(resolution, 1, 1)?;
    Some(Box::new(LinearComplexity))
}

impl Test for LinearComplexity {
    fn cells(&self) -> usize {
        CHANCES.len() + LONG_BITS.len()
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        if block.index >= MOST_BLOCKS {
            return;
        }
        let (short, long) = cells.split_at_mut(CHANCES.len());
        let last_bits = pack(block.words, |word| word & 1 == 1);
        match block.index {
            0 => long[0] += complexity(&last_bits) as i64,
            1 => long[1] += complexity(&pack(block.uniforms, |uniform| uniform >= 0.5)) as i64,
            _ => {}
        }
        for sequence in last_bits.chunks_exact(SHORT / 64).take(SHORT_PER_BLOCK) {
            let class = complexity(sequence).saturating_sub(SHORT / 2 - CHANCES.len() / 2);
            short[class.min(CHANCES.len() - 1)] += 1;
        }
    }

    fn judge(&self, cells: &[i64], blocks: u64) -> Option<Finding> {
        let (short, long) = cells.split_at(CHANCES.len());
        let long = &long[..blocks.min(LONG_BITS.len() as u64) as usize];
        let expected = (BLOCK / 2) as f64;
        let shortfall = expected - *long.iter().min()? as f64;
        if shortfall < DAMNING_SHORTFALL {
            let label = |class: usize| LABELS[class].into();
            return chi_square::judge(short, &CHANCES, "complexity of 128 last bits", label);
        }
        let class = |(&found, bit): (&i64, &str)| Class {
            label: bit.into(),
            observed: found as f64,
            expected,
        };
        Some(Finding {
            symbol: "deficit",
            statistic: shortfall,
            p_value: long.len() as f64 * 2.0 / 3.0 * libm::pow(0.25, shortfall),
            classed_by: "bit whose complexity over 65,536 outputs is shown",
            classes: long.iter().zip(LONG_BITS).map(class).collect(),
        })
    }
}

/// The earliest bit goes lowest.
fn pack<T: Copy>(outputs: &[T], bit: impl Fn(T) -> bool) -> Vec<u64> {
    let word = |outputs: &[T]| outputs.iter().rfold(0, |word, &x| word << 1 | u64::from(bit(x)));
    outputs.chunks_exact(64).map(word).collect()
}

/// Berlekamp–Massey. It keeps each register's errors over the whole sequence in place of its taps,
/// so that a correction is one shifted exclusive or.
fn complexity(sequence: &[u64]) -> usize {
    // Words in front of the sequence, for the shifts to read.
    const MARGIN: usize = 2;
    let mut errors = [&[0; MARGIN], sequence].concat();
    let (mut earlier_errors, mut spare) = (errors.clone(), errors.clone());
    let (mut length, mut since_growth) = (0, 0);
    for place in 0..sequence.len() * 64 {
        since_growth += 1;
        let word = MARGIN + place / 64;
        if errors[word] >> (place % 64) & 1 == 0 {
            continue;
        }
        let grows = 2 * length <= place;
        if grows {
            spare[word..].copy_from_slice(&errors[word..]);
        }
        let (source, shift) = (word - since_growth / 64, since_growth % 64);
        let earlier = earlier_errors[source..].iter().zip(&earlier_errors[source - 1..]);
        for (error, (high, low)) in errors[word..].iter_mut().zip(earlier) {
            *error ^= high << shift | low >> 1 >> (63 - shift);
        }
        if grows {
            std::mem::swap(&mut earlier_errors, &mut spare);
            (length, since_growth) = (place + 1 - length, 0);
        }
    }
    length
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_register_has_the_degree_of_its_irreducible_trinomial() {
        for (degree, tap) in [(7, 1), (127, 1), (521, 32), (607, 273)] {
            let mut bits: Vec<bool> = (0..degree).map(|place| place % 3 == 1).collect();
            for place in degree..2048 {
                bits.push(bits[place - degree] ^ bits[place - tap]);
            }
            assert_eq!(complexity(&pack(&bits, |bit| bit)), degree);
        }
    }

    #[test]
    fn extreme_sequences() {
        let sequences = [[0, 0], [u64::MAX; 2], [1, 0], [0, 1 << 63]];
        assert_eq!(sequences.map(|sequence| complexity(&sequence)), [0, 1, 1, 128]);
    }

    #[test]
    fn chances_match_rueppels_count_of_sequences() {
        let mut chances = [0.0; 7];
        for length in 1..=128i32 {
            let exponent = (256 - 2 * length).min(2 * length - 1) - 128;
            chances[(length - 61).clamp(0, 6) as usize] += 2f64.powi(exponent);
        }
        assert!(chances.iter().zip(CHANCES).all(|(exact, ours)| (exact - ours).abs() < 1e-15));
    }
}
