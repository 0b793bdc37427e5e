//! One estimate. Each bucket of the ladder has cells of its own, which give the curve.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::averager::Averager;
use super::doubts::Doubts;
use super::group::Group;
use super::method::Method;
use super::own::{Appetite, OwnServer};
use super::points::Points;
use super::score::Score;
use super::source::Source;
use super::split::Split;
use super::thrower::Thrower;
use super::{Dealing, Mark, Sampler, Seat, Server, Span, Tally, Work, ladder};
use crate::analysis::estimate::Estimate;
use crate::base::error::Result;
use crate::shape::Shape;

/// So many first darts are marked even outside a close-up, since few of them would fall in it.
pub const OPENING: u64 = 3000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Darts {
    pub source: Source,
    pub shape: Shape,
}

impl Darts {
    /// The estimate at each checkpoint below `samples` and at `samples` itself, from the cells of
    /// exactly that many samples.
    pub fn curve(&self, cells: &[i64], samples: u64) -> Vec<Estimate> {
        let mut curve = Vec::new();
        self.extend_curve(&mut curve, cells, samples);
        curve
    }

    /// Brings this run's curve up to date. Its checkpoints never change, so they are kept.
    pub fn extend_curve(&self, curve: &mut Vec<Estimate>, cells: &[i64], samples: u64) {
        if curve.last().is_some_and(|last| last.samples == samples) {
            return;
        }
        curve.pop();
        let width = self.score_cells();
        let mut total = vec![0; width];
        for bucket in ladder::buckets(&(0..samples)) {
            total.iter_mut().zip(&cells[bucket * width..]).for_each(|(total, cell)| *total += cell);
            if bucket >= curve.len() {
                curve.push(self.estimate(&total, ladder::bucket_end(bucket).min(samples)));
            }
        }
    }

    /// `None` where one count of hits says everything.
    fn score(&self) -> Option<Score> {
        let is_count = self.source.method == Method::Plain && !self.shape.is_integral();
        (!is_count).then(|| Score::new(&self.shape, &self.source))
    }

    /// The cells that a group of samples is scored into.
    pub fn score_cells(&self) -> usize {
        self.score().map_or(1, Score::cells)
    }

    /// The estimate from the cells that `samples` > 0 samples were scored into.
    pub fn estimate(&self, cells: &[i64], samples: u64) -> Estimate {
        let (volume, exact) = (self.shape.sampled_box().volume(), self.shape.exact());
        let estimate = match self.score() {
            Some(score) => score.estimate(&self.shape, cells, samples),
            None => Estimate::from_hits(cells[0] as u64, samples, volume, exact),
        };
        match self.source.generator.is_quasi_random() {
            true => Estimate { std_error: None, ci95: None, true_error: None, ..estimate },
            false => estimate,
        }
    }

    /// The same problem, laid out for another count.
    pub fn planned_for(&self, samples: u64) -> Self {
        Self {
            source: self.source.clone().with_method(self.source.method, samples),
            ..self.clone()
        }
    }

    /// A sampler that scores each sample into the cells of the group that `group_of` its index is.
    pub(super) fn scorer(
        &self,
        seat: Seat,
        group_of: impl Fn(u64) -> Group + Send + 'static,
    ) -> Result<Box<dyn Sampler>> {
        Ok(match self.score() {
            Some(_) => Box::new(Averager::new(self, seat, Box::new(group_of))?),
            None => Box::new(Thrower::new(self, seat, Box::new(group_of))?),
        })
    }

    /// Marks from the start of a run that these workers made, by drawing its samples again.
    pub fn opening(&self, samples: u64, workers: usize, most: usize) -> Result<Vec<Mark>> {
        if !self.source.is_replayable() {
            return Ok(Vec::new());
        }
        // A slice shows few of the samples, so more are drawn than are marked.
        let drawn = 0..samples.min(64 * most as u64);
        let workers = self.source.streams(workers);
        let mut marks = Vec::new();
        for seat in (0..workers).map(|worker| Seat { worker, workers }) {
            let mut tally = Tally::new(self.cells(&drawn), most.div_ceil(workers));
            self.sampler(seat)?.sample(Span::turns(&drawn, seat), &mut tally)?;
            marks.append(&mut tally.marks);
        }
        Ok(marks)
    }

    /// The hits of the serial run, counted by this thread alone for as long as they are wanted.
    pub fn serial_hits(&self, samples: u64, is_wanted: impl Fn() -> bool) -> Option<u64> {
        if self.shape.is_integral() || !self.source.is_replayable() {
            return None;
        }
        let serial =
            Self { source: self.source.clone().with_split(Split::Block, &[]), ..self.clone() };
        let mut sampler = serial.sampler(Seat::ALONE).ok()?;
        let mut tally = Tally::new(serial.cells(&(0..samples)), 0);
        let mut rest = Span::block(&(0..samples), Seat::ALONE);
        while rest.count > 0 && is_wanted() {
            sampler.sample(rest.take(1 << 20), &mut tally).ok()?;
        }
        (rest.count == 0).then_some(tally.own.hits)
    }

    pub fn doubts(&self, workers: usize) -> Doubts {
        Doubts::of(&self.source, self.shape.dims(), workers)
    }
}

impl Work for Darts {
    fn cells(&self, samples: &Range<u64>) -> Range<usize> {
        let (buckets, width) = (ladder::buckets(samples), self.score_cells());
        buckets.start * width..buckets.end * width
    }

    fn grain(&self) -> u64 {
        self.source.grain(self.shape.dims())
    }

    fn sampler(&self, seat: Seat) -> Result<Box<dyn Sampler>> {
        let width = self.score_cells();
        self.scorer(seat, move |sample| {
            let bucket = ladder::bucket(sample);
            Group { first_cell: bucket * width, origin: 0, end: ladder::bucket_end(bucket) }
        })
    }

    fn dealing(&self) -> Dealing {
        self.source.dealing()
    }

    fn server(&self) -> Result<Box<dyn Server>> {
        if self.source.is_read() {
            return OwnServer::open(&self.source.generator, Appetite::apart(self.shape.dims()));
        }
        Ok(Box::new(Points::new(&self.source, self.shape.dims(), Seat::ALONE)?))
    }
}
