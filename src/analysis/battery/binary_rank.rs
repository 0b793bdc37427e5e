//! The ranks of square matrices of bits, with arithmetic modulo 2.

use statrs::distribution::{Binomial, Discrete};

use super::bits::Packer;
use super::{Block, Class, Finding, Resolution, Test};

const SIDE: usize = 64;
const MATRICES_PER_BLOCK: usize = 64;
/// Keeps the exact sum for the p-value short.
const MOST_BLOCKS: u64 = 1024;
const LABELS: [&str; 4] = ["<62", "62", "63", "64"];
const FULL: usize = LABELS.len() - 1;

struct BinaryRank(Packer);

pub(super) fn prepare(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(BinaryRank(Packer::new(resolution, SIDE as u32, 32)?)))
}

impl Test for BinaryRank {
    fn cells(&self) -> usize {
        LABELS.len()
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        if block.index < MOST_BLOCKS {
            let mut rows: Vec<_> = self.0.numbers(block).take(SIDE * MATRICES_PER_BLOCK).collect();
            for matrix in rows.chunks_exact_mut(SIDE) {
                cells[FULL.saturating_sub(SIDE - rank(matrix))] += 1;
            }
        }
    }

    /// By the exact law of the number of full rank: χ² on so few classes too often fits too well.
    fn judge(&self, cells: &[i64], _blocks: u64) -> Option<Finding> {
        let matrices = cells.iter().sum::<i64>() as u64;
        let mut chances = [0.0, chance_of(SIDE - 2), chance_of(SIDE - 1), chance_of(SIDE)];
        chances[0] = 1.0 - chances.iter().sum::<f64>();
        let law = Binomial::new(chances[FULL], matrices).ok()?;
        let full = cells[FULL] as u64;
        let mass = |counts: std::ops::Range<u64>| counts.map(|count| law.pmf(count)).sum::<f64>();
        let (below, tie, above) = (mass(0..full), law.pmf(full), mass(full + 1..matrices + 1));
        let class = |class: usize| Class {
            label: LABELS[class].into(),
            observed: cells[class] as f64,
            expected: chances[class] * matrices as f64,
        };
        (matrices > 0).then(|| Finding {
            symbol: "full",
            statistic: full as f64,
            p_value: (above + tie / 2.0) / (below + tie + above),
            classed_by: "rank of the matrix",
            classes: (0..LABELS.len()).map(class).collect(),
        })
    }
}

fn rank(mut rows: &mut [u64]) -> usize {
    let mut rank = 0;
    while let [pivot, rest @ ..] = rows {
        if *pivot != 0 {
            rank += 1;
            let column = pivot.trailing_zeros();
            for row in rest.iter_mut() {
                *row ^= *pivot & (*row >> column & 1).wrapping_neg();
            }
        }
        rows = rest;
    }
    rank
}

fn chance_of(rank: usize) -> f64 {
    let half_to = |power: usize| 0.5f64.powi(power as i32);
    let factor = |row| (1.0 - half_to(SIDE - row)).powi(2) / (1.0 - half_to(rank - row));
    half_to((SIDE - rank).pow(2)) * (0..rank).map(factor).product::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranks_of_all_three_by_three_matrices() {
        let mut counts = [0; 4];
        for bits in 0..512 {
            counts[rank(&mut [bits & 7, bits >> 3 & 7, bits >> 6])] += 1;
        }
        // OEIS A286331
        assert_eq!(counts, [1, 49, 294, 168]);
    }

    #[test]
    fn chances_and_p_value_match_references() {
        // NIST SP 800-22, section 3.5
        for (rank, expected) in [(64, 0.2888), (63, 0.5776), (62, 0.1284)] {
            assert!((chance_of(rank) - expected).abs() < 1e-4);
        }
        let test = prepare(Resolution { modulus: 1 << 32 }).unwrap();
        // SciPy: binom.sf(5700, 19200, 0.2887880950866024) and half of binom.pmf
        let finding = test.judge(&[100, 2400, 11000, 5700], 300).unwrap();
        assert!((finding.p_value / 6.8157475925e-03 - 1.0).abs() < 1e-8);
    }
}
