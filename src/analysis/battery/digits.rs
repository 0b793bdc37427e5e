//! Outputs sorted into equal parts of [0, 1), with the exact chance of each part.

use super::Resolution;

/// Lifts an output that lies on a boundary, but was rounded down, back over it.
const NUDGE: f64 = 1.0 / (1u64 << 36) as f64;

pub(super) struct Digits {
    /// Unequal unless the base divides the modulus.
    pub chances: Vec<f64>,
}

impl Digits {
    /// `None` if some digit could never occur.
    pub fn exactly(base: usize, resolution: Resolution) -> Option<Self> {
        (resolution.modulus >= base as u128).then(|| Self::at_most(base, resolution))
    }

    pub fn at_most(base: usize, Resolution { modulus }: Resolution) -> Self {
        let base = modulus.min(base as u128);
        let first_word = |digit: u128| (digit * modulus).div_ceil(base);
        let chance = |digit| (first_word(digit + 1) - first_word(digit)) as f64 / modulus as f64;
        Self { chances: (0..base).map(chance).collect() }
    }

    pub fn base(&self) -> usize {
        self.chances.len()
    }

    #[inline]
    pub fn of(&self, uniform: f64) -> usize {
        let base = self.base() as i32;
        ((uniform * f64::from(base) + NUDGE) as i32).min(base - 1) as usize
    }

    /// For each digit, the chance of it or a smaller one.
    pub fn cumulative(&self) -> impl Iterator<Item = f64> {
        self.chances.iter().scan(0.0, |sum, chance| {
            *sum += chance;
            Some(*sum)
        })
    }

    /// Where a digit's part of [0, 1) begins.
    pub fn label(&self, digit: usize) -> String {
        format!("{:.3}", digit as f64 / self.base() as f64)
    }
}
