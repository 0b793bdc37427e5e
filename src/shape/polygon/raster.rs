//! Marks every cell of a square raster that a polygon's boundary might touch.

use super::sweep::Arrangement;
use crate::shape::bounds::Interval;
use crate::shape::figure::Point;

/// A cell reaches this far beyond its share of the uniforms, which is more than the error of
/// finding it from a key in single precision.
const OVERLAP: f64 = 1.0 / (1 << 20) as f64;

/// Cells are closed, and their corners are the very doubles that [`Interval::place`] gives. So a
/// sample lies in the cell of its uniforms however the placing rounds.
pub struct Spans([Vec<Interval>; 2]);

pub struct Raster {
    pub side: usize,
    pub spans: Spans,
    marks: Vec<u64>,
}

impl Raster {
    pub fn new(arrangement: &Arrangement, region: [Interval; 2], side: usize) -> Self {
        let spans = Spans::new(region, side);
        let mut marks = vec![0; (side * side).div_ceil(64)];
        for &segment in &arrangement.segments {
            spans.trace(arrangement.ends(segment), |column, row| {
                let cell = row * side + column;
                marks[cell / 64] |= 1 << (cell % 64);
            });
        }
        Self { side, spans, marks }
    }

    /// Halves `side` until tracing the boundary takes no more than `steps`.
    pub fn side_within(
        arrangement: &Arrangement,
        region: [Interval; 2],
        mut side: usize,
        steps: f64,
    ) -> usize {
        while side > 1 && Self::work(arrangement, region, side) > steps {
            side /= 2;
        }
        side
    }

    /// Roughly how many cells `new` would visit.
    fn work(arrangement: &Arrangement, region: [Interval; 2], side: usize) -> f64 {
        let cells =
            |axis: usize, length: f64| (length / region[axis].width()).min(1.0) * side as f64;
        let visits = |[a, b]: [Point; 2]| {
            let columns = 1.0 + cells(0, b[0] - a[0] + margin(a[0], b[0]));
            columns * (1.0 + cells(1, 2.0 * margin(a[1], b[1]))) + cells(1, (b[1] - a[1]).abs())
        };
        arrangement.segments.iter().map(|&segment| visits(arrangement.ends(segment))).sum()
    }

    /// Whether a square of cells has a mark. Its `size` divides 64, `column` and the raster's side.
    pub fn is_marked(&self, column: usize, row: usize, size: usize) -> bool {
        (row..row + size).any(|row| {
            let cell = row * self.side + column;
            (self.marks[cell / 64] >> (cell % 64)) << (64 - size) != 0
        })
    }
}

impl Spans {
    pub fn new(region: [Interval; 2], side: usize) -> Self {
        Self(region.map(|axis| {
            let line = |at: usize, shift: f64| axis.place(at as f64 / side as f64 + shift);
            let span = |at| Interval { low: line(at, -OVERLAP), high: line(at + 1, OVERLAP) };
            (0..side).map(span).collect()
        }))
    }

    #[inline]
    pub fn corner(&self, column: usize, row: usize) -> Point {
        [self.0[0][column].low, self.0[1][row].low]
    }

    /// Visits the column and row of every cell that an edge might touch.
    pub fn trace(&self, [[ax, ay], [bx, by]]: [Point; 2], mut visit: impl FnMut(usize, usize)) {
        let [xs, ys] = &self.0;
        let margin = margin(ay, by);
        let height = |x: f64| ay + (x.clamp(ax, bx) - ax) / (bx - ax) * (by - ay);
        for column in touched(xs, ax, bx) {
            let (enter, leave) =
                if ax == bx { (ay, by) } else { (height(xs[column].low), height(xs[column].high)) };
            for row in touched(ys, enter.min(leave) - margin, enter.max(leave) + margin) {
                visit(column, row);
            }
        }
    }
}

/// More than the rounding error of interpolating between `a` and `b`.
fn margin(a: f64, b: f64) -> f64 {
    8.0 * f64::EPSILON * (a.abs() + b.abs())
}

/// The cells that meet `[low, high]`.
fn touched(spans: &[Interval], low: f64, high: f64) -> impl Iterator<Item = usize> {
    let first = spans.partition_point(|span| span.high < low);
    (first..spans.len()).take_while(move |&cell| spans[cell].low <= high)
}
