//! Who races: the generators under one method, or the methods on one generator.

use crate::job::method::Method;
use crate::job::race::{Kit, Runner};
use crate::job::split::Split;
use crate::rng::Generator;
use crate::tui::settings::Settings;

pub const MOST_RUNNERS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Contest {
    Generators,
    Methods,
}

impl Contest {
    pub fn other(self) -> Self {
        match self {
            Self::Generators => Self::Methods,
            Self::Methods => Self::Generators,
        }
    }

    pub fn everyone(self, settings: &Settings) -> Vec<Kit> {
        let plain = |generator: &Generator| Kit::new(generator, Method::Plain);
        match self {
            Self::Generators => settings.generators.items.iter().map(plain).collect(),
            Self::Methods => {
                let generator = Generator::short_list().remove(0);
                let methods = Method::ALL.into_iter().map(|method| Kit::new(&generator, method));
                let quasi = ["sobol", "halton"].into_iter().flat_map(Generator::parse);
                methods.chain(quasi.map(|generator| plain(&generator))).collect()
            }
        }
    }

    /// The runners for these kits, brought up to date with the settings, and the current kit.
    pub fn field(self, kits: Vec<Kit>, settings: &Settings) -> Vec<Runner> {
        let (shape, current) = (settings.shapes.current(), current_kit(settings));
        let follow = |kit: &Kit| match self {
            Self::Generators => Kit::new(&kit.generator, settings.method),
            Self::Methods if kit.generator.is_quasi_random() => kit.clone(),
            Self::Methods if current.generator.is_quasi_random() => kit.clone(),
            Self::Methods => Kit::new(&current.generator, kit.method),
        };
        let mut kits: Vec<_> = kits.iter().take(MOST_RUNNERS).map(follow).collect();
        if !kits.contains(&current) {
            kits.truncate(MOST_RUNNERS - 1);
            kits.push(current);
        }
        Runner::field(kits, shape, |kit| {
            let mut settings = settings.clone();
            settings.method = kit.method;
            // A runner gives up the split rather than the method that it is named for.
            if settings.source(&kit.generator, shape.dims()).method != kit.method {
                settings.split = Split::Block;
            }
            settings.source(&kit.generator, shape.dims())
        })
    }
}

pub fn current_kit(settings: &Settings) -> Kit {
    Kit::new(settings.generators.current(), settings.method)
}
