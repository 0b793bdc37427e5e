//! What a worker has to show for some samples.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::cursor::Supply;

/// One real sample, sent along so that it can be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mark {
    pub index: u64,
    pub at: [f64; 3],
    /// What the sample scored: 1 for a hit and 0 for a miss.
    pub value: f64,
}

/// One worker's own part of a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Subtotal {
    pub samples: u64,
    pub hits: u64,
}

impl std::ops::AddAssign for Subtotal {
    fn add_assign(&mut self, other: Self) {
        self.samples += other.samples;
        self.hits += other.hits;
    }
}

/// A window on the job's vector, with the worker's own figures beside it.
#[derive(Debug)]
pub struct Tally {
    first_cell: usize,
    cells: Vec<i64>,
    pub own: Subtotal,
    pub marks: Vec<Mark>,
    /// How many more marks are wanted.
    pub room: usize,
    /// Fingerprints of the first points of a stream of the worker's own.
    pub prints: Vec<u64>,
    /// The samples' numbers, if they are served.
    pub supply: Option<Supply>,
}

impl Tally {
    pub fn new(cells: Range<usize>, room: usize) -> Self {
        Self {
            first_cell: cells.start,
            cells: vec![0; cells.len()],
            own: Subtotal::default(),
            marks: Vec::new(),
            room,
            prints: Vec::new(),
            supply: None,
        }
    }

    pub fn add(&mut self, cell: usize, amount: i64) {
        self.cells[cell - self.first_cell] += amount;
    }

    pub fn cells(&mut self, cells: Range<usize>) -> &mut [i64] {
        &mut self.cells[cells.start - self.first_cell..cells.end - self.first_cell]
    }

    /// Keeps the mark if there is room for it.
    pub fn mark(&mut self, mark: Mark) {
        if self.room > 0 {
            self.room -= 1;
            self.marks.push(mark);
        }
    }

    /// Adds the cells to `sums`, whose first entry is the job's cell `first_cell`.
    pub fn add_to(&self, sums: &mut [i64], first_cell: usize) {
        for (sum, cell) in sums[self.first_cell - first_cell..].iter_mut().zip(&self.cells) {
            *sum += cell;
        }
    }
}
