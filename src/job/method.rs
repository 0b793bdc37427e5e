//! The ways to place a run's points.

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use crate::base::text::unknown_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Method {
    Plain,
    Antithetic,
    Stratified,
    Rqmc,
}

impl Method {
    pub const ALL: [Self; 4] = [Self::Plain, Self::Antithetic, Self::Stratified, Self::Rqmc];

    pub fn parse(name: &str) -> Result<Self> {
        let known = Self::ALL.into_iter().find(|method| method.name().eq_ignore_ascii_case(name));
        known.ok_or_else(|| {
            Error::input(unknown_name("method", name, Self::ALL.into_iter().map(Self::name)))
        })
    }

    pub fn name(self) -> &'static str {
        ["plain", "antithetic", "stratified", "rqmc"][self as usize]
    }

    pub fn about(self) -> &'static str {
        match self {
            Self::Plain => "independent points, uniform in the box",
            Self::Antithetic => "each point is followed by its mirror image in the box's centre",
            Self::Stratified => "the box is cut into equal cells, with two points in each",
            Self::Rqmc => "Sobol's evenly spread points, scrambled in 32 independent ways",
        }
    }
}
