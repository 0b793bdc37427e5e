//! Format 1 of a saved run. Users' files hold these fields, so they never change, and no type
//! from elsewhere in the program is part of them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::decimal_words;
use super::saved::{SavedRun, damaged};
use crate::base::error::{Error, Result};
use crate::base::number::MAX_SAMPLES;
use crate::base::text::printable;
use crate::engine::Prefix;
use crate::job::darts::Darts;
use crate::job::method::Method;
use crate::job::source::Source;
use crate::job::split::Split;
use crate::job::{Subtotal, ladder};
use crate::rng::{Generator, Seeding};
use crate::shape::{Form, Portrait, Shape};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Record {
    generator: String,
    other_generators: Vec<String>,
    start: Start,
    start_y: Option<Start>,
    split: String,
    method: String,
    samples: u64,
    settled: u64,
    seconds: f64,
    shape: ShapeRecord,
    workers: Vec<WorkerRecord>,
    layout: Layout,
    buckets: Vec<Bucket>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Start {
    Seed(u64),
    State(Vec<String>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ShapeRecord {
    argument: String,
    about: String,
    #[serde(rename = "box")]
    ends: Vec<[f64; 2]>,
    box_is_custom: bool,
    exact: Option<f64>,
    form: FormRecord,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum FormRecord {
    Spec(String),
    Rings(Vec<Vec<[f64; 2]>>),
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct WorkerRecord {
    samples: u64,
    hits: u64,
    fingerprints: Vec<u64>,
}

/// What gives the cells their meaning, beside the method.
#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Layout {
    cells_per_bucket: usize,
    /// The power of two on which the exact sums are centred; none if they span all doubles.
    magnitude: Option<i32>,
}

/// The sums of the samples from the end of the bucket before.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Bucket {
    end: u64,
    cells: Vec<i64>,
}

impl Record {
    pub fn of(SavedRun { job, samples, prefix }: &SavedRun) -> Self {
        let (source, layout) = (&job.source, Layout::of(job));
        let worker = |(share, prints): (&Subtotal, &Vec<u64>)| WorkerRecord {
            samples: share.samples,
            hits: share.hits,
            fingerprints: prints.clone(),
        };
        let bucket = |(index, cells): (usize, &[i64])| Bucket {
            end: ladder::bucket_end(index).min(prefix.samples),
            cells: cells.to_vec(),
        };
        Self {
            generator: source.generator.name().to_owned(),
            other_generators: source.others.iter().map(|other| other.name().to_owned()).collect(),
            start: Start::of(&source.seeding),
            start_y: source.seeding_y.as_ref().map(Start::of),
            split: source.split.name().to_owned(),
            method: source.method.name().to_owned(),
            samples: *samples,
            settled: prefix.samples,
            seconds: prefix.elapsed.as_secs_f64(),
            shape: ShapeRecord::of(&job.shape),
            workers: prefix.shares.iter().zip(&prefix.prints).map(worker).collect(),
            buckets: prefix.sums.chunks(layout.cells_per_bucket).enumerate().map(bucket).collect(),
            layout,
        }
    }

    pub fn into_run(self) -> Result<SavedRun> {
        let source = self.source()?;
        let prefix = self.prefix().ok_or_else(|| damaged("its counts do not add up"))?;
        let job = Darts { source, shape: self.shape.into_shape()? };
        job.source.check(job.shape.dims())?;
        if self.layout != Layout::of(&job) {
            return Err(damaged("its sums are not laid out as its shape and method need"));
        }
        Ok(SavedRun { job, samples: self.samples, prefix })
    }

    fn source(&self) -> Result<Source> {
        let others = self.other_generators.iter().map(|name| repeatable(name));
        let source = Source {
            seeding_y: self.start_y.as_ref().map(Start::seeding).transpose()?,
            split: Split::parse(&self.split)?,
            others: others.collect::<Result<_>>()?,
            ..Source::new(repeatable(&self.generator)?, self.start.seeding()?)
        };
        Ok(source.with_method(Method::parse(&self.method)?, self.samples))
    }

    /// `None` unless the counts agree with each other.
    fn prefix(&self) -> Option<Prefix> {
        if !(self.settled.max(1)..=MAX_SAMPLES).contains(&self.samples) {
            return None;
        }
        let ends = ladder::buckets(&(0..self.settled))
            .map(|bucket| ladder::bucket_end(bucket).min(self.settled));
        let shared: u128 = self.workers.iter().map(|worker| u128::from(worker.samples)).sum();
        let agrees = ends.eq(self.buckets.iter().map(|bucket| bucket.end))
            && self.cells_are_possible()
            && !self.workers.is_empty()
            && shared == self.settled.into()
            && self.workers.iter().all(|worker| worker.hits <= worker.samples);
        let share = |&WorkerRecord { samples, hits, .. }: &WorkerRecord| Subtotal { samples, hits };
        agrees.then_some(Prefix {
            samples: self.settled,
            sums: self.buckets.iter().flat_map(|bucket| &bucket.cells).copied().collect(),
            shares: self.workers.iter().map(share).collect(),
            prints: self.workers.iter().map(|worker| worker.fingerprints.clone()).collect(),
            elapsed: Duration::try_from_secs_f64(self.seconds).ok()?,
        })
    }

    /// Whether no bucket has more hits than samples, and no cell's running total overflows.
    fn cells_are_possible(&self) -> bool {
        let (mut start, mut totals) = (0, Vec::new());
        self.buckets.iter().all(|Bucket { end, cells }| {
            let samples = end.saturating_sub(std::mem::replace(&mut start, *end));
            totals.resize(cells.len(), 0i64);
            let add = |(total, &cell): (&mut i64, &i64)| {
                total.checked_add(cell).map(|sum| *total = sum).is_some()
            };
            match cells[..] {
                _ if cells.len() != self.layout.cells_per_bucket => false,
                [hits] => u64::try_from(hits).is_ok_and(|hits| hits <= samples),
                _ => totals.iter_mut().zip(cells).all(add),
            }
        })
    }
}

/// The generator of this name, if it is sure to give the same numbers another day.
pub fn repeatable(name: &str) -> Result<Generator> {
    let refusal = |why: &str| {
        Err(Error::input(format!(
            "a run with {} can't be saved or resumed: {why}. Use a seeded generator, such as philox",
            printable(name)
        )))
    };
    if name.get(..5).is_some_and(|start| start.eq_ignore_ascii_case("file:")) {
        return refusal("its numbers may have changed or gone by then");
    }
    match Generator::parse(name)? {
        generator if generator.is_noise() => refusal("it never gives the same numbers again"),
        generator => Ok(generator),
    }
}

impl Start {
    fn of(seeding: &Seeding) -> Self {
        match seeding {
            Seeding::Seed(seed) => Self::Seed(*seed),
            Seeding::State(words) => Self::State(decimal_words(words)),
        }
    }

    fn seeding(&self) -> Result<Seeding> {
        let word = |word: &String| word.parse().map_err(|_| damaged("its state is not in numbers"));
        Ok(match self {
            Self::Seed(seed) => Seeding::Seed(*seed),
            Self::State(words) => Seeding::State(words.iter().map(word).collect::<Result<_>>()?),
        })
    }
}

impl Layout {
    fn of(job: &Darts) -> Self {
        Self { cells_per_bucket: job.score_cells(), magnitude: job.shape.magnitude() }
    }
}

impl ShapeRecord {
    fn of(shape: &Shape) -> Self {
        let Portrait { form, argument, about, ends, box_is_custom, given_exact } = shape.portrait();
        let form = match form {
            Form::Spec(spec) => FormRecord::Spec(spec),
            Form::Rings(rings) => FormRecord::Rings(rings),
        };
        Self { argument, about, ends, box_is_custom, exact: given_exact, form }
    }

    fn into_shape(self) -> Result<Shape> {
        let Self { argument, about, ends, box_is_custom, exact: given_exact, form } = self;
        let form = match form {
            FormRecord::Spec(spec) => Form::Spec(spec),
            FormRecord::Rings(rings) => Form::Rings(rings),
        };
        Shape::from_portrait(Portrait { form, argument, about, ends, box_is_custom, given_exact })
    }
}
