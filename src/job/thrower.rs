//! The sampler for plain darts, which only counts hits.

use super::darts::{Darts, OPENING};
use super::group::GroupOf;
use super::overlap::fingerprint;
use super::points::Points;
use super::{Mark, Sampler, Seat, Span, Tally};
use crate::base::error::Result;
use crate::base::simd::Level;
use crate::shape::{Picture, Shape};

/// A search of a slice gives up the room for one mark with each so many samples. With the next
/// figure, that holds it to 2^18 samples of a worker's stretch.
const SEARCH_STEP: u64 = 64;
const MOST_SOUGHT: usize = 4096;

pub(super) struct Thrower {
    points: Points,
    shape: Shape,
    picture: Picture,
    /// Samples below this index are compared with other workers'.
    compared: u64,
    group_of: GroupOf,
}

pub(super) fn is_in_sight(picture: &Picture, mark: &Mark) -> bool {
    let Picture::Slice(slice) = picture else { return true };
    (slice.holds(mark.at) || slice.is_close_up && mark.index < OPENING)
        && !slice.misleads(mark.at, mark.value > 0.0)
}

impl Thrower {
    pub fn new(job: &Darts, seat: Seat, group_of: GroupOf) -> Result<Self> {
        Ok(Self {
            points: Points::new(&job.source, job.shape.dims(), seat)?,
            shape: job.shape.clone(),
            picture: job.shape.picture(),
            compared: job.source.compared(seat),
            group_of,
        })
    }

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
