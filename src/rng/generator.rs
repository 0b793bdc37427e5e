//! A generator by name, and the streams of numbers that it opens.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use super::decimated::decimated;
use super::table::table;
use super::{Combined, Facts, Family, Lcg, Mrg, OwnNumbers, Scale, SkipKind};
use crate::base::error::{Error, Result};
use crate::base::simd::vectorized;
use crate::base::text::{quoted, unknown_name};

/// A running generator.
pub trait Stream: Send {
    /// Writes the next integer outputs, in order.
    fn fill(&mut self, out: &mut [u64]);
    /// The same for a generator whose modulus is at most 2^32. Sampling prefers it, as twice as
    /// many words fit in a vector.
    fn fill_narrow(&mut self, out: &mut [u32]) {
        let mut wide = [0; 256];
        for out in out.chunks_mut(wide.len()) {
            self.fill(&mut wide[..out.len()]);
            let narrow = |out: &mut [u32]| {
                out.iter_mut().zip(&wide).for_each(|(out, &word)| *out = word as u32)
            };
            vectorized!(_simd => narrow(out), else narrow(out));
        }
    }
    /// The same with every bit: of an output wider than 64 bits, `fill` gives only the top 64.
    fn fill_whole(&mut self, out: &mut [u128]) {
        let mut words = vec![0; out.len()];
        self.fill(&mut words);
        out.iter_mut().zip(words).for_each(|(out, word)| *out = word.into());
    }
    /// Drops that many outputs, in O(log n) unless the generator can only step.
    fn skip(&mut self, outputs: u128);
    fn boxed_clone(&self) -> Box<dyn Stream>;
}

/// [`Stream::fill`] for a stream whose own work is in [`Stream::fill_narrow`].
pub(super) fn fill_widened(stream: &mut impl Stream, out: &mut [u64]) {
    let mut narrow = [0; 512];
    for out in out.chunks_mut(narrow.len()) {
        stream.fill_narrow(&mut narrow[..out.len()]);
        out.iter_mut().zip(&narrow).for_each(|(out, &word)| *out = word.into());
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Seeding {
    Seed(u64),
    /// The words oldest first, component after component.
    State(Vec<u128>),
}

impl Seeding {
    pub fn seed(&self) -> Option<u64> {
        if let Self::Seed(seed) = self { Some(*seed) } else { None }
    }

    pub fn state(&self) -> Option<&[u128]> {
        if let Self::State(words) = self { Some(words) } else { None }
    }
}

/// The state from which a stream starts, in the order of [`Seeding::State`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub words: Vec<u128>,
    /// The seed would have given a forbidden zero state, so 1 stood in for it.
    pub remapped: bool,
}

/// The algebra behind a generator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Recurrence {
    Lcg(Lcg),
    Mrg(Mrg),
    Combined(Combined),
}

/// What a family supplies.
pub(super) trait Algorithm: Send + Sync {
    fn facts(&self) -> Facts;
    fn scale(&self) -> Scale;
    fn seed(&self, seed: u64) -> Start;
    /// What is wrong with a seed, where neither `remapped` nor the period tells it.
    fn seed_flaw(&self, _seed: u64) -> Option<String> {
        None
    }
    /// The shape of a valid state.
    fn layout(&self) -> Vec<Component>;
    /// The period from this state, where it may fall short of the published one.
    fn cycle(&self, _state: &[u128]) -> Option<BigUint> {
        None
    }
    /// The low bits of the oldest word that never reach an output.
    fn unread_bits(&self) -> u32 {
        0
    }
    fn needs_odd_words(&self) -> bool {
        false
    }
    /// Whether a state that fits the layout would still never change, in whole or in part.
    fn sticks(&self, _state: &[u128]) -> bool {
        false
    }
    /// `state` fits the layout.
    fn open(&self, state: &[u128]) -> Box<dyn Stream>;
    fn recurrence(&self) -> Option<Recurrence> {
        None
    }
    /// Outputs `first`, `first + stride`, … from `state`, if algebra gives them without the rest.
    fn leapfrog(&self, _state: &[u128], _first: u64, _stride: u64) -> Option<Box<dyn Stream>> {
        None
    }
    /// Member `index` of a family of streams with other parameters. Member 0 is the plain stream.
    fn variant(&self, _state: &[u128], _index: u64) -> Option<Box<dyn Stream>> {
        None
    }
    /// The same for points in `dims` dimensions, if the stream depends on that.
    fn in_dims(&self, _dims: usize) -> Option<Arc<dyn Algorithm>> {
        None
    }
    /// The stream from `state` with its order lowered by `by`, if the family overruns that way.
    fn lowered(&self, _state: &[u128], _by: usize) -> Option<Box<dyn Stream>> {
        None
    }
    /// A user's constants in canonical form, to follow the name and a colon.
    fn constants(&self) -> Option<String> {
        None
    }
    fn own_numbers(&self) -> Option<&OwnNumbers> {
        None
    }
}

/// A run of state words with one range.
pub(super) struct Component {
    pub words: usize,
    pub modulus: u128,
    pub may_be_zero: bool,
}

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

    fn check_state(&self, state: &[u128]) -> Result<()> {
        let refuse = |why: String| Err(Error::input(format!("the state of {} {why}", self.name)));
        let layout = self.algorithm.layout();
        let wanted: usize = layout.iter().map(|component| component.words).sum();
        if layout.is_empty() {
            return refuse("cannot be set, as it has none; leave the state out".into());
        }
        if state.len() != wanted {
            let unit = match self.facts().family {
                Family::Counter => "words, the key and then the counter",
                Family::Carry if wanted == 4 => "words: x, c, y and z",
                Family::Carry => "words, oldest first and then the carry",
                Family::Permuted => "words, the low half and then the high half",
                Family::MiddleSquare => "words, x and then w",
                _ if wanted == 1 => "word",
                _ => "words, oldest first",
            };
            return refuse(format!("takes {wanted} {unit}, but got {}", state.len()));
        }
        let mut first = 0;
        for component in &layout {
            let words = &state[first..first + component.words];
            if let Some(at) = words.iter().position(|&word| word >= component.modulus) {
                return refuse(format!(
                    "is out of range: word {} is {}, and must be below {}",
                    first + at + 1,
                    words[at],
                    component.modulus
                ));
            }
            if !component.may_be_zero && words.iter().all(|&word| word == 0) {
                let place = match layout.len() {
                    1 => String::new(),
                    _ => format!(" in words {} to {}", first + 1, first + words.len()),
                };
                return refuse(format!(
                    "is all zero{place} and would stay so for ever; make a word nonzero"
                ));
            }
            first += component.words;
        }
        if self.algorithm.needs_odd_words()
            && let Some(at) = state.iter().position(|word| word % 2 == 0)
        {
            return refuse(format!(
                "would decay to zero, as word {} is even; make all odd",
                at + 1
            ));
        }
        if self.algorithm.sticks(state) {
            return refuse(
                "has words and a carry that would stay fixed for ever; change a word".into(),
            );
        }
        let unread = self.algorithm.unread_bits();
        if unread > 0 && state[0] >> unread == 0 && state[1..].iter().all(|&word| word == 0) {
            return refuse(format!(
                "would give zeros for ever, as the low {unread} bits of word 1 are never read; \
                 make another word nonzero"
            ));
        }
        Ok(())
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
