//! Powers of one multiplier modulo a big number, each worked out when first needed and then kept.

use std::sync::OnceLock;

use num_bigint::BigUint;

/// A skip costs one product for each nonzero digit of its length in this base.
pub const RADIX: usize = 32;
/// Enough for 2^128 outputs and all that RANLUX discards between them.
const PLACES: usize = 27;

/// A number modulo the modulus, whose form decides how a product is reduced.
pub trait Residue {
    fn times(&self, other: &Self) -> Self;
}

pub struct Powers<R> {
    /// Entry [p][d] is the multiplier to the power d·RADIX^p.
    table: Vec<[OnceLock<R>; RADIX]>,
}

impl<R: Residue> Powers<R> {
    pub fn of(multiplier: R) -> Self {
        let mut table: Vec<[_; RADIX]> = (0..PLACES).map(|_| Default::default()).collect();
        table[0][1] = OnceLock::from(multiplier);
        Self { table }
    }

    /// `start` times the multiplier to the power `steps`.
    pub fn advance(&self, start: R, steps: impl Into<BigUint>) -> R {
        self.factors(steps).fold(start, |product, factor| product.times(factor))
    }

    /// The entries whose product is the multiplier to the power `steps`.
    pub fn factors(&self, steps: impl Into<BigUint>) -> impl Iterator<Item = &R> {
        let digits = steps.into().to_radix_le(RADIX as u32).into_iter().enumerate();
        digits
            .filter(|&(_, digit)| digit != 0)
            .map(|(place, digit)| self.entry(place, digit.into()))
    }

    fn entry(&self, place: usize, digit: usize) -> &R {
        let square = |root: &R| root.times(root);
        self.table[place][digit].get_or_init(|| match digit {
            1 => square(self.entry(place - 1, RADIX / 2)),
            _ if digit.is_power_of_two() => square(self.entry(place, digit / 2)),
            _ => {
                let top = 1 << digit.ilog2();
                self.entry(place, top).times(self.entry(place, digit - top))
            }
        })
    }
}
