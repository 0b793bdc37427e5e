//! A two-level table that decides most samples straight from their uniforms.
//!
//! Only a sample in a cell that the boundary may touch goes on to the exact test, so the table
//! never changes an answer.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use fearless_simd::{i32x16, prelude::*, u8x64};

use super::Polygon;
use super::lists::Lists;
use super::raster::Raster;
use crate::base::simd::vectorized;
use crate::shape::bounds::Interval;
use crate::shape::figure::{Counter, Point};
use crate::shape::keys::{Keys, LANES, ones};

/// Cells a side in the first level, which stays in the cache.
const SIDE: usize = 256;
/// Cells a side in the second level at its finest.
const FINEST: usize = 4096;
/// The same for a small polygon, until it has seen enough samples to repay the finest.
const DRAFT: usize = 1024;
pub const DRAFT_SAMPLES: usize = 1 << 25;
/// A polygon with more segments is not small: it gets lists of edges, and no draft.
const SMALL: usize = 256;
/// The fewest samples that go to the tree before lists are built.
const PATIENCE: usize = 30_000;
const FINE_BYTES: usize = 4 << 20;
/// A boundary too long to draw in this many steps gets a coarser raster.
const RASTER_WORK: f64 = 2e7;
/// Samples whose cells are found in one go.
const CHUNK: usize = 1024;
/// Samples whose verdicts fill a vector.
const RUN: usize = 64;
/// Cells a side of the finest level in one of the first.
const DEPTH: usize = FINEST / SIDE;

/// A clear cell's value is the hits that a sample in it scores.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
enum Cell {
    Outside = 0,
    Inside = 1,
    Boundary = 2,
}

/// Builds each grid when it is first needed.
pub struct Grids {
    polygon: Arc<Polygon>,
    region: [Interval; 2],
    drafted: AtomicUsize,
    draft: OnceLock<Grid>,
    finest: OnceLock<Grid>,
}

impl Grids {
    pub fn new(polygon: Arc<Polygon>, region: [Interval; 2]) -> Self {
        let (draft, finest) = Default::default();
        Self { polygon, region, drafted: AtomicUsize::new(0), draft, finest }
    }

    pub fn grid_for(&self, samples: usize) -> &Grid {
        let drafting = self.finest.get().is_none()
            && self.polygon.arrangement.segments.len() <= SMALL
            && self.drafted.fetch_add(samples, Ordering::Relaxed) < DRAFT_SAMPLES;
        let (grid, side) = if drafting { (&self.draft, DRAFT) } else { (&self.finest, FINEST) };
        grid.get_or_init(|| Grid::new(Arc::clone(&self.polygon), self.region, side))
    }
}

pub struct Grid {
    polygon: Arc<Polygon>,
    region: [Interval; 2],
    coarse: Box<[Cell; SIDE * SIDE]>,
    /// Where the patch of each coarse boundary cell starts in `fine`.
    patch_starts: Vec<u32>,
    /// Cells a side in a patch.
    split: usize,
    fine: Vec<Cell>,
    /// Samples left to the tree for want of lists.
    doubts: AtomicUsize,
    lists: OnceLock<Lists>,
}

impl Grid {
    fn new(polygon: Arc<Polygon>, region: [Interval; 2], side: usize) -> Self {
        let side = Raster::side_within(&polygon.arrangement, region, side, RASTER_WORK);
        let raster = Raster::new(&polygon.arrangement, region, side);
        let coarse = classify(&polygon, &raster, SIDE, [0, 0], SIDE);
        let boundary = || (0..SIDE * SIDE).filter(|&cell| coarse[cell] == Cell::Boundary);

        let mut split = (side / SIDE).max(1);
        while boundary().count() * split * split > FINE_BYTES {
            split /= 2;
        }
        let mut patch_starts = vec![0; SIDE * SIDE];
        let mut fine = Vec::new();
        for cell in boundary() {
            patch_starts[cell] = fine.len() as u32;
            let first = [cell % SIDE * split, cell / SIDE * split];
            fine.extend(classify(&polygon, &raster, SIDE * split, first, split));
        }
        Self {
            coarse: Box::new(std::array::from_fn(|cell| coarse[cell])),
            doubts: AtomicUsize::new(0),
            lists: OnceLock::new(),
            polygon,
            region,
            patch_starts,
            split,
            fine,
        }
    }

