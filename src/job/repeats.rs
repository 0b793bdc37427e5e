//! The same estimate many times: repeat r scores the darts r·N to (r+1)·N − 1.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::darts::Darts;
use super::group::Group;
use super::{Dealing, Sampler, Seat, Server, Work};
use crate::analysis::estimate::Estimate;
use crate::base::error::Result;

pub const MAX_REPEATS: u32 = 1_000_000;
const MOST_CELLS: usize = 1 << 23;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Repeats {
    pub darts: Darts,
    /// N, the samples of one repeat.
    pub samples: u64,
}

impl Repeats {
    pub fn new(darts: &Darts, samples: u64) -> Self {
        Self { darts: darts.planned_for(samples), samples }
    }

    /// Exact sums take many cells, which holds such problems to fewer repeats.
    pub fn most(&self) -> u32 {
        MAX_REPEATS.min((MOST_CELLS / self.darts.score_cells()) as u32)
    }

    /// The estimates of the repeats that the first `settled` darts complete.
    pub fn estimates(&self, cells: &[i64], settled: u64) -> Vec<Estimate> {
        let scores = cells.chunks(self.darts.score_cells()).take((settled / self.samples) as usize);
        scores.map(|score| self.darts.estimate(score, self.samples)).collect()
    }
}

impl Work for Repeats {
    fn cells(&self, darts: &Range<u64>) -> Range<usize> {
        let (first, end) = (darts.start / self.samples, darts.end.div_ceil(self.samples));
        let width = self.darts.score_cells();
        first as usize * width..end as usize * width
    }

    fn grain(&self) -> u64 {
        self.darts.grain()
    }

    fn sampler(&self, seat: Seat) -> Result<Box<dyn Sampler>> {
        let (samples, width) = (self.samples, self.darts.score_cells());
        self.darts.scorer(seat, move |dart| {
            let repeat = dart / samples;
            Group {
                first_cell: repeat as usize * width,
                origin: repeat * samples,
                end: (repeat + 1) * samples,
            }
        })
    }

    fn dealing(&self) -> Dealing {
        self.darts.dealing()
    }

    fn server(&self) -> Result<Box<dyn Server>> {
        self.darts.server()
    }
}
