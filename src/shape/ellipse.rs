//! Circles, ellipses and their quarters, decided in plain double arithmetic.

use std::f64::consts::{FRAC_PI_2, PI, TAU};
use std::sync::Arc;

use super::bounds::{Bounds, Interval};
use super::figure::{Counter, Figure, PiRule, Point};
use super::picture::Picture;
use super::sieve::{Cut, Round, Sieve};
use super::spec::{Spec, finite, length};
use super::table::Built;

const OUTLINE_STEPS: u32 = 720;

/// Each kind has its own `inside`, so that its sampling loop does no needless work.
struct Oval<F> {
    about: String,
    geometry: Geometry,
    inside: F,
}

#[derive(Clone, Copy)]
enum Geometry {
    /// Centred on the origin, with x, y ≥ 0.
    Quarter { a: f64, b: f64 },
    /// Centred on (0.5, 0.5) and turned anticlockwise.
    Whole { a: f64, b: f64, sin: f64, cos: f64 },
}

pub(super) fn quarter_circle(spec: &Spec) -> Built {
    let [] = spec.arguments(&[])?;
    Ok(Arc::new(Oval {
        about: "a quarter of the unit disc".into(),
        geometry: Geometry::Quarter { a: 1.0, b: 1.0 },
        inside: |[x, y]: Point| (x >= 0.0) & (y >= 0.0) & (x * x + y * y <= 1.0),
    }))
}

pub(super) fn circle(spec: &Spec) -> Built {
    let [] = spec.arguments(&[])?;
    Ok(Arc::new(Oval {
        about: "a disc of radius 0.5".into(),
        geometry: Geometry::Whole { a: 0.5, b: 0.5, sin: 0.0, cos: 1.0 },
        inside: |[x, y]: Point| square(x - 0.5) + square(y - 0.5) <= 0.25,
    }))
}

pub(super) fn quarter(spec: &Spec) -> Built {
    let [a, b] = spec.arguments(&[])?;
    let about = format!("a quarter of an ellipse with semi-axes {a} and {b}");
    let (a, b) = (length(a)?, length(b)?);
    Ok(Arc::new(Oval {
        about,
        geometry: Geometry::Quarter { a, b },
        inside: move |[x, y]: Point| {
            (x >= 0.0) & (y >= 0.0) & (square(x / a) + square(y / b) <= 1.0)
        },
    }))
}

pub(super) fn whole(spec: &Spec) -> Built {
    let [a, b, degrees] = spec.arguments(&["0"])?;
    let about = format!("an ellipse with semi-axes {a} and {b}");
    let (a, b) = (length(a)?, length(b)?);
    let (sin, cos) = libm::sincos((finite(degrees)? % 360.0).to_radians());
    Ok(Arc::new(Oval {
        about,
        geometry: Geometry::Whole { a, b, sin, cos },
        inside: move |[x, y]: Point| {
            let (x, y) = (x - 0.5, y - 0.5);
            square((x * cos + y * sin) / a) + square((y * cos - x * sin) / b) <= 1.0
        },
    }))
}

/// Points along an ellipse around the origin, anticlockwise from the x axis.
pub(super) fn arc(a: f64, b: f64, angle: f64) -> impl Iterator<Item = Point> {
    (0..=OUTLINE_STEPS).map(move |step| {
        let (sin, cos) = libm::sincos(angle * f64::from(step) / f64::from(OUTLINE_STEPS));
        [a * cos, b * sin]
    })
}

fn square(x: f64) -> f64 {
    x * x
}

impl<F: Fn(Point) -> bool + Copy + Send + Sync + 'static> Figure for Oval<F> {
    fn about(&self) -> String {
        self.about.clone()
    }

    fn extent(&self) -> Bounds {
        let axes = match self.geometry {
            Geometry::Quarter { a, b } => [a, b].map(|high| Interval { low: 0.0, high }),
            Geometry::Whole { a, b, sin, cos } => {
                [libm::hypot(a * cos, b * sin), libm::hypot(a * sin, b * cos)]
                    // Rounding must not push a turned circle out of the unit square.
                    .map(|reach| reach.min(a.max(b)))
                    .map(|reach| Interval::around(0.5, reach))
            }
        };
        Bounds { axes: axes.into() }
    }

    fn measure(&self) -> Option<f64> {
        self.pi_rule().map(|rule| rule.factor * PI)
    }

    fn pi_rule(&self) -> Option<PiRule> {
        let factor = match self.geometry {
            Geometry::Quarter { a, b } => a * b / 4.0,
            Geometry::Whole { a, b, .. } => a * b,
        };
        Some(PiRule { factor, power: 1 })
    }

    fn contains(&self, point: &[f64]) -> bool {
        point.try_into().is_ok_and(self.inside)
    }

    fn counter(self: Arc<Self>, region: Bounds) -> Arc<dyn Counter> {
        let (x, y, inside) = (region.axes[0], region.axes[1], self.inside);
        let exact = move |uniforms: &[f64]| {
            let hit = |&[u, v]: &Point| u64::from(inside([x.place(u), y.place(v)]));
            uniforms.as_chunks().0.iter().map(hit).sum()
        };
        let (centre, radii, cut) = match self.geometry {
            Geometry::Quarter { a, b } => ([0.0; 2], [a, b], Cut::Quarter),
            Geometry::Whole { a, b, sin, cos } => ([0.5; 2], [a, b], Cut::Turned { sin, cos }),
        };
        Arc::new(Sieve::new(
            Round { centre: &centre, radii: &radii, cut },
            &region,
            Box::new(exact),
        ))
    }

    fn outline(&self, _: &Picture) -> Vec<Vec<Point>> {
        let mut line: Vec<Point> = match self.geometry {
            Geometry::Quarter { a, b } => arc(a, b, FRAC_PI_2).chain([[0.0, 0.0]]).collect(),
            Geometry::Whole { a, b, sin, cos } => arc(a, b, TAU)
                .map(|[x, y]| [0.5 + x * cos - y * sin, 0.5 + x * sin + y * cos])
                .collect(),
        };
        line.push(line[0]);
        vec![line]
    }
}
