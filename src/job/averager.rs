//! The sampler for integrals and for every method but plain darts.

use super::darts::Darts;
use super::design::Design;
use super::group::{Group, GroupOf};
use super::overlap::fingerprint;
use super::points::Points;
use super::score::Score;
use super::thrower::is_in_sight;
use super::{Mark, Sampler, Seat, Span, Tally};
use crate::analysis::exact::{Adder, Overflow};
use crate::base::error::{Error, Result};
use crate::shape::Picture;

/// Coordinates in a batch.
const BATCH: u64 = 4096;

pub(super) struct Averager {
    job: Darts,
    group_of: GroupOf,
    points: Points,
    design: Option<Design>,
    picture: Picture,
    score: Score,
    adder: Adder,
    /// Samples below this index are compared with other workers'.
    compared: u64,
    uniforms: Vec<f64>,
    values: Vec<f64>,
}

impl Averager {
    pub fn new(job: &Darts, seat: Seat, group_of: GroupOf) -> Result<Self> {
        let score = Score::new(&job.shape, &job.source);
        Ok(Self {
            points: Points::new(&job.source, job.shape.dims(), seat)?,
            design: None,
            picture: job.shape.picture(),
            adder: Adder::new(score.window),
            compared: job.source.compared(seat),
            uniforms: Vec::new(),
            values: Vec::new(),
            job: job.clone(),
            group_of,
            score,
        })
    }

    fn score(&mut self, batch: Span, group: &Group, tally: &mut Tally) -> Result<()> {
        let Darts { source, shape } = &self.job;
        self.design.take_if(|design| design.origin != group.origin);
        let design = self.design.get_or_insert_with(|| {
            Design::new(source.method, group.origin, source.planned, shape.dims(), &mut self.points)
        });
        // A pair is scored with its second sample, whose worker draws the first again if it must.
        let borrowed = if self.score.is_paired() { (batch.first - group.origin) % 2 } else { 0 };
        let span = Span { first: batch.first - borrowed, count: batch.count + borrowed, ..batch };
        design.place(span, &mut self.points, &mut self.uniforms);
        self.values.resize(span.count as usize, 0.0);
        shape.score(&self.uniforms, &mut self.values)?;

        let cells = tally.cells(group.first_cell..group.first_cell + self.score.cells());
        let borrowed = borrowed as usize;
        let added = self.score.add(
            &mut self.adder,
            span.first - group.origin,
            borrowed,
            &self.values,
            cells,
        );
        added.map_err(|Overflow(value)| {
            Error::input(format!(
                "the integrand reaches {value:e}, too far above its usual size to be summed; the \
                 integral may be infinite"
            ))
        })?;
        if !shape.is_integral() {
            tally.own.hits +=
                self.values[borrowed..].iter().filter(|&&value| value > 0.0).count() as u64;
        }
        self.show(batch, borrowed, tally);
        Ok(())
    }

    fn show(&mut self, mut batch: Span, borrowed: usize, tally: &mut Tally) {
        let shape = &self.job.shape;
        for (point, &value) in
            self.uniforms.chunks_exact_mut(shape.dims()).zip(&self.values).skip(borrowed)
        {
            let index = batch.take(1).first;
            if index < self.compared {
                tally.prints.push(fingerprint(point));
            } else if tally.room == 0 {
                return;
            }
            shape.sampled_box().place(point);
            let mark = Mark { index, at: self.picture.project(point), value };
            if is_in_sight(&self.picture, &mark) {
                tally.mark(mark);
            }
        }
    }
}

impl Sampler for Averager {
    fn sample(&mut self, mut span: Span, tally: &mut Tally) -> Result<()> {
        self.points.accept(tally.supply.as_ref());
        // An even length keeps pairs whole from one batch to the next.
        let most = (BATCH / self.job.shape.dims() as u64) & !1;
        while span.count > 0 {
            let group = (self.group_of)(span.first);
            let mut part = span.take_below(group.end);
            while part.count > 0 {
                let odd = if self.score.is_paired() { (part.first - group.origin) % 2 } else { 0 };
                self.score(part.take(most - odd), &group, tally)?;
            }
        }
        Ok(())
    }
}
