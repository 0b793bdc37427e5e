//! Complementary multiply-with-carry as an LCG modulo m = a·b^r + 1.
//!
//! A state with words X, read in base b with the oldest lowest, has the number a·X + c + 1, and a
//! step divides that by b. Numbers stay in base b, where reducing them takes one pass.

use super::convolution::convolve;
use super::powers::Residue;

pub const MULTIPLIER: u64 = 18782;
pub const BASE: u64 = (1 << 32) - 1;
pub const LAG: usize = 4096;

/// r + 1 digits, lowest first.
pub struct Number(Vec<u32>);

impl Number {
    /// The multiplier of r steps: 1/b^r, which is m − a.
    pub fn lap() -> Self {
        let mut digits = vec![BASE as u32 - 1; LAG + 1];
        (digits[0], digits[LAG]) = ((BASE + 1 - MULTIPLIER) as u32, MULTIPLIER as u32 - 1);
        Self(digits)
    }

    pub fn of_state(words: &[u32], carry: u32) -> Self {
        let mut sums: Vec<_> =
            words.iter().map(|&word| (MULTIPLIER * u64::from(word)).into()).collect();
        sums[0] += u128::from(carry) + 1;
        Self::reduced(sums)
    }

    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|&digit| digit == 0)
    }

    /// The words and the carry, which is below a. The number is not zero.
    pub fn into_state(self) -> (Vec<u32>, u32) {
        let mut digits = self.0;
        subtract(&mut digits, &[], true);
        let carry = divide_by_multiplier(&mut digits);
        digits.truncate(LAG);
        (digits, carry)
    }

    /// From multiples of the powers of b, whose total is at most (m − 1)².
    fn reduced(mut sums: Vec<u128>) -> Self {
        sums.resize(2 * LAG + 1, 0);
        let mut carry = 0;
        let digit = |sum: u128| {
            // 2^32 is b + 1, which spares a 128-bit division.
            let (high, low) = ((sum >> 32) as u64, u64::from(sum as u32));
            let rest = high + low + carry;
            carry = high + rest / BASE;
            (rest % BASE) as u32
        };
        let mut digits: Vec<_> = sums.into_iter().map(digit).collect();
        // a·b^r is −1, so the quotient by it is subtracted.
        let mut quotient = digits.split_off(LAG);
        digits.push(divide_by_multiplier(&mut quotient));
        if subtract(&mut digits, &quotient, false) {
            // Adding m is subtracting b^(r+1) − m.
            let mut complement = vec![BASE as u32 - 1; LAG + 1];
            complement[LAG] -= MULTIPLIER as u32;
            subtract(&mut digits, &complement, false);
        }
        Self(digits)
    }
}

impl Residue for Number {
    fn times(&self, other: &Self) -> Self {
        let (left, right) = (&self.0, &other.0);
        let product = |i: usize, j: usize| u128::from(left[i]) * u128::from(right[j]);
        let mut sums = convolve(&left[..LAG], &right[..LAG]);
        for (at, sum) in sums[LAG..].iter_mut().enumerate() {
            *sum += product(at, LAG) + product(LAG, at);
        }
        sums.push(product(LAG, LAG));
        Self::reduced(sums)
    }
}

/// Returns the remainder.
fn divide_by_multiplier(digits: &mut [u32]) -> u32 {
    digits.iter_mut().rev().fold(0, |remainder, digit| {
        let value = u64::from(remainder) * BASE + u64::from(*digit);
        *digit = (value / MULTIPLIER) as u32;
        (value % MULTIPLIER) as u32
    })
}

/// Returns the last borrow. Missing digits of `less` are zero.
fn subtract(digits: &mut [u32], less: &[u32], mut borrow: bool) -> bool {
    for (digit, &less) in digits.iter_mut().zip(less.iter().chain(std::iter::repeat(&0))) {
        (*digit, borrow) = digit.borrowing_sub(less, borrow);
        *digit -= u32::from(borrow);
    }
    borrow
}
