//! A lattice basis with its Gram–Schmidt data held in integers, and LLL reduction on it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

pub type Vector = Vec<BigInt>;

pub fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn add_multiple(target: &mut [BigInt], factor: &BigInt, source: &[BigInt]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

/// For a positive denominator.
pub fn nearest_quotient(numerator: &BigInt, denominator: &BigInt) -> BigInt {
    (numerator + (denominator >> 1u8)).div_floor(denominator)
}

pub struct Basis {
    pub rows: Vec<Vector>,
    /// `volumes[i]` is the Gram determinant of the first i rows.
    pub volumes: Vec<BigInt>,
    /// `shadows[i][j]` is the Gram–Schmidt coefficient μ(i, j) times `volumes[j + 1]`.
    pub shadows: Vec<Vector>,
}

impl Basis {
    /// LLL-reduces independent rows, but leaves the first `fixed` as they are.
    pub fn reduced(rows: Vec<Vector>, fixed: usize) -> Self {
        let mut basis = Self { rows, volumes: vec![BigInt::one()], shadows: Vec::new() };
        let mut at = 0;
        while at < basis.rows.len() {
            if at == basis.shadows.len() {
                basis.orthogonalise(at);
            }
            if at >= fixed {
                basis.shorten(at);
            }
            if at > fixed && basis.swap_if_better(at) {
                at -= 1;
            } else {
                at += 1;
            }
        }
        basis
    }

    fn orthogonalise(&mut self, row: usize) {
        let mut shadows: Vector = Vec::new();
        for other in 0..=row {
            let theirs = self.shadows.get(other).unwrap_or(&shadows);
            let mut value = dot(&self.rows[row], &self.rows[other]);
            for level in 0..other {
                value = (&self.volumes[level + 1] * value - &shadows[level] * &theirs[level])
                    / &self.volumes[level];
            }
            shadows.push(value);
        }
        self.volumes.extend(shadows.pop());
        self.shadows.push(shadows);
    }

    /// Takes from a row the nearest multiple of each earlier one.
    fn shorten(&mut self, row: usize) {
        let (earlier, rows) = self.rows.split_at_mut(row);
        let (earlier_shadows, shadows) = self.shadows.split_at_mut(row);
        for other in (0..row).rev() {
            let volume = &self.volumes[other + 1];
            let factor = -nearest_quotient(&shadows[0][other], volume);
            if !factor.is_zero() {
                add_multiple(&mut rows[0], &factor, &earlier[other]);
                add_multiple(&mut shadows[0], &factor, &earlier_shadows[other]);
                shadows[0][other] += factor * volume;
            }
        }
    }

    /// Swaps a row with the one before it if they break Lovász's condition with δ = 0.99.
    fn swap_if_better(&mut self, row: usize) -> bool {
        let [before, old, after] = [row - 1, row, row + 1].map(|at| &self.volumes[at]);
        let shadow = self.shadows[row][row - 1].clone();
        let scaled = before * after + &shadow * &shadow;
        if &scaled * 100u8 >= old * old * 99u8 {
            return false;
        }
        let new = scaled / old;
        for later in &mut self.shadows[row + 1..] {
            let upper = (after * &later[row - 1] - &shadow * &later[row]) / old;
            later[row - 1] = (&new * &later[row] + &shadow * &upper) / after;
            later[row] = upper;
        }
        self.volumes[row] = new;
        self.rows.swap(row - 1, row);
        self.shadows.swap(row - 1, row);
        self.shadows[row - 1].pop();
        self.shadows[row].push(shadow);
        true
    }
}
