//! For each cell of a raster, the edges that touch it and whether its corner is inside.
//!
//! A point is on its corner's side unless an odd number of those edges separate the two. The
//! crossings are counted in single precision, and a count in any doubt gives no answer.

use super::Polygon;
use super::raster::{Raster, Spans};
use crate::shape::bounds::Interval;
use crate::shape::figure::Point;

const MOST_CELLS_A_SIDE: usize = 1024;
/// Entries in all the lists, which keeps them near 30 MB. A huge polygon gets a few for each edge.
const ENTRIES: usize = 1_500_000;
/// The tree is faster than a longer list.
const LONGEST: u32 = 256;
const WIDTH: usize = 4;
/// The ends of an edge that is too far from the cell to cross anything, to fill a block.
const FAR: [f32; 4] = [7.0, -9.0, 9.0, -8.0];

/// The x and y of one end, then of the other, of a few edges: in cells, from the cell's corner.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([[f32; WIDTH]; 4]);

pub struct Lists {
    pub side: usize,
    spans: Spans,
    scale: [f64; 2],
    /// Twice the index of each cell's first block, plus one if its corner is inside.
    heads: Vec<u32>,
    blocks: Vec<Block>,
}

impl Lists {
    pub fn new(polygon: &Polygon, region: [Interval; 2]) -> Self {
        let arrangement = &polygon.arrangement;
        let edges = || arrangement.segments.iter().map(|&segment| arrangement.ends(segment));
        let budget = ENTRIES.max(4 * arrangement.segments.len());
        let side = Raster::side_within(arrangement, region, MOST_CELLS_A_SIDE, budget as f64);
        let spans = Spans::new(region, side);

        let mut counts = vec![0u32; side * side];
        edges().for_each(|edge| spans.trace(edge, |x, y| counts[y * side + x] += 1));
        let mut heads = vec![0];
        for (cell, count) in counts.iter_mut().enumerate() {
            *count *= u32::from(*count <= LONGEST);
            heads.push(heads[cell] + 2 * count.div_ceil(WIDTH as u32));
        }
        let blocks = vec![Block(FAR.map(|value| [value; WIDTH])); heads[side * side] as usize / 2];
        let scale = region.map(|axis| side as f64 / axis.width());
        let mut lists = Self { side, spans, scale, heads, blocks };
        edges().for_each(|edge| lists.enter(edge, &mut counts));

        for cell in 0..side * side {
            if !lists.list(cell).is_empty() {
                let (x, y) = (cell % side, cell / side);
                // Cells overlap, so this corner also lies in the cell to the left.
                let corner = lists.spans.corner(x, y);
                let known = x.checked_sub(1).and_then(|left| lists.decide([left, y], corner));
                lists.heads[cell] |= u32::from(known.unwrap_or_else(|| polygon.holds(corner)));
            }
        }
        lists
    }

    /// Puts an edge in the last vacant place of each cell that it touches.
    fn enter(&mut self, edge: [Point; 2], vacant: &mut [u32]) {
        self.spans.trace(edge, |x, y| {
            let cell = y * self.side + x;
            let Some(place) = vacant[cell].checked_sub(1) else { return };
            vacant[cell] = place;
            let ends = edge.map(|end| local(end, self.spans.corner(x, y), self.scale));
            let block = &mut self.blocks[self.heads[cell] as usize / 2 + place as usize / WIDTH];
            for (lanes, &value) in block.0.iter_mut().zip(ends.as_flattened()) {
                lanes[place as usize % WIDTH] = value;
            }
        });
    }

    #[inline]
    fn list(&self, cell: usize) -> &[Block] {
        &self.blocks[self.heads[cell] as usize / 2..self.heads[cell + 1] as usize / 2]
    }

    /// Whether a point of this cell is inside, if the cell has a list and the answer is certain.
    #[inline]
    pub fn decide(&self, [x, y]: [usize; 2], point: Point) -> Option<bool> {
        let cell = y * self.side + x;
        let list = self.list(cell);
        let [px, py] = local(point, self.spans.corner(x, y), self.scale);
        // Rounding can stretch a cell of a tiny box as far as the filling.
        if list.is_empty() || !(px < 2.0 && py < 2.0) {
            return None;
        }
        let (odd, sure) = crossings(list, px, py);
        sure.then_some(odd != (self.heads[cell] % 2 == 1))
    }
}

#[inline]
fn local(point: Point, corner: Point, scale: [f64; 2]) -> [f32; 2] {
    [0, 1].map(|axis| ((point[axis] - corner[axis]) * scale[axis]) as f32)
}

/// Whether an odd number of edges cross the way from the origin to `p`, and whether that is sure.
#[inline(never)]
fn crossings(list: &[Block], px: f32, py: f32) -> (bool, bool) {
    let (mut odd, mut sure) = ([0u32; WIDTH], [u32::MAX; WIDTH]);
    for Block([ax, ay, bx, by]) in list {
        for i in 0..WIDTH {
            let (a, b) = (px * ay[i] - py * ax[i], px * by[i] - py * bx[i]);
            let origin = ax[i] * by[i] - ay[i] * bx[i];
            let p = origin + (a - b);
            // Each of the four turns is at most six roundings from its products, whose sizes sum
            // to less than this. Overflow makes it infinite, and underflow is far below it.
            let size = (ax[i].abs() + bx[i].abs() + 2.0) * (ay[i].abs() + by[i].abs() + 2.0);
            let error = size * (4.0 * f32::EPSILON);
            let clear = |turn: f32| u32::from(turn.abs() > error).wrapping_neg();
            sure[i] &= clear(a) & clear(b) & clear(origin) & clear(p);
            odd[i] ^= (a.to_bits() ^ b.to_bits()) & (origin.to_bits() ^ p.to_bits());
        }
    }
    (odd.iter().fold(0, |all, lane| all ^ lane) >> 31 == 1, sure == [u32::MAX; WIDTH])
}
