//! Pairs of outputs, classed by their last three bits.

use super::{Block, Finding, Resolution, Test, chi_square};

const ENDINGS: usize = 8;

struct LowBits {
    /// Exact for the modulus, which need not be a multiple of the endings.
    chances: [f64; ENDINGS],
}

pub(super) fn prepare(Resolution { modulus }: Resolution) -> Option<Box<dyn Test>> {
    let endings = ENDINGS as u128;
    if modulus < endings {
        return None;
    }
    let chance = |ending| (modulus - ending as u128).div_ceil(endings) as f64 / modulus as f64;
    Some(Box::new(LowBits { chances: std::array::from_fn(chance) }))
}

impl Test for LowBits {
    fn cells(&self) -> usize {
        ENDINGS * ENDINGS
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        for pair in block.words.chunks_exact(2) {
            cells[pair[0] as usize % ENDINGS * ENDINGS + pair[1] as usize % ENDINGS] += 1;
        }
    }

    fn judge(&self, cells: &[i64], _blocks: u64) -> Option<Finding> {
        let chances = self.chances.map(|first| self.chances.map(|second| first * second));
        chi_square::judge(cells, chances.as_flattened(), "pair of outputs modulo 8", |cell| {
            format!("{},{}", cell / ENDINGS, cell % ENDINGS)
        })
    }
}
