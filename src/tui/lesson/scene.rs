//! The settings that a step calls for. What it does not name stays as in the step before.

use crate::base::error::Result;
use crate::dist::Distribution;
use crate::job::method::Method;
use crate::job::source::Source;
use crate::job::split::Split;
use crate::rng::{Generator, Seeding};
use crate::shape::Shape;
use crate::tui::settings::{Ring, Settings};

#[derive(Clone)]
pub struct Scene {
    /// A place in the table of views.
    pub view: usize,
    /// The current generator, and then any others that race it. Never empty.
    pub generators: Vec<Generator>,
    pub shape: Shape,
    pub distribution: Distribution,
    /// `None` leaves the seed to the user.
    pub seed: Option<u64>,
    pub seed_y: Option<u64>,
    pub split: Split,
    pub method: Method,
    pub samples: u64,
    pub lag: u64,
    /// The last worker runs ten times slower.
    pub slow: bool,
}

impl Scene {
    /// What the first step starts from, whatever the explorer was doing.
    pub fn opening() -> Result<Self> {
        Ok(Self {
            view: 0,
            generators: vec![Generator::parse("mrg32k3a")?],
            shape: Shape::load("quarter-circle")?,
            distribution: Distribution::parse("normal", None)?,
            seed: None,
            seed_y: None,
            split: Split::Block,
            method: Method::Plain,
            samples: 1_000_000,
            lag: 1,
            slow: false,
        })
    }

    /// Refuses what the explorer would replace with a default, under words that say otherwise.
    pub fn check(&self) -> Result<()> {
        let seeding = Seeding::Seed(self.seed.unwrap_or(1));
        let source = Source::new(self.generators[0].clone(), seeding);
        Source { seeding_y: self.seed_y.map(Seeding::Seed), ..source }
            .with_split(self.split, &self.field().items)
            .with_method(self.method, self.samples)
            .check(self.shape.dims())
    }

    fn field(&self) -> Ring<Generator> {
        Ring::of_generators(self.generators.clone())
    }

    /// True while the settings are still about what the step speaks of. The count may differ.
    pub fn is_on_show(&self, view: usize, settings: &Settings) -> bool {
        view == self.view
            && *settings.generators.current() == self.generators[0]
            && *settings.shapes.current() == self.shape
            && *settings.distributions.current() == self.distribution
            && self.seed.is_none_or(|seed| settings.seeding == Seeding::Seed(seed))
            && settings.seeding_y == self.seed_y.map(Seeding::Seed)
            && (settings.split, settings.method, settings.lag)
                == (self.split, self.method, self.lag)
    }

    /// A run that only gains samples goes on in place.
    pub fn apply(&self, settings: &mut Settings, users_seeding: &Seeding) {
        let seeding = self.seed.map_or_else(|| users_seeding.clone(), Seeding::Seed);
        let is_same_run = self.is_on_show(self.view, settings) && settings.seeding == seeding;
        let edition = settings.edition;
        settings.generators = self.field();
        settings.set_generator(self.generators[0].clone());
        settings.set_shape(self.shape.clone());
        settings.set_distribution(self.distribution.clone());
        (settings.seeding, settings.seeding_y) = (seeding, self.seed_y.map(Seeding::Seed));
        (settings.split, settings.method, settings.lag) = (self.split, self.method, self.lag);
        if is_same_run {
            settings.edition = edition;
        }
        settings.set_samples(self.samples);
    }
}
