//! What every kind of shape provides.

use std::sync::Arc;

use super::bounds::Bounds;
use super::keys::Keys;
use super::picture::Picture;
use crate::formula::Formula;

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

    /// The condition or the integrand, if the user wrote one.
    fn formula(&self) -> Option<&Formula> {
        None
    }

    fn is_integral(&self) -> bool {
        false
    }

    fn contains(&self, point: &[f64]) -> bool;

    /// The fast form of `contains` for one sampled box, which has the figure's dimension.
    fn counter(self: Arc<Self>, region: Bounds) -> Arc<dyn Counter>;

    fn picture(&self, _region: &Bounds) -> Picture {
        Picture::Plane
    }

    fn outline(&self, picture: &Picture) -> Vec<Vec<Point>>;
}

/// Counts the hits in a batch of points. Both ways give the same count.
pub(super) trait Counter: Send + Sync {
    fn count_hits(&self, uniforms: &[f64]) -> u64;
    fn count_keys(&self, keys: &Keys) -> u64;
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

    /// The same for an interval, whose ends change places under a negative power.
    pub fn pi_between(self, ends: [f64; 2]) -> [f64; 2] {
        let [first, second] = ends.map(|end| self.pi_from(end.max(0.0)));
        [first.min(second), first.max(second)]
    }
}
