//! The cells of an estimate that is more than a count of hits, and the error bar of each method.
//!
//! First come the moments of all values. Antithetic and stratified points add the moments of each
//! pair's sum and of its difference (and stratified ones, of its squared difference), and `rqmc`
//! adds a sum for each replicate.

use super::design::REPLICATES;
use super::method::Method;
use super::source::Source;
use crate::analysis::estimate::{Estimate, Spread};
use crate::analysis::exact::{Adder, Moments, Overflow, Window};
use crate::shape::Shape;

/// A tame integrand may stray from its trial values by this power of two.
const REACH: i32 = 96;

/// The window of the squared differences, after [`Score::shrink`].
fn weights() -> Window {
    Window::around(0, REACH)
}

#[derive(Clone, Copy)]
pub struct Score {
    method: Method,
    /// See [`Source::planned`].
    planned: u64,
    pub window: Window,
    /// Brings a value to about 1.
    shrink: f64,
}

impl Score {
    pub fn new(shape: &Shape, source: &Source) -> Self {
        let reach = if shape.is_integral() { REACH } else { 1 };
        let window = shape.magnitude().map_or(Window::WHOLE, |size| Window::around(size, reach));
        Self {
            method: source.method,
            planned: source.planned,
            window,
            shrink: libm::scalbn(1.0, -shape.magnitude().unwrap_or(0).max(-1000)),
        }
    }

    pub fn is_paired(self) -> bool {
        matches!(self.method, Method::Antithetic | Method::Stratified)
    }

    pub fn cells(self) -> usize {
        match self.method {
            Method::Plain => self.window.cells(),
            Method::Antithetic => 3 * self.window.cells(),
            Method::Stratified => 3 * self.window.cells() + weights().cells(),
            Method::Rqmc => self.window.cells() + REPLICATES as usize * self.window.sum_cells(),
        }
    }

    /// Adds the values of the samples from `first` on, which counts from the estimate's start.
    /// The first `borrowed` of them are there only to complete a pair.
    pub fn add(
        self,
        adder: &mut Adder,
        first: u64,
        borrowed: usize,
        values: &[f64],
        cells: &mut [i64],
    ) -> Result<(), Overflow> {
        let (all, more) = cells.split_at_mut(self.window.cells());
        adder.add(values[borrowed..].iter().copied(), all)?;
        if self.is_paired() {
            let (sums, more) = more.split_at_mut(self.window.cells());
            let (differences, squares) = more.split_at_mut(self.window.cells());
            let pairs = values.as_chunks().0;
            adder.add(pairs.iter().map(|[a, b]| a + b), sums)?;
            // With an odd count, the last pair stands for three samples.
            let gap = |(&[a, b], pair): (&[f64; 2], u64)| {
                if 2 * pair + 3 == self.planned { (a - b) * 1.5f64.sqrt() } else { a - b }
            };
            let gaps = pairs.iter().zip(first / 2..).map(gap);
            if !squares.is_empty() {
                let weight = |gap: f64| (gap * self.shrink).abs().min(1e12).powi(2);
                Adder::new(weights()).add(gaps.clone().map(weight), squares)?;
            }
            return adder.add(gaps, differences);
        }
        for (cells, replicate) in more.chunks_mut(self.window.sum_cells()).zip(0..) {
            let skipped = (replicate + REPLICATES - first % REPLICATES) % REPLICATES;
            adder.add(
                values.iter().copied().skip(skipped as usize).step_by(REPLICATES as usize),
                cells,
            )?;
        }
        Ok(())
    }

    pub fn estimate(self, shape: &Shape, cells: &[i64], samples: u64) -> Estimate {
        let (all, more) = cells.split_at(self.window.cells());
        let (all, n) = (Moments::read(self.window, all, samples), samples as f64);
        let plain = (samples > 1)
            .then(|| Spread { error: all.deviation() / n.sqrt(), freedom: samples - 1 });
        let spread = match self.method {
            Method::Plain => plain,
            Method::Antithetic | Method::Stratified => self.spread_of_pairs(more, &all, samples),
            Method::Rqmc => self.spread_of_replicates(more, samples),
        };
        let hits = (!shape.is_integral()).then(|| all.sum() as u64);
        // Where every pair or replicate agrees by luck, the count is still unsure by a hit.
        let least = if hits.is_some() { 1.0 / n } else { 0.0 };
        let spread = spread.map(|spread| Spread { error: spread.error.max(least), ..spread });
        let saved = plain
            .zip(spread)
            .filter(|(plain, _)| self.method != Method::Plain && plain.error > 0.0);
        Estimate {
            hits,
            saved: saved.map(|(plain, spread)| (plain.error / spread.error).powi(2)),
            ..Estimate::from_mean(
                all.mean(),
                spread,
                samples,
                shape.sampled_box().volume(),
                shape.exact(),
            )
        }
    }

    fn spread_of_pairs(self, cells: &[i64], all: &Moments, samples: u64) -> Option<Spread> {
        let pairs = Some(samples / 2).filter(|&pairs| pairs > 1)?;
        let (sums, cells) = cells.split_at(self.window.cells());
        let (differences, squares) = cells.split_at(self.window.cells());
        let unpaired = (samples % 2) as f64 * all.deviation();
        let between = libm::hypot(
            Moments::read(self.window, sums, pairs).deviation() * (pairs as f64).sqrt(),
            unpaired,
        );
        // The spread between cells counts only as far as cells are left out: two-stage sampling.
        let covered = if self.method == Method::Stratified {
            (samples as f64 / self.planned as f64).min(1.0)
        } else {
            0.0
        };
        let within = Moments::read(self.window, differences, pairs).length();
        let total = libm::hypot(between * (1.0 - covered).sqrt(), within * covered.sqrt());
        // Where a few cells carry the variance, it is known to few degrees of freedom (Satterthwaite).
        let weights = (covered == 1.0).then(|| Moments::read(weights(), squares, pairs));
        let freedom = weights.map(|weights| (weights.sum() / weights.length()).powi(2));
        let freedom =
            freedom.filter(|freedom| freedom.is_finite()).map_or(pairs, |freedom| freedom as u64);
        Some(Spread { error: total / samples as f64, freedom: freedom.min(pairs - 1) })
    }

    fn spread_of_replicates(self, cells: &[i64], samples: u64) -> Option<Spread> {
        let mean = |(cells, replicate): (&[i64], u64)| {
            let count =
                samples.checked_sub(replicate).filter(|&left| left > 0)?.div_ceil(REPLICATES);
            Some(Moments::read(self.window, cells, count).mean())
        };
        let means: Vec<f64> =
            cells.chunks(self.window.sum_cells()).zip(0..).map(mean).collect::<Option<_>>()?;
        let count = REPLICATES as f64;
        let centre = means.iter().map(|mean| mean - means[0]).sum::<f64>() / count;
        let length = means.iter().map(|mean| mean - means[0] - centre).fold(0.0, libm::hypot);
        Some(Spread { error: length / (count * (count - 1.0)).sqrt(), freedom: REPLICATES - 1 })
    }
}
