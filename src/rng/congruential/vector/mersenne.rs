//! The vector kernel of multiplicative LCGs modulo 2^31 − 1, where a remainder is a shift and a sum.

use fearless_simd::{Simd, prelude::*, u32x16, u64x8};

use super::{GROUP, Kernel, Row, Word};
use crate::base::simd::vectorized;

pub const MODULUS: u64 = (1 << 31) - 1;
/// Groups that follow from one state.
const GROUPS: usize = 16;

pub struct Mersenne {
    /// Twice each power of the multiplier, so that a product splits at bit 32.
    doubled: Vec<Row<u32>>,
}

impl Mersenne {
    pub fn new(multiplier: u64) -> Self {
        let mut power = 1;
        let mut next = |_| {
            power = power * multiplier % MODULUS;
            2 * power as u32
        };
        Self { doubled: (0..GROUPS).map(|_| Row(std::array::from_fn(&mut next))).collect() }
    }

    #[inline(always)]
    fn run<S: Simd, W: Word>(&self, simd: S, state: &mut u64, out: &mut [[W; GROUP]]) {
        let low = u64::from(u32::MAX);
        for block in out.chunks_mut(GROUPS) {
            let word = u64x8::splat(simd, *state) & low;
            *state = *state * u64::from(self.doubled[block.len() - 1].0[GROUP - 1] / 2) % MODULUS;
            for (out, row) in block.iter_mut().zip(&self.doubled) {
                let mut halves = [u32x16::splat(simd, 0); 2];
                for (at, half) in halves.iter_mut().enumerate() {
                    let powers: u64x8<S> = row.load::<S, u32x16<S>>(simd, at).bitcast();
                    let (even, odd) = ((powers & low) * word, (powers >> 32) * word);
                    let above: u32x16<S> = (even >> 32 | odd & !low).bitcast();
                    let below: u32x16<S> = (even & low | odd << 32).bitcast();
                    let sum = above + (below >> 1);
                    *half = simd.min_u32x16(sum, sum - MODULUS as u32);
                }
                W::store_narrow(simd, halves, out);
            }
        }
    }
}

impl Kernel for Mersenne {
    fn fill<W: Word>(&self, state: &mut [u64], out: &mut [[W; GROUP]]) -> bool {
        vectorized!(simd => { self.run(simd, &mut state[0], out); true }, else false)
    }
}
