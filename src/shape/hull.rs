//! The convex hull of seeded random points, by Andrew's monotone chain.

use super::figure::Point;
use super::polygon::{Polygon, lexicographic, turn};
use super::spec::{Spec, vertex_count};
use super::table::Built;
use crate::base::error::Error;
use crate::base::number::{grouped, parse_whole};
use crate::base::splitmix::SplitMix64;

pub(super) fn random(spec: &Spec) -> Built {
    let [count, seed] = spec.arguments(&["1"])?;
    let count = vertex_count(count)?;
    let seed = u64::try_from(parse_whole(seed)?)
        .map_err(|_| Error::input("SEED must be less than 2^64"))?;
    let mut random = SplitMix64::new(seed);
    let mut points: Vec<Point> = (0..count).map(|_| [random.uniform(), random.uniform()]).collect();
    points.sort_unstable_by(lexicographic);
    let (lower, upper) = (chain(points.iter()), chain(points.iter().rev()));
    let about = format!("the convex hull of {} random points", grouped(count));
    Polygon::generated(lower.into_iter().chain(upper), about)
}

/// One side of the hull, without its last point, which starts the other side.
fn chain<'a>(sorted: impl Iterator<Item = &'a Point>) -> Vec<Point> {
    let mut side = Vec::new();
    for &point in sorted {
        while matches!(side[..], [.., a, b] if turn(a, b, point) <= 0.0) {
            side.pop();
        }
        side.push(point);
    }
    side.pop();
    side
}
