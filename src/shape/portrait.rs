//! A shape as plain values, from which it can be rebuilt after its file is gone.

use std::sync::Arc;

use super::polygon::Vertex;
use super::recipe::Definition;
use super::{Bounds, Recipe, Shape};
use crate::base::error::Result;
use crate::base::text::printable;

pub struct Portrait {
    pub form: Form,
    /// See [`Shape::argument`].
    pub argument: String,
    pub about: String,
    /// The low and the high end of each axis.
    pub ends: Vec<[f64; 2]>,
    pub box_is_custom: bool,
    pub given_exact: Option<f64>,
}

pub enum Form {
    Spec(String),
    Rings(Vec<Vec<[f64; 2]>>),
}

impl Shape {
    pub fn portrait(&self) -> Portrait {
        let points = |ring: &Vec<Vertex>| ring.iter().map(|vertex| vertex.point).collect();
        Portrait {
            form: match &self.recipe.definition {
                Definition::Spec(spec) => Form::Spec(spec.clone()),
                Definition::Rings(rings) | Definition::Parts(rings, _) => {
                    Form::Rings(rings.iter().map(points).collect())
                }
            },
            argument: self.argument().to_owned(),
            about: self.about(),
            ends: self.sampled_box().axes.iter().map(|axis| [axis.low, axis.high]).collect(),
            box_is_custom: self.recipe.box_is_custom,
            given_exact: self.given_exact(),
        }
    }

    pub fn from_portrait(portrait: Portrait) -> Result<Self> {
        let ring = |points: Vec<[f64; 2]>| {
            points.into_iter().zip(1..).map(|(point, line)| Vertex { point, line }).collect()
        };
        let definition = match portrait.form {
            Form::Spec(spec) => Definition::Spec(spec),
            Form::Rings(rings) => {
                Definition::Rings(Arc::new(rings.into_iter().map(ring).collect()))
            }
        };
        let figure = definition.build()?;
        let recipe = Recipe {
            definition,
            name: printable(&portrait.argument),
            argument: portrait.argument,
            about: printable(&portrait.about),
            sampled_box: Bounds::from_ends(portrait.ends.as_flattened())?,
            box_is_custom: portrait.box_is_custom,
            given_exact: portrait.given_exact,
        };
        Self::assemble(recipe, figure)
    }
}
