//! The single-precision first pass for ellipses and balls.
//!
//! An affine map takes the keys to a space in which the figure is a ball around the origin. The
//! rounding of that map and of the exact test moves a point by less than a known distance, so only
//! points within that distance of the surface need the exact test.

use fearless_simd::{f32x16, i32x16, mask32x16, prelude::*, u32x16};

use super::bounds::{Bounds, MAX_DIMS};
use super::figure::Counter;
use super::keys::{Keys, LANES, ones};
use crate::base::simd::vectorized;

/// The largest relative error of one rounding to single precision.
const ROUNDING: f64 = f32::EPSILON as f64 / 2.0;

/// Groups of points in the plane that are counted before looking for doubts.
const BLOCK: usize = 32;
/// The inverse of 3 modulo 16.
const THIRD: usize = 11;

/// A figure as the points whose offsets from `centre`, turned and divided by `radii`, have a
/// length of at most 1.
pub(super) struct Round<'a> {
    pub centre: &'a [f64],
    pub radii: &'a [f64],
    pub cut: Cut,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Upright,
    /// In the plane, with no offset below zero.
    Quarter,
    /// In the plane, anticlockwise.
    Turned {
        sin: f64,
        cos: f64,
    },
}

/// Counts the hits among uniforms.
type Exact = Box<dyn Fn(&[f64]) -> u64 + Send + Sync>;

pub(super) struct Sieve {
    exact: Exact,
    dims: usize,
    cut: Cut,
    /// Coordinate i is `offsets[i] + slopes[i] · u[i] + shears[i] · u[1 - i]`.
    offsets: [f32; MAX_DIMS],
    slopes: [f64; MAX_DIMS],
    shears: [f64; 2],
    /// More than the distance by which rounding can move a point.
    margin: f32,
    /// A squared length below this is a hit.
    inner: f32,
    /// A squared length above this is a miss.
    outer: f32,
}

struct Verdicts<S: Simd> {
    hits: mask32x16<S>,
    misses: mask32x16<S>,
}

impl Sieve {
    pub fn new(round: Round, region: &Bounds, exact: Exact) -> Self {
        let dims = region.axes.len();
        let (sin, cos) =
            if let Cut::Turned { sin, cos } = round.cut { (sin, cos) } else { (0.0, 1.0) };
        let (mut offsets, mut slopes, mut shears) = ([0.0; MAX_DIMS], [0.0; MAX_DIMS], [0.0; 2]);
        let (mut margin, mut largest) = (0.0, 1f64);
        for (row, radius) in round.radii.iter().enumerate() {
            let mut term = |axis: usize, weight: f64| {
                let (side, centre) = (region.axes[axis], round.centre[axis]);
                let (slope, offset) = (weight * side.width(), weight * (side.low - centre));
                let size = slope.abs() + offset.abs();
                let reach = weight.abs() * (side.low.abs() + side.high.abs() + centre.abs());
                // The key, the slope and two multiply-adds, fused or not, are rounded.
                margin += 6.0 * ROUNDING * size + 16.0 * f64::EPSILON * reach;
                largest = largest.max(size);
                offsets[row] += offset;
                slope
            };
            slopes[row] = term(row, cos / radius);
            if sin != 0.0 {
                shears[row] = term(1 - row, [sin, -sin][row] / radius);
            }
        }
        // Shrinking all to size 1 rules out overflow, and the last term then covers underflow.
        let (radius, margin) = (1.0 / largest, margin / largest + 1e-9);
        let summing = (2 * dims.min(8) + 4) as f64 * ROUNDING;
        let is_whole = region.axes.iter().zip(round.centre).all(|(side, &at)| side.low >= at);
        let is_upright = if round.cut == Cut::Quarter { is_whole } else { sin == 0.0 };
        Self {
            exact,
            dims,
            cut: if is_upright { Cut::Upright } else { round.cut },
            offsets: offsets.map(|offset| (offset / largest) as f32),
            slopes: slopes.map(|slope| slope / largest),
            shears: shears.map(|shear| shear / largest),
            // An infinity or a NaN from here on fails both comparisons, which is no verdict.
            margin: margin as f32,
            inner: ((radius - margin).max(0.0).powi(2) * (1.0 - summing)) as f32,
            outer: ((radius + margin).powi(2) * (1.0 + summing)) as f32,
        }
    }

