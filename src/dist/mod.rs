//! Distributions other than the uniform: a file for each, and one table that names them.

mod binomial;
mod counts;
mod drawer;
mod exponential;
mod law;
mod normal;
mod pdf;
mod poisson;
mod saddle;
mod table;
mod uniform_int;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::base::text::{printable, quoted, unknown_name};
pub use drawer::{Drawer, Witness};
use law::Law;
pub use law::{Bins, Technique, Value};
use table::Arguments;
pub use table::{Entry, table};

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Recipe", try_from = "Recipe")]
pub struct Distribution {
    recipe: Recipe,
    entry: &'static Entry,
    law: Arc<dyn Law>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Recipe {
    spec: String,
    domain: Option<[f64; 2]>,
}

impl Distribution {
    /// Reads `normal` or `poisson:4`. Only `pdf:` looks at the domain, which defaults to [0, 1].
    pub fn parse(spec: &str, domain: Option<[f64; 2]>) -> Result<Self> {
        let (typed, text) = spec.split_once(':').unwrap_or((spec, ""));
        let (typed, text) = (typed.trim(), text.trim());
        let Some(entry) = table().iter().find(|entry| entry.name.eq_ignore_ascii_case(typed))
        else {
            let names = table().iter().map(|entry| entry.name);
            return Err(Error::input(unknown_name("distribution", typed, names)));
        };
        let law = (entry.build)(&Arguments { text, domain, entry })
            .map_err(|why| Error::input(format!("distribution {}: {why}", quoted(spec))))?;
        let spec = match text {
            "" => entry.name.to_owned(),
            _ => format!("{}:{}", entry.name, printable(&text.replace(char::is_whitespace, " "))),
        };
        let domain = domain.filter(|_| law.takes_domain());
        Ok(Self { recipe: Recipe { spec, domain }, entry, law })
    }

    /// One of each kind.
    pub fn examples() -> Vec<Self> {
        let parse = |entry: &Entry| Self::parse(entry.example, None).expect("examples are valid");
        table().iter().map(parse).collect()
    }

    pub fn name(&self) -> &str {
        &self.recipe.spec
    }

    pub fn about(&self) -> &str {
        self.entry.about
    }

    /// The domain that was given, if it counts.
    pub fn domain(&self) -> Option<[f64; 2]> {
        self.recipe.domain
    }

    pub fn technique(&self) -> Technique {
        self.law.technique()
    }

    pub fn is_discrete(&self) -> bool {
        self.law.is_discrete()
    }

    pub fn bins(&self) -> Bins {
        self.law.bins()
    }

    /// The chance of a draw below the bins, in each bin, and above them.
    pub fn chances(&self) -> Vec<f64> {
        self.law.chances()
    }

    /// Where in [`Self::chances`] a draw belongs. `bins` are this distribution's.
    pub fn cell(&self, bins: Bins, value: Value) -> usize {
        self.law.cell(bins, value)
    }

    /// For a discrete distribution, the chance of the nearest whole number.
    pub fn density(&self, x: f64) -> f64 {
        self.law.density(x)
    }

    pub fn cdf(&self, x: f64) -> f64 {
        self.law.cdf(x)
    }
}

impl PartialEq for Distribution {
    fn eq(&self, other: &Self) -> bool {
        self.recipe == other.recipe
    }
}

impl fmt::Debug for Distribution {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.recipe.fmt(formatter)
    }
}

impl From<Distribution> for Recipe {
    fn from(distribution: Distribution) -> Self {
        distribution.recipe
    }
}

impl TryFrom<Recipe> for Distribution {
    type Error = Error;

    fn try_from(recipe: Recipe) -> Result<Self> {
        Self::parse(&recipe.spec, recipe.domain)
    }
}