    fn count_hits(&self, uniforms: &[Point]) -> u64 {
        let mut hits = 0;
        let mut indices = [0u32; CHUNK];
        for chunk in uniforms.chunks(CHUNK) {
            // In a loop of its own, this arithmetic is vectorised.
            for (index, &sample) in indices.iter_mut().zip(chunk) {
                *index = coarse_index(sample) as u32;
            }
            for (&index, sample) in indices.iter().zip(chunk) {
                hits += match self.coarse[index as usize % (SIDE * SIDE)] {
                    Cell::Boundary => u64::from(self.look_closer(*sample)),
                    cell => cell as u64,
                };
            }
        }
        hits
    }

    #[cold]
    #[inline(never)]
    fn look_closer(&self, sample: Point) -> bool {
        match self.fine_cell(sample.map(finest_index)) {
            Cell::Boundary => self.holds(sample),
            cell => cell == Cell::Inside,
        }
    }

    /// The second level's entry for a cell of the finest size, within a coarse boundary cell.
    #[inline(always)]
    fn fine_cell(&self, [x, y]: [usize; 2]) -> Cell {
        let patch = self.patch_starts[y / DEPTH * SIDE + x / DEPTH] as usize;
        let (column, row) = (x % DEPTH * self.split / DEPTH, y % DEPTH * self.split / DEPTH);
        self.fine[patch + row * self.split + column]
    }

    /// Builds the lists once the tree has taken about as long as that will.
    #[inline]
    pub fn lists_for(&self, doubts: usize) -> Option<&Lists> {
        self.lists.get().or_else(|| {
            let segments = self.polygon.arrangement.segments.len();
            let due = segments > SMALL
                && self.doubts.fetch_add(doubts, Ordering::Relaxed) + doubts
                    > segments.max(PATIENCE);
            due.then(|| self.lists.get_or_init(|| Lists::new(&self.polygon, self.region)))
        })
    }

    fn holds(&self, sample: Point) -> bool {
        let point = [0, 1].map(|axis| self.region[axis].place(sample[axis]));
        let listed = self.lists_for(1).and_then(|lists| {
            lists.decide(sample.map(|uniform| finest_index(uniform) * lists.side / FINEST), point)
        });
        listed.unwrap_or_else(|| self.polygon.holds(point))
    }

    #[inline(never)]
    fn count_exactly(&self, keys: &Keys, points: impl Iterator<Item = usize>) -> u64 {
        let hit = |point| {
            let mut sample = [0.0; 2];
            (keys.exact)(point, &mut sample);
            u64::from(match self.coarse[coarse_index(sample)] {
                Cell::Boundary => self.look_closer(sample),
                cell => cell == Cell::Inside,
            })
        };
        points.map(hit).sum()
    }

    /// Each step has a loop of its own, with few branches, so that its cache misses overlap.
    #[inline(always)]
    fn sift<S: Simd>(&self, simd: S, keys: &Keys) -> u64 {
        let reader = keys.reader();
        // A little short, so that no key is rounded up into a cell beyond the last.
        let scale = (reader.unit * FINEST as f64 * (1.0 - 2.0 * f64::from(f32::EPSILON))) as f32;
        let (mut hits, whole) = (0, keys.points / RUN * RUN);
        let (mut indices, mut cells) = ([0u16; CHUNK], [0u8; CHUNK]);
        let mut doubts = [0u16; CHUNK + RUN];
        for (chunk, words) in keys.words[..2 * whole].chunks(2 * CHUNK).enumerate() {
            let groups = words.as_chunks().0;
            for (indices, words) in indices.as_chunks_mut::<LANES>().0.iter_mut().zip(groups) {
                let [u, v] = reader.pairs(simd, words);
                let (x, y): (i32x16<S>, i32x16<S>) = ((u * scale).to_int(), (v * scale).to_int());
                let found = (y >> DEPTH.ilog2() << SIDE.ilog2()) | (x >> DEPTH.ilog2());
                for lane in 0..LANES {
                    indices[lane] = found[lane] as u16;
                }
            }
            let count = words.len() / 2;
            look_up(&self.coarse, &indices[..count], &mut cells);

            let mut doubtful = 0;
            for (run, cells) in cells[..count].as_chunks::<RUN>().0.iter().enumerate() {
                let cells = u8x64::from_slice(simd, cells);
                hits += u64::from(cells.simd_eq(Cell::Inside as u8).to_bitmask().count_ones());
                let bits = cells.simd_eq(Cell::Boundary as u8).to_bitmask();
                doubtful += list_ones(bits, run * RUN, &mut doubts[doubtful..]);
            }

            let mut left = 0;
            for doubt in 0..doubtful {
                let point = usize::from(doubts[doubt]);
                let finest = |key: u32| (reader.one(key) * scale) as u16 as usize;
                let cell = self.fine_cell([finest(words[2 * point]), finest(words[2 * point + 1])]);
                hits += u64::from(cell == Cell::Inside);
                doubts[left] = point as u16;
                left += usize::from(cell == Cell::Boundary);
            }
            let points = doubts[..left].iter().map(|&point| chunk * CHUNK + usize::from(point));
            hits += self.count_exactly(keys, points);
        }
        hits + self.count_exactly(keys, whole..keys.points)
    }
}

