//! The vector kernel of two combined MRGs.
//!
//! Their own multipliers are small and sparse, and so cheaper than any leap. A long fill therefore
//! gives each lane a segment of the stream, which it reaches by a leap and then steps through.

use fearless_simd::{Simd, f64x8, prelude::*, u64x2, u64x8};

use super::leaps::{Exact, Leaps, ROUNDER, TWO_52, centred, low_bits};
use super::single::{advance, prepare};
use super::{GROUP, Group, Kernel, Word};
use crate::base::simd::vectorized;
use crate::rng::congruential::combined::{Combination, ORDER};
use crate::rng::{Combined, Mrg};

/// One recurrence with an odd modulus below 2^32. It works on deviations from its middle output.
struct Component {
    leaps: Exact,
    segments: Exact,
    /// The multipliers at lag 1 or 2, and at lag 3.
    near: f64,
    far: f64,
    /// What the middle adds to each step.
    constant: f64,
    modulus: f64,
    inverse: f64,
}

impl Component {
    fn new(mrg: &Mrg, lag: usize) -> Self {
        let exact = "three terms below 2^32 are exact";
        let m = mrg.modulus;
        let [near, far] = [lag, ORDER].map(|lag| centred(mrg.coefficients[lag - 1], m));
        let constant = ((near + far - 1) * (m / 2) as i64).rem_euclid(m as i64);
        let (modulus, inverse) = (m as f64, 1.0 / m as f64);
        // The sum must be exact, and the rounded inverse must not carry its quotient past a tie.
        let largest = (near.abs() + far.abs() + 2) as f64 * modulus / 2.0;
        assert!(largest < 2.0 * TWO_52 && largest * inverse.mul_add(modulus, -1.0).abs() < 0.5);
        Self {
            leaps: Exact::new(mrg, 0).expect(exact),
            segments: Exact::of_segments(mrg).expect(exact),
            near: near as f64,
            far: far as f64,
            constant: constant as f64,
            modulus,
            inverse,
        }
    }

    /// Stage by stage across the group, so that no instruction waits for the one before it.
    #[inline(always)]
    fn step<S: Simd>(
        &self,
        simd: S,
        near: Group<f64x8<S>>,
        mut sums: Group<f64x8<S>>,
    ) -> Group<f64x8<S>> {
        for sum in &mut sums {
            *sum = sum.mul_add_precise(self.far, f64x8::splat(simd, self.constant));
        }
        for (sum, near) in sums.iter_mut().zip(near) {
            *sum = near.mul_add_precise(self.near, *sum);
        }
        for sum in &mut sums {
            let quotient = sum.mul_add_precise(self.inverse, ROUNDER) - ROUNDER;
            *sum = quotient.mul_add_precise(-self.modulus, *sum);
        }
        sums
    }

    /// Every deviation of a block: a row for each step, and a lane for each segment.
    #[inline(always)]
    fn block<S: Simd, const LAG: usize>(
        &self,
        simd: S,
        state: &mut [u64],
        rows: &mut [Group<f64x8<S>>; GROUP],
    ) {
        let mut terms = [[0.0; 2]; ORDER];
        prepare(&self.leaps, state, &mut terms);
        for (step, row) in rows[..ORDER].iter_mut().enumerate() {
            *row = self.segments.deviations(simd, &terms, step, 0);
        }
        for step in ORDER..GROUP {
            rows[step] = self.step(simd, rows[step - LAG], rows[step - ORDER]);
        }
        for (word, row) in state.iter_mut().zip(&rows[GROUP - ORDER..]) {
            *word = (row[GROUP / 8 - 1].as_slice()[7] + self.leaps.middle) as i64 as u64;
        }
    }
}

pub struct Pair {
    components: [Component; 2],
    /// 1 if q is added, and -1 if it is subtracted.
    q_sign: f64,
    /// A sum or difference of deviations below this needs m1 added.
    wraps_below: f64,
    /// What turns it into an output in the low bits: if it does not wrap, and if it does.
    offsets: [f64; 2],
}

impl Pair {
    pub fn new(combined: &Combined) -> Self {
        let [p, q] = [
            Component::new(&combined.components[0], 2),
            Component::new(&combined.components[1], 1),
        ];
        let (m1, middles) = (p.modulus, [p.leaps.middle, q.leaps.middle]);
        let (offset, least) = match combined.combination {
            Combination::Sum => (middles[0] + middles[1] - m1, 0.0),
            Combination::Difference => (middles[0] - middles[1], 0.0),
            Combination::NonzeroDifference => (middles[0] - middles[1], 1.0),
        };
        Self {
            components: [p, q],
            q_sign: if combined.combination == Combination::Sum { 1.0 } else { -1.0 },
            wraps_below: least - offset,
            offsets: [TWO_52 + offset, TWO_52 + offset + m1],
        }
    }

