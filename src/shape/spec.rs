//! The `name:argument,argument` form that names a built-in shape.

use super::bounds::{LARGEST, SMALLEST};
use super::polygon::MAX_VERTICES;
use crate::base::error::{Error, Result};
use crate::base::number::{grouped, parse_whole};
use crate::base::text::quoted;

pub(super) struct Spec<'a> {
    pub name: &'a str,
    arguments: Option<&'a str>,
}

impl<'a> Spec<'a> {
    pub fn split(text: &'a str) -> Self {
        let (name, arguments) = match text.split_once(':') {
            Some((name, arguments)) => (name, Some(arguments)),
            None => (text, None),
        };
        Self { name: name.trim(), arguments }
    }

    /// All that follows the colon.
    pub fn text(&self) -> &'a str {
        self.arguments.unwrap_or_default().trim()
    }

    pub fn fields(&self) -> impl Iterator<Item = &'a str> {
        self.arguments.into_iter().flat_map(|text| text.split(',')).map(str::trim)
    }

    /// Exactly `N` arguments, of which the last ones may be left to `defaults`.
    pub fn arguments<const N: usize>(&self, defaults: &[&'a str]) -> Result<[&'a str; N]> {
        let mut given: Vec<_> = self.fields().collect();
        let missing =
            N.checked_sub(given.len()).ok_or_else(|| Error::input("too many arguments"))?;
        let unused =
            defaults.len().checked_sub(missing).ok_or_else(|| Error::input("too few arguments"))?;
        given.extend(&defaults[unused..]);
        Ok(std::array::from_fn(|at| given[at]))
    }
}

pub(super) fn finite(text: &str) -> Result<f64> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| Error::input(format!("{} is not a finite number", quoted(text))))
}

pub(super) fn length(text: &str) -> Result<f64> {
    match finite(text)? {
        length @ SMALLEST..=LARGEST => Ok(length),
        _ => Err(Error::input(format!(
            "the length {} must be positive, from 1e-100 to 1e100",
            quoted(text)
        ))),
    }
}

pub(super) fn vertex_count(text: &str) -> Result<usize> {
    match usize::try_from(parse_whole(text)?) {
        Ok(count @ 3..=MAX_VERTICES) => Ok(count),
        _ => Err(Error::input(format!(
            "N must be from 3 to the limit of {} vertices",
            grouped(MAX_VERTICES)
        ))),
    }
}
