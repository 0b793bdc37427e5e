//! Each of the next outputs of a linear recurrence as a weighted sum of its present state, so that
//! no lane of a vector waits for another.
//!
//! A large word enters the sum in two pieces, low and high, each with a weight of its own. That
//! keeps the sum, or at least its quotient by the modulus, within the precision of a double.

use fearless_simd::{Simd, f64x8, i64x8, prelude::*, u64x8};

use super::{GROUP, Row, Word};
use crate::rng::Mrg;
use crate::rng::modular::Multiplier;

/// Adding this rounds a double below 2^51 in size to an integer, which lands in the low bits.
pub const ROUNDER: f64 = (3u64 << 51) as f64;

/// Adding this to a whole double puts it in the low bits.
pub const TWO_52: f64 = (1u64 << 52) as f64;

/// For each group, a row of constants and then a row of weights for each piece of each word.
/// `shifts` are the bits at which a word's pieces start.
pub fn weights(mrg: &Mrg, constant: u64, shifts: &[u32], groups: usize) -> Vec<Row<u64>> {
    let (order, m) = (mrg.order(), mrg.modulus);
    let oldest_first: Vec<_> =
        mrg.coefficients.iter().rev().map(|&a| Multiplier::new(a, m)).collect();
    let places: Vec<_> = shifts.iter().map(|shift| Multiplier::new((1 << shift) % m, m)).collect();
    let height = 1 + shifts.len() * order;
    // The weights of the newest state word, which is itself.
    let mut word = vec![0; order];
    word[order - 1] = 1;
    let (constant, mut offset) = (Multiplier::new(constant, m), 0);
    let mut rows = vec![Row([0; GROUP]); groups * height];
    for rows in rows.chunks_mut(height) {
        for lane in 0..GROUP {
            let newest = word[order - 1];
            offset = constant.mul_add(newest, offset);
            rows[0].0[lane] = offset;
            for at in (0..order).rev() {
                word[at] = oldest_first[at].mul_add(newest, if at > 0 { word[at - 1] } else { 0 });
                for (row, place) in rows[1 + shifts.len() * at..].iter_mut().zip(&places) {
                    row.0[lane] = place.mul_add(word[at], 0);
                }
            }
        }
    }
    rows
}

/// A way to sum and reduce.
pub trait Leaps: Send + Sync + 'static {
    /// A state word in the form that the sum takes.
    type Term: Copy + Default;

    /// How many groups follow from one state.
    fn groups(&self) -> usize;

    fn term(&self, word: u64) -> Self::Term;

    /// `N` vectors of a group's outputs, from vector `first` on.
    fn words<S: Simd, const N: usize>(
        &self,
        simd: S,
        terms: &[Self::Term],
        group: usize,
        first: usize,
    ) -> [u64x8<S>; N];

    #[inline(always)]
    fn write<S: Simd, W: Word>(
        &self,
        simd: S,
        terms: &[Self::Term],
        group: usize,
        out: &mut [W; GROUP],
    ) {
        W::store(simd, self.words(simd, terms, group, 0), out);
    }
}

/// Long enough to hide the wait for the next state, short enough for the first-level cache.
pub fn groups_for(rows_per_group: usize) -> usize {
    (32 / rows_per_group).clamp(1, 8)
}

/// For a modulus up to 2^32: signed 16-bit pieces keep the whole sum exact in a double.
pub struct Exact {
    rows: Vec<Row<f64>>,
    groups: usize,
    modulus: u64,
    negated: f64,
    inverse: f64,
    /// (m − 1) / 2, the middle of the outputs.
    pub middle: f64,
}

impl Exact {
    /// None if the modulus is too large, or a sum could reach 2^52, which takes order 32.
    pub fn new(mrg: &Mrg, constant: u64) -> Option<Self> {
        let groups = groups_for(1 + 2 * mrg.order());
        (mrg.modulus <= 1 << 32)
            .then(|| Self::weighted(mrg, weights(mrg, constant, &[0, 16], groups)))?
    }

    /// For a square block of outputs cut into a segment for each lane: group g is output g of every
    /// segment, as far as the order.
    pub fn of_segments(mrg: &Mrg) -> Option<Self> {
        let (all, height) = (weights(mrg, 0, &[0, 16], GROUP), 1 + 2 * mrg.order());
        let row = |at: usize| {
            Row(std::array::from_fn(|segment| all[segment * height + at % height].0[at / height]))
        };
        Self::weighted(mrg, (0..mrg.order() * height).map(row).collect())
    }

    fn weighted(mrg: &Mrg, weights: Vec<Row<u64>>) -> Option<Self> {
        let (m, height) = (mrg.modulus, 1 + 2 * mrg.order());
        let (groups, middle) = (weights.len() / height, (m - 1) as f64 / 2.0);
        let signed = |row: Row<u64>| Row(row.0.map(|weight| centred(weight, m) as f64));
        let mut rows: Vec<_> = weights.into_iter().map(signed).collect();
        for rows in rows.chunks_mut(height) {
            for lane in 0..GROUP {
                rows[0].0[lane] -= middle;
                let weight: f64 = rows[1..].iter().map(|row| row.0[lane].abs()).sum();
                if weight * 32768.0 + m as f64 >= TWO_52 {
                    return None;
                }
            }
        }
        Some(Self {
            rows,
            groups,
            modulus: m,
            negated: -(m as f64),
            inverse: 1.0 / m as f64,
            middle,
        })
    }

