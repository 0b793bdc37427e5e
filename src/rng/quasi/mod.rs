//! Quasi-random points, which fill the cube more evenly than chance would. A stream gives each
//! point's coordinates in turn, so it depends on their number.

mod halton;
mod sobol;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use sobol::sobol_directions;

use super::algorithm::{Algorithm, Component};
use super::{Facts, Family, Scale, SkipKind, Start, Stream};

pub const MOST_QUASI_DIMS: usize = 32;

#[derive(Clone, Copy)]
enum Sequence {
    Sobol,
    Halton,
}

pub(super) struct Quasi {
    sequence: Sequence,
    dims: usize,
}

impl Quasi {
    pub const SOBOL: Self = Self { sequence: Sequence::Sobol, dims: 1 };
    pub const HALTON: Self = Self { sequence: Sequence::Halton, dims: 1 };
}

impl Algorithm for Quasi {
    fn facts(&self) -> Facts {
        let (year, flaws) = match self.sequence {
            Sequence::Sobol => {
                (1967, "Even, not random: no error bar, and at its best when N is a power of 2.")
            }
            Sequence::Halton => {
                (1960, "Even, not random: no error bar, and its high axes start out in step.")
            }
        };
        Facts {
            family: Family::QuasiRandom,
            year: Some(year),
            period: None,
            state_bits: 64,
            skip: SkipKind::Counter,
            linear: false,
            flaws,
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(1 << 64)
    }

    fn seed(&self, _: u64) -> Start {
        Start { words: Vec::new(), remapped: false }
    }

    fn layout(&self) -> Vec<Component> {
        Vec::new()
    }

    fn open(&self, _: &[u128]) -> Box<dyn Stream> {
        match self.sequence {
            Sequence::Sobol => Box::new(Walk::<sobol::Sobol>::new(self.dims)),
            Sequence::Halton => Box::new(Walk::<halton::Halton>::new(self.dims)),
        }
    }

    fn in_dims(&self, dims: usize) -> Option<Arc<dyn Algorithm>> {
        assert!((1..=MOST_QUASI_DIMS).contains(&dims), "no points in {dims} dimensions");
        Some(Arc::new(Self { dims, ..*self }))
    }
}

/// One coordinate of a sequence's points.
trait Axis: Clone + Send + 'static {
    fn at(axis: usize, index: u64) -> Self;
    /// Gives the coordinate of point `index`, where it stands, times 2^64, and moves to the next.
    fn step(&mut self, index: u64) -> u64;
}

#[derive(Clone)]
struct Walk<A> {
    /// Those before `next` have moved on to the point after `index`.
    axes: Vec<A>,
    index: u64,
    next: usize,
}

impl<A: Axis> Walk<A> {
    fn new(dims: usize) -> Self {
        Self { axes: (0..dims).map(|axis| A::at(axis, 0)).collect(), index: 0, next: 0 }
    }

    fn pass(&mut self, outputs: u128) {
        let dims = self.axes.len() as u128;
        let rest = outputs % dims + self.next as u128;
        let points = (outputs / dims + rest / dims) as u64;
        (self.index, self.next) = (self.index.wrapping_add(points), (rest % dims) as usize);
    }

    fn index_of(&self, axis: usize) -> u64 {
        self.index.wrapping_add(u64::from(axis < self.next))
    }
}

impl<A: Axis> Stream for Walk<A> {
    fn fill(&mut self, out: &mut [u64]) {
        let dims = self.axes.len();
        for offset in 0..dims.min(out.len()) {
            let axis = (self.next + offset) % dims;
            let mut index = self.index_of(axis);
            let axis = &mut self.axes[axis];
            for word in out[offset..].iter_mut().step_by(dims) {
                *word = axis.step(index);
                index = index.wrapping_add(1);
            }
        }
        self.pass(out.len() as u128);
    }

    fn skip(&mut self, outputs: u128) {
        self.pass(outputs);
        for axis in 0..self.axes.len() {
            self.axes[axis] = A::at(axis, self.index_of(axis));
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