    #[inline(always)]
    fn sift<S: Simd>(&self, simd: S, keys: &Keys) -> u64 {
        let mut slopes = [0.0; MAX_DIMS];
        for (scaled, slope) in slopes.iter_mut().zip(&self.slopes) {
            *scaled = (slope * keys.reader().unit) as f32;
        }
        match (self.dims, self.cut) {
            (2, Cut::Upright) => self.in_plane::<S, false, false>(simd, keys, &slopes),
            (2, Cut::Quarter) => self.in_plane::<S, false, true>(simd, keys, &slopes),
            (2, _) => self.in_plane::<S, true, false>(simd, keys, &slopes),
            (1, _) => self.by_axis::<S, 1>(simd, keys, &slopes),
            (3, _) => self.by_axis::<S, 3>(simd, keys, &slopes),
            (4, _) => self.by_axis::<S, 4>(simd, keys, &slopes),
            (..=LANES, _) => self.by_point::<S, 1>(simd, keys, &slopes),
            _ => self.by_point::<S, 2>(simd, keys, &slopes),
        }
    }

    #[inline(always)]
    fn in_plane<S: Simd, const TURNED: bool, const QUARTER: bool>(
        &self,
        simd: S,
        keys: &Keys,
        slopes: &[f32; MAX_DIMS],
    ) -> u64 {
        let (mut hits, reader) = (0, keys.reader());
        let shears = self.shears.map(|shear| (shear * reader.unit) as f32);
        let groups = keys.words[..2 * keys.points].as_chunks().0;
        for (block, groups) in groups.chunks(BLOCK).enumerate() {
            let (mut inside, mut outside) = (i32x16::splat(simd, 0), i32x16::splat(simd, 0));
            for words in groups {
                let verdicts = self.judge_pairs::<S, TURNED, QUARTER>(
                    reader.pairs_in_any_order(simd, words),
                    slopes,
                    shears,
                );
                inside -= verdicts.hits.to_vector();
                outside -= verdicts.misses.to_vector();
            }
            if (inside + outside).reduce_sum() as usize == groups.len() * LANES {
                hits += inside.reduce_sum() as u64;
                continue;
            }
            for (group, words) in (block * BLOCK..).zip(groups) {
                let verdicts = self.judge_pairs::<S, TURNED, QUARTER>(
                    reader.pairs(simd, words),
                    slopes,
                    shears,
                );
                hits += self.settle(keys, group, 1, verdicts);
            }
        }
        hits + self.count_exactly(keys, groups.len() * LANES..keys.points)
    }

    #[inline(always)]
    fn judge_pairs<S: Simd, const TURNED: bool, const QUARTER: bool>(
        &self,
        [u, v]: [f32x16<S>; 2],
        slopes: &[f32; MAX_DIMS],
        shears: [f32; 2],
    ) -> Verdicts<S> {
        let mut x = u.mul_add(slopes[0], self.offsets[0]);
        let mut y = v.mul_add(slopes[1], self.offsets[1]);
        if TURNED {
            (x, y) = (v.mul_add(shears[0], x), u.mul_add(shears[1], y));
        }
        let mut verdicts = judge(x.mul_add(x, y * y), [self.inner, self.outer]);
        if QUARTER {
            verdicts.hits &= x.min(y).simd_gt(self.margin);
            verdicts.misses |= x.min(y).simd_lt(-self.margin);
        }
        verdicts
    }

    /// With a point in each lane.
    #[inline(always)]
    fn by_axis<S: Simd, const DIMS: usize>(
        &self,
        simd: S,
        keys: &Keys,
        slopes: &[f32; MAX_DIMS],
    ) -> u64 {
        let (mut hits, limits, offsets) = (0, [self.inner, self.outer], self.offsets);
        let reader = keys.reader();
        let groups = keys.words.as_chunks::<DIMS>().0[..keys.points].as_chunks::<LANES>().0;
        for (group, points) in groups.iter().enumerate() {
            let mut squares = f32x16::splat(simd, 0.0);
            for (axis, column) in columns(simd, points)[..DIMS].iter().enumerate() {
                let x = reader.vector(*column).mul_add(slopes[axis], offsets[axis]);
                squares = x.mul_add(x, squares);
            }
            let stride = if DIMS == 3 { THIRD } else { 1 };
            hits += self.settle(keys, group, stride, judge(squares, limits));
        }
        hits + self.count_exactly(keys, groups.len() * LANES..keys.points)
    }

