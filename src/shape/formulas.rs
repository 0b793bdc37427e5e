//! The shapes that are formulas: `region:` and `integral:`.

use std::f64::consts::PI;
use std::sync::Arc;

use super::bounds::{Bounds, Interval};
use super::figure::{Counter, Figure, PiRule, Point};
use super::picture::Picture;
use super::region::Region;
use super::table::Built;
use crate::base::error::Result;
use crate::formula::Formula;

/// A built-in example, and its measure in the unit cube.
pub(super) struct Example {
    pub spec: &'static str,
    about: &'static str,
    measure: f64,
    pi_rule: Option<PiRule>,
}

pub(super) const LEAF: Example = Example {
    spec: "region:x^2<=y<=sqrt(x)",
    about: "the leaf between two parabolas",
    measure: 1.0 / 3.0,
    pi_rule: None,
};

pub(super) const ARCTANGENT: Example = Example {
    spec: "integral:4/(1+x^2)",
    about: "the area under four times the arctangent's slope",
    measure: PI,
    pi_rule: Some(PiRule { factor: 1.0, power: 1 }),
};

pub(super) const HILL: Example = Example {
    spec: "integral:sin(pi*x)*sin(pi*y)",
    about: "the volume under a hill",
    measure: 4.0 / (PI * PI),
    pi_rule: None,
};

struct Written {
    formula: Formula,
    is_integral: bool,
    example: Option<Example>,
}

pub(super) fn region(text: &str) -> Built {
    written("region", text, Formula::condition, false)
}

pub(super) fn integral(text: &str) -> Built {
    written("integral", text, Formula::number, true)
}

fn written(name: &str, text: &str, read: fn(&str) -> Result<Formula>, is_integral: bool) -> Built {
    let is_this = |example: &Example| example.spec.split_once(':') == Some((name, text));
    let example = [LEAF, ARCTANGENT, HILL].into_iter().find(is_this);
    Ok(Arc::new(Written { formula: read(text)?, is_integral, example }))
}

impl Figure for Written {
    fn about(&self) -> String {
        match &self.example {
            Some(example) => example.about.into(),
            None if self.is_integral => "the formula's mean times the size of the box".into(),
            None => "the part of the box where the condition holds".into(),
        }
    }

    fn extent(&self) -> Bounds {
        Bounds { axes: vec![Interval::UNIT; self.formula.dims()] }
    }

    fn measure(&self) -> Option<f64> {
        self.example.as_ref().map(|example| example.measure)
    }

    fn pi_rule(&self) -> Option<PiRule> {
        self.example.as_ref()?.pi_rule
    }

    fn formula(&self) -> Option<&Formula> {
        Some(&self.formula)
    }

    fn is_integral(&self) -> bool {
        self.is_integral
    }

    fn contains(&self, point: &[f64]) -> bool {
        point.len() >= self.formula.dims() && self.formula.at(point) != 0.0
    }

    fn counter(self: Arc<Self>, region: Bounds) -> Arc<dyn Counter> {
        Arc::new(Region::new(self.formula.clone(), region))
    }

    fn picture(&self, region: &Bounds) -> Picture {
        if region.axes.len() == 1 { Picture::Line } else { Picture::Plane }
    }

    fn outline(&self, _picture: &Picture) -> Vec<Vec<Point>> {
        Vec::new()
    }
}
