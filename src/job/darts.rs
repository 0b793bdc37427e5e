//! Hit or miss: cell k counts the hits in bucket k of the ladder.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::doubts::Doubts;
use super::overlap::{COMPARED, fingerprint};
use super::points::Points;
use super::source::Source;
use super::{Dealing, Mark, Sampler, Seat, Server, Span, Tally, Work, ladder};
use crate::analysis::estimate::Estimate;
use crate::base::error::Result;
use crate::base::simd::Level;
use crate::shape::{Picture, Shape};

/// So many first darts are marked even outside a close-up, since few of them would fall in it.
pub const OPENING: u64 = 3000;
/// A search of a slice gives up the room for one mark with each so many samples. With the next
/// figure, that holds it to 2^18 samples of a worker's stretch.
const SEARCH_STEP: u64 = 64;
const MOST_SOUGHT: usize = 4096;
/// The cells that the score of a group of samples takes.
pub const SCORE_CELLS: usize = 1;

/// Consecutive samples that are scored into the same cells.
pub(super) struct Group {
    pub first_cell: usize,
    /// The first sample of the next group.
    pub end: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Darts {
    pub source: Source,
    pub shape: Shape,
}

impl Darts {
    /// The estimate at each checkpoint below `samples` and at `samples` itself, from the cells of
    /// exactly that many samples.
    pub fn curve(&self, cells: &[i64], samples: u64) -> Vec<Estimate> {
        let mut hits = 0;
        let estimate = |bucket: usize| {
            hits += cells[bucket];
            self.estimate(&[hits], ladder::bucket_end(bucket).min(samples))
        };
        ladder::buckets(&(0..samples)).map(estimate).collect()
    }

    /// The estimate from the [`SCORE_CELLS`] cells that `samples` > 0 samples were scored into.
    pub fn estimate(&self, score: &[i64], samples: u64) -> Estimate {
        let volume = self.shape.sampled_box().volume();
        Estimate::from_hits(score[0] as u64, samples, volume, self.shape.exact())
    }

    /// A sampler that scores each sample into the cells of the group that `group_of` its index is.
    pub(super) fn scorer(
        &self,
        seat: Seat,
        group_of: impl Fn(u64) -> Group + Send + 'static,
    ) -> Result<Box<dyn Sampler>> {
        let apart = !self.source.split.is_serial();
        Ok(Box::new(Thrower {
            points: Points::new(&self.source, self.shape.dims(), seat)?,
            shape: self.shape.clone(),
            picture: self.shape.picture(),
            compared: if apart { COMPARED * seat.workers as u64 } else { 0 },
            group_of: Box::new(group_of),
        }))
    }

    pub fn doubts(&self, workers: usize) -> Doubts {
        Doubts::of(&self.source, self.shape.dims(), workers)
    }
}

impl Work for Darts {
    fn cells(&self, samples: &Range<u64>) -> Range<usize> {
        ladder::buckets(samples)
    }

    fn grain(&self) -> u64 {
        self.source.grain(self.shape.dims())
    }

    fn sampler(&self, seat: Seat) -> Result<Box<dyn Sampler>> {
        self.scorer(seat, |sample| {
            let bucket = ladder::bucket(sample);
            Group { first_cell: bucket, end: ladder::bucket_end(bucket) }
        })
    }

    fn dealing(&self) -> Dealing {
        self.source.split.dealing()
    }

    fn server(&self) -> Result<Box<dyn Server>> {
        Ok(Box::new(Points::new(&self.source, self.shape.dims(), Seat::ALONE)?))
    }
}

struct Thrower {
    points: Points,
    shape: Shape,
    picture: Picture,
    /// Samples below this index are compared with other workers'.
    compared: u64,
    group_of: Box<dyn Fn(u64) -> Group + Send>,
}

fn is_in_sight(picture: &Picture, mark: &Mark) -> bool {
    let Picture::Slice(slice) = picture else { return true };
    (slice.holds(mark.at) || slice.is_close_up && mark.index < OPENING)
        && !slice.misleads(mark.at, mark.value > 0.0)
}

impl Thrower {
    /// Takes darts from the front of `span` while marks are wanted, and counts their hits.
    fn show_some(&mut self, span: &mut Span, tally: &mut Tally) -> u64 {
        if !matches!(self.picture, Picture::Slice(_)) {
            return self.show(span.take(tally.room as u64), tally);
        }
        tally.room = tally.room.min(MOST_SOUGHT);
        let mut hits = 0;
        while tally.room > 0 && span.count > 0 {
            hits += self.show(span.take(SEARCH_STEP), tally);
            tally.room = tally.room.saturating_sub(1);
        }
        hits
    }

    /// Throws darts one by one, and marks those that land in sight.
    fn show(&mut self, span: Span, tally: &mut Tally) -> u64 {
        let mut hits = 0;
        self.points.each_batch(span, |mut batch, uniforms| {
            for point in uniforms.chunks_exact_mut(self.shape.dims()) {
                if batch.first < self.compared {
                    tally.prints.push(fingerprint(point));
                }
                self.shape.sampled_box().place(point);
                let hit = self.shape.contains(point);
                hits += u64::from(hit);
                let at = self.picture.project(point);
                let mark = Mark { index: batch.take(1).first, at, value: f64::from(hit) };
                if is_in_sight(&self.picture, &mark) {
                    tally.mark(mark);
                }
            }
        });
        hits
    }

    fn count(&mut self, span: Span) -> u64 {
        let mut hits = 0;
        if Level::current() == Level::Scalar {
            self.points.each_batch(span, |_, uniforms| hits += self.shape.count_hits(uniforms));
        } else {
            self.points.each_keys(span, |keys| hits += self.shape.count_keys(keys));
        }
        hits
    }
}

impl Sampler for Thrower {
    fn sample(&mut self, mut span: Span, tally: &mut Tally) -> Result<()> {
        self.points.accept(tally.supply.as_ref());
        while span.count > 0 {
            let group = (self.group_of)(span.first);
            let mut part = span.take_below(group.end);
            let hits = self.show(part.take_below(self.compared), tally)
                + self.show_some(&mut part, tally)
                + self.count(part);
            tally.add(group.first_cell, hits as i64);
            tally.own.hits += hits;
        }
        Ok(())
    }
}
