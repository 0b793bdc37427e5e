//! Where a job's numbers come from, and which of them are a worker's own.

use serde::{Deserialize, Serialize};

use super::cursor::{Cursor, Supply};
use super::method::Method;
use super::overlap::COMPARED;
use super::split::Split;
use super::{Dealing, Seat};
use crate::base::error::{Error, Result};
use crate::base::splitmix::SplitMix64;
use crate::rng::{Generator, OwnNumbers, Seeding};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub generator: Generator,
    pub seeding: Seeding,
    /// A second stream of the same generator, for y.
    pub seeding_y: Option<Seeding>,
    pub split: Split,
    /// Under [`Split::Mixed`], the generators of the workers after the first.
    pub others: Vec<Generator>,
    pub method: Method,
    /// The count that stratified points are laid out for; 0 under other methods.
    pub planned: u64,
}

pub struct OwnStream {
    pub generator: Generator,
    pub cursor: Cursor,
}

impl Source {
    pub fn new(generator: Generator, seeding: Seeding) -> Self {
        Self {
            generator,
            seeding,
            seeding_y: None,
            split: Split::Block,
            others: Vec::new(),
            method: Method::Plain,
            planned: 0,
        }
    }

    pub fn with_method(self, method: Method, samples: u64) -> Self {
        Self { method, planned: if method == Method::Stratified { samples } else { 0 }, ..self }
    }

    /// The samples below this index are compared with other workers'.
    pub(super) fn compared(&self, seat: Seat) -> u64 {
        if self.split.is_serial() { 0 } else { COMPARED * seat.workers as u64 }
    }

    /// `list` is what [`Split::Mixed`] draws on, starting from this source's generator.
    pub fn with_split(self, split: Split, list: &[Generator]) -> Self {
        let at = list.iter().position(|listed| *listed == self.generator);
        let (before, after) = at.map_or((&[][..], list), |at| (&list[..at], &list[at + 1..]));
        let others =
            after.iter().chain(before).filter(|_| split == Split::Mixed).cloned().collect();
        Self { split, others, ..self }
    }

    pub fn seedings(&self) -> impl Iterator<Item = &Seeding> {
        std::iter::once(&self.seeding).chain(&self.seeding_y)
    }

    /// The source whose first stream is this one's second.
    pub(super) fn y_source(&self) -> Option<Self> {
        Some(Self { seeding: self.seeding_y.clone()?, seeding_y: None, ..self.clone() })
    }

    /// See [`Generator::in_dims`].
    pub fn in_dims(&self, dims: usize) -> Self {
        Self { generator: self.generator.in_dims(dims), ..self.clone() }
    }

    /// How many outputs of one stream a point takes.
    pub fn outputs_per_point(&self, dims: usize) -> usize {
        if self.seeding_y.is_some() { 1 } else { dims }
    }

    /// True for a user's own numbers, which only rank 0 reads.
    pub fn is_read(&self) -> bool {
        self.generator.own_numbers().is_some()
    }

    /// True when any thread can make the same numbers again.
    pub(super) fn is_replayable(&self) -> bool {
        !self.generator.is_noise() && !self.is_read()
    }

    /// How many different streams these workers read.
    pub(super) fn streams(&self, workers: usize) -> usize {
        if self.split.is_serial() { 1 } else { workers }
    }

    pub fn dealing(&self) -> Dealing {
        if self.is_read() { Dealing::Served } else { self.split.dealing() }
    }

    /// See [`super::Work::grain`].
    pub fn grain(&self, dims: usize) -> u64 {
        match self.generator.facts().state_bits {
            _ if self.dealing() == Dealing::Served => (1 << 18) / dims as u64,
            // A skip costs more than in proportion to the state.
            100_000.. => 1 << 24,
            10_000.. => 1 << 20,
            _ => 1 << 16,
        }
    }

    /// The generator and seeds that this worker starts from.
    pub fn seated(&self, seat: Seat) -> Self {
        let listed = self.others.len() + 1;
        let scrambled = |seed| {
            let mut master = SplitMix64::new(seed);
            (0..=seat.worker).fold(0, |_, _| master.word())
        };
        let reseed = |seeding: &Seeding| match (self.split, seeding) {
            (Split::SeedPlusRank, Seeding::Seed(seed)) => {
                Seeding::Seed(seed.wrapping_add(seat.worker as u64))
            }
            (Split::Seeded, &Seeding::Seed(seed)) => Seeding::Seed(scrambled(seed)),
            (Split::Mixed, &Seeding::Seed(seed)) if seat.worker >= listed => {
                Seeding::Seed(scrambled(seed))
            }
            _ => seeding.clone(),
        };
        let other = (seat.worker % listed).checked_sub(1).map(|other| &self.others[other]);
        Self {
            seeding_y: self.seeding_y.as_ref().map(reseed),
            ..Self::new(other.unwrap_or(&self.generator).clone(), reseed(&self.seeding))
        }
    }

