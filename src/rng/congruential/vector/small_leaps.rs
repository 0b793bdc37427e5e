//! Leaps for a modulus up to 2^31, whose remainders fit 32-bit lanes with a sign.

use fearless_simd::{Simd, f64x8, prelude::*, u32x16, u64x8};

use super::leaps::{Leaps, ROUNDER, groups_for, low_bits, weights};
use super::{GROUP, Row, Word};
use crate::rng::Mrg;

/// Doubles give the quotient to within 2^-10, and wrapping integers the remainder.
pub struct Small {
    /// Each weight, and its ratio to the modulus.
    rows: Vec<(Row<u32>, Row<f64>)>,
    groups: usize,
    modulus: u32,
}

impl Small {
    pub const MAX_MODULUS: u64 = 1 << 31;

    pub fn new(mrg: &Mrg, constant: u64) -> Self {
        let groups = groups_for(1 + mrg.order());
        let prepare = |row: Row<u64>| {
            // Even lanes go before odd ones, so that their quotients merge without a shuffle.
            let lane = |at: usize| at / 16 * 16 + at % 8 * 2 + at / 8 % 2;
            (row.narrowed(), Row(std::array::from_fn(|at| row.0[lane(at)])).ratios(mrg.modulus))
        };
        let rows = weights(mrg, constant, &[0], groups).into_iter().map(prepare).collect();
        Self { rows, groups, modulus: mrg.modulus as u32 }
    }

    /// `N` halves of a group's outputs, from half `first` on.
    #[inline(always)]
    fn halves<S: Simd, const N: usize>(
        &self,
        simd: S,
        terms: &[(u32, f64)],
        group: usize,
        first: usize,
    ) -> [u32x16<S>; N] {
        let rows = &self.rows[group * (1 + terms.len())..][..1 + terms.len()];
        let modulus = self.modulus;
        let mut halves = [u32x16::splat(simd, 0); N];
        for (half, at) in halves.iter_mut().zip(first..) {
            let mut sum: u32x16<S> = rows[0].0.load(simd, at);
            let mut even: f64x8<S> = rows[0].1.load(simd, 2 * at);
            let mut odd: f64x8<S> = rows[0].1.load(simd, 2 * at + 1);
            for ((weights, ratios), &(whole, real)) in rows[1..].iter().zip(terms) {
                sum += weights.load::<S, u32x16<S>>(simd, at) * whole;
                even = ratios.load::<S, f64x8<S>>(simd, 2 * at).mul_add_precise(real, even);
                odd = ratios.load::<S, f64x8<S>>(simd, 2 * at + 1).mul_add_precise(real, odd);
            }
            let odd = (odd + ROUNDER).bitcast::<u64x8<S>>() << 32;
            let quotient: u32x16<S> = (low_bits(even + ROUNDER) | odd).bitcast();
            let rest = sum - quotient * modulus;
            *half = simd.min_u32x16(rest, rest + modulus);
        }
        halves
    }
}

impl Leaps for Small {
    type Term = (u32, f64);

    fn groups(&self) -> usize {
        self.groups
    }

    #[inline(always)]
    fn term(&self, word: u64) -> (u32, f64) {
        (word as u32, (word as u32).into())
    }

    #[inline(always)]
    fn words<S: Simd, const N: usize>(
        &self,
        simd: S,
        terms: &[(u32, f64)],
        group: usize,
        first: usize,
    ) -> [u64x8<S>; N] {
        let mut words = [u64x8::splat(simd, 0); N];
        for (word, at) in words.iter_mut().zip(first..) {
            let [half] = self.halves(simd, terms, group, at / 2);
            let (low, high) = simd.widen_u32x16(half);
            *word = if at % 2 == 0 { low } else { high };
        }
        words
    }

    #[inline(always)]
    fn write<S: Simd, W: Word>(
        &self,
        simd: S,
        terms: &[(u32, f64)],
        group: usize,
        out: &mut [W; GROUP],
    ) {
        W::store_narrow(simd, self.halves(simd, terms, group, 0), out);
    }
}
