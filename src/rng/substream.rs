//! One stride of a stream, and the overrun that follows it in place of the next stride.

use super::{Generator, Seeding, Stream};
use crate::base::error::{Error, Result};
use crate::base::splitmix::SplitMix64;

/// Outputs `index * length` up to `(index + 1) * length` of the one stream.
#[derive(Clone, Copy, Debug)]
pub struct Stride {
    pub length: u128,
    pub index: u128,
}

impl Stride {
    /// The position of the first output.
    pub fn start(self) -> Result<u128> {
        self.length.checked_mul(self.index).ok_or_else(|| {
            Error::input("the substream must start before output 2^128; choose a shorter stride")
        })
    }

    /// The stride's outputs and then its overrun.
    pub fn open(self, generator: &Generator, seeding: &Seeding) -> Result<Box<dyn Stream>> {
        self.leg(generator, seeding, 0)
    }

    /// The overrun alone.
    pub fn overrun(self, generator: &Generator, seeding: &Seeding) -> Result<Box<dyn Stream>> {
        self.leg(generator, seeding, 1)
    }

    fn leg(self, generator: &Generator, seeding: &Seeding, leg: usize) -> Result<Box<dyn Stream>> {
        let route = Route {
            generator: generator.clone(),
            state: generator.start(seeding)?.words,
            start: self.start()?,
            length: self.length,
            spare_seed: self.spare_seed(seeding),
        };
        let (stream, left) = route.open(leg);
        Ok(Box::new(Substream { route, leg, stream, left }))
    }

    fn spare_seed(self, seeding: &Seeding) -> u64 {
        let words = match seeding {
            Seeding::Seed(seed) => &[u128::from(*seed)][..],
            Seeding::State(words) => words,
        };
        let halves = words.iter().chain([&self.index]).flat_map(|&word| [word, word >> 64]);
        halves.fold(0, |mixed, half| SplitMix64::new(mixed ^ half as u64).word())
    }
}

/// Leg 0 is the stride itself. Any lower orders follow, a stride each, and then a seeded stream.
#[derive(Clone)]
struct Route {
    generator: Generator,
    state: Vec<u128>,
    start: u128,
    length: u128,
    spare_seed: u64,
}

impl Route {
    /// A leg's stream, and its length unless it is the last.
    fn open(&self, leg: usize) -> (Box<dyn Stream>, Option<u128>) {
        let algorithm = self.generator.algorithm();
        let stream = match leg {
            0 => Some(algorithm.open(&self.state)),
            _ => algorithm.lowered(&self.state, leg),
        };
        let Some(mut stream) = stream else {
            return (algorithm.open(&algorithm.seed(self.spare_seed).words), None);
        };
        stream.skip(self.start);
        match self.length.checked_mul(leg as u128) {
            Some(passed) => stream.skip(passed),
            None => (0..leg).for_each(|_| stream.skip(self.length)),
        }
        (stream, Some(self.length))
    }
}

struct Substream {
    route: Route,
    leg: usize,
    stream: Box<dyn Stream>,
    left: Option<u128>,
}

impl Substream {
    /// Books as many of the wanted outputs as one leg can give.
    fn claim(&mut self, wanted: u128) -> u128 {
        if self.left == Some(0) {
            self.leg += 1;
            (self.stream, self.left) = self.route.open(self.leg);
        }
        let granted = self.left.map_or(wanted, |left| left.min(wanted));
        self.left = self.left.map(|left| left - granted);
        granted
    }

    fn pour<W>(&mut self, mut out: &mut [W], fill: impl Fn(&mut dyn Stream, &mut [W])) {
        while !out.is_empty() {
            let (now, later) = out.split_at_mut(self.claim(out.len() as u128) as usize);
            fill(&mut *self.stream, now);
            out = later;
        }
    }
}

impl Stream for Substream {
    fn fill(&mut self, out: &mut [u64]) {
        self.pour(out, |stream, out| stream.fill(out));
    }

    fn fill_whole(&mut self, out: &mut [u128]) {
        self.pour(out, |stream, out| stream.fill_whole(out));
    }

    fn skip(&mut self, mut outputs: u128) {
        while outputs > 0 {
            let granted = self.claim(outputs);
            self.stream.skip(granted);
            outputs -= granted;
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(Self { route: self.route.clone(), stream: self.stream.boxed_clone(), ..*self })
    }
}
