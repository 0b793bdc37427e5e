//! What a job provides, so that the engine can run it without knowing what it computes.

use std::ops::Range;

use super::{Seat, Shortage, Span, Supply, Tally};
use crate::base::error::{Error, Result};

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
    fn shortage(&self) -> Option<&Shortage> {
        None
    }
}

/// One worker's running state for one job.
pub trait Sampler: Send {
    fn sample(&mut self, span: Span, tally: &mut Tally) -> Result<()>;
}
