//! Skipping ahead in any generator whose step T is linear over GF(2).
//!
//! If P is T's characteristic polynomial and x^n ≡ Σ c[i]·x^i (mod P), then the state n steps on
//! is the XOR of the states i steps on for which c[i] is 1 (Haramoto and others, 2008).

use num_traits::PrimInt;

use super::gf2_modulus::Modulus;
use crate::base::simd::vectorized;

/// State words that are summed at a time, in registers.
const TILE: usize = 128;

/// The early states whose XOR is a far one.
pub struct Leap {
    steps: Vec<u32>,
}

impl Leap {
    pub fn new(characteristic: &Modulus, distance: u128) -> Self {
        let mut steps = Vec::new();
        for (at, mut word) in characteristic.power_of_x(distance).into_iter().enumerate() {
            while word != 0 {
                steps.push(64 * at as u32 + word.trailing_zeros());
                word &= word - 1;
            }
        }
        Self { steps }
    }

    /// How many steps the history must cover.
    pub fn reach(&self) -> usize {
        self.steps.last().map_or(0, |&step| step as usize)
    }

    /// Writes the far state. The state i steps on starts at `history[i * stride]`, so the stride
    /// is 1 where the state is a window on one sequence, and otherwise the state's length.
    pub fn apply<W: PrimInt>(&self, history: &[W], stride: usize, state: &mut [W]) {
        if state.len() < TILE {
            return self.sum::<W, 1>(history, stride, state);
        }
        vectorized!(
            _simd => self.sum::<W, TILE>(history, stride, state),
            else self.sum::<W, TILE>(history, stride, state)
        )
    }

    #[inline(always)]
    fn sum<W: PrimInt, const N: usize>(&self, history: &[W], stride: usize, state: &mut [W]) {
        for first in (0..state.len()).step_by(N) {
            // The last tile overlaps the one before it.
            let first = first.min(state.len() - N);
            let mut sum = [W::zero(); N];
            for &step in &self.steps {
                let window = &history[step as usize * stride + first..][..N];
                for at in 0..N {
                    sum[at] = sum[at] ^ window[at];
                }
            }
            state[first..][..N].copy_from_slice(&sum);
        }
    }
}

/// The exponents of the shortest recurrence that `bits` obey, ascending (Berlekamp and Massey).
/// It takes twice as many bits as its degree.
#[cfg(test)]
pub fn minimal_polynomial(bits: impl ExactSizeIterator<Item = bool>) -> Vec<usize> {
    use num_bigint::BigUint;

    // Bit i of `recent` is the bit i steps ago, and bit i of `taps` is its weight.
    let mut recent = BigUint::ZERO;
    let (mut taps, mut earlier) = (BigUint::from(1u8), BigUint::from(1u8));
    let (mut degree, mut age) = (0, 1usize);
    for (at, bit) in bits.enumerate() {
        recent <<= 1;
        recent.set_bit(0, bit);
        if (&taps & &recent).count_ones() % 2 == 1 {
            let correction = &earlier << age;
            if 2 * degree <= at {
                (degree, earlier, age) = (at + 1 - degree, taps.clone(), 0);
            }
            taps ^= correction;
        }
        age += 1;
    }
    (0..=degree).filter(|exponent| taps.bit((degree - exponent) as u64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::simd::Level;
    use crate::base::splitmix::SplitMix64;

    /// The degrees and gaps below the leading term reach every way of reducing.
    #[test]
    fn a_leap_equals_stepping_for_sparse_and_dense_recurrences() {
        let mut random = SplitMix64::new(7);
        for (degree, gap) in [(1, 1), (5, 2), (64, 1), (131, 63), (200, 64), (607, 273), (900, 512)]
        {
            let lower = (0..=degree - gap)
                .filter(|&at| at == 0 || at == degree - gap || random.word().is_multiple_of(3));
            let lower: Vec<usize> = lower.collect();
            let mut history: Vec<_> = (0..degree).map(|_| random.word()).collect();
            for at in 0..12_000 {
                history.push(lower.iter().fold(0, |sum, term| sum ^ history[at + term]));
            }
            let modulus = Modulus::new(&[&lower[..], &[degree]].concat());
            for level in Level::available() {
                level.adopt();
                for distance in [0, 1, 63, 64, degree, 1024, 4097, 11_999] {
                    let mut state = vec![0; degree];
                    Leap::new(&modulus, distance as u128).apply(&history, 1, &mut state);
                    assert_eq!(state, history[distance..][..degree], "{degree} by {distance}");
                }
            }
        }
    }

    /// Marsaglia's xorshift with shifts 13, 17 and 5 has period 2^32 − 1.
    #[test]
    fn a_polynomial_found_from_outputs_leaps_a_whole_period() {
        let step = |&x: &u32| {
            let x = x ^ (x << 13);
            let x = x ^ (x >> 17);
            Some(x ^ (x << 5))
        };
        let history: Vec<_> = std::iter::successors(Some(1), step).take(64).collect();
        let modulus = Modulus::new(&minimal_polynomial(history.iter().map(|x| x & 1 == 1)));
        let mut state = [0];
        Leap::new(&modulus, u128::from(u32::MAX) + 40).apply(&history, 1, &mut state);
        assert_eq!(state[0], history[40]);
    }
}
