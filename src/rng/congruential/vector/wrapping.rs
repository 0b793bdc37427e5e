//! The vector kernel of an LCG whose modulus is a power of two.

use std::array::from_fn;

use fearless_simd::{Simd, prelude::*, u32x16, u64x8};

use super::{GROUP, Kernel, Row, Word};
use crate::base::simd::vectorized;
use crate::rng::Lcg;

/// This many groups come from one state.
const BLOCK: usize = 4;

/// The maps for 1, 2, 3, … steps.
pub struct Wrapping {
    wide: [Maps<u64>; BLOCK],
    narrow: [Maps<u32>; BLOCK],
    mask: u64,
}

struct Maps<T> {
    a: Row<T>,
    c: Row<T>,
}

impl Wrapping {
    pub fn new(lcg: Lcg) -> Self {
        let mut leap = lcg.jump(0);
        let wide: [_; BLOCK] = from_fn(|_| {
            let maps: [_; GROUP] = from_fn(|_| {
                leap = lcg.after(leap);
                leap
            });
            Maps { a: Row(maps.map(|leap| leap.a)), c: Row(maps.map(|leap| leap.c)) }
        });
        let narrow =
            wide.each_ref().map(|maps| Maps { a: maps.a.narrowed(), c: maps.c.narrowed() });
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
        if size_of::<W>() == size_of::<u32>() || self.mask <= u32::MAX.into() {
            for (group, maps) in out.iter_mut().zip(&self.narrow) {
                let mut words = [u32x16::splat(simd, x as u32); 2];
                for (at, word) in words.iter_mut().enumerate() {
                    let (a, c): (u32x16<S>, u32x16<S>) =
                        (maps.a.load(simd, at), maps.c.load(simd, at));
                    *word = (a * *word + c) & self.mask as u32;
                }
                W::store_narrow(simd, words, group);
            }
        } else {
            for (group, maps) in out.iter_mut().zip(&self.wide) {
                let mut words = [u64x8::splat(simd, x); GROUP / 8];
                for (at, word) in words.iter_mut().enumerate() {
                    let (a, c): (u64x8<S>, u64x8<S>) =
                        (maps.a.load(simd, at), maps.c.load(simd, at));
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
