//! The quantity that the view puts first: π where a flat shape gives it, else the measure.

use super::Trial;
use crate::analysis::estimate::{Estimate, Z95};
use crate::shape::{PiRule, Shape};
use crate::tui::figures::Notation;

/// One lucky hit can put the estimate this many times above a tiny volume, and far more.
pub const DWARFING: f64 = 1000.0;

#[derive(Clone, Copy)]
pub struct Reading {
    pub name: &'static str,
    rule: Option<PiRule>,
}

impl Reading {
    pub fn measure(shape: &Shape) -> Self {
        Self { name: shape.measure_name(), rule: None }
    }

    pub fn pi(shape: &Shape) -> Option<Self> {
        shape.pi_rule().map(|rule| Self { name: "π", rule: Some(rule) })
    }

    pub fn headline(shape: &Shape) -> Self {
        Self::pi(shape).filter(|_| shape.dims() == 2).unwrap_or_else(|| Self::measure(shape))
    }

    /// The headline, unless it is a reciprocal, which has no bounds in a short run.
    pub fn plotted(shape: &Shape) -> Self {
        let is_bounded = |reading: &Self| reading.rule.is_none_or(|rule| rule.power > 0);
        Some(Self::headline(shape)).filter(is_bounded).unwrap_or_else(|| Self::measure(shape))
    }

    /// An interval of the measure, in this quantity.
    pub fn between(self, ends: [f64; 2]) -> [f64; 2] {
        self.rule.map_or(ends, |rule| rule.pi_between(ends))
    }

    pub fn of(self, measure: f64) -> f64 {
        self.rule.map_or(measure, |rule| rule.pi_from(measure.max(0.0)))
    }

    /// Half the width of an interval of the measure, in this quantity.
    pub fn margin(self, ends: [f64; 2]) -> f64 {
        let [low, high] = self.between(ends);
        (high - low) / 2.0
    }

    /// Two digits of the error bar that the run will end with, so that the width holds throughout.
    pub fn notation(self, trial: &Trial) -> Notation {
        let centre = centre(trial);
        let reach = Z95 * spread(trial) / (trial.live.target as f64).sqrt();
        if let Some(Estimate { value, ci95: Some(interval), .. }) = trial.curve.last()
            && *value > DWARFING * centre
        {
            return Notation::new(self.of(*value), self.margin(*interval) / 10.0);
        }
        let (size, step) = (self.of(centre), self.margin([centre - reach, centre + reach]) / 10.0);
        // A volume far below its error bar still gets digits of its own.
        Notation::new(size, if size > 0.0 { step.min(size / 100.0) } else { step })
    }
}

pub fn sigmas(z: f64) -> String {
    if z.abs() < 1e4 { format!("{:.1}σ", z.abs()) } else { format!("{:.1e}σ", z.abs()) }
}

/// The exact value, or else the best guess at it.
pub fn centre(trial: &Trial) -> f64 {
    let shape = &trial.job.shape;
    let latest = trial.curve.last().map(|latest| latest.value);
    shape.exact().or(latest).unwrap_or_else(|| shape.sampled_box().volume() / 2.0)
}

/// The standard deviation of one sample, which 1/√N scales.
pub fn spread(trial: &Trial) -> f64 {
    let of = |latest: &Estimate| {
        let error = latest.true_error.or_else(|| Some(latest.margin()? / Z95))?;
        Some(error * (latest.samples as f64).sqrt())
    };
    let guess = || trial.job.shape.sampled_box().volume() * 0.4;
    trial.curve.last().and_then(of).filter(|spread| spread.is_normal()).unwrap_or_else(guess)
}
