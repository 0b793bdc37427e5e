//! A job maps a range of sample indices to a short vector of integers.
//!
//! Sample i always uses the same numbers and integer sums are exact, so every way of cutting a
//! range among workers adds up to the serial result.

mod averager;
pub mod battery;
pub mod cursor;
pub mod darts;
mod design;
pub mod doubts;
pub mod draws;
pub mod ladder;
pub mod method;
pub mod overlap;
pub mod own;
pub mod points;
pub mod race;
pub mod repeats;
mod score;
pub mod source;
pub mod split;
mod strata;
mod tally;
mod thrower;
pub mod tuples;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::base::error::{Error, Result};
use cursor::Supply;
pub use tally::{Mark, Subtotal, Tally};

/// Everything that can be sent to the workers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    Battery(battery::Battery),
    Darts(darts::Darts),
    Draws(draws::Draws),
    Repeats(repeats::Repeats),
    Tuples(tuples::Tuples),
}

impl Job {
    pub fn work(&self) -> &dyn Work {
        match self {
            Self::Battery(job) => job,
            Self::Darts(job) => job,
            Self::Draws(job) => job,
            Self::Repeats(job) => job,
            Self::Tuples(job) => job,
        }
    }
}

/// What the engine needs to know of a job.
pub trait Work {
    /// The cells of the result that these samples can add to.
    fn cells(&self, samples: &Range<u64>) -> Range<usize>;

    /// The fewest samples that are worth a worker's skip, or the most that are served at once.
    fn grain(&self) -> u64;

    fn sampler(&self, seat: Seat) -> Result<Box<dyn Sampler>>;

    fn dealing(&self) -> Dealing {
        Dealing::Blocks
    }

    /// What makes the numbers on rank 0, under [`Dealing::Served`].
    fn server(&self) -> Result<Box<dyn Server>> {
        Err(Error::failure("this job takes no served numbers"))
    }
}

/// How a job's samples go to the workers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dealing {
    /// Each stretch is cut into a contiguous block for each worker.
    Blocks,
    /// The next free worker takes the next stretch.
    NextFree,
    /// As blocks, with their numbers sent along.
    Served,
    /// Worker w of P takes samples w, w + P, …
    InTurn,
}

pub trait Server {
    fn serve(&mut self, samples: Range<u64>) -> Result<Supply>;

    /// Where the numbers end, once a stretch has gone beyond that. Such a stretch is void.
    fn shortage(&self) -> Option<&own::Shortage> {
        None
    }
}

/// One worker's running state for one job.
pub trait Sampler: Send {
    fn sample(&mut self, span: Span, tally: &mut Tally) -> Result<()>;
}

/// A worker's place in its team.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Seat {
    pub worker: usize,
    pub workers: usize,
}

impl Seat {
    pub const ALONE: Self = Self { worker: 0, workers: 1 };
}

/// The sample indices `first`, `first + step`, … with `count` in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub first: u64,
    pub count: u64,
    pub step: u64,
}

impl Span {
    /// This seat's contiguous block of `range`. Block sizes differ by at most one, and the odd
    /// samples go round, so that many short ranges are shared evenly too.
    pub fn block(range: &Range<u64>, seat: Seat) -> Self {
        let workers = seat.workers as u64;
        let dealt = |upto: u64, worker: u64| upto / workers * worker + (upto % workers).min(worker);
        let edge =
            |worker: u64| range.start + dealt(range.end, worker) - dealt(range.start, worker);
        let first = edge(seat.worker as u64);
        Self { first, count: edge(seat.worker as u64 + 1) - first, step: 1 }
    }

    /// This seat's samples of `range` when the workers take turns from sample 0 on.
    pub fn turns(range: &Range<u64>, seat: Seat) -> Self {
        let (worker, step) = (seat.worker as u64, seat.workers as u64);
        let before = |index: u64| index.saturating_sub(worker).div_ceil(step);
        Self {
            first: before(range.start) * step + worker,
            count: before(range.end) - before(range.start),
            step,
        }
    }

    /// Removes and returns the first `count` samples, or all that are left.
    pub fn take(&mut self, count: u64) -> Self {
        let head = Self { count: count.min(self.count), ..*self };
        self.first += head.count * self.step;
        self.count -= head.count;
        head
    }

    /// Removes and returns the samples whose index is below `end`.
    pub fn take_below(&mut self, end: u64) -> Self {
        self.take(end.saturating_sub(self.first).div_ceil(self.step))
    }

    /// The shortest range that holds the span.
    pub fn range(self) -> Range<u64> {
        self.first..self.first + (self.count * self.step).saturating_sub(self.step - 1)
    }
}
