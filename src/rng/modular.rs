//! Modular arithmetic that does its dividing once, ahead of the loop.

use std::hint::select_unpredictable;

/// Computes Σ aᵢ·xᵢ + c mod m as a 64-bit binary fraction of m.
///
/// Each aᵢ / m is rounded to 64 bits, so the multiples of m overflow away and one more
/// multiplication by m gives the remainder. The bias keeps the rounding error from going negative.
#[derive(Clone, Debug)]
pub struct Fractions {
    pub weights: Vec<u64>,
    pub bias: u64,
}

impl Fractions {
    /// None if the rounding error could reach a whole unit for some words below `modulus`.
    /// It never does for two terms below 2^32, or for eight below 2^31.
    pub fn new(coefficients: &[u64], constant: u64, modulus: u64) -> Option<Self> {
        let m = u128::from(modulus);
        let (mut over, mut under) = (0u128, 0u128);
        let mut weights = Vec::with_capacity(coefficients.len());
        for &coefficient in coefficients {
            let exact = u128::from(coefficient) << 64;
            let weight = (exact + m / 2) / m;
            let side = if weight * m > exact { &mut over } else { &mut under };
            *side = side.checked_add((weight * m).abs_diff(exact) * (m - 1))?;
            weights.push(weight as u64);
        }
        let bias = (u128::from(constant) << 64).checked_add(under)?.div_ceil(m);
        let worst = over.checked_add(under)?.checked_add(m - 1)?;
        (worst < 1 << 64).then_some(Self { weights, bias: bias as u64 })
    }
}

/// The remainder that a sum of [`Fractions`] stands for.
#[inline(always)]
pub fn remainder(fraction: u64, modulus: u64) -> u64 {
    ((u128::from(fraction) * u128::from(modulus)) >> 64) as u64
}

/// Multiplies by one factor for any 64-bit modulus, with Shoup's precomputed quotient.
#[derive(Clone, Copy, Debug)]
pub struct Multiplier {
    factor: u64,
    quotient: u64,
    modulus: u64,
}

impl Multiplier {
    pub fn new(factor: u64, modulus: u64) -> Self {
        let quotient = ((u128::from(factor) << 64) / u128::from(modulus)) as u64;
        Self { factor, quotient, modulus }
    }

    /// factor · word + addend, reduced; the addend is below the modulus.
    #[inline(always)]
    pub fn mul_add(self, word: u64, addend: u64) -> u64 {
        let (word, modulus) = (u128::from(word), u128::from(self.modulus));
        let multiples = (word * u128::from(self.quotient)) >> 64;
        let rest = word * u128::from(self.factor) - multiples * modulus;
        let product =
            select_unpredictable(rest >= modulus, rest.wrapping_sub(modulus) as u64, rest as u64);
        subtract(product, self.modulus - addend, self.modulus)
    }
}

/// (a − b) mod m, for a < m and b ≤ m.
#[inline(always)]
pub fn subtract(a: u64, b: u64, modulus: u64) -> u64 {
    let (difference, borrow) = a.overflowing_sub(b);
    select_unpredictable(borrow, difference.wrapping_add(modulus), difference)
}

/// The inverse of an odd number mod 2^128. Each of Newton's steps doubles the right bits, from 3.
pub fn odd_inverse(odd: u128) -> u128 {
    (0..6).fold(odd, |guess, _| guess.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(guess))))
}
