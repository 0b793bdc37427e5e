//! The form in which a shape travels between ranks.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::figure::Figure;
use super::polygon::{Polygon, Ring, Role};
use super::{Bounds, Shape, table};
use crate::base::error::Result;

/// All that another rank needs to rebuild a shape without reading a file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Recipe {
    pub definition: Definition,
    pub argument: String,
    pub name: String,
    pub about: String,
    pub sampled_box: Bounds,
    pub box_is_custom: bool,
    pub given_exact: Option<f64>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Definition {
    Spec(String),
    Rings(Arc<Vec<Ring>>),
    /// Rings that are each said to be an outline or a hole.
    Parts(Arc<Vec<Ring>>, Vec<Role>),
}

impl Definition {
    pub fn build(&self) -> Result<Arc<dyn Figure>> {
        match self {
            Self::Spec(spec) => table::build(spec),
            Self::Rings(rings) => Ok(Arc::new(Polygon::new(rings)?)),
            Self::Parts(rings, roles) => Ok(Arc::new(Polygon::with_roles(rings, roles)?)),
        }
    }
}

impl Serialize for Shape {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.recipe.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Shape {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let recipe = Recipe::deserialize(deserializer)?;
        let figure = recipe.definition.build();
        figure.and_then(|figure| Self::assemble(recipe, figure)).map_err(serde::de::Error::custom)
    }
}
