//! A two-level table that decides most samples straight from their uniforms.
//!
//! Only a sample in a cell that the boundary may touch goes on to the exact test, so the table
//! never changes an answer.

use std::sync::Arc;

use super::Polygon;
use super::raster::Raster;
use crate::shape::bounds::Interval;
use crate::shape::figure::Point;

/// Cells a side in the first level, which stays in the cache.
const SIDE: usize = 256;
/// Cells a side in the second level at its finest.
const FINEST: usize = 4096;
const FINE_BYTES: usize = 4 << 20;
/// A boundary too long to draw in this many steps gets a coarser raster.
const RASTER_WORK: f64 = 2e7;
/// Samples whose cells are found in one go.
const CHUNK: usize = 256;

/// A clear cell's value is the hits that a sample in it scores.
#[derive(Clone, Copy, PartialEq)]
#[repr(u8)]
enum Cell {
    Outside = 0,
    Inside = 1,
    Boundary = 2,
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
}

impl Grid {
    pub fn new(polygon: Arc<Polygon>, region: [Interval; 2]) -> Self {
        let mut side = FINEST;
        while side > 1 && Raster::work(&polygon.arrangement, region, side) > RASTER_WORK {
            side /= 2;
        }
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
            polygon,
            region,
            patch_starts,
            split,
            fine,
        }
    }

    pub fn count_hits(&self, uniforms: &[Point]) -> u64 {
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
        let [column, row] =
            sample.map(|u| finest_index(u) % (FINEST / SIDE) * self.split / (FINEST / SIDE));
        let patch = self.patch_starts[coarse_index(sample)] as usize;
        match self.fine[patch + row * self.split + column] {
            Cell::Boundary => {
                self.polygon.holds([0, 1].map(|axis| self.region[axis].place(sample[axis])))
            }
            cell => cell == Cell::Inside,
        }
    }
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
    finest_index(v) / (FINEST / SIDE) * SIDE + finest_index(u) / (FINEST / SIDE)
}

/// A square of `count` cells a side, from cell `first` of a grid with `side` cells a side.
fn classify(
    polygon: &Polygon,
    raster: &Raster,
    side: usize,
    first: [usize; 2],
    count: usize,
) -> Vec<Cell> {
    let covered =
        |cell: usize| cell * raster.side / side..((cell + 1) * raster.side).div_ceil(side);
    let mut cells: Vec<Cell> = Vec::with_capacity(count * count);
    for row in 0..count {
        for column in 0..count {
            let (columns, rows) = (covered(first[0] + column), covered(first[1] + row));
            if rows.clone().any(|y| columns.clone().any(|x| raster.is_marked(x, y))) {
                cells.push(Cell::Boundary);
                continue;
            }
            // No edge runs between two clear neighbours, so they are on the same side.
            let left = (column > 0).then(|| cells[cells.len() - 1]);
            let below = (row > 0).then(|| cells[cells.len() - count]);
            let known = left.into_iter().chain(below).find(|&cell| cell != Cell::Boundary);
            cells.push(match known {
                Some(cell) => cell,
                None if polygon.holds(raster.corner(columns.start, rows.start)) => Cell::Inside,
                None => Cell::Outside,
            });
        }
    }
    cells
}
