//! Serves a user's own numbers, and finds out where they end.

use std::collections::VecDeque;
use std::ops::Range;

use super::Server;
use super::cursor::Supply;
use crate::base::error::{Error, Result};
use crate::rng::{Generator, OwnNumbers, Reader};

/// Numbers kept behind the latest stretch, since a run that is held goes back a few stretches.
const KEPT: u64 = 1 << 20;

/// Which numbers a sample takes: sample i has `width` of them, from number i · `pitch` on.
#[derive(Clone, Copy)]
pub struct Appetite {
    pub pitch: u64,
    pub width: u64,
}

/// The numbers ended before the run did.
#[derive(Clone, Debug)]
pub struct Shortage {
    pub label: String,
    pub numbers: u64,
    /// The numbers that the first sample takes.
    pub least: u64,
    /// The whole samples that they give.
    pub samples: u64,
}

pub struct OwnServer {
    generator: Generator,
    appetite: Appetite,
    /// After a failure it stays failed, so that no number is ever left out.
    reader: Result<Reader>,
    /// The latest numbers, up to the reader's position.
    recent: VecDeque<u64>,
    shortage: Option<Shortage>,
}

fn numbers(generator: &Generator) -> Result<&OwnNumbers> {
    generator.own_numbers().ok_or_else(|| Error::failure("this generator has no file to serve"))
}

impl Appetite {
    pub fn apart(width: usize) -> Self {
        Self { pitch: width as u64, width: width as u64 }
    }
}

impl OwnServer {
    pub fn open(generator: &Generator, appetite: Appetite) -> Result<Box<dyn Server>> {
        Ok(Box::new(Self {
            reader: Ok(numbers(generator)?.reader()?),
            generator: generator.clone(),
            appetite,
            recent: VecDeque::new(),
            shortage: None,
        }))
    }

    fn fetch(&mut self, wanted: Range<u64>) -> Result<Supply> {
        let own = numbers(&self.generator)?;
        let reader = self.reader.as_mut().map_err(|error| error.clone())?;
        if wanted.start < reader.position() - self.recent.len() as u64 {
            *reader = own.reader()?;
            self.recent.clear();
            reader.pass(wanted.start)?;
        }
        self.recent.extend(reader.read(wanted.end.saturating_sub(reader.position()))?);
        let (numbers, Appetite { pitch, width }) = (reader.position(), self.appetite);
        if numbers < wanted.end {
            let samples = numbers.checked_sub(width).map_or(0, |spare| spare / pitch + 1);
            self.shortage = Some(Shortage { label: own.label(), numbers, least: width, samples });
            return Ok(Supply::default());
        }
        let oldest = numbers - self.recent.len() as u64;
        let places = (wanted.start - oldest) as usize..(wanted.end - oldest) as usize;
        let words = self.recent.range(places).copied().collect();
        self.recent.drain(..wanted.start.saturating_sub(oldest + KEPT) as usize);
        Ok(Supply { first: wanted.start.into(), words })
    }
}

impl Server for OwnServer {
    fn serve(&mut self, samples: Range<u64>) -> Result<Supply> {
        let Appetite { pitch, width } = self.appetite;
        let supply = self.fetch(samples.start * pitch..(samples.end - 1) * pitch + width);
        supply.inspect_err(|error| self.reader = Err(error.clone()))
    }

    fn shortage(&self) -> Option<&Shortage> {
        self.shortage.as_ref()
    }
}
