//! The shapes whose measure is estimated, and the box in which each is sampled.

mod ball;
mod bounds;
mod buffon;
mod ellipse;
mod figure;
mod file;
mod formulas;
mod hull;
#[cfg(test)]
mod key_tests;
mod keys;
mod load;
mod picture;
mod polygon;
mod portrait;
mod recipe;
mod region;
mod regular;
mod score;
mod sieve;
mod spec;
mod table;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::text::quoted;
pub use bounds::{Bounds, Interval};
pub use buffon::Needle;
pub use figure::PiRule;
use figure::{Counter, Figure};
pub use keys::Keys;
pub use picture::Picture;
pub use portrait::{Form, Portrait};
use recipe::Recipe;
pub use table::{Entry, table};

/// A figure in its sampled box. Clones share everything.
#[derive(Clone)]
pub struct Shape {
    recipe: Arc<Recipe>,
    figure: Arc<dyn Figure>,
    counter: Arc<dyn Counter>,
    magnitude: Option<i32>,
}

impl Shape {
    fn assemble(recipe: Recipe, figure: Arc<dyn Figure>) -> Result<Self> {
        let region = Bounds::checked(recipe.sampled_box.axes.clone())?;
        let dims = figure.extent().axes.len();
        let has_spare_axes = figure.formula().is_some() && region.axes.len() > dims;
        if region.axes.len() != dims && !has_spare_axes {
            return Err(Error::input(format!(
                "the box has {} numbers, but {} has {dims} dimensions and needs {}: \
                 LOW,HIGH for each axis",
                2 * region.axes.len(),
                quoted(&recipe.name),
                2 * dims
            )));
        }
        let magnitude = match figure.formula().filter(|_| figure.is_integral()) {
            Some(integrand) => score::pilot_magnitude(integrand, &region),
            None => Some(0),
        };
        let counter = Arc::clone(&figure).counter(region);
        Ok(Self { recipe: Arc::new(recipe), counter, figure, magnitude })
    }

    /// The same shape, sampled in `region`. A value given for another box no longer holds.
    pub fn with_box(&self, region: Bounds) -> Result<Self> {
        let given_exact = self.given_exact().filter(|_| region == *self.sampled_box());
        let recipe = Recipe {
            sampled_box: region,
            box_is_custom: true,
            given_exact,
            ..Recipe::clone(&self.recipe)
        };
        Self::assemble(recipe, Arc::clone(&self.figure))
    }

    /// The same shape with a known measure, which only a formula or a cut shape can take.
    pub fn with_exact(&self, exact: f64) -> Result<Self> {
        if !exact.is_finite() {
            return Err(Error::input(format!("the exact value must be finite, not {exact}")));
        }
        if self.figure.formula().is_none() && self.is_whole() && self.figure.measure().is_some() {
            return Err(Error::input(format!(
                "the exact {} of {} is known; give one only for a formula, or a shape that the box cuts",
                self.measure_name(),
                quoted(self.name())
            )));
        }
        let recipe = Recipe { given_exact: Some(exact), ..Recipe::clone(&self.recipe) };
        Ok(Self { recipe: Arc::new(recipe), ..self.clone() })
    }

    /// The value given to [`Self::with_exact`], if any.
    pub fn given_exact(&self) -> Option<f64> {
        self.recipe.given_exact
    }

    /// One of each entry in the table, the quarter circle first, and an integral in the plane.
    pub fn examples() -> Vec<Shape> {
        let load = |spec| Self::load(spec).expect("built-in examples are valid");
        table().iter().map(|entry| entry.example).chain([formulas::HILL.spec]).map(load).collect()
    }

    /// The spec, or the path as given, safe to print.
    pub fn name(&self) -> &str {
        &self.recipe.name
    }

    /// What `-s` takes to load this shape again.
    pub fn argument(&self) -> &str {
        &self.recipe.argument
    }

    /// The box given to [`Self::with_box`], if any.
    pub fn custom_box(&self) -> Option<&Bounds> {
        self.recipe.box_is_custom.then(|| self.sampled_box())
    }

    pub fn about(&self) -> String {
        self.recipe.about.clone()
    }

    pub fn dims(&self) -> usize {
        self.sampled_box().axes.len()
    }

    pub fn measure_name(&self) -> &'static str {
        match self.dims() {
            _ if self.is_integral() => "integral",
            1 => "length",
            2 if matches!(self.picture(), Picture::Needles(_)) => "chance",
            2 => "area",
            _ => "volume",
        }
    }

    pub fn sampled_box(&self) -> &Bounds {
        &self.recipe.sampled_box
    }

    /// The measure that was given, or else the true one unless the box cuts the shape.
    pub fn exact(&self) -> Option<f64> {
        self.given_exact().or(self.figure.measure().filter(|_| self.is_whole()))
    }

    /// How the measure gives π, unless the box cuts the shape.
    pub fn pi_rule(&self) -> Option<PiRule> {
        self.figure.pi_rule().filter(|_| self.is_whole())
    }

    fn is_whole(&self) -> bool {
        match self.figure.formula() {
            // A formula goes on beyond any box, so what is known of it holds in one box alone.
            Some(_) => *self.sampled_box() == self.figure.extent(),
            None => self.sampled_box().covers(&self.figure.extent()),
        }
    }

    /// Whether a point in the shape's own coordinates is inside or on the boundary.
    pub fn contains(&self, point: &[f64]) -> bool {
        self.figure.contains(point)
    }

    /// Counts the hits in a batch of points whose consecutive coordinates lie in [0, 1).
    /// It always agrees with [`Bounds::place`] followed by [`Self::contains`].
    pub fn count_hits(&self, uniforms: &[f64]) -> u64 {
        self.counter.count_hits(uniforms)
    }

    /// The same count from keys, in vectors.
    pub fn count_keys(&self, keys: &Keys) -> u64 {
        self.counter.count_keys(keys)
    }

    /// How to draw the shape and its samples flat.
    pub fn picture(&self) -> Picture {
        self.figure.picture(self.sampled_box())
    }

    /// Polylines in the picture, each ending on its first point.
    pub fn outline(&self) -> Vec<Vec<[f64; 2]>> {
        self.figure.outline(&self.picture())
    }
}

/// Clones are equal; a file that is loaded twice may have changed in between.
impl PartialEq for Shape {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.recipe, &other.recipe)
    }
}

impl std::fmt::Debug for Shape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Shape({} in {})", self.name(), self.sampled_box())
    }
}
