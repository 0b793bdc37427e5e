//! Buffon's needle, as the part of the unit square in which a needle crosses a line.
//!
//! x is the distance from the needle's middle to the nearest line, as a share of the most that it
//! can be. y is the angle between needle and line, as a share of a right angle.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::Arc;

use super::bounds::{Bounds, Interval};
use super::figure::{Counter, Figure, PiRule, Point};
use super::keys::Keys;
use super::picture::Picture;
use super::spec::{Spec, length};
use super::table::Built;

const OUTLINE_STEPS: u32 = 128;
/// More than the error of [`rough_sine`] and of a key together.
const ROUGHNESS: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub struct Needle {
    /// In gaps between lines.
    pub length: f64,
}

pub(super) fn build(spec: &Spec) -> Built {
    let [text] = spec.arguments(&["1"])?;
    Ok(Arc::new(Needle { length: length(text)? }))
}

impl Needle {
    /// The two ends of a sample's needle, along and across the lines, from the point on the
    /// nearest line that is level with its middle.
    pub fn ends(self, [offset, angle]: Point) -> [Point; 2] {
        let (sine, cosine) = libm::sincos(FRAC_PI_2 * angle);
        [-self.length, self.length]
            .map(|reach| [reach * cosine / 2.0, (offset + reach * sine) / 2.0])
    }

    /// The greatest offset at which a needle at this angle reaches the line.
    fn reach(self, angle: f64) -> f64 {
        self.length * libm::sin(FRAC_PI_2 * angle)
    }

    /// The chance of a crossing, times π.
    fn factor(self) -> f64 {
        let length = self.length;
        if length <= 1.0 {
            return 2.0 * length;
        }
        let rise = ((length - 1.0) * (length + 1.0)).sqrt();
        2.0 * (1.0 / (length + rise) + libm::atan(rise))
    }
}

impl Figure for Needle {
    fn about(&self) -> String {
        let length = format!("{:?}", self.length);
        format!("needles of length {} on lines a unit apart", length.trim_end_matches(".0"))
    }

    fn extent(&self) -> Bounds {
        Bounds { axes: vec![Interval::UNIT; 2] }
    }

    fn measure(&self) -> Option<f64> {
        Some((self.factor() / PI).min(1.0))
    }

    fn pi_rule(&self) -> Option<PiRule> {
        Some(PiRule { factor: self.factor(), power: -1 })
    }

    fn contains(&self, point: &[f64]) -> bool {
        point.iter().all(|&at| Interval::UNIT.holds(at)) && point[0] <= self.reach(point[1])
    }

    fn counter(self: Arc<Self>, region: Bounds) -> Arc<dyn Counter> {
        Arc::new(Crossings { needle: *self, is_whole: region == self.extent(), region })
    }

    fn picture(&self, region: &Bounds) -> Picture {
        if *region == self.extent() { Picture::Needles(*self) } else { Picture::Plane }
    }

    fn outline(&self, _: &Picture) -> Vec<Vec<Point>> {
        let angles = (0..=OUTLINE_STEPS).map(|step| f64::from(step) / f64::from(OUTLINE_STEPS));
        let edge = angles.map(|angle| [self.reach(angle).min(1.0), angle]);
        vec![edge.chain([[0.0, 1.0], [0.0, 0.0]]).collect()]
    }
}

struct Crossings {
    needle: Needle,
    region: Bounds,
    is_whole: bool,
}

impl Crossings {
    fn crosses(&self, mut point: Point) -> bool {
        self.region.place(&mut point);
        self.needle.contains(&point)
    }
}

impl Counter for Crossings {
    fn count_hits(&self, uniforms: &[f64]) -> u64 {
        uniforms.as_chunks().0.iter().map(|&point| u64::from(self.crosses(point))).sum()
    }

    fn count_keys(&self, keys: &Keys) -> u64 {
        let length = self.needle.length;
        let doubt = if self.is_whole { ROUGHNESS * (1.0 + length) } else { f64::INFINITY };
        let crosses = |(index, pair): (usize, &[u32; 2])| {
            let [offset, angle] = pair.map(|key| f64::from(key) * keys.unit);
            let lead = length * rough_sine(FRAC_PI_2 * angle) - offset;
            if lead.abs() > doubt {
                return u64::from(lead > 0.0);
            }
            let mut point = [0.0; 2];
            (keys.exact)(index, &mut point);
            u64::from(self.crosses(point))
        };
        keys.words.as_chunks().0[..keys.points].iter().enumerate().map(crosses).sum()
    }
}

/// Five terms of Taylor's series, which are within 4e-6 up to a right angle.
fn rough_sine(angle: f64) -> f64 {
    let terms = [1.0 / 362_880.0, -1.0 / 5040.0, 1.0 / 120.0, -1.0 / 6.0, 1.0];
    angle * terms.iter().fold(0.0, |sum, term| sum * (angle * angle) + term)
}
