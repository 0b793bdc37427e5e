//! The vector kernels of MRGs, and of LCGs with an awkward modulus.

use fearless_simd::{Simd, prelude::*};

use super::leaps::{Estimated, Exact, Leaps};
use super::mersenne::{self, Mersenne};
use super::small_leaps::Small;
use super::{GROUP, Kernel, Word};
use crate::base::simd::vectorized;
use crate::rng::Mrg;

#[inline(always)]
pub fn prepare<L: Leaps>(leaps: &L, state: &[u64], terms: &mut [L::Term]) {
    for (term, &word) in terms.iter_mut().zip(state) {
        *term = leaps.term(word);
    }
}

/// Makes the last words of `group` the state. Kernels do so before they write a block, so that the
/// next block need not wait.
#[inline(always)]
pub fn advance<S: Simd, L: Leaps>(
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
    Mersenne(Mersenne),
    Small(Small),
    Exact(Exact),
    Estimated(Estimated),
}

impl Single {
    /// `constant` is added at each step.
    pub fn new(mrg: &Mrg, constant: u64) -> Self {
        if let (mersenne::MODULUS, &[multiplier], 0) =
            (mrg.modulus, &mrg.coefficients[..], constant)
        {
            return Self::Mersenne(Mersenne::new(multiplier));
        }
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
            (Self::Mersenne(kernel), _) => kernel.fill(state, out),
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
