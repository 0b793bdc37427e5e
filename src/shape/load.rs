//! From what the user typed to a shape.

use std::path::Path;

use super::recipe::{Definition, Recipe};
use super::{Bounds, Shape, file, spec, table};
use crate::base::error::{Error, Result};
use crate::base::text::printable;

const IN_DEGREES: &str = "; its area is planar, in square degrees";

/// A shape as the user described it, not yet checked.
pub(super) struct Description {
    pub definition: Definition,
    pub about: Option<String>,
    pub sampled_box: Option<Bounds>,
    pub exact: Option<f64>,
    pub in_degrees: bool,
}

impl Shape {
    /// Loads a name from the table, with its arguments, or else a file.
    pub fn load(spec_or_path: &str) -> Result<Self> {
        if table::find(spec_or_path).is_none() && names_a_file(spec_or_path) {
            let description = file::read(Path::new(spec_or_path));
            return description
                .and_then(|description| Self::described(spec_or_path, description))
                .map_err(|why| Error::input(format!("{}: {why}", printable(spec_or_path))));
        }
        let description = Description {
            definition: Definition::Spec(spec_or_path.to_owned()),
            about: table::about_file(spec_or_path),
            sampled_box: None,
            exact: None,
            in_degrees: false,
        };
        Self::described(spec_or_path, description)
    }

    pub(super) fn described(argument: &str, description: Description) -> Result<Self> {
        let figure = description.definition.build()?;
        let sampled_box = match description.sampled_box {
            Some(region) => region,
            None => Bounds::around(figure.extent())?,
        };
        let mut about = printable(&description.about.unwrap_or_else(|| figure.about()));
        if description.in_degrees {
            about += IN_DEGREES;
        }
        let recipe = Recipe {
            definition: description.definition,
            argument: argument.to_owned(),
            name: printable(argument),
            about,
            sampled_box,
            box_is_custom: false,
            given_exact: None,
        };
        let shape = Self::assemble(recipe, figure)?;
        match description.exact {
            Some(exact) => shape.with_exact(exact),
            None => Ok(shape),
        }
    }

    /// What must be said so that the result is not mistaken.
    pub fn note(&self) -> Option<&'static str> {
        self.recipe.about.ends_with(IN_DEGREES).then_some(
            "the coordinates look like longitude and latitude, and the area is planar, in square \
             degrees; for an area on the ground, project them to a map grid first",
        )
    }
}

/// Tells a path from a mistyped name, whose arguments may hold dots and slashes too.
fn names_a_file(text: &str) -> bool {
    spec::Spec::split(text).name.contains(['.', '/']) || Path::new(text).exists()
}
