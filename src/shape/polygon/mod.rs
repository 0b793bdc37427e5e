//! Polygons: rings under the even-odd rule, decided exactly.

mod grid;
mod lists;
mod raster;
mod ring;
mod status;
mod sweep;
#[cfg(test)]
mod tests;
mod tree;

use std::cmp::{Ordering, Reverse};
use std::sync::{Arc, OnceLock};

use super::bounds::{Bounds, Interval};
use super::figure::{Counter, Figure, Point};
use super::picture::Picture;
use super::table::Built;
use crate::base::error::{Error, Result};
use crate::base::number::grouped;
use grid::Grids;
pub(super) use ring::{MAX_VERTICES, Ring, Role, Vertex, too_many_vertices};
use sweep::Arrangement;
use tree::Tree;

/// Up to this many segments, a plain loop beats the tree.
const FEW_SEGMENTS: usize = 24;
const OUTLINE_POINTS: usize = 4000;
const OUTLINE_RINGS: usize = 400;

pub(super) struct Polygon {
    arrangement: Arrangement,
    tree: OnceLock<Tree>,
    extent: Bounds,
    outline: Vec<Vec<Point>>,
    about: String,
}

impl Polygon {
    pub fn new(rings: &[Ring]) -> Result<Self> {
        Self::with_roles(rings, &[])
    }

    /// Given the rings' roles, it also refuses parts that overlap and holes that stray.
    pub fn with_roles(rings: &[Ring], roles: &[Role]) -> Result<Self> {
        let rings = ring::tidied(rings)?;
        let arrangement = sweep::arrange(&rings, roles)?;
        if arrangement.area <= 0.0 {
            return Err(Error::input(
                "the polygon has no area, because its rings cancel; remove the repeated ones",
            ));
        }
        let span = |axis: usize| {
            let values = arrangement.points.iter().map(|point| point[axis]);
            Interval {
                low: values.clone().fold(f64::INFINITY, f64::min),
                high: values.fold(f64::NEG_INFINITY, f64::max),
            }
        };
        let vertices = rings.iter().map(Vec::len).sum();
        Ok(Self {
            extent: Bounds { axes: vec![span(0), span(1)] },
            outline: thinned(&rings, vertices),
            about: format!("a polygon with {} vertices", grouped(vertices)),
            tree: OnceLock::new(),
            arrangement,
        })
    }

    /// A polygon of one ring that comes from no file.
    pub fn generated(points: impl Iterator<Item = Point>, about: String) -> Built {
        let ring = points.zip(1..).map(|(point, line)| Vertex { point, line });
        Ok(Arc::new(Self { about, ..Self::new(&[ring.collect()])? }))
    }

    fn holds(&self, point: Point) -> bool {
        let arrangement = &self.arrangement;
        let slab = match arrangement.points.binary_search_by(|known| lexicographic(known, &point)) {
            Ok(_) => return true,
            Err(after) if after == 0 || after == arrangement.points.len() => return false,
            Err(after) => after as u32 - 1,
        };
        if arrangement.segments.len() > FEW_SEGMENTS {
            let tree = self.tree.get_or_init(|| Tree::new(arrangement));
            return tree.holds(arrangement, slab, point);
        }
        let mut inside = false;
        for &segment in &arrangement.segments {
            if (segment.from..segment.to).contains(&slab) {
                let [left, right] = arrangement.ends(segment);
                let side = turn(left, right, point);
                if side == 0.0 {
                    return true;
                }
                inside ^= side > 0.0;
            }
        }
        inside
    }
}

impl Figure for Polygon {
    fn about(&self) -> String {
        self.about.clone()
    }

    fn extent(&self) -> Bounds {
        self.extent.clone()
    }

    fn measure(&self) -> Option<f64> {
        Some(self.arrangement.area)
    }

    fn contains(&self, point: &[f64]) -> bool {
        matches!(*point, [x, y] if x.is_finite() && y.is_finite() && self.holds([x, y]))
    }

    fn counter(self: Arc<Self>, region: Bounds) -> Arc<dyn Counter> {
        Arc::new(Grids::new(self, [region.axes[0], region.axes[1]]))
    }

    fn outline(&self, _: &Picture) -> Vec<Vec<Point>> {
        self.outline.clone()
    }
}

/// Twice the signed area of the triangle, with the exact sign: positive if `c` is left of `a → b`.
#[inline]
pub(super) fn turn(a: Point, b: Point, c: Point) -> f64 {
    let coord = |[x, y]: Point| robust::Coord { x, y };
    robust::orient2d(coord(a), coord(b), coord(c))
}

/// By x, then by y. In this order a vertical edge needs no special case.
#[inline]
pub(super) fn lexicographic(a: &Point, b: &Point) -> Ordering {
    // Adding zero makes -0 equal to 0.
    let compare = |axis: usize| (a[axis] + 0.0).total_cmp(&(b[axis] + 0.0));
    compare(0).then_with(|| compare(1))
}

fn thinned(rings: &[Ring], vertices: usize) -> Vec<Vec<Point>> {
    let mut longest: Vec<&Ring> = rings.iter().collect();
    longest.sort_by_key(|ring| Reverse(ring.len()));
    let line = |ring: &Ring| {
        // An odd stride meets both the tips and the roots of a zigzag.
        let stride = vertices.div_ceil(OUTLINE_POINTS).min(ring.len() / 4) | 1;
        let kept = ring.iter().step_by(stride).chain(ring.first());
        kept.map(|vertex| vertex.point).collect()
    };
    longest.into_iter().take(OUTLINE_RINGS).map(line).collect()
}
