//! A generator by name, and the streams of numbers that it opens.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::algorithm::Algorithm;
use super::decimated::decimated;
use super::table::table;
use super::{Facts, Family, OwnNumbers, Recurrence, Scale, Seeding, SkipKind, Start, Stream};
use crate::base::error::{Error, Result};
use crate::base::text::{quoted, unknown_name};

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Generator {
    name: Arc<str>,
    algorithm: Arc<dyn Algorithm>,
}

impl Generator {
    /// Reads `minstd` or `lcg:137,187,256`, in any letter case.
    pub fn parse(spec: &str) -> Result<Self> {
        let (typed, constants) = match spec.split_once(':') {
            Some((name, constants)) => (name.trim(), Some(constants)),
            None => (spec.trim(), None),
        };
        let Some(entry) = table().iter().find(|entry| entry.answers_to(typed)) else {
            let names = table().iter().flat_map(|entry| entry.names());
            return Err(Error::input(unknown_name("generator", typed, names)));
        };
        let algorithm = entry
            .build(constants)
            .map_err(|why| Error::input(format!("generator {}: {why}", quoted(spec))))?;
        let name = match algorithm.constants() {
            Some(constants) => format!("{}:{constants}", entry.name).into(),
            None => entry.name.into(),
        };
        Ok(Self { name, algorithm })
    }

    /// The generators that the explorer cycles through unless told otherwise.
    pub fn short_list() -> Vec<Self> {
        ["mrg32k3a", "randu", "minstd", "bsd", "lbc93", "chiang", "mt19937", "philox"]
            .into_iter()
            .map(|name| Self::parse(name).expect("the short list is drawn from the table"))
            .collect()
    }

    /// The canonical name, which parses to this generator again.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn facts(&self) -> Facts {
        self.algorithm.facts()
    }

    /// The file or pipe that stands in for an algorithm. It has a reader, and opens no stream.
    pub fn own_numbers(&self) -> Option<&OwnNumbers> {
        self.algorithm.own_numbers()
    }

    fn check_streams(&self) -> Result<()> {
        match self.own_numbers() {
            Some(_) => Err(Error::input(
                "Own numbers can't be used here, as this needs a stream without end; choose another generator",
            )),
            None => Ok(()),
        }
    }

    /// True for noise, which follows from no seed.
    pub fn is_noise(&self) -> bool {
        self.facts().skip == SkipKind::Unrepeatable
    }

    pub fn is_quasi_random(&self) -> bool {
        self.facts().family == Family::QuasiRandom
    }

    /// The generator whose outputs are the coordinates of points in `dims` dimensions, at most
    /// [`super::MOST_QUASI_DIMS`]. Only a quasi-random one changes. The name does not carry this,
    /// so call it where the stream is opened.
    pub fn in_dims(&self, dims: usize) -> Self {
        let algorithm = self.algorithm.in_dims(dims).unwrap_or_else(|| self.algorithm.clone());
        Self { name: self.name.clone(), algorithm }
    }

    pub fn scale(&self) -> Scale {
        self.algorithm.scale()
    }

    pub fn recurrence(&self) -> Option<Recurrence> {
        self.algorithm.recurrence()
    }

    /// The period from this start, if the family works it out itself.
    pub fn cycle(&self, start: &Start) -> Option<BigUint> {
        self.algorithm.cycle(&start.words)
    }

    pub fn start(&self, seeding: &Seeding) -> Result<Start> {
        match seeding {
            Seeding::Seed(seed) => Ok(self.algorithm.seed(*seed)),
            Seeding::State(words) => {
                self.check_state(words)?;
                Ok(Start { words: words.clone(), remapped: false })
            }
        }
    }

    /// What is wrong with a seed, worded to follow "the seed".
    pub fn seed_flaw(&self, seed: u64) -> Option<String> {
        self.algorithm.seed_flaw(seed)
    }

    pub fn open(&self, seeding: &Seeding) -> Result<Box<dyn Stream>> {
        self.check_streams()?;
        Ok(self.algorithm.open(&self.start(seeding)?.words))
    }

    /// Outputs `first`, `first + stride`, … of the one stream.
    pub fn leapfrog(&self, seeding: &Seeding, first: u64, stride: u64) -> Result<Box<dyn Stream>> {
        self.check_streams()?;
        let state = self.start(seeding)?.words;
        let by_discarding = || decimated(self.algorithm.open(&state), first, stride);
        Ok(self.algorithm.leapfrog(&state, first, stride).unwrap_or_else(by_discarding))
    }

    /// The stream with the `index`-th other parameters, if the family has any.
    pub fn variant(&self, seeding: &Seeding, index: u64) -> Result<Option<Box<dyn Stream>>> {
        Ok(self.algorithm.variant(&self.start(seeding)?.words, index))
    }

    pub(super) fn algorithm(&self) -> &dyn Algorithm {
        &*self.algorithm
    }
}

impl PartialEq for Generator {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Generator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Generator").field(&self.name).finish()
    }
}

/// Stands before the name of a raw file on its way to the ranks that may not look at it.
const RAW_MARK: &str = "raw ";

impl From<Generator> for String {
    fn from(generator: Generator) -> Self {
        let is_raw = generator.own_numbers().is_some_and(OwnNumbers::is_raw);
        format!("{}{}", if is_raw { RAW_MARK } else { "" }, generator.name())
    }
}

impl TryFrom<String> for Generator {
    type Error = Error;

    fn try_from(spec: String) -> Result<Self> {
        let raw = spec.strip_prefix(RAW_MARK);
        let generator = Self::parse(raw.unwrap_or(&spec))?;
        if let Some(own) = generator.own_numbers() {
            own.assume(raw.is_some());
        }
        Ok(generator)
    }
}
