//! What the user has chosen. Every view follows it.

use std::hash::{BuildHasher, RandomState};

use super::keys::Way;
use super::live::Pace;
use crate::base::error::Error;
use crate::base::number::MAX_SAMPLES;
use crate::dist::Distribution;
use crate::job::darts::Darts;
use crate::job::method::Method;
use crate::job::source::Source;
use crate::job::split::Split;
use crate::rng::{Generator, Seeding};
use crate::shape::Shape;

/// The seed of a generator that the user's `--state` does not fit.
const FALLBACK_SEED: u64 = 12345;

/// A list that a key goes round.
#[derive(Clone)]
pub struct Ring<T> {
    pub items: Vec<T>,
    at: usize,
}

impl<T> Ring<T> {
    fn new(items: Vec<T>) -> Self {
        Self { items, at: 0 }
    }

    pub fn current(&self) -> &T {
        &self.items[self.at]
    }

    pub fn turn(&mut self, way: Way) {
        self.at = way.around(self.at, self.items.len());
    }

    /// Makes `item` current, in the place of its namesake or else as a new entry.
    fn select(&mut self, item: T, name: fn(&T) -> &str) {
        match self.items.iter().position(|known| name(known) == name(&item)) {
            Some(at) => (self.at, self.items[at]) = (at, item),
            None => {
                self.at += 1;
                self.items.insert(self.at, item);
            }
        }
    }
}

impl Ring<Generator> {
    /// A list of one would leave `g` nothing to do, so the short list stands in for it.
    pub fn of_generators(listed: Vec<Generator>) -> Self {
        Self::new(if listed.len() > 1 { listed } else { Generator::short_list() })
    }
}

#[derive(Clone)]
pub struct Settings {
    pub generators: Ring<Generator>,
    pub shapes: Ring<Shape>,
    pub distributions: Ring<Distribution>,
    pub seeding: Seeding,
    pub seeding_y: Option<Seeding>,
    pub split: Split,
    pub method: Method,
    pub samples: u64,
    /// The distance between the outputs that the Lattice view makes a point of.
    pub lag: u64,
    pub pace: Pace,
    pub paused: bool,
    /// Goes up with each change that makes earlier results stale.
    pub edition: u64,
}

impl Settings {
    /// `generators` is the list that `g` cycles, which the job's own generator joins.
    pub fn new(job: Darts, generators: Vec<Generator>, samples: u64, pace: Pace) -> Self {
        let Source { generator, seeding, seeding_y, split, method, .. } = job.source;
        let mut settings = Self {
            generators: Ring::of_generators(generators),
            shapes: Ring::new(Shape::examples()),
            distributions: Ring::new(Distribution::examples()),
            seeding,
            seeding_y,
            split,
            method,
            samples,
            lag: 1,
            pace,
            paused: false,
            edition: 0,
        };
        settings.set_generator(generator);
        settings.set_shape(job.shape);
        settings
    }

    /// The source of points in `dims` dimensions for any generator. One that can't do the chosen
    /// method or split takes the default.
    pub fn source(&self, generator: &Generator, dims: usize) -> Source {
        let wished = self.wished_source(generator, dims);
        let plain = wished.clone().with_method(Method::Plain, 0);
        let possible =
            [wished, plain.clone()].into_iter().find(|source| source.check(dims).is_ok());
        possible.unwrap_or_else(|| plain.with_split(Split::Block, &[]))
    }

    /// Why the current generator is not used as chosen.
    pub fn refusal(&self) -> Option<Error> {
        let dims = self.shapes.current().dims();
        self.wished_source(self.generators.current(), dims).check(dims).err()
    }

    fn wished_source(&self, generator: &Generator, dims: usize) -> Source {
        let fits = |seeding: &&Seeding| generator.start(seeding).is_ok();
        let seeding = Some(&self.seeding).filter(fits).cloned();
        Source {
            seeding_y: self
                .seeding_y
                .as_ref()
                .filter(|_| dims == 2 && !generator.is_quasi_random())
                .filter(|_| generator.own_numbers().is_none())
                .filter(fits)
                .cloned(),
            ..Source::new(generator.clone(), seeding.unwrap_or(Seeding::Seed(FALLBACK_SEED)))
        }
        .with_split(self.split, &self.generators.items)
        .with_method(self.method, self.samples)
    }

    pub fn darts(&self) -> Darts {
        let shape = self.shapes.current().clone();
        Darts { source: self.source(self.generators.current(), shape.dims()), shape }
    }

    pub fn restart(&mut self) {
        self.edition += 1;
    }

    pub fn set_generator(&mut self, generator: Generator) {
        self.generators.select(generator, Generator::name);
        self.restart();
    }

    /// Sets a generator that takes the place of the user's own constants, so that stepping through
    /// many does not fill the list.
    pub fn vary_generator(&mut self, generator: Generator) {
        let Ring { items, at } = &mut self.generators;
        if items[*at].name().contains(':') && !items.contains(&generator) {
            items[*at] = generator.clone();
        }
        self.set_generator(generator);
    }

    pub fn set_shape(&mut self, shape: Shape) {
        self.shapes.select(shape, Shape::name);
        self.restart();
    }

    pub fn set_method(&mut self, method: Method) {
        self.method = method;
        self.restart();
    }

    pub fn set_samples(&mut self, samples: u64) {
        if std::mem::replace(&mut self.samples, samples) != samples
            && self.method == Method::Stratified
        {
            self.restart();
        }
    }

    /// Only one view draws from it, so the others keep their results.
    pub fn set_distribution(&mut self, distribution: Distribution) {
        self.distributions.select(distribution, Distribution::name);
    }

    pub fn set_split(&mut self, split: Split) {
        self.split = split;
        self.restart();
    }

    pub fn set_seed(&mut self, seed: u64) {
        self.seeding = Seeding::Seed(seed);
        self.restart();
    }

    pub fn set_seed_y(&mut self, seed: Option<u64>) {
        self.seeding_y = seed.map(Seeding::Seed);
        self.restart();
    }

    /// Draws a seed that is short enough to copy from a projector.
    pub fn draw_seed(&mut self) {
        self.set_seed(RandomState::new().hash_one(self.edition) % 999_999 + 1);
    }

    pub fn scale_samples(&mut self, way: Way) {
        self.set_samples(match way {
            Way::Forward => self.samples.saturating_mul(10).min(MAX_SAMPLES),
            Way::Back => (self.samples / 10).max(1),
        });
    }
}

/// `seed 12345`, `seeds 1, 2` or `own state`.
pub fn seed_label(source: &Source) -> String {
    match (&source.seeding, &source.seeding_y) {
        (Seeding::Seed(x), None) => format!("seed {x}"),
        (Seeding::Seed(x), Some(Seeding::Seed(y))) => format!("seeds {x}, {y}"),
        _ => "own state".to_owned(),
    }
}
