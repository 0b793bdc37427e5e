//! The 64-bit KISS (Marsaglia, 2009): the sum of a multiply-with-carry, a xorshift and an LCG.

use std::sync::LazyLock;

use num_bigint::BigUint;
use num_integer::Integer;

use super::powers::{Powers, Residue};
use crate::base::splitmix::SplitMix64;
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::{Facts, Family, Scale, SkipKind, Start, Stream};

const MULTIPLIER: u128 = (1 << 58) + 1;
const MODULUS: u128 = (MULTIPLIER << 64) - 1;
/// The multiplier and the increment.
const LCG: [u64; 2] = [6_906_969_069, 1_234_567];
/// Below this, stepping is quicker than a power.
const SHORT_SKIP: u128 = 1024;

static POWERS: LazyLock<Powers<Stride>> = LazyLock::new(|| {
    let columns = std::array::from_fn(|bit| xorshift(1 << bit));
    Powers::of(Stride { factor: 1 << 64, columns, lcg: LCG })
});

pub struct Kiss64;

impl Algorithm for Kiss64 {
    fn facts(&self) -> Facts {
        let period = BigUint::from(MODULUS / 2).lcm(&(u128::from(u64::MAX) << 64).into());
        Facts {
            family: Family::Carry,
            year: Some(2009),
            period: Some(period),
            state_bits: 250,
            skip: SkipKind::ModularPower,
            linear: false,
            flaws: "None known in the sum, though each of its three parts fails tests alone.",
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(1 << 64)
    }

    fn seed(&self, seed: u64) -> Start {
        let mut mixer = SplitMix64::new(seed);
        let [x, c, y, z] = std::array::from_fn(|_| mixer.word());
        Start { words: [x, c >> 6, y.max(1), z].map(u128::from).into(), remapped: y == 0 }
    }

    fn layout(&self) -> Vec<Component> {
        [(1 << 64, true), (MULTIPLIER, true), (1 << 64, false), (1 << 64, true)]
            .map(|(modulus, may_be_zero)| Component { words: 1, modulus, may_be_zero })
            .into()
    }

    fn words_in_order(&self) -> &'static str {
        "words: x, c, y and z"
    }

    fn sticks(&self, state: &[u128]) -> bool {
        (state[1] << 64 | state[0]).is_multiple_of(MODULUS)
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        Box::new(KissStream {
            cx: state[1] << 64 | state[0],
            y: state[2] as u64,
            z: state[3] as u64,
        })
    }
}

#[derive(Clone, Copy)]
struct KissStream {
    /// c·2^64 + x, which a step multiplies by a modulo a·2^64 − 1.
    cx: u128,
    y: u64,
    z: u64,
}

impl KissStream {
    #[inline(always)]
    fn step(&mut self) -> u64 {
        self.cx = multiply_with_carry(self.cx);
        self.y = xorshift(self.y);
        self.z = self.z.wrapping_mul(LCG[0]).wrapping_add(LCG[1]);
        (self.cx as u64).wrapping_add(self.y).wrapping_add(self.z)
    }
}

impl Stream for KissStream {
    fn fill(&mut self, out: &mut [u64]) {
        out.fill_with(|| self.step());
    }

    fn skip(&mut self, outputs: u128) {
        if outputs < SHORT_SKIP {
            (0..outputs).for_each(|_| _ = self.step());
        } else {
            *self = POWERS.factors(outputs).fold(*self, |state, stride| stride.apply(state));
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(*self)
    }
}

/// Divides by 2^64 modulo a·2^64 − 1.
#[inline(always)]
fn multiply_with_carry(cx: u128) -> u128 {
    MULTIPLIER * u128::from(cx as u64) + (cx >> 64)
}

#[inline(always)]
fn xorshift(y: u64) -> u64 {
    let y = y ^ (y << 13);
    let y = y ^ (y >> 17);
    y ^ (y << 43)
}

/// Some number of steps of all three parts.
struct Stride {
    /// A power of a, times 2^128 for Montgomery's product.
    factor: u128,
    /// What the xorshift makes of each bit.
    columns: [u64; 64],
    lcg: [u64; 2],
}

impl Stride {
    fn apply(&self, KissStream { cx, y, z }: KissStream) -> KissStream {
        let z = z.wrapping_mul(self.lcg[0]).wrapping_add(self.lcg[1]);
        KissStream { cx: self.scaled(cx), y: self.shifted(y), z }
    }

    fn scaled(&self, cx: u128) -> u128 {
        let (low, high) = cx.carrying_mul(self.factor, 0);
        (high + multiply_with_carry(multiply_with_carry(low))) % MODULUS
    }

    fn shifted(&self, y: u64) -> u64 {
        (0..64).fold(0, |sum, bit| sum ^ (self.columns[bit] * (y >> bit & 1)))
    }
}

impl Residue for Stride {
    fn times(&self, other: &Self) -> Self {
        let [a, c] = other.lcg.map(|constant| constant.wrapping_mul(self.lcg[0]));
        Self {
            factor: self.scaled(other.factor),
            columns: other.columns.map(|column| self.shifted(column)),
            lcg: [a, c.wrapping_add(self.lcg[1])],
        }
    }
}