impl Counter for Grids {
    fn count_hits(&self, uniforms: &[f64]) -> u64 {
        self.grid_for(uniforms.len() / 2).count_hits(uniforms.as_chunks().0)
    }

    fn count_keys(&self, keys: &Keys) -> u64 {
        let grid = self.grid_for(keys.points);
        vectorized!(simd => grid.sift(simd, keys), else grid.count_exactly(keys, 0..keys.points))
    }
}

/// Plain loads, kept out of the kernel so that they do not become a slower vector gather.
#[inline(never)]
fn look_up(table: &[Cell; SIDE * SIDE], indices: &[u16], cells: &mut [u8]) {
    for (cells, indices) in cells.as_chunks_mut::<8>().0.iter_mut().zip(indices.as_chunks::<8>().0)
    {
        for at in 0..8 {
            cells[at] = table[usize::from(indices[at])] as u8;
        }
    }
}

/// Lists the places of the ones, counted from `first`, and says how many there are.
#[inline(always)]
fn list_ones(mut bits: u64, first: usize, list: &mut [u16]) -> usize {
    let count = bits.count_ones() as usize;
    // Writing the first few whether or not they exist saves a branch that cannot be predicted.
    let (few, rest) = list.split_at_mut(4);
    for entry in few {
        *entry = (first + bits.trailing_zeros() as usize) as u16;
        bits &= bits.wrapping_sub(1);
    }
    for (place, entry) in ones(bits).zip(rest) {
        *entry = (first + place) as u16;
    }
    count
}

/// The floor of `uniform · FINEST`, rounded into the low bits of a double, which is faster than a
/// cast. A uniform on the line between two cells may get either, and both are closed.
#[inline]
fn finest_index(uniform: f64) -> usize {
    const ROUNDER: f64 = (3u64 << 51) as f64;
    (uniform * FINEST as f64 - 0.5 + ROUNDER).to_bits() as usize % FINEST
}

#[inline]
fn coarse_index([u, v]: Point) -> usize {
    finest_index(v) / DEPTH * SIDE + finest_index(u) / DEPTH
}

/// A square of `count` cells a side, from cell `first` of a grid with `side` cells a side.
fn classify(
    polygon: &Polygon,
    raster: &Raster,
    side: usize,
    first: [usize; 2],
    count: usize,
) -> Vec<Cell> {
    let size = raster.side.div_ceil(side);
    let start = |cell: usize| (cell * raster.side) >> side.ilog2();
    let mut cells: Vec<Cell> = Vec::with_capacity(count * count);
    for row in 0..count {
        for column in 0..count {
            let (x, y) = (start(first[0] + column), start(first[1] + row));
            if raster.is_marked(x, y, size) {
                cells.push(Cell::Boundary);
                continue;
            }
            // No edge runs between two clear neighbours, so they are on the same side.
            let left = (column > 0).then(|| cells[cells.len() - 1]);
            let below = (row > 0).then(|| cells[cells.len() - count]);
            let known = left.into_iter().chain(below).find(|&cell| cell != Cell::Boundary);
            cells.push(match known {
                Some(cell) => cell,
                None if polygon.holds(raster.spans.corner(x, y)) => Cell::Inside,
                None => Cell::Outside,
            });
        }
    }
    cells
}
