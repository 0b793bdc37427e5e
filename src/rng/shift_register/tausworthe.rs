//! L'Ecuyer's combination of three Tausworthe generators (1996), seeded as in GSL.

use std::sync::OnceLock;

use num_bigint::BigUint;

use super::full_period_facts;
use super::modulus::Modulus;
use super::register::{self, Register};
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::{Facts, Scale, Start, Stream};

/// A register holds `degree` bits, at the top of its word, of a sequence with the trinomial
/// x^degree + x^tap + 1, and moves `stride` bits along it at each step.
struct Trinomial {
    degree: u32,
    tap: u32,
    stride: u32,
}

const PARTS: [Trinomial; 3] = [
    Trinomial { degree: 31, tap: 13, stride: 12 },
    Trinomial { degree: 29, tap: 2, stride: 4 },
    Trinomial { degree: 28, tap: 3, stride: 17 },
];
const DROPPED_AFTER_SEEDING: usize = 6;

impl Trinomial {
    #[inline(always)]
    fn register(&self, word: u32) -> u32 {
        word & (u32::MAX << (32 - self.degree))
    }

    #[inline(always)]
    fn step(&self, word: u32) -> u32 {
        let feedback = ((word << self.tap) ^ word) >> (self.degree - self.stride);
        (self.register(word) << self.stride) ^ feedback
    }
}

/// The parts' periods share no factor, and a part whose register is zero stays so.
fn period(state: &[u128]) -> BigUint {
    let live = PARTS.iter().zip(state).filter(|(part, word)| part.register(**word as u32) != 0);
    live.map(|(part, _)| (1u32 << part.degree) - 1).product()
}

#[derive(Clone, Copy)]
pub struct Taus;

impl Register<3> for Taus {
    type Word = u32;

    #[inline(always)]
    fn step(state: &mut [u32; 3]) -> u32 {
        *state = std::array::from_fn(|at| PARTS[at].step(state[at]));
        state[0] ^ state[1] ^ state[2]
    }

    fn polynomial() -> &'static OnceLock<Modulus> {
        static FOUND: OnceLock<Modulus> = OnceLock::new();
        &FOUND
    }
}

impl Algorithm for Taus {
    fn facts(&self) -> Facts {
        let flaws = "Fails tests of matrix rank and linear complexity; a few seeds stop one part.";
        Facts { period: Some(period(&[u128::MAX; 3])), ..full_period_facts(88, 1996, flaws) }
    }

    fn scale(&self) -> Scale {
        Scale::new(1 << 32)
    }

    fn seed(&self, seed: u64) -> Start {
        let spreader = (seed as u32).max(1);
        let mut state = [1, 2, 3].map(|steps| spreader.wrapping_mul(69069u32.wrapping_pow(steps)));
        for _ in 0..DROPPED_AFTER_SEEDING {
            Self::step(&mut state);
        }
        Start { words: state.map(u128::from).to_vec(), remapped: seed as u32 == 0 }
    }

    fn layout(&self) -> Vec<Component> {
        vec![Component { words: 3, modulus: 1 << 32, may_be_zero: false }]
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        register::open::<Self, 3>(state)
    }

    fn cycle(&self, state: &[u128]) -> Option<BigUint> {
        Some(period(state))
    }
}
