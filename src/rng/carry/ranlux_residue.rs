//! Subtract-with-borrow, x[n] = x[n−10] − x[n−24] − c mod b = 2^24, as an LCG.
//!
//! With m = b^24 − b^10 + 1, a state has a number z such that the words to come are the digits of
//! −z/m in base b, lowest first. A step divides z by b modulo m.

use std::array::from_fn;

use super::powers::Residue;

pub const LAG: usize = 24;
pub const SHORT_LAG: usize = 10;
pub const WORD_BITS: usize = 24;
pub const WORD_MASK: u32 = (1 << WORD_BITS) - 1;

const LIMBS: usize = 9;
const SHORT_BITS: usize = SHORT_LAG * WORD_BITS;
const LONG_BITS: usize = LAG * WORD_BITS;
const MODULUS: Limbs = [1, 0, 0, !0 << 48, !0, !0, !0, !0, !0];

/// Lowest first.
type Limbs = [u64; LIMBS];
/// Oldest first.
pub type Words = [u32; LAG];

#[derive(Clone, Copy)]
pub struct Number(Limbs);

impl Number {
    /// The multiplier of one step. A product also divides by b^24, so this is b^23.
    pub const STEP: Self = Self([0, 0, 0, 0, 0, 0, 0, 0, 1 << (64 - WORD_BITS)]);

    pub fn of_state(words: &Words, borrow: bool) -> Self {
        let mut limbs = [0; LIMBS];
        for (at, &word) in words.iter().enumerate() {
            let (limb, shift) = (at * WORD_BITS / 64, at * WORD_BITS % 64);
            limbs[limb] |= u64::from(word) << shift;
            if shift + WORD_BITS > 64 {
                limbs[limb + 1] |= u64::from(word) >> (64 - shift);
            }
        }
        Self(number(&limbs, borrow))
    }

    pub fn next_words(&self) -> Words {
        let limbs = next_digits(&self.0);
        let mut words = [0; LAG];
        for (words, &[low, middle, high]) in
            words.as_chunks_mut().0.iter_mut().zip(limbs.as_chunks().0)
        {
            let (third, sixth) = (low >> 48 | middle << 16, middle >> 56 | high << 8);
            *words =
                [low, low >> 24, third, middle >> 8, middle >> 32, sixth, high >> 16, high >> 40]
                    .map(|word| word as u32 & WORD_MASK);
        }
        words
    }
}

impl Residue for Number {
    /// Montgomery's product. Dividing the low half by b^24 is 24 steps of the generator.
    fn times(&self, other: &Self) -> Self {
        let mut product = [0; 2 * LIMBS];
        for (row, &factor) in self.0.iter().enumerate() {
            let mut carry = 0;
            for (sum, &limb) in product[row..][..LIMBS].iter_mut().zip(&other.0) {
                (*sum, carry) = factor.carrying_mul_add(limb, *sum, carry);
            }
            product[row + LIMBS] = carry;
        }
        let (low, high) = (from_fn(|at| product[at]), from_fn(|at| product[LIMBS + at]));
        let digits = next_digits(&low);
        let (sum, overflow) = add(&high, &number(&digits, add(&low, &digits, false).1), false);
        let (reduced, negative) = subtract(&sum, &MODULUS);
        Self(if negative && !overflow { sum } else { reduced })
    }
}

/// z is the words, less the newest ten of them, plus the borrow.
#[inline(always)]
fn number(words: &Limbs, borrow: bool) -> Limbs {
    let (limbs, bits) = ((LONG_BITS - SHORT_BITS) / 64, (LONG_BITS - SHORT_BITS) % 64);
    let limb = |at: usize| words.get(at + limbs).copied().unwrap_or(0);
    let newest = from_fn(|at| limb(at) >> bits | limb(at + 1) << (64 - bits));
    add(&subtract(words, &newest).0, &[0; LIMBS], borrow).0
}

/// −z/m mod b^24, where 1/m is 1 + b^10 + b^20.
#[inline(always)]
fn next_digits(z: &Limbs) -> Limbs {
    let raised = |shift: usize| {
        let limb = |at: usize| at.checked_sub(shift / 64 + 1).map_or(0, |at| z[at]);
        from_fn(|at| limb(at + 1) << (shift % 64) | limb(at) >> (64 - shift % 64))
    };
    let sum = add(&add(z, &raised(SHORT_BITS), false).0, &raised(2 * SHORT_BITS), false).0;
    subtract(&[0; LIMBS], &sum).0
}

#[inline(always)]
fn add(left: &Limbs, right: &Limbs, mut carry: bool) -> (Limbs, bool) {
    let mut sum = [0; LIMBS];
    for at in 0..LIMBS {
        (sum[at], carry) = left[at].carrying_add(right[at], carry);
    }
    (sum, carry)
}

#[inline(always)]
fn subtract(left: &Limbs, right: &Limbs) -> (Limbs, bool) {
    let (difference, carry) = add(left, &right.map(|limb| !limb), true);
    (difference, !carry)
}
