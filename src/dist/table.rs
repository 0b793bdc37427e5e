//! The one list of distributions, and the arguments after a name.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::law::Law;
use super::{binomial, exponential, normal, pdf, poisson, uniform_int};
use crate::base::error::{Error, Result};
use crate::base::number::parse_whole;
use crate::base::text::quoted;

pub struct Entry {
    pub name: &'static str,
    pub usage: &'static str,
    pub example: &'static str,
    pub about: &'static str,
    pub(super) build: fn(&Arguments) -> Result<Arc<dyn Law>>,
}

pub fn table() -> &'static [Entry] {
    &[
        Entry {
            name: "exponential",
            usage: "exponential:RATE",
            example: "exponential:1",
            about: "waiting times, by the inverse transform",
            build: exponential::build,
        },
        Entry {
            name: "normal",
            usage: "normal[:MEAN,SD]",
            example: "normal",
            about: "the bell curve, in pairs by Box-Muller",
            build: normal::box_muller,
        },
        Entry {
            name: "normal-polar",
            usage: "normal-polar[:MEAN,SD]",
            example: "normal-polar",
            about: "the bell curve, from points kept inside a circle",
            build: normal::polar,
        },
        Entry {
            name: "pdf",
            usage: "pdf:FORMULA",
            example: "pdf:x*sin(2*pi*x)^2",
            about: "a density of your own, by rejection",
            build: pdf::build,
        },
        Entry {
            name: "poisson",
            usage: "poisson:MEAN",
            example: "poisson:4",
            about: "the count of rare events",
            build: poisson::build,
        },
        Entry {
            name: "binomial",
            usage: "binomial:N,P",
            example: "binomial:200,0.3",
            about: "the successes in N tries",
            build: binomial::build,
        },
        Entry {
            name: "uniform-int",
            usage: "uniform-int:LOW,HIGH",
            example: "uniform-int:1,6",
            about: "whole numbers, all equally likely",
            build: uniform_int::build,
        },
    ]
}

pub(super) struct Arguments<'a> {
    pub text: &'a str,
    pub domain: Option<[f64; 2]>,
    pub entry: &'static Entry,
}

impl Arguments<'_> {
    pub fn fields<const N: usize>(&self) -> Result<[&str; N]> {
        let fields: Vec<_> = self.text.split(',').map(str::trim).collect();
        let fields = <[&str; N]>::try_from(fields).ok().filter(|fields| !fields.contains(&""));
        fields.ok_or_else(|| self.misuse())
    }

    pub fn misuse(&self) -> Error {
        Error::input(format!("write it as {}, such as {}", self.entry.usage, self.entry.example))
    }
}

pub(super) fn real(what: &str, text: &str, range: RangeInclusive<f64>) -> Result<f64> {
    let number = text.parse().ok().or_else(|| parse_whole(text).ok().map(|whole| whole as f64));
    // Adding zero turns -0 into 0, so that dividing by it keeps the sign.
    number.map(|number: f64| number + 0.0).filter(|number| range.contains(number)).ok_or_else(
        || {
            let [low, high] = [*range.start(), *range.end()].map(|end| match end {
                0.0 | 1.0 => end.to_string(),
                _ => format!("{end:e}"),
            });
            Error::input(format!(
                "{what} must be a number from {low} to {high}, not {}",
                quoted(text)
            ))
        },
    )
}
