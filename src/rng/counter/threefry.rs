//! Threefry4x64-20 (Salmon, Moraes, Dror and Shaw, 2011): a counter scrambled by adding, rotating
//! and exclusive or.

use fearless_simd::prelude::*;
use num_bigint::BigUint;

use super::varied;
use crate::base::simd::vectorized;
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::{Facts, Family, Scale, SkipKind, Start, Stream};

const PARITY: u64 = 0x1bd1_1bda_a9fc_1a22;
const ROTATIONS: [[[u32; 2]; 4]; 2] =
    [[[14, 16], [52, 57], [23, 40], [5, 37]], [[25, 33], [46, 12], [58, 22], [32, 32]]];

/// A key, a counter or its four outputs, low word first.
type Block = [u64; 4];
/// Added at the start and after every fourth round.
type Subkeys = [Block; 6];

pub struct Threefry;

impl Algorithm for Threefry {
    fn facts(&self) -> Facts {
        Facts {
            family: Family::Counter,
            year: Some(2011),
            period: Some(BigUint::from(1u8) << 258),
            state_bits: 512,
            skip: SkipKind::Counter,
            linear: false,
            flaws: "None known; its twenty rounds make it slower than most.",
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(1 << 64)
    }

    fn seed(&self, seed: u64) -> Start {
        Start { words: vec![seed.into(), 0, 0, 0, 0, 0, 0, 0], remapped: false }
    }

    fn layout(&self) -> Vec<Component> {
        vec![Component { words: 8, modulus: 1 << 64, may_be_zero: true }]
    }

    fn words_in_order(&self) -> &'static str {
        "words, the key and then the counter"
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        let [key, counter]: [Block; 2] =
            [0, 4].map(|first| std::array::from_fn(|at| state[first + at] as u64));
        let parity = key.iter().fold(PARITY, |parity, word| parity ^ word);
        let subkeys = std::array::from_fn(|number| {
            let mut subkey: Block =
                std::array::from_fn(|at| *key.get((number + at) % 5).unwrap_or(&parity));
            subkey[3] = subkey[3].wrapping_add(number as u64);
            subkey
        });
        Box::new(ThreefryStream { subkeys, counter, used: 0 })
    }

    /// A seed sets only the key's first word, so no variant is another seed's stream.
    fn variant(&self, state: &[u128], index: u64) -> Option<Box<dyn Stream>> {
        let mut state = state.to_vec();
        state[1] = varied(state[1] as u64, index).into();
        Some(self.open(&state))
    }
}

#[derive(Clone)]
struct ThreefryStream {
    subkeys: Subkeys,
    counter: Block,
    /// The outputs already taken from the counter's block.
    used: usize,
}

impl Stream for ThreefryStream {
    fn fill(&mut self, mut out: &mut [u64]) {
        while !out.is_empty() {
            let (subkeys, counter) = (&self.subkeys, self.counter);
            let (blocks, _) = out.as_chunks_mut();
            // The kernel takes whole blocks, and counts in the low word alone.
            let fits = self.used == 0 && counter[0].checked_add(blocks.len() as u64).is_some();
            let mut done = match fits {
                true => {
                    vectorized!(simd => vector_blocks(simd, subkeys, counter, blocks), else 0) * 4
                }
                false => 0,
            };
            if done == 0 {
                done = out.len().min(4 - self.used);
                out[..done].copy_from_slice(&block(subkeys, counter)[self.used..][..done]);
            }
            self.skip(done as u128);
            out = &mut out[done..];
        }
    }

    fn skip(&mut self, outputs: u128) {
        let used = self.used as u128 + outputs % 4;
        self.used = used as usize % 4;
        let mut carry = outputs / 4 + used / 4;
        for word in &mut self.counter {
            carry += u128::from(*word);
            (*word, carry) = (carry as u64, carry >> 64);
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}

/// All rounds on several blocks, of words or of vectors.
macro_rules! scramble {
    ($ways:expr, $subkeys:expr, $add:expr, $rotate:expr) => {
        for (number, subkey) in $subkeys.iter().enumerate() {
            for words in &mut $ways {
                if number > 0 {
                    for [r, s] in ROTATIONS[(number - 1) % 2] {
                        let [a, b, c, d] = *words;
                        let (a, c) = ($add(a, b), $add(c, d));
                        *words = [a, $rotate(d, s) ^ c, c, $rotate(b, r) ^ a];
                    }
                }
                for (word, &key) in words.iter_mut().zip(subkey) {
                    *word = $add(*word, key);
                }
            }
        }
    };
}

fn block(subkeys: &Subkeys, counter: Block) -> Block {
    let mut ways = [counter];
    scramble!(ways, subkeys, u64::wrapping_add, u64::rotate_left);
    ways[0]
}

#[inline(always)]
fn rotated<S: Simd>(words: S::u64s, bits: u32) -> S::u64s {
    (words << bits) | (words >> (64 - bits))
}

/// Gives each lane a counter, and returns how many blocks it wrote.
#[inline(always)]
fn vector_blocks<S: Simd>(simd: S, subkeys: &Subkeys, counter: Block, out: &mut [Block]) -> usize {
    const IN_FLIGHT: usize = 2;
    let lanes = S::u64s::LEN;
    let mut start = counter.map(|word| S::u64s::splat(simd, word));
    start[0] += S::u64s::from_fn(simd, |lane| lane as u64);
    for out in out.chunks_exact_mut(IN_FLIGHT * lanes) {
        let mut ways = [start; IN_FLIGHT];
        for words in &mut ways {
            *words = start;
            start[0] += lanes as u64;
        }
        scramble!(ways, subkeys, std::ops::Add::add, rotated::<S>);
        for (words, out) in ways.iter().zip(out.chunks_exact_mut(lanes)) {
            let ((ac, late_ac), (bd, late_bd)) =
                (words[0].interleave(words[2]), words[1].interleave(words[3]));
            let ((first, second), (third, fourth)) =
                (ac.interleave(bd), late_ac.interleave(late_bd));
            for (at, vector) in [first, second, third, fourth].into_iter().enumerate() {
                vector.store_slice(&mut out.as_flattened_mut()[at * lanes..][..lanes]);
            }
        }
    }
    out.len() - out.len() % (IN_FLIGHT * lanes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::tests::check;

    /// Source: Random123 1.14.
    #[test]
    fn outputs_match_random123() {
        let first = [
            13058667163205008840,
            1679851058782201922,
            14895436388664939858,
            8438734121110813731,
            9547520704792343983,
        ];
        check("threefry", first, &[(9999, 2443588047695580483)]);
    }

    #[test]
    fn the_counter_carries_within_a_fill() {
        let full = u128::from(u64::MAX);
        let (mut across, mut after) = ([0; 200], [0; 120]);
        Threefry.open(&[1, 2, 3, 4, full - 19, full, full, 6]).fill(&mut across);
        Threefry.open(&[1, 2, 3, 4, 0, 0, 0, 7]).fill(&mut after);
        assert_eq!(across[80..], after);
    }
}
