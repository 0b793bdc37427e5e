//! The result of one run, and its forms for programs.

use serde::{Serialize, Serializer};

use super::{decimal_words, seed_options};
use crate::analysis::estimate::Estimate;
use crate::analysis::warning::Warning;
use crate::base::simd::Level;
use crate::base::text::printable;
use crate::engine::{Backend, Engine, Progress};
use crate::job::darts::Darts;
use crate::job::doubts::Doubts;
use crate::job::method::Method;
use crate::job::split::Split;
use crate::rng::Seeding;

/// It serializes as the object that `run --json` writes.
pub struct Outcome {
    pub(super) job: Darts,
    /// The curve's last point.
    pub(super) estimate: Estimate,
    pub(super) curve: Vec<Estimate>,
    /// The samples that were not repeats of another worker's.
    pub(super) effective: u64,
    pub(super) seconds: f64,
    pub(super) backend: Backend,
    pub(super) simd: Level,
    pub(super) workers: Vec<Share>,
    pub(super) warnings: Vec<Warning>,
}

/// One worker's part of the run.
#[derive(Serialize)]
pub(super) struct Share {
    pub rank: usize,
    thread: usize,
    pub host: String,
    samples: u64,
    hits: Option<u64>,
}

impl Outcome {
    /// The result of the settled samples, or `None` before the first.
    pub fn new(job: &Darts, progress: &Progress, engine: &Engine, doubts: &Doubts) -> Option<Self> {
        let curve = job.curve(&progress.sums, progress.settled);
        let shares = engine.workers.iter().zip(&progress.workers).map(|(worker, part)| Share {
            rank: worker.rank,
            thread: worker.thread,
            host: worker.host.clone(),
            samples: part.done.samples,
            hits: (!job.shape.is_integral()).then_some(part.done.hits),
        });
        Some(Self {
            job: job.clone(),
            estimate: *curve.last()?,
            curve,
            seconds: progress.elapsed.as_secs_f64(),
            backend: engine.backend,
            simd: engine.simd(),
            workers: shares.collect(),
            warnings: doubts.after(progress.usage()),
            effective: progress.usage().effective,
        })
    }

    /// The convergence curve, a row for each checkpoint. An unknown value is an empty field.
    pub fn csv(&self) -> String {
        let row = |point: &Estimate| {
            let [low, high] = point.ci95.map_or([None; 2], |ends| ends.map(Some));
            let figures = [Some(point.value), point.std_error, low, high, point.exact, point.z()];
            let fields = figures.map(|figure| figure.map_or(String::new(), |x| format!("{x:?}")));
            let hits = point.hits.map_or(String::new(), |hits| hits.to_string());
            format!("{},{hits},{}\n", point.samples, fields.join(","))
        };
        let header = "samples,hits,estimate,std_error,ci95_low,ci95_high,exact,z\n";
        std::iter::once(header.to_owned()).chain(self.curve.iter().map(row)).collect()
    }

    /// Each warning as `code: message`.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.warnings.iter().map(|warning| format!("{}: {}", warning.code.name(), warning.message))
    }

    pub(super) fn rate(&self) -> Option<f64> {
        Some(self.estimate.samples as f64 / self.seconds).filter(|rate| rate.is_finite())
    }
}

/// The shell command that gives the result of this many workers again.
pub fn command_line(job: &Darts, samples: u64, workers: usize) -> String {
    let Darts { source, shape } = job;
    let mut line = format!("mcexplore run -g {}", shell_word(source.generator.name()));
    for other in &source.others {
        line += &format!(" -g {}", shell_word(other.name()));
    }
    // A path that starts with a dash would be taken for an option.
    let joint = if shape.argument().starts_with('-') { "=" } else { " " };
    line += &format!(" -s{joint}{} -n {}", shell_word(shape.argument()), samples);
    for (option, value) in seed_options(source) {
        line += &format!(" --{option} {value}");
    }
    if let Some(region) = shape.custom_box() {
        line += &format!(" --box {region}");
    }
    if let Some(exact) = shape.given_exact() {
        line += &format!(" --exact {exact:?}");
    }
    if source.method != Method::Plain {
        line += &format!(" --method {}", source.method.name());
    }
    if source.split != Split::Block {
        line += &format!(" --split {}", source.split.name());
    }
    if !source.split.is_serial() {
        line += &format!(" --threads {workers}");
    }
    line
}

pub fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.,:/+@%".contains(c);
    if text.chars().all(is_plain) {
        text.to_owned()
    } else if printable(text) == text {
        format!("'{}'", text.replace('\'', r"'\''"))
    } else {
        format!("$'{}'", text.as_bytes().escape_ascii())
    }
}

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
        let seed_or_state = |seeding: Option<&Seeding>| match seeding {
            Some(Seeding::Seed(seed)) => (Some(*seed), None),
            Some(Seeding::State(words)) => (None, Some(decimal_words(words))),
            None => (None, None),
        };
        let (seed, state) = seed_or_state(Some(&source.seeding));
        let (seed_y, state_y) = seed_or_state(source.seeding_y.as_ref());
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
            seed,
            state,
            seed_y,
            state_y,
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shell_reads_a_quoted_word_back() {
        for text in ["hull:12,3", "my plot.txt", "it's $HOME `x` *", "a\nb\x1b[2J'é"] {
            let word = shell_word(text);
            assert_eq!(printable(&word), word);
            let script = format!("printf %s {word}");
            let output = std::process::Command::new("bash").args(["-c", &script]).output().unwrap();
            assert_eq!(output.stdout, text.as_bytes());
        }
    }
}
