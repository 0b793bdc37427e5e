//! Whether single outputs, pairs and triples fill a grid evenly.

use super::digits::Digits;
use super::{Block, Finding, Resolution, Test, chi_square};

pub(super) fn frequency(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(Grid::<1>(Digits::at_most(1024, resolution))))
}

pub(super) fn pairs(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(Grid::<2>(Digits::at_most(128, resolution))))
}

/// RANDU's planes are three of these cells apart.
pub(super) fn triples(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(Grid::<3>(Digits::at_most(32, resolution))))
}

/// Points share no outputs, so they are independent.
pub(super) struct Grid<const AXES: usize>(pub Digits);

impl<const AXES: usize> Test for Grid<AXES> {
    fn cells(&self) -> usize {
        self.0.base().pow(AXES as u32)
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        let digits = &self.0;
        for point in block.uniforms.as_chunks::<AXES>().0 {
            cells[point.iter().fold(0, |cell, &x| cell * digits.base() + digits.of(x))] += 1;
        }
    }

    fn judge(&self, cells: &[i64], _blocks: u64) -> Option<Finding> {
        let digits = &self.0;
        let chances = (0..AXES).fold(vec![1.0], |outer: Vec<f64>, _| {
            outer.iter().flat_map(|a| digits.chances.iter().map(move |b| a * b)).collect()
        });
        let slab = self.cells() / digits.base();
        let classed_by = if AXES == 1 { "value" } else { "first coordinate" };
        chi_square::judge(cells, &chances, classed_by, |cell| digits.label(cell / slab))
    }
}
