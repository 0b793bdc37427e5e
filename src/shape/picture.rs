//! Flat pictures of any dimension, in which hits lie inside the outline and misses outside.

use super::bounds::{Bounds, Interval};
use super::buffon::Needle;

/// Half a slice's thickness, in radii of its ball.
const HALF_THICKNESS: f64 = 1.0 / 6.0;
/// Half the width of a close-up, in radii of its ball.
const HALF_WINDOW: f64 = 3.0;

#[derive(Clone, Debug)]
pub enum Picture {
    /// x across; the height, from 0 to 1, means nothing.
    Line,
    Plane,
    /// A point is a needle's offset and angle.
    Needles(Needle),
    Slice(Slice),
    /// The first coordinate across, and up the distance from the line along it through `centre`.
    Radial {
        centre: Vec<f64>,
    },
}

/// A thin slab across z through the centre of a ball, seen from above.
#[derive(Clone, Copy, Debug)]
pub struct Slice {
    pub centre: [f64; 3],
    radius: f64,
    slab: [Interval; 3],
    /// True where the slab is only a window on the box's width.
    pub is_close_up: bool,
}

impl Picture {
    /// A point's place across and up, and then its depth.
    pub fn project(&self, point: &[f64]) -> [f64; 3] {
        let Self::Radial { centre } = self else {
            return std::array::from_fn(|axis| point.get(axis).copied().unwrap_or(0.0));
        };
        let offsets = point.iter().zip(centre).skip(1).map(|(x, centre)| x - centre);
        [point[0], norm(offsets), 0.0]
    }

    /// What is in sight, across and up, when `region` is sampled.
    pub fn window(&self, region: &Bounds) -> [Interval; 2] {
        let axes = &region.axes;
        match self {
            Self::Line => [axes[0], Interval::UNIT],
            Self::Plane | Self::Needles(_) => [axes[0], axes[1]],
            Self::Slice(slice) => [slice.slab[0], slice.slab[1]],
            Self::Radial { centre } => {
                let sides = axes.iter().zip(centre).skip(1);
                let high = norm(sides.map(|(side, at)| (at - side.low).max(side.high - at)));
                [axes[0], Interval { low: 0.0, high }]
            }
        }
    }
}

impl Slice {
    /// None unless the centre is in `region`, and the slab has a width in doubles.
    pub(super) fn through(centre: [f64; 3], radius: f64, region: &Bounds) -> Option<Self> {
        let reach = [HALF_WINDOW, HALF_WINDOW, HALF_THICKNESS];
        let slab: [Interval; 3] = std::array::from_fn(|axis| {
            let (near, side) =
                (Interval::around(centre[axis], reach[axis] * radius), region.axes[axis]);
            Interval { low: near.low.max(side.low), high: near.high.min(side.high) }
        });
        let is_close_up = slab[..2] != region.axes[..2];
        let is_sound =
            slab.iter().zip(centre).all(|(side, at)| side.holds(at) && side.width() > 0.0);
        is_sound.then_some(Self { centre, radius, slab, is_close_up })
    }

    pub fn holds(&self, point: [f64; 3]) -> bool {
        self.slab.iter().zip(point).fold(true, |all, (side, at)| all & side.holds(at))
    }

    /// True for a miss straight above or below the ball, which would seem to be inside it.
    pub fn misleads(&self, [x, y, _]: [f64; 3], hit: bool) -> bool {
        !hit && norm([x - self.centre[0], y - self.centre[1]].into_iter()) <= self.radius
    }
}

fn norm(offsets: impl Iterator<Item = f64>) -> f64 {
    offsets.map(|offset| offset * offset).sum::<f64>().sqrt()
}
