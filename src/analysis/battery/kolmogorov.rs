//! The greatest distance between the outputs' distribution function and the uniform one.

use std::f64::consts::{PI, TAU};

use super::digits::Digits;
use super::serial::Grid;
use super::{Block, Finding, Resolution, Test};

const BINS: usize = 8192;
/// With fewer, the correction below is not enough.
const FEWEST_BINS: usize = 256;
/// −ζ(½)/√2π: how far a Brownian path's peak is above that seen at unit steps (Siegmund, 1979).
const UNSEEN_PEAK: f64 = 0.582_597_157_939_010_7;

pub(super) fn prepare(resolution: Resolution) -> Option<Box<dyn Test>> {
    let digits = Digits::at_most(BINS, resolution);
    (digits.base() >= FEWEST_BINS).then(|| Box::new(Kolmogorov(Grid(digits))) as _)
}

struct Kolmogorov(Grid<1>);

impl Test for Kolmogorov {
    fn cells(&self) -> usize {
        self.0.cells()
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        self.0.count(block, cells);
    }

    fn judge(&self, cells: &[i64], blocks: u64) -> Option<Finding> {
        let histogram = self.0.judge(cells, blocks)?;
        let Grid(digits) = &self.0;
        let total = cells.iter().sum::<i64>() as f64;
        let (mut excess, mut greatest) = (0.0, 0.0_f64);
        for (&count, chance) in cells.iter().zip(&digits.chances) {
            excess += count as f64 - total * chance;
            greatest = greatest.max(excess.abs());
        }
        let statistic = greatest / total.sqrt();
        let p_value = upper_tail(statistic + UNSEEN_PEAK / (digits.base() as f64).sqrt());
        Some(Finding { symbol: "K", statistic, p_value, ..histogram })
    }
}

/// Of Kolmogorov's distribution, by whichever of its two series converges faster.
fn upper_tail(x: f64) -> f64 {
    let odd_numbers = [7.0, 5.0, 3.0, 1.0].into_iter();
    if x < 1.0 {
        let term = |k: f64| libm::exp(-(k * PI / x).powi(2) / 8.0);
        1.0 - TAU.sqrt() / x * odd_numbers.map(term).sum::<f64>()
    } else {
        let term = |k: f64| libm::exp(-2.0 * (k * x).powi(2));
        2.0 * odd_numbers.map(|k| term(k) - term(k + 1.0)).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::upper_tail;

    /// From SciPy's `kstwobign`.
    #[test]
    fn both_tails_match_scipy() {
        for (x, tail) in [
            (0.5, 0.9639452436648751),
            (0.99, 0.2808738392255489),
            (1.0, 0.26999967167735456),
            (4.0, 2.532833109818835e-14),
        ] {
            assert!((upper_tail(x) / tail - 1.0).abs() < 1e-10, "{x}");
        }
        assert!(((1.0 - upper_tail(0.22)) / 9.697047917932619e-11 - 1.0).abs() < 1e-5);
    }
}
