//! The result of one run, as JSON.

use serde::{Serialize, Serializer};

use super::{Outcome, Share};
use crate::analysis::estimate::Estimate;
use crate::analysis::warning::Warning;
use crate::base::simd::Level;
use crate::engine::Backend;
use crate::job::darts::Darts;
use crate::report::decimal_words;
use crate::rng::Seeding;

#[derive(Serialize)]
struct Record<'a> {
    generator: &'a str,
    shape: &'a str,
    #[serde(rename = "box")]
    sampled_box: Vec<[f64; 2]>,
    seed: Option<u64>,
    state: Option<Vec<String>>,
    seed_y: Option<u64>,
    state_y: Option<Vec<String>>,
    split: &'static str,
    method: &'static str,
    samples: u64,
    effective_samples: u64,
    hits: Option<u64>,
    estimate: f64,
    std_error: Option<f64>,
    ci95: Option<[f64; 2]>,
    exact: Option<f64>,
    rel_error: Option<f64>,
    z: Option<f64>,
    pi: Option<f64>,
    variance_saved: Option<f64>,
    seconds: f64,
    samples_per_second: Option<f64>,
    engine: Backend,
    simd: Level,
    workers: &'a [Share],
    curve: Vec<Checkpoint>,
    warnings: &'a [Warning],
}

#[derive(Serialize)]
struct Checkpoint {
    samples: u64,
    hits: Option<u64>,
    estimate: f64,
}

impl Serialize for Outcome {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (Darts { source, shape }, estimate) = (&self.job, &self.estimate);
        let checkpoint = |&Estimate { samples, hits, value, .. }: &Estimate| Checkpoint {
            samples,
            hits,
            estimate: value,
        };
        let record = Record {
            generator: source.generator.name(),
            shape: shape.name(),
            sampled_box: shape
                .sampled_box()
                .axes
                .iter()
                .map(|axis| [axis.low, axis.high])
                .collect(),
            seed: source.seeding.seed(),
            state: source.seeding.state().map(decimal_words),
            seed_y: source.seeding_y.as_ref().and_then(Seeding::seed),
            state_y: source.seeding_y.as_ref().and_then(Seeding::state).map(decimal_words),
            split: source.split.name(),
            method: source.method.name(),
            samples: estimate.samples,
            effective_samples: self.effective,
            hits: estimate.hits,
            estimate: estimate.value,
            std_error: estimate.std_error,
            ci95: estimate.ci95,
            exact: estimate.exact,
            rel_error: estimate.rel_error(),
            z: estimate.z(),
            pi: shape.pi_rule().map(|rule| rule.pi_from(estimate.value)),
            variance_saved: estimate.saved,
            seconds: self.seconds,
            samples_per_second: self.rate(),
            engine: self.backend,
            simd: self.simd,
            workers: &self.workers,
            curve: self.curve.iter().map(checkpoint).collect(),
            warnings: &self.warnings,
        };
        record.serialize(serializer)
    }
}