    /// The output, in the low bits of a double.
    #[inline(always)]
    fn combine<S: Simd>(&self, simd: S, p: f64x8<S>, q: f64x8<S>) -> f64x8<S> {
        let both = q.mul_add_precise(self.q_sign, p);
        let (plain, wrapped) =
            (f64x8::splat(simd, self.offsets[0]), f64x8::splat(simd, self.offsets[1]));
        both + both.simd_lt(self.wraps_below).select(wrapped, plain)
    }

    #[inline(always)]
    fn step_through<S: Simd, W: Word>(
        &self,
        simd: S,
        state: &mut [u64],
        out: &mut [[[W; GROUP]; GROUP]],
    ) {
        let (p_state, q_state) = state[..2 * ORDER].split_at_mut(ORDER);
        let mut rows = [[[f64x8::splat(simd, 0.0); GROUP / 8]; GROUP]; 2];
        let [ps, qs] = &mut rows;
        for block in out {
            self.components[0].block::<S, 2>(simd, p_state, ps);
            self.components[1].block::<S, 1>(simd, q_state, qs);
            for (vector, segments) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
                for quarter in 0..GROUP / 4 {
                    let mut words = [u64x8::splat(simd, 0); 4];
                    for (words, step) in words.iter_mut().zip(4 * quarter..) {
                        *words = self.combine(simd, ps[step][vector], qs[step][vector]).bitcast();
                    }
                    store_transposed(simd, words, segments, 4 * quarter);
                }
            }
        }
    }

    #[inline(always)]
    fn leap<S: Simd, W: Word>(&self, simd: S, state: &mut [u64], out: &mut [[W; GROUP]]) {
        let [p, q] = [&self.components[0].leaps, &self.components[1].leaps];
        let (p_state, q_state) = state[..2 * ORDER].split_at_mut(ORDER);
        let (mut p_terms, mut q_terms) = ([[0.0; 2]; ORDER], [[0.0; 2]; ORDER]);
        for block in out.chunks_mut(p.groups()) {
            prepare(p, p_state, &mut p_terms);
            prepare(q, q_state, &mut q_terms);
            advance(simd, p, &p_terms, block.len() - 1, p_state);
            advance(simd, q, &q_terms, block.len() - 1, q_state);
            for (group, out) in block.iter_mut().enumerate() {
                let ps: Group<f64x8<S>> = p.deviations(simd, &p_terms, group, 0);
                let qs: Group<f64x8<S>> = q.deviations(simd, &q_terms, group, 0);
                let mut words = [u64x8::splat(simd, 0); GROUP / 8];
                for at in 0..words.len() {
                    words[at] = low_bits(self.combine(simd, ps[at], qs[at]));
                }
                W::store(simd, words, out);
            }
        }
    }
}

/// Writes four steps of eight segments, from the low halves of `words`, at `step` of each.
#[inline(always)]
fn store_transposed<S: Simd, W: Word>(
    simd: S,
    words: Group<u64x8<S>>,
    segments: &mut [[W; GROUP]; 8],
    step: usize,
) {
    let low = u64::from(u32::MAX);
    let (early, late) = (words[0] & low | words[1] << 32, words[2] & low | words[3] << 32);
    for two in 0..4 {
        let early = u64x2::from_slice(simd, &early.as_slice()[2 * two..][..2]);
        let late = u64x2::from_slice(simd, &late.as_slice()[2 * two..][..2]);
        let (even, odd) = simd.interleave_u64x2(early, late);
        W::store_four(even.bitcast(), &mut segments[2 * two][step..][..4]);
        W::store_four(odd.bitcast(), &mut segments[2 * two + 1][step..][..4]);
    }
}

impl Kernel for Pair {
    fn fill<W: Word>(&self, state: &mut [u64], out: &mut [[W; GROUP]]) -> bool {
        let (blocks, rest) = out.as_chunks_mut();
        vectorized!(simd => {
            if !blocks.is_empty() {
                self.step_through(simd, state, blocks);
            }
            self.leap(simd, state, rest);
            true
        }, else false)
    }
}
