//! Shortest vectors and Minkowski reduction, by enumeration in exact integers.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::basis::{Basis, Vector, add_multiple, dot, nearest_quotient};

/// The shortest nonzero vector, with its first nonzero entry positive.
pub fn shortest(rows: Vec<Vector>) -> Vector {
    Search::run(&Basis::reduced(rows, 0), 0).vector
}

/// A basis in which each row is the shortest that can follow the rows before it in any basis.
pub fn minkowski(mut rows: Vec<Vector>) -> Vec<Vector> {
    for fixed in 0..rows.len() {
        let basis = Basis::reduced(rows, fixed);
        let Candidate { vector, mut weights, .. } = Search::run(&basis, fixed);
        rows = basis.rows;
        // Euclid's algorithm gathers the free rows' weights in one row, which can then give way.
        for row in (fixed + 1..rows.len()).rev() {
            while weights[row] != 0 {
                let quotient = weights[row - 1] / weights[row];
                weights[row - 1] %= weights[row];
                let (earlier, later) = rows.split_at_mut(row);
                add_multiple(&mut later[0], &quotient.into(), &earlier[row - 1]);
                weights.swap(row - 1, row);
                rows.swap(row - 1, row);
            }
        }
        rows[fixed] = vector;
    }
    rows
}

pub fn taxicab_length(vector: &[BigInt]) -> BigInt {
    vector.iter().map(BigInt::abs).sum()
}

struct Candidate {
    vector: Vector,
    /// How many of each row make the vector.
    weights: Vec<i64>,
    length2: BigInt,
}

impl Candidate {
    fn new(basis: &Basis, weights: &[i64]) -> Self {
        let mut vector = vec![BigInt::ZERO; weights.len()];
        for (row, &weight) in basis.rows.iter().zip(weights) {
            add_multiple(&mut vector, &weight.into(), row);
        }
        if vector.iter().find(|entry| !entry.is_zero()).is_some_and(BigInt::is_negative) {
            vector = vector.into_iter().map(|entry| -entry).collect();
        }
        Self { length2: dot(&vector, &vector), vector, weights: weights.to_vec() }
    }

    /// Among equally short normals, the one with the fewest planes and the earliest entries wins.
    fn rank(&self) -> impl Ord {
        (&self.length2, taxicab_length(&self.vector), Reverse(&self.vector))
    }
}

/// Seeks the shortest vector that can follow the first `fixed` rows in a basis.
struct Search<'a> {
    basis: &'a Basis,
    fixed: usize,
    weights: Vec<i64>,
    best: Candidate,
}

impl<'a> Search<'a> {
    fn run(basis: &'a Basis, fixed: usize) -> Candidate {
        let dim = basis.rows.len();
        let weights: Vec<_> = (0..dim).map(|row| i64::from(row == fixed)).collect();
        let mut search = Self { basis, fixed, best: Candidate::new(basis, &weights), weights };
        search.descend(dim, &BigInt::ZERO);
        search.best
    }

    /// The weights from `open` on are chosen. `height` is `volumes[open]` times the squared
    /// distance of their sum from the span of the other rows, which makes it a whole number.
    fn descend(&mut self, open: usize, height: &BigInt) {
        let chosen = &self.weights[open..];
        if open == self.fixed && chosen.iter().fold(0, |all, weight| weight.gcd(&all)) != 1 {
            return;
        }
        let Some(row) = open.checked_sub(1) else {
            let candidate = Candidate::new(self.basis, chosen);
            if candidate.rank() < self.best.rank() {
                self.best = candidate;
            }
            return;
        };
        let Basis { volumes, shadows, .. } = self.basis;
        let lean: BigInt =
            shadows[open..].iter().zip(chosen).map(|(shadow, weight)| &shadow[row] * weight).sum();
        let nearest = i64::try_from(-nearest_quotient(&lean, &volumes[open]))
            .expect("a reduced basis needs only small weights");
        let side = if (&lean + &volumes[open] * nearest).is_positive() { -1 } else { 1 };
        let inherited = height * &volumes[row];
        // Nearest first, so the first miss ends the level. Of v and −v, only one is visited.
        for turn in 0i64.. {
            let weight = match turn {
                _ if height.is_zero() => turn,
                _ if turn % 2 == 1 => nearest + side * (turn + 1) / 2,
                _ => nearest - side * turn / 2,
            };
            let rise = &lean + &volumes[open] * weight;
            let height = (&rise * &rise + &inherited) / &volumes[open];
            if height > &self.best.length2 * &volumes[row] {
                return;
            }
            self.weights[row] = weight;
            self.descend(row, &height);
        }
    }
}