    /// Outputs less `middle`. The true quotient is at least 1 / 2m from a tie, and the rounded
    /// inverse moves it by less, so the remainder needs no correction.
    #[inline(always)]
    pub fn deviations<S: Simd, const N: usize>(
        &self,
        simd: S,
        terms: &[[f64; 2]],
        group: usize,
        first: usize,
    ) -> [f64x8<S>; N] {
        let pieces = terms.as_flattened();
        let rows = &self.rows[group * (1 + pieces.len())..][..1 + pieces.len()];
        let mut sums = [f64x8::splat(simd, 0.0); N];
        for (at, sum) in sums.iter_mut().enumerate() {
            *sum = rows[0].load(simd, first + at);
        }
        for (row, &piece) in rows[1..].iter().zip(pieces) {
            for (at, sum) in sums.iter_mut().enumerate() {
                *sum = row.load::<S, f64x8<S>>(simd, first + at).mul_add_precise(piece, *sum);
            }
        }
        for sum in &mut sums {
            let quotient = sum.mul_add_precise(self.inverse, ROUNDER) - ROUNDER;
            *sum = quotient.mul_add_precise(self.negated, *sum);
        }
        sums
    }
}

/// The residue nearest to zero.
#[inline(always)]
pub fn centred(word: u64, modulus: u64) -> i64 {
    word as i64 - std::hint::select_unpredictable(word > modulus / 2, modulus as i64, 0)
}

/// The integer in a double to which [`TWO_52`] was added.
#[inline(always)]
pub fn low_bits<S: Simd>(shifted: f64x8<S>) -> u64x8<S> {
    shifted.bitcast::<u64x8<S>>() & u64::from(u32::MAX)
}

impl Leaps for Exact {
    type Term = [f64; 2];

    fn groups(&self) -> usize {
        self.groups
    }

    #[inline(always)]
    fn term(&self, word: u64) -> [f64; 2] {
        let word = centred(word, self.modulus);
        let low = i64::from(word as i16);
        [low as f64, ((word - low) >> 16) as f64]
    }

    #[inline(always)]
    fn words<S: Simd, const N: usize>(
        &self,
        simd: S,
        terms: &[[f64; 2]],
        group: usize,
        first: usize,
    ) -> [u64x8<S>; N] {
        let deviations: [_; N] = self.deviations(simd, terms, group, first);
        let mut words = [u64x8::splat(simd, 0); N];
        for at in 0..N {
            words[at] = low_bits(deviations[at] + self.middle + TWO_52);
        }
        words
    }
}

/// For a modulus below 2^63: with 32-bit pieces, doubles give the quotient to within 2^-8, and
/// wrapping integers the remainder.
pub struct Estimated {
    /// Each weight, and its ratio to the modulus.
    rows: Vec<(Row<u64>, Row<f64>)>,
    groups: usize,
    modulus: u64,
}

impl Estimated {
    pub fn new(mrg: &Mrg, constant: u64) -> Self {
        let (modulus, groups) = (mrg.modulus, groups_for(1 + 2 * mrg.order()));
        let ratios = |row: Row<u64>| (row, row.ratios(modulus));
        let rows = weights(mrg, constant, &[0, 32], groups).into_iter().map(ratios).collect();
        Self { rows, groups, modulus }
    }
}

impl Leaps for Estimated {
    type Term = [(u32, f64); 2];

    fn groups(&self) -> usize {
        self.groups
    }

    #[inline(always)]
    fn term(&self, word: u64) -> [(u32, f64); 2] {
        let (low, high) = (word as u32, (word >> 32) as u32);
        [(low, low.into()), (high, high.into())]
    }

    #[inline(always)]
    fn words<S: Simd, const N: usize>(
        &self,
        simd: S,
        terms: &[[(u32, f64); 2]],
        group: usize,
        first: usize,
    ) -> [u64x8<S>; N] {
        let pieces = terms.as_flattened();
        let rows = &self.rows[group * (1 + pieces.len())..][..1 + pieces.len()];
        let mut sums = [u64x8::splat(simd, 0); N];
        let mut quotients = [f64x8::splat(simd, 0.0); N];
        for at in 0..N {
            sums[at] = rows[0].0.load(simd, first + at);
            quotients[at] = rows[0].1.load(simd, first + at);
        }
        for ((weights, ratios), &(whole, real)) in rows[1..].iter().zip(pieces) {
            for at in 0..N {
                sums[at] += weights.load::<S, u64x8<S>>(simd, first + at) * u64::from(whole);
                let ratio: f64x8<S> = ratios.load(simd, first + at);
                quotients[at] = ratio.mul_add_precise(real, quotients[at]);
            }
        }
        for at in 0..N {
            let quotient = (quotients[at] + ROUNDER).bitcast::<u64x8<S>>() - ROUNDER.to_bits();
            let rest = sums[at] - quotient * self.modulus;
            let negative: u64x8<S> = (rest.bitcast::<i64x8<S>>() >> 63).bitcast();
            sums[at] = rest + (negative & self.modulus);
        }
        sums
    }
}
