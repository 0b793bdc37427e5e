//! Marsaglia's birthday spacings test. Points on a lattice repeat their spacings far too often.

use super::bits::Packer;
use super::coincidences::Coincidences;
use super::{Block, Resolution, Test};

/// A day is a cell of a cube, or of more dimensions for coarse outputs.
const DAY_BITS: u32 = 39;

pub(super) fn prepare(resolution: Resolution) -> Option<Box<dyn Test>> {
    let packer = Packer::new(resolution, DAY_BITS, DAY_BITS / 3)?;
    let mean = (packer.numbers_per_block() as f64).powi(3) / (4u64 << DAY_BITS) as f64;
    Some(Box::new(Coincidences {
        in_block: move |block: &Block| repeated_spacings(packer.numbers(block).collect()),
        mean,
        variance: mean,
        symbol: "R",
        classed_by: "repeated spacings in a block",
    }))
}

fn repeated_spacings(mut days: Vec<u64>) -> usize {
    days.sort_unstable();
    let mut spacings: Vec<u64> = days.windows(2).map(|pair| pair[1] - pair[0]).collect();
    spacings.push(days[0] + (1 << DAY_BITS) - days[days.len() - 1]);
    spacings.sort_unstable();
    spacings.dedup();
    days.len() - spacings.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spacings_go_round_the_year() {
        // They are 3, 3, 4, most of a year, and 3 again over the new year.
        assert_eq!(repeated_spacings(vec![7, 1, (1 << DAY_BITS) - 2, 11, 4]), 2);
    }
}
