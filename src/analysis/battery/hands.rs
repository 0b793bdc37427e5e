//! Tests that deal a block into hands of a few outputs: poker, permutation and maximum-of-t.

use std::iter::successors;

use super::digits::Digits;
use super::{Block, Finding, Resolution, Test, chi_square};

/// Kinds of card or coupon. A set of them fits in a byte.
pub(super) const KINDS: usize = 8;
const HAND: usize = 5;
const ORDERS: usize = 120;
const MAXIMUM_OF: usize = 8;

pub(super) fn poker(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(Poker(Digits::exactly(KINDS, resolution)?)))
}

pub(super) fn permutation(resolution: Resolution) -> Option<Box<dyn Test>> {
    let chance = chance_of_an_order(HAND, resolution);
    (chance > 0.0).then(|| Box::new(Permutation { chance }) as _)
}

pub(super) fn maximum(resolution: Resolution) -> Option<Box<dyn Test>> {
    Some(Box::new(Maximum(Digits::at_most(256, resolution))))
}

/// After 0, 1, 2, … draws, the chance of holding each number of different kinds.
pub(super) fn kinds_held(digits: &Digits) -> impl Iterator<Item = [f64; KINDS + 1]> {
    let mut empty_handed = [0.0; 1 << KINDS];
    empty_handed[0] = 1.0;
    let draw = |sets: &[f64; 1 << KINDS]| {
        let mut next = [0.0; 1 << KINDS];
        for (set, before) in sets.iter().enumerate() {
            for (kind, chance) in digits.chances.iter().enumerate() {
                next[set | 1 << kind] += before * chance;
            }
        }
        Some(next)
    };
    successors(Some(empty_handed), draw).map(|sets| {
        let mut held = [0.0; KINDS + 1];
        for (set, chance) in sets.iter().enumerate() {
            held[set.count_ones() as usize] += chance;
        }
        held
    })
}

/// That `length` outputs all differ and come in one given order.
pub(super) fn chance_of_an_order(length: usize, resolution: Resolution) -> f64 {
    let unused = |taken: usize| (1.0 - taken as f64 / resolution.modulus as f64).max(0.0);
    (0..length).map(|taken| unused(taken) / (taken + 1) as f64).product()
}

struct Poker(Digits);

impl Test for Poker {
    fn cells(&self) -> usize {
        HAND
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        for hand in block.uniforms.as_chunks::<HAND>().0 {
            let held = hand.iter().fold(0u8, |held, &x| held | 1 << self.0.of(x));
            cells[held.count_ones() as usize - 1] += 1;
        }
    }

    fn judge(&self, cells: &[i64], _blocks: u64) -> Option<Finding> {
        let held = kinds_held(&self.0).nth(HAND)?;
        chi_square::judge(cells, &held[1..=HAND], "kinds in the hand", |i| (i + 1).to_string())
    }
}

/// A cell for each order, and a last one for hands with a tie.
struct Permutation {
    chance: f64,
}

impl Test for Permutation {
    fn cells(&self) -> usize {
        ORDERS + 1
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        for hand in block.words.as_chunks::<HAND>().0 {
            let (mut order, mut tied) = (0, false);
            for first in 0..HAND {
                order *= HAND - first;
                for later in first + 1..HAND {
                    order += usize::from(hand[later] < hand[first]);
                    tied |= hand[later] == hand[first];
                }
            }
            cells[if tied { ORDERS } else { order }] += 1;
        }
    }

    fn judge(&self, cells: &[i64], _blocks: u64) -> Option<Finding> {
        let mut chances = [self.chance; ORDERS + 1];
        chances[ORDERS] = (1.0 - self.chance * ORDERS as f64).max(0.0);
        chi_square::judge(cells, &chances, "order of the five", order_label)
    }
}

/// The ranks of a hand, such as `21534`.
fn order_label(order: usize) -> String {
    if order == ORDERS {
        return "tie".into();
    }
    let mut ranks: Vec<char> = ('1'..).take(HAND).collect();
    let mut weight = ORDERS;
    let next_rank = |left| {
        weight /= left;
        ranks.remove(order / weight % left)
    };
    (1..=HAND).rev().map(next_rank).collect()
}

struct Maximum(Digits);

impl Test for Maximum {
    fn cells(&self) -> usize {
        self.0.base()
    }

    fn count(&self, block: &Block, cells: &mut [i64]) {
        for hand in block.uniforms.as_chunks::<MAXIMUM_OF>().0 {
            cells[self.0.of(hand.iter().copied().fold(0.0, f64::max))] += 1;
        }
    }

    fn judge(&self, cells: &[i64], _blocks: u64) -> Option<Finding> {
        let mut below = 0.0;
        let chance = |share| {
            let up_to = libm::pow(share, MAXIMUM_OF as f64);
            up_to - std::mem::replace(&mut below, up_to)
        };
        let chances: Vec<f64> = self.0.cumulative().map(chance).collect();
        chi_square::judge(cells, &chances, "largest of the eight", |digit| self.0.label(digit))
    }
}
