//! RANLUX (Lüscher, 1994; James, 1994): subtract-with-borrow, of which 24 words in every p are
//! kept. One product of the equivalent LCG passes over the rest, however many they are.

use std::sync::LazyLock;

use num_bigint::BigUint;
use num_integer::Integer;

use super::powers::{Powers, Residue};
use super::ranlux_residue::{LAG, Number, SHORT_LAG, WORD_BITS, WORD_MASK, Words};
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::{Facts, Family, Scale, SkipKind, Start, Stream};

static POWERS: LazyLock<Powers<Number>> = LazyLock::new(|| Powers::of(Number::STEP));

#[derive(Clone, Copy, PartialEq)]
enum Edition {
    /// James's: it keeps the first words of each p.
    Original,
    /// Lüscher's second: its state is pairs of words, and it keeps the last words of each p.
    Single,
    /// The same, with the top 32 bits of a pair as one output.
    Double,
}

#[derive(Clone, Copy)]
pub struct Ranlux {
    edition: Edition,
    /// p, in 24-bit words.
    luxury: usize,
}

impl Ranlux {
    pub const fn original(luxury: usize) -> Self {
        Self { edition: Edition::Original, luxury }
    }

    pub const fn single(luxury: usize) -> Self {
        Self { edition: Edition::Single, luxury }
    }

    pub const fn double(luxury: usize) -> Self {
        Self { edition: Edition::Double, luxury }
    }

    fn block_length(self) -> usize {
        if self.edition == Edition::Double { LAG / 2 } else { LAG }
    }

    /// The state without its borrow.
    fn seed_words(self, seed: u64) -> Vec<u128> {
        match self.edition {
            Edition::Original => congruential_words(if seed == 0 { 314_159_265 } else { seed }),
            Edition::Single => shift_register_words(seed.max(1) as u32, 0),
            Edition::Double => shift_register_words((seed.max(1) as i32).unsigned_abs(), 1),
        }
    }
}

/// James's seeding: x ← 40014·x mod 2147483563 by Schrage's method, newest word first.
/// A seed is signed and not reduced first, as in GSL.
fn congruential_words(seed: u64) -> Vec<u128> {
    let mut x = seed as i64;
    let mut words = vec![0; LAG];
    for word in words.iter_mut().rev() {
        x = 40014 * (x % 53668) - 12211 * (x / 53668);
        if x < 0 {
            x += 2_147_483_563;
        }
        *word = (x as u32 & WORD_MASK).into();
    }
    words
}

/// Lüscher's seeding: the bits b[n] = b[n−13] ⊕ b[n−31], which start with the seed's lowest 31.
fn shift_register_words(mut register: u32, flip: u32) -> Vec<u128> {
    register &= u32::MAX >> 1;
    let mut bit = || {
        let oldest = register & 1;
        register = register >> 1 | (oldest ^ (register >> 18 & 1)) << 30;
        u128::from(oldest ^ flip)
    };
    (0..LAG / 2).map(|_| (0..2 * WORD_BITS).fold(0, |word, _| word << 1 | bit())).collect()
}

impl Algorithm for Ranlux {
    fn facts(&self) -> Facts {
        let power = |words: usize| BigUint::from(1u8) << (words * WORD_BITS);
        let steps = (power(LAG) - power(SHORT_LAG)) / 48u8;
        let blocks = &steps / steps.gcd(&self.luxury.into());
        Facts {
            family: Family::Carry,
            year: Some(if self.edition == Edition::Original { 1994 } else { 1997 }),
            period: Some(blocks * self.block_length()),
            state_bits: (LAG * WORD_BITS + 1) as u32,
            skip: SkipKind::ModularPower,
            linear: true,
            flaws: match self.edition {
                Edition::Double => "None known in its outputs; only 2^31 seeds differ.",
                _ if self.luxury < 389 => {
                    "Only 24 bits, and too few discards to decorrelate them all."
                }
                _ => "Only 24 bits in an output, which is coarse for a long run.",
            },
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(if self.edition == Edition::Double { 1 << 32 } else { 1 << WORD_BITS })
    }

    fn seed(&self, seed: u64) -> Start {
        let remapped = self.seed_words(seed).iter().all(|&word| word == 0);
        let mut words = self.seed_words(if remapped { 1 } else { seed });
        words.push(0);
        Start { words, remapped }
    }

    fn layout(&self) -> Vec<Component> {
        let joined = if self.edition == Edition::Original { 1 } else { 2 };
        vec![
            Component {
                words: LAG / joined,
                modulus: 1 << (joined * WORD_BITS),
                may_be_zero: true,
            },
            Component { words: 1, modulus: 2, may_be_zero: true },
        ]
    }

    fn words_in_order(&self) -> &'static str {
        "words, oldest first and then the carry"
    }

    fn sticks(&self, state: &[u128]) -> bool {
        let (words, borrow) = (&state[..state.len() - 1], state[state.len() - 1]);
        let stuck = borrow * (self.layout()[0].modulus - 1);
        words.iter().all(|&word| word == stuck)
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        let borrow = state[state.len() - 1] == 1;
        let half = |at: usize| (state[at / 2] >> (at % 2 * WORD_BITS)) as u32 & WORD_MASK;
        let (words, discarded) = match self.edition {
            Edition::Original => (std::array::from_fn(|at| state[at] as u32), 0),
            _ => (std::array::from_fn(half), self.luxury - LAG),
        };
        Box::new(RanluxStream {
            ranlux: *self,
            multiplier: POWERS.advance(Number::STEP, self.luxury - 1),
            next: POWERS.advance(Number::of_state(&words, borrow), discarded),
            block: [0; LAG],
            used: self.block_length(),
        })
    }
}

#[derive(Clone)]
struct RanluxStream {
    ranlux: Ranlux,
    /// It leads from one block to the next.
    multiplier: Number,
    /// The LCG's state at the start of the next block.
    next: Number,
    block: Words,
    used: usize,
}

impl RanluxStream {
    fn refill(&mut self) {
        self.block = self.next.next_words();
        self.next = self.next.times(&self.multiplier);
        self.used = 0;
        if self.ranlux.edition == Edition::Double {
            for at in 0..LAG / 2 {
                self.block[at] = self.block[2 * at + 1] << 8 | self.block[2 * at] >> 16;
            }
        }
    }

    fn generate<Out: From<u32>>(&mut self, mut out: &mut [Out]) {
        let length = self.ranlux.block_length();
        while !out.is_empty() {
            if self.used == length {
                self.refill();
            }
            self.used += super::hand_out(&self.block[self.used..length], &mut out);
        }
    }
}

impl Stream for RanluxStream {
    fn fill(&mut self, out: &mut [u64]) {
        self.generate(out);
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        self.generate(out);
    }

    fn skip(&mut self, outputs: u128) {
        let length = self.ranlux.block_length();
        let Some(beyond) = outputs.checked_sub((length - self.used) as u128) else {
            self.used += outputs as usize;
            return;
        };
        let (blocks, within) = beyond.div_rem(&(length as u128));
        if blocks < 4 {
            (0..blocks).for_each(|_| self.next = self.next.times(&self.multiplier));
        } else {
            self.next = POWERS.advance(self.next, BigUint::from(blocks) * self.ranlux.luxury);
        }
        self.refill();
        self.used = within as usize;
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
