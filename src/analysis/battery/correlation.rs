//! Whether an output is correlated with any of the next few.

use super::digits::Digits;
use super::{BLOCK, Block, Class, Finding, Resolution, Test, chi_square};

const LAGS: usize = 8;
/// Small enough for the sums of 2^31 blocks to fit in a cell.
const LEVELS: usize = 256;
/// The products of this many levels fit in 32 bits.
const STRETCH: usize = 1 << 14;

pub(super) fn prepare(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(Correlation(Digits::at_most(LEVELS, resolution))))
}

/// Cell 0 sums the levels and cell k their products at lag k, each block being read as a ring.
struct Correlation(Digits);

impl Test for Correlation {
    fn cells(&self) -> usize {
        LAGS + 1
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        let mut levels = Vec::with_capacity(BLOCK + LAGS);
        levels.extend(block.uniforms.iter().map(|&x| self.0.of(x) as i16));
        levels.extend_from_within(..LAGS);
        for start in (0..BLOCK).step_by(STRETCH) {
            let stretch = &levels[start..start + STRETCH];
            cells[0] += i64::from(stretch.iter().map(|&x| i32::from(x)).sum::<i32>());
            for (lag, cell) in cells.iter_mut().enumerate().skip(1) {
                let pairs = stretch.iter().zip(&levels[start + lag..]);
                *cell += i64::from(pairs.map(|(&x, &y)| i32::from(x) * i32::from(y)).sum::<i32>());
            }
        }
    }

    fn judge(&self, cells: &[i64], blocks: u64) -> Option<Finding> {
        if blocks == 0 {
            return None;
        }
        let outputs = blocks as f64 * BLOCK as f64;
        let levels = || (0..).map(f64::from).zip(&self.0.chances);
        let mean: f64 = levels().map(|(level, chance)| level * chance).sum();
        let variance: f64 = levels().map(|(level, chance)| (level - mean).powi(2) * chance).sum();
        // About the true mean the products are uncorrelated, so each lag gives its own normal z.
        let class = |lag: usize| {
            let centred = cells[lag] as f64 - mean * (2.0 * cells[0] as f64 - outputs * mean);
            let z_squared = (centred / variance).powi(2) / outputs;
            Class { label: lag.to_string(), observed: z_squared, expected: 1.0 }
        };
        let classes: Vec<Class> = (1..=LAGS).map(class).collect();
        let statistic = classes.iter().map(|class| class.observed).sum();
        let p_value = chi_square::upper_tail(statistic, LAGS);
        Some(Finding { symbol: "χ²", statistic, p_value, classed_by: "lag (its z²)", classes })
    }
}