    /// The worker's stream from its start, or the one stream under a serial split.
    pub fn own_stream(&self, seat: Seat) -> Result<OwnStream> {
        let Self { generator, seeding, .. } = self.seated(seat);
        let (worker, workers) = (seat.worker as u64, seat.workers as u64);
        let stream = match self.split {
            Split::Leapfrog => generator.leapfrog(&seeding, worker, workers)?,
            Split::Param => generator.variant(&seeding, worker)?.ok_or_else(|| {
                Error::input(format!(
                    "{} has too few other parameters for {workers} workers; use fewer, or --split block",
                    generator.name()
                ))
            })?,
            _ => generator.open(&seeding)?,
        };
        Ok(OwnStream { generator, cursor: Cursor::new(stream) })
    }

    /// The same for a sampler, which has nothing of a file until it is served.
    pub(super) fn sampled_stream(&self, seat: Seat) -> Result<OwnStream> {
        if !self.is_read() {
            return self.own_stream(seat);
        }
        Ok(OwnStream {
            generator: self.generator.clone(),
            cursor: Cursor::supplied(&Supply::default()),
        })
    }

    /// Refuses what can't give points in `dims` dimensions.
    pub fn check(&self, dims: usize) -> Result<()> {
        if self.seeding_y.is_some() && dims != 2 {
            return Err(Error::input(format!(
                "--seed-y and --state-y need a shape in two dimensions, and this one has {dims}"
            )));
        }
        if self.seeding_y.is_some() && self.generator.is_quasi_random() {
            return Err(Error::input(format!(
                "{} gives whole points and takes no seed; leave out --seed-y and --state-y",
                self.generator.name()
            )));
        }
        if self.seeding_y.is_some() && self.is_read() {
            return Err(Error::input("own numbers take no seed; leave out --seed-y and --state-y"));
        }
        self.seedings().try_for_each(|seeding| self.generator.start(seeding).map(drop))?;
        self.check_method()?;
        let Some(why) = self.obstacle(self.split) else {
            return self.generator.own_numbers().map_or(Ok(()), OwnNumbers::inspect);
        };
        let possible = Split::ALL.into_iter().filter(|&split| self.obstacle(split).is_none());
        Err(Error::input(format!(
            "{} can't be split by {}: {why}. It can do {}",
            self.generator.name(),
            self.split.name(),
            possible.map(Split::name).collect::<Vec<_>>().join(", ")
        )))
    }

    fn check_method(&self) -> Result<()> {
        let needed = match (self.method, self.split) {
            (Method::Plain, _) => return Ok(()),
            _ if self.generator.is_quasi_random() || self.is_read() => {
                "a pseudo-random generator, such as mrg32k3a"
            }
            (_, Split::Block | Split::Dynamic) => return Ok(()),
            _ => "the split block or dynamic",
        };
        Err(Error::input(format!("the method {} needs {needed}", self.method.name())))
    }

    fn obstacle(&self, split: Split) -> Option<&'static str> {
        let has_state = self.seedings().any(|seeding| seeding.state().is_some());

        match split {
            Split::Block | Split::Server => None,
            _ if self.is_read() => Some("rank 0 reads its numbers in order and sends them out"),
            Split::Mixed if self.others.iter().any(|other| other.own_numbers().is_some()) => {
                Some("the list holds a file, which can't share a run")
            }
            _ if !split.is_serial() && self.generator.is_quasi_random() => {
                Some("its points are even only as one sequence")
            }
            Split::Mixed if self.others.iter().any(Generator::is_quasi_random) => {
                Some("the list holds a quasi-random generator, which can't share a run")
            }
            Split::Param if !matches!(self.generator.variant(&self.seeding, 1), Ok(Some(_))) => {
                Some("it has no other parameters to give out")
            }
            Split::Seeded | Split::SeedPlusRank | Split::Mixed if has_state => {
                Some("that takes a seed, and a whole state was given")
            }
            Split::Seeded | Split::SeedPlusRank if self.generator.is_noise() => {
                Some("it takes no seed")
            }
            _ => None,
        }
    }
}
