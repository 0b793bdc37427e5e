//! Draws from a distribution: sample i is draw i, and the cells are a histogram followed by the
//! counts of trials made and kept.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::source::Source;
use super::{Mark, Sampler, Seat, Span, Tally, Work};
use crate::base::error::Result;
use crate::dist::{Bins, Distribution, Drawer, Value, Witness};

/// The draws come from the one serial stream, whatever the source's split.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Draws {
    pub source: Source,
    pub distribution: Distribution,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    /// In the order of [`Distribution::chances`].
    pub counts: Vec<i64>,
    /// A trial that gives a pair of draws counts once.
    pub trials: i64,
    pub kept: i64,
}

/// The first cell after the histogram.
fn trials_cell(bins: Bins) -> usize {
    bins.count + 2
}

impl Draws {
    pub fn histogram(&self, sums: &[i64]) -> Histogram {
        let end = trials_cell(self.distribution.bins());
        let sum = |cell: usize| sums.get(cell).copied().unwrap_or(0);
        Histogram { counts: (0..end).map(sum).collect(), trials: sum(end), kept: sum(end + 1) }
    }
}

impl Work for Draws {
    fn cells(&self, _: &Range<u64>) -> Range<usize> {
        0..trials_cell(self.distribution.bins()) + 2
    }

    fn grain(&self) -> u64 {
        let outputs = self.distribution.outputs_per_draw(&self.source.generator);
        (self.source.grain(1) / outputs).max(256)
    }

    fn sampler(&self, _: Seat) -> Result<Box<dyn Sampler>> {
        let drawer = Drawer::new(&self.distribution, &self.source.generator, &self.source.seeding)?;
        Ok(Box::new(Sorter { drawer, distribution: self.distribution.clone() }))
    }
}

struct Sorter {
    drawer: Drawer,
    distribution: Distribution,
}

impl Sampler for Sorter {
    fn sample(&mut self, span: Span, tally: &mut Tally) -> Result<()> {
        let distribution = &self.distribution;
        let mut clerk = Clerk { distribution, bins: distribution.bins(), tally };
        self.drawer.draw(span.range(), &mut clerk)
    }
}

struct Clerk<'a> {
    distribution: &'a Distribution,
    bins: Bins,
    tally: &'a mut Tally,
}

impl Witness for Clerk<'_> {
    fn draw(&mut self, value: Value) {
        self.tally.add(self.distribution.cell(self.bins, value), 1);
    }

    fn trial(&mut self, index: u64, at: Option<[f64; 2]>, kept: bool) {
        self.tally.add(trials_cell(self.bins), 1);
        self.tally.add(trials_cell(self.bins) + 1, kept.into());
        if let Some([x, y]) = at {
            self.tally.mark(Mark { index, at: [x, y, 0.0], value: kept.into() });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dist::Technique;
    use crate::rng::{Generator, Seeding};

    fn jobs() -> impl Iterator<Item = Draws> {
        let more = "poisson:30 poisson:2e6 poisson:1e15 binomial:9,0.5 binomial:1e15,0.9 \
                    binomial:1e12,1e-11 binomial:400,0.9 uniform-int:1,2^64 uniform-int:-5,3e9";
        let more = more.split(' ').map(|spec| Distribution::parse(spec, None).unwrap());
        let source = Source::new(Generator::parse("mrg32k3a").unwrap(), Seeding::Seed(7));
        let all = Distribution::examples().into_iter().chain(more);
        all.map(move |distribution| Draws { source: source.clone(), distribution })
    }

    fn run(job: &Draws, ranges: impl Iterator<Item = Range<u64>>) -> (Histogram, Vec<Mark>) {
        let cells = job.cells(&(0..1));
        let (mut sums, mut tally) = (vec![0; cells.len()], Tally::new(cells, 2000));
        let mut sampler = job.sampler(Seat::ALONE).unwrap();
        for range in ranges {
            sampler.sample(Span::block(&range, Seat::ALONE), &mut tally).unwrap();
        }
        tally.add_to(&mut sums, 0);
        (job.histogram(&sums), tally.marks)
    }

    #[test]
    fn any_partition_in_any_order_gives_the_same_histogram() {
        for job in jobs() {
            let pieces = [777..3001, 0..1, 256..777, 1..255, 255..256];
            let whole = run(&job, std::iter::once(0..3001)).0;
            assert_eq!(run(&job, pieces.into_iter()).0, whole, "{job:?}");
            assert_eq!(whole.counts.iter().sum::<i64>(), 3001);
        }
    }

    #[test]
    fn the_histogram_fits_the_chances_and_kept_marks_lie_under_the_density() {
        for job in jobs() {
            let (histogram, marks) = run(&job, std::iter::once(0..200_000));
            let mut chi_square = 0.0;
            for (&count, chance) in histogram.counts.iter().zip(job.distribution.chances()) {
                chi_square += (count as f64 - 2e5 * chance).powi(2) / (2e5 * chance).max(1.0);
            }
            // With 61 degrees of freedom, 120 is passed once in 10^5 times.
            assert!(chi_square < 120.0, "{job:?}: {chi_square}");
            if job.distribution.technique() == Technique::Rejection {
                let under = |mark: &Mark| mark.at[1] < job.distribution.density(mark.at[0]);
                assert!(marks.iter().all(|mark| under(mark) == (mark.value == 1.0)), "{job:?}");
            }
        }
    }
}
