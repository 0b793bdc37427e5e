//! What every kind of shape provides.

use std::sync::Arc;

use super::bounds::Bounds;
use super::picture::Picture;

pub(super) type Point = [f64; 2];

/// A set of points, in any number of dimensions.
pub(super) trait Figure: Send + Sync {
    fn about(&self) -> String;

    /// The bounding box, which also gives the dimension.
    fn extent(&self) -> Bounds;

    /// The area or volume, where it is known.
    fn measure(&self) -> Option<f64>;

    fn pi_rule(&self) -> Option<PiRule> {
        None
    }

    fn contains(&self, point: &[f64]) -> bool;

    /// The fast form of `contains` for one sampled box, which has the figure's dimension.
    fn counter(self: Arc<Self>, region: Bounds) -> Arc<dyn Counter>;

    fn picture(&self, _region: &Bounds) -> Picture {
        Picture::Plane
    }

    fn outline(&self, picture: &Picture) -> Vec<Vec<Point>>;
}

/// Counts the hits in a batch of uniforms.
pub(super) trait Counter: Send + Sync {
    fn count_hits(&self, uniforms: &[f64]) -> u64;
}

impl<F: Fn(&[f64]) -> u64 + Send + Sync> Counter for F {
    fn count_hits(&self, uniforms: &[f64]) -> u64 {
        self(uniforms)
    }
}

/// A counter with `inside` compiled into its loop.
pub(super) fn plane_counter(
    region: &Bounds,
    inside: impl Fn(Point) -> bool + Send + Sync + 'static,
) -> Arc<dyn Counter> {
    let (x, y) = (region.axes[0], region.axes[1]);
    Arc::new(move |uniforms: &[f64]| {
        let hit = |&[u, v]: &Point| u64::from(inside([x.place(u), y.place(v)]));
        uniforms.as_chunks().0.iter().map(hit).sum()
    })
}

/// Says that a measure equals `factor` · π^`power`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PiRule {
    pub factor: f64,
    pub power: i32,
}

impl PiRule {
    /// The value of π that an estimate of the measure implies.
    pub fn pi_from(self, measure: f64) -> f64 {
        libm::pow(measure / self.factor, 1.0 / f64::from(self.power))
    }
}
