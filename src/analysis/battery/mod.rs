//! Empirical tests of a stream. Each counts things in blocks of outputs, and judges the totals, so
//! the blocks may be shared among workers in any way.

mod binary_rank;
mod birthday_spacings;
mod bits;
pub mod chi_square;
mod coincidences;
mod collision;
mod correlation;
mod digits;
mod hands;
mod kolmogorov;
mod linear_complexity;
mod low_bits;
mod segments;
mod serial;
mod table;
#[cfg(test)]
mod tests;

use serde::Serialize;

pub use table::TABLE;

/// The outputs in a block.
pub const BLOCK: usize = 1 << 16;

/// Consecutive outputs. Every test sees the same ones.
pub struct Block<'a> {
    /// Its place in the stream. A costly test may pass over most blocks, but not block 0.
    pub index: u64,
    pub words: &'a [u64],
    /// The same outputs in [0, 1).
    pub uniforms: &'a [f64],
}

/// How fine the outputs are. A test must not ask for more than this.
#[derive(Clone, Copy, Debug)]
pub struct Resolution {
    /// The values that a word can take, from 2 to 2^64.
    pub modulus: u128,
}

pub struct Entry {
    pub name: &'static str,
    /// A sentence on what the test looks for.
    pub about: &'static str,
    /// `None` if the outputs are too coarse for it.
    pub prepare: fn(Resolution) -> Option<Box<dyn Test>>,
}

pub trait Test: Send + Sync {
    fn cells(&self) -> usize;

    fn count(&self, block: &Block, cells: &mut [i64]);

    /// Judges the sum of the cells of blocks 0 to `blocks` − 1, unless they are too few.
    fn judge(&self, cells: &[i64], blocks: u64) -> Option<Finding>;
}

#[derive(Clone, Debug)]
pub struct Finding {
    /// Such as `χ²`.
    pub symbol: &'static str,
    pub statistic: f64,
    /// The chance that random numbers give a larger statistic.
    pub p_value: f64,
    /// What the classes are, such as `length of the gap`.
    pub classed_by: &'static str,
    /// At most 64, in order.
    pub classes: Vec<Class>,
}

#[derive(Clone, Debug)]
pub struct Class {
    /// At most six characters.
    pub label: String,
    pub observed: f64,
    pub expected: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Pass,
    Suspect,
    Fail,
}

impl Verdict {
    pub fn name(self) -> &'static str {
        ["pass", "suspect", "fail"][self as usize]
    }
}

impl Finding {
    /// Too good a fit is as telling as too poor a one.
    pub fn verdict(&self) -> Verdict {
        match self.p_value.min(1.0 - self.p_value) {
            1e-4.. => Verdict::Pass,
            1e-10.. => Verdict::Suspect,
            _ => Verdict::Fail,
        }
    }
}
