//! Whether single outputs, pairs and triples fill a grid evenly.

use statrs::distribution::{DiscreteCDF, Poisson};

use super::digits::Digits;
use super::{Block, Class, Finding, Resolution, Test, chi_square};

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
        let finding =
            chi_square::judge(cells, &chances, classed_by, |cell| digits.label(cell / slab))?;
        let are_alike = chances.iter().all(|chance| (chance / chances[0] - 1.0).abs() < 1e-4);
        Some(match occupancy(cells).filter(|_| AXES > 1 && are_alike && cells.len() >= 1000) {
            Some(classes) => {
                Finding { classes, classed_by: "cells, by the points in them", ..finding }
            }
            None => finding,
        })
    }
}

/// How many cells hold how many points. Sums along an axis would hide planes; this shows them as
/// empty and crowded cells. The first and last classes are open-ended.
fn occupancy(cells: &[i64]) -> Option<Vec<Class>> {
    let mean = cells.iter().sum::<i64>() as f64 / cells.len() as f64;
    let law = Poisson::new(mean).ok()?;
    let first = (mean - 4.0 * mean.sqrt()).max(0.0) as u64;
    let width = (mean.sqrt() / 3.0).ceil() as u64;
    let last = ((mean + 4.0 * mean.sqrt()) as u64 - first) / width + 1;
    let below = |class: u64| match class {
        0 => 0.0,
        _ if class > last => 1.0,
        _ => law.cdf(first + class * width - 1),
    };
    let class = |class: u64| Class {
        label: (first + class * width).to_string(),
        observed: 0.0,
        expected: (below(class + 1) - below(class)) * cells.len() as f64,
    };
    let mut classes: Vec<Class> = (0..=last).map(class).collect();
    for &count in cells {
        classes[((count as u64).saturating_sub(first) / width).min(last) as usize].observed += 1.0;
    }
    Some(classes)
}
