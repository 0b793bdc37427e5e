//! The vector kernels of MRGs, of their combinations, and of LCGs with an awkward modulus.

use fearless_simd::{Simd, f64x8, prelude::*, u64x8};

use super::combined::{Combination, ORDER};
use super::leaps::{Estimated, Exact, Leaps, TWO_52, low_bits};
use super::small_leaps::Small;
use super::vectored::{GROUP, Group, Kernel, Word};
use super::{Combined, Mrg};
use crate::base::simd::vectorized;

#[inline(always)]
fn prepare<L: Leaps>(leaps: &L, state: &[u64], terms: &mut [L::Term]) {
    for (term, &word) in terms.iter_mut().zip(state) {
        *term = leaps.term(word);
    }
}

/// Makes the last words of `group` the state. Kernels do so before they write a block, so that the
/// next block need not wait.
#[inline(always)]
fn advance<S: Simd, L: Leaps>(
    simd: S,
    leaps: &L,
    terms: &[L::Term],
    group: usize,
    state: &mut [u64],
) {
    for (words, vector) in state.rchunks_mut(8).zip((0..GROUP / 8).rev()) {
        let [last] = leaps.words(simd, terms, group, vector);
        words.copy_from_slice(&last.as_slice()[8 - words.len()..]);
    }
}

/// One recurrence, with a modulus below 2^63.
pub enum Single {
    Small(Small),
    Exact(Exact),
    Estimated(Estimated),
}

impl Single {
    /// `constant` is added at each step.
    pub fn new(mrg: &Mrg, constant: u64) -> Self {
        if mrg.modulus <= Small::MAX_MODULUS {
            return Self::Small(Small::new(mrg, constant));
        }
        Exact::new(mrg, constant)
            .map_or_else(|| Self::Estimated(Estimated::new(mrg, constant)), Self::Exact)
    }
}

impl Kernel for Single {
    fn fill<W: Word>(&self, state: &mut [u64], out: &mut [[W; GROUP]]) -> bool {
        // A known order unrolls, and keeps the terms in registers.
        match (self, state.len()) {
            (Self::Small(leaps), 1) => fill::<_, _, 1>(leaps, state, out),
            (Self::Small(leaps), 2) => fill::<_, _, 2>(leaps, state, out),
            (Self::Small(leaps), 3) => fill::<_, _, 3>(leaps, state, out),
            (Self::Small(leaps), _) => fill::<_, _, ANY_ORDER>(leaps, state, out),
            (Self::Exact(leaps), 1) => fill::<_, _, 1>(leaps, state, out),
            (Self::Exact(leaps), _) => fill::<_, _, ANY_ORDER>(leaps, state, out),
            (Self::Estimated(leaps), 1) => fill::<_, _, 1>(leaps, state, out),
            (Self::Estimated(leaps), _) => fill::<_, _, ANY_ORDER>(leaps, state, out),
        }
    }
}

const ANY_ORDER: usize = Mrg::MAX_ORDER;

fn fill<L: Leaps, W: Word, const K: usize>(
    leaps: &L,
    state: &mut [u64],
    out: &mut [[W; GROUP]],
) -> bool {
    vectorized!(simd => { run::<_, L, W, K>(simd, leaps, state, out); true }, else false)
}

#[inline(always)]
fn run<S: Simd, L: Leaps, W: Word, const K: usize>(
    simd: S,
    leaps: &L,
    state: &mut [u64],
    out: &mut [[W; GROUP]],
) {
    let order = if K == ANY_ORDER { state.len() } else { K };
    let (state, terms) = (&mut state[..order], &mut [L::Term::default(); K][..order]);
    for block in out.chunks_mut(leaps.groups()) {
        prepare(leaps, state, terms);
        advance(simd, leaps, terms, block.len() - 1, state);
        for (group, out) in block.iter_mut().enumerate() {
            leaps.write(simd, terms, group, out);
        }
    }
}

/// Two recurrences with odd moduli below 2^32, combined.
pub struct Pair {
    components: [Exact; 2],
    /// The sign bit of a double, if q is subtracted.
    q_sign: u64,
    /// A sum or difference of deviations below this needs m1 added.
    wraps_below: f64,
    /// What turns it into an output in the low bits: if it does not wrap, and if it does.
    offsets: [f64; 2],
}

impl Pair {
    pub fn new(combined: &Combined) -> Self {
        let exact = |mrg| Exact::new(mrg, 0).expect("three terms below 2^32 are exact");
        let [p, q] = combined.components.each_ref().map(exact);
        let m1 = combined.components[0].modulus as f64;
        let (offset, least) = match combined.combination {
            Combination::Sum => (p.middle + q.middle - m1, 0.0),
            Combination::Difference => (p.middle - q.middle, 0.0),
            Combination::NonzeroDifference => (p.middle - q.middle, 1.0),
        };
        Self {
            components: [p, q],
            q_sign: u64::from(combined.combination != Combination::Sum) << 63,
            wraps_below: least - offset,
            offsets: [TWO_52 + offset, TWO_52 + offset + m1],
        }
    }

    #[inline(always)]
    fn run<S: Simd, W: Word>(&self, simd: S, state: &mut [u64], out: &mut [[W; GROUP]]) {
        let [p, q] = &self.components;
        let (p_state, q_state) = state[..2 * ORDER].split_at_mut(ORDER);
        let (mut p_terms, mut q_terms) = ([[0.0; 2]; ORDER], [[0.0; 2]; ORDER]);
        let (plain, wrapped) =
            (f64x8::splat(simd, self.offsets[0]), f64x8::splat(simd, self.offsets[1]));
        for block in out.chunks_mut(p.groups()) {
            prepare(p, p_state, &mut p_terms);
            prepare(q, q_state, &mut q_terms);
            let (p_terms, q_terms) = (&p_terms, &q_terms);
            advance(simd, p, p_terms, block.len() - 1, p_state);
            advance(simd, q, q_terms, block.len() - 1, q_state);
            for (group, out) in block.iter_mut().enumerate() {
                let ps: Group<f64x8<S>> = p.deviations(simd, p_terms, group, 0);
                let qs: Group<f64x8<S>> = q.deviations(simd, q_terms, group, 0);
                let mut words = [u64x8::splat(simd, 0); GROUP / 8];
                for at in 0..words.len() {
                    let both =
                        ps[at] + (qs[at].bitcast::<u64x8<S>>() ^ self.q_sign).bitcast::<f64x8<S>>();
                    let offset = both.simd_lt(self.wraps_below).select(wrapped, plain);
                    words[at] = low_bits(both + offset);
                }
                W::store(simd, words, out);
            }
        }
    }
}

impl Kernel for Pair {
    fn fill<W: Word>(&self, state: &mut [u64], out: &mut [[W; GROUP]]) -> bool {
        vectorized!(simd => { self.run(simd, state, out); true }, else false)
    }
}
