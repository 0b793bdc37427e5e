//! Generators whose step is linear over GF(2), and which therefore skip by a polynomial.

mod gf2;
pub mod gfsr;
mod modulus;
mod register;
pub mod tausworthe;
#[cfg(test)]
mod tests;
pub mod twister;
mod window;
pub mod xorshift;

use num_bigint::BigUint;

use super::{Facts, Family, SkipKind};

/// The facts of a generator whose characteristic polynomial is primitive.
fn full_period_facts(degree: u32, year: u16, flaws: &'static str) -> Facts {
    Facts {
        family: Family::ShiftRegister,
        year: Some(year),
        period: Some((BigUint::from(1u8) << degree) - 1u8),
        state_bits: degree,
        skip: SkipKind::Polynomial,
        linear: true,
        flaws,
    }
}
