//! The algebra of x[n] = x[n−L] + x[n−K]: powers of x modulo x^L − x^(L−K) − 1.

use super::word::Word;
use crate::base::simd::vectorized;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Lags {
    pub long: usize,
    pub short: usize,
}

impl Lags {
    /// The weights of x[0] to x[L−1] in x[steps].
    pub fn weights<W: Word>(self, steps: u128) -> Vec<W> {
        let mut power = vec![W::one()];
        for bit in (0..u128::BITS - steps.leading_zeros()).rev() {
            power = square(&power);
            if steps >> bit & 1 == 1 {
                power.insert(0, W::zero());
            }
            self.reduce(&mut power);
        }
        power
    }

    fn reduce<W: Word>(self, terms: &mut Vec<W>) {
        for degree in (self.long..terms.len()).rev() {
            for lag in [self.long, self.short] {
                terms[degree - lag] = terms[degree - lag].wrapping_add(&terms[degree]);
            }
        }
        terms.truncate(self.long);
    }

    /// A word whose second bit has flipped when these lowest bits come round after 2^L − 1 steps.
    ///
    /// If the trinomial is primitive, two states with these lowest bits that agree in that bit, and
    /// differ in the second bit of another word, lie on different cycles.
    pub fn pivot(self, lowest_bits: &[u32]) -> Option<usize> {
        // A square mod 4 depends only on its root mod 2, where squaring just spreads the terms.
        let mut root = vec![0u32, 1];
        for _ in 1..self.long {
            root = root.iter().flat_map(|&term| [term & 1, 0]).collect();
            self.reduce(&mut root);
        }
        let mut weights = square(&root);
        self.reduce(&mut weights);
        // The weights take 2^L steps, so the run starts one step early.
        let before =
            lowest_bits[self.long - 1].wrapping_sub(lowest_bits[self.long - 1 - self.short]);
        let mut run = [&[before], lowest_bits].concat();
        for at in run.len()..2 * self.long {
            run.push(run[at - self.long].wrapping_add(run[at - self.short]));
        }
        (0..self.long).find(|&at| dot(&weights, &run[at..]) & 2 != 0)
    }
}

pub(super) fn dot<W: Word>(weights: &[W], words: &[W]) -> W {
    vectorized!(_simd => sum_products(weights, words), else sum_products(weights, words))
}

#[inline(always)]
fn sum_products<W: Word>(left: &[W], right: &[W]) -> W {
    left.iter().zip(right).fold(W::zero(), |sum, (a, b)| sum.wrapping_add(&a.wrapping_mul(b)))
}

fn square<W: Word>(terms: &[W]) -> Vec<W> {
    let reversed: Vec<_> = terms.iter().rev().copied().collect();
    let last = terms.len() - 1;
    let coefficient = |degree: usize| {
        let (from, to) = (degree.saturating_sub(last), degree.div_ceil(2));
        let half = dot(&terms[from..to], &reversed[last + from - degree..]);
        let middle = if degree.is_multiple_of(2) { terms[to] } else { W::zero() };
        half.wrapping_add(&half).wrapping_add(&middle.wrapping_mul(&middle))
    };
    (0..=2 * last).map(coefficient).collect()
}
