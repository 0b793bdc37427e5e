//! The warnings that a source of numbers earns.

use num_bigint::BigUint;

use super::source::Source;
use crate::analysis::period::period;
use crate::analysis::seeds::{related_seeds, weak_seed};
use crate::analysis::warning::{Code, Warning};
use crate::base::number::grouped;

/// What algebra says of a source. It may take a few milliseconds to find, so it is kept.
#[derive(Clone, Debug)]
pub struct Doubts {
    name: String,
    period: Option<BigUint>,
    linear: bool,
    of_the_seeds: Vec<Warning>,
}

impl Doubts {
    pub fn of(source: &Source) -> Self {
        let Source { generator, seeding, seeding_y } = source;
        let seedings = || std::iter::once(seeding).chain(seeding_y);
        let weak = seedings().find_map(|seeding| weak_seed(generator, seeding));
        let related = seeding_y.as_ref().and_then(|y| related_seeds(generator, seeding, y));
        let of_the_seeds = [(Code::WeakSeed, weak), (Code::RelatedSeeds, related)]
            .into_iter()
            .filter_map(|(code, message)| Some(Warning { code, message: message? }))
            .collect();
        Self {
            name: generator.name().to_owned(),
            period: seedings().filter_map(|seeding| period(generator, seeding)).min(),
            linear: generator.facts().linear,
            of_the_seeds,
        }
    }

    /// The warnings for a run that takes this many outputs from a stream, the gravest first.
    pub fn after(&self, outputs: u128) -> Vec<Warning> {
        let mut warnings = self.of_the_seeds.clone();
        let Some(period) = &self.period else { return warnings };
        let (name, used) = (&self.name, grouped(outputs));
        if BigUint::from(outputs) > *period {
            let message = format!(
                "the points repeat, so the error bar is too narrow: the run takes {used} numbers, \
                 and {name} starts over after {}. Use fewer samples or a longer generator, such \
                 as mrg32k3a",
                grouped(period)
            );
            warnings.insert(0, Warning { code: Code::PeriodExceeded, message });
        }
        if self.linear && BigUint::from(outputs).pow(2) > *period {
            let message = format!(
                "the points may be too evenly spread: the run takes {used} numbers, more than \
                 the square root of {name}'s period ({}). Use a longer generator, such as mrg32k3a",
                grouped(period.sqrt())
            );
            warnings.push(Warning { code: Code::SqrtPeriod, message });
        }
        warnings
    }
}
