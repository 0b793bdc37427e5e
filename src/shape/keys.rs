//! A batch of points in the rough form that the vector hit tests read.

use fearless_simd::{f32x16, i32x16, prelude::*, u32x16, u64x8};

use super::bounds::MAX_DIMS;

/// Points that a kernel takes at once.
pub(super) const LANES: usize = 16;

/// A 32-bit key for each coordinate, with the coordinates of a point consecutive.
pub struct Keys<'a> {
    /// Words beyond the last point do not count. [`Self::PADDING`] of them let kernels read whole
    /// vectors up to the end.
    pub words: &'a [u32],
    pub points: usize,
    /// A key times this is at most 1, and within 2^-30 of the coordinate's uniform.
    pub unit: f64,
    /// Writes the exact uniforms of the point with this index.
    pub exact: &'a dyn Fn(usize, &mut [f64]),
}

impl Keys<'_> {
    pub const PADDING: usize = MAX_DIMS;

    /// Drops a bit of keys that may reach 2^31, because a signed conversion is the cheaper one.
    /// That doubles their error at most.
    pub(super) fn reader(&self) -> Reader {
        let shift = u32::from(self.unit < 1.0 / f64::from(1 << 30));
        Reader { shift, unit: self.unit * f64::from(1 << shift) }
    }
}

/// Turns keys into single-precision multiples of `unit`.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    shift: u32,
    pub unit: f64,
}

impl Reader {
    #[inline(always)]
    pub fn one(self, key: u32) -> f32 {
        (key >> self.shift) as i32 as f32
    }

    #[inline(always)]
    pub fn vector<S: Simd>(self, keys: u32x16<S>) -> f32x16<S> {
        let signed: i32x16<S> = (keys >> u32x16::splat(keys.simd, self.shift)).bitcast();
        signed.to_float()
    }

    /// The x and the y of points in the plane.
    #[inline(always)]
    pub fn pairs<S: Simd>(self, simd: S, words: &[u32; 2 * LANES]) -> [f32x16<S>; 2] {
        let (first, second) = words.split_at(LANES);
        let (x, y) = u32x16::from_slice(simd, first).deinterleave(u32x16::from_slice(simd, second));
        [self.vector(x), self.vector(y)]
    }

    /// The same in another order, which saves the shuffles between a vector's halves.
    #[inline(always)]
    pub fn pairs_in_any_order<S: Simd>(self, simd: S, words: &[u32; 2 * LANES]) -> [f32x16<S>; 2] {
        let (first, second) = words.split_at(LANES);
        let a: u64x8<S> = u32x16::from_slice(simd, first).bitcast();
        let b: u64x8<S> = u32x16::from_slice(simd, second).bitcast();
        let low = u64::from(u32::MAX);
        [self.vector((a & low | b << 32).bitcast()), self.vector((a >> 32 | b & !low).bitcast())]
    }
}

/// The places of the ones in `bits`.
#[inline(always)]
pub(super) fn ones(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}