    /// With an axis in each lane. Lanes beyond the last axis have no slope and no offset.
    #[inline(always)]
    fn by_point<S: Simd, const VECTORS: usize>(
        &self,
        simd: S,
        keys: &Keys,
        slopes: &[f32; MAX_DIMS],
    ) -> u64 {
        let reader = keys.reader();
        let readable = keys.words.len().saturating_sub(VECTORS * LANES - self.dims) / self.dims;
        let (mut hits, groups) = (0, keys.points.min(readable) / LANES);
        for group in 0..groups {
            let mut sums = [f32x16::splat(simd, 0.0); LANES];
            for (point, sum) in sums.iter_mut().enumerate() {
                let words = &keys.words[(group * LANES + point) * self.dims..][..VECTORS * LANES];
                for vector in 0..VECTORS {
                    let axes = vector * LANES..(vector + 1) * LANES;
                    let row = reader.vector(u32x16::from_slice(simd, &words[axes.clone()]));
                    let slopes = f32x16::from_slice(simd, &slopes[axes.clone()]);
                    let x = row.mul_add(slopes, f32x16::from_slice(simd, &self.offsets[axes]));
                    *sum = x.mul_add(x, *sum);
                }
            }
            // Adding neighbours four times over leaves each point's total in a lane of its own.
            for halving in 1..=LANES.ilog2() {
                for pair in 0..LANES >> halving {
                    let (even, odd) = sums[2 * pair].deinterleave(sums[2 * pair + 1]);
                    sums[pair] = even + odd;
                }
            }
            hits += self.settle(keys, group, 1, judge(sums[0], [self.inner, self.outer]));
        }
        hits + self.count_exactly(keys, groups * LANES..keys.points)
    }

    /// Lane i holds point `stride` · i of its group, modulo 16.
    #[inline(always)]
    fn settle<S: Simd>(
        &self,
        keys: &Keys,
        group: usize,
        stride: usize,
        verdicts: Verdicts<S>,
    ) -> u64 {
        let doubts = !(verdicts.hits | verdicts.misses).to_bitmask() as u16;
        let mut hits = verdicts.hits.to_bitmask().count_ones().into();
        if doubts != 0 {
            let point = move |lane| group * LANES + lane * stride % LANES;
            hits += self.count_exactly(keys, ones(doubts.into()).map(point));
        }
        hits
    }

    #[cold]
    #[inline(never)]
    fn count_exactly(&self, keys: &Keys, points: impl Iterator<Item = usize>) -> u64 {
        let uniforms = &mut [0.0; MAX_DIMS][..self.dims];
        let hit = |point| {
            (keys.exact)(point, uniforms);
            (self.exact)(uniforms)
        };
        points.map(hit).sum()
    }
}

/// The keys of each axis, for 1, 3 or 4 dimensions.
#[inline(always)]
fn columns<S: Simd, const DIMS: usize>(simd: S, points: &[[u32; DIMS]; LANES]) -> [u32x16<S>; 4] {
    let mut rows = [u32x16::splat(simd, 0); 4];
    for (row, words) in rows.iter_mut().zip(points.as_flattened().as_chunks::<LANES>().0) {
        *row = u32x16::from_slice(simd, words);
    }
    let [a, b, c, d] = rows;
    match DIMS {
        3 => {
            // An axis has every third lane of each vector, and never the same lane twice.
            let first = mask32x16::from_bitmask(simd, 0x9249);
            let second = mask32x16::from_bitmask(simd, 0x2492);
            let x = first.select(a, second.select(c, b));
            let y = first.select(b, second.select(a, c));
            let z = first.select(c, second.select(b, a));
            [x, y.rotate_elements_left::<1>(), z.rotate_elements_left::<2>(), d]
        }
        4 => {
            let ((a, b), (c, d)) = (a.deinterleave(b), c.deinterleave(d));
            let ((x, z), (y, w)) = (a.deinterleave(c), b.deinterleave(d));
            [x, y, z, w]
        }
        _ => rows,
    }
}

#[inline(always)]
fn judge<S: Simd>(squares: f32x16<S>, [inner, outer]: [f32; 2]) -> Verdicts<S> {
    Verdicts { hits: squares.simd_lt(inner), misses: squares.simd_gt(outer) }
}

impl Counter for Sieve {
    fn count_hits(&self, uniforms: &[f64]) -> u64 {
        (self.exact)(uniforms)
    }

    fn count_keys(&self, keys: &Keys) -> u64 {
        vectorized!(simd => self.sift(simd, keys), else self.count_exactly(keys, 0..keys.points))
    }
}
