//! The vector kernel of an LCG whose modulus is a power of two.

use std::array::from_fn;

use fearless_simd::{Simd, prelude::*, u32x16, u64x8};

use super::Lcg;
use super::vectored::{GROUP, Kernel, Row, Word};
use crate::base::simd::vectorized;

/// This many groups come from one state.
const BLOCK: usize = 4;

/// The maps for 1, 2, 3, … steps.
pub struct Wrapping {
    wide: [Leaps<u64>; BLOCK],
    narrow: [Leaps<u32>; BLOCK],
    mask: u64,
}

struct Leaps<T> {
    a: Row<T>,
    c: Row<T>,
}

impl Wrapping {
    pub fn new(lcg: Lcg) -> Self {
        let mut leap = lcg.jump(0);
        let wide: [_; BLOCK] = from_fn(|_| {
            let leaps: [_; GROUP] = from_fn(|_| {
                leap = lcg.after(leap);
                leap
            });
            Leaps { a: Row(leaps.map(|leap| leap.a)), c: Row(leaps.map(|leap| leap.c)) }
        });
        let cut = |row: Row<u64>| Row(row.0.map(|word| word as u32));
        let narrow = wide.each_ref().map(|leaps| Leaps { a: cut(leaps.a), c: cut(leaps.c) });
        Self { wide, narrow, mask: (lcg.m - 1) as u64 }
    }

    #[inline(always)]
    fn run<S: Simd, W: Word>(&self, simd: S, state: &mut u64, out: &mut [[W; GROUP]]) {
        let (blocks, rest) = out.as_chunks_mut::<BLOCK>();
        let mut x = *state;
        for block in blocks {
            x = self.block(simd, x, block);
        }
        if !rest.is_empty() {
            x = self.block(simd, x, rest);
        }
        *state = x & self.mask;
    }

    /// Returns the next state, not yet masked.
    #[inline(always)]
    fn block<S: Simd, W: Word>(&self, simd: S, x: u64, out: &mut [[W; GROUP]]) -> u64 {
        if let Some(out) = W::as_narrow(out) {
            for (group, leaps) in out.iter_mut().zip(&self.narrow) {
                for at in 0..GROUP / 16 {
                    let (a, c): (u32x16<S>, u32x16<S>) =
                        (leaps.a.load(simd, at), leaps.c.load(simd, at));
                    ((a * x as u32 + c) & self.mask as u32)
                        .store_slice(&mut group[16 * at..][..16]);
                }
            }
        } else {
            for (group, leaps) in out.iter_mut().zip(&self.wide) {
                let mut words = [u64x8::splat(simd, x); GROUP / 8];
                for (at, word) in words.iter_mut().enumerate() {
                    let (a, c): (u64x8<S>, u64x8<S>) =
                        (leaps.a.load(simd, at), leaps.c.load(simd, at));
                    *word = (a * *word + c) & self.mask;
                }
                W::store(simd, words, group);
            }
        }
        let last = &self.wide[out.len() - 1];
        last.a.0[GROUP - 1].wrapping_mul(x).wrapping_add(last.c.0[GROUP - 1])
    }
}

impl Kernel for Wrapping {
    fn fill<W: Word>(&self, state: &mut [u64], out: &mut [[W; GROUP]]) -> bool {
        vectorized!(simd => { self.run(simd, &mut state[0], out); true }, else false)
    }
}
