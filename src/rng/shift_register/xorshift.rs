//! Marsaglia's xorshift (2003), and the scrambled descendants by Vigna and Blackman.

use std::sync::{LazyLock, OnceLock};

use super::full_period_facts;
use super::gf2::minimal_polynomial;
use super::modulus::Modulus;
use super::register::{self, Register};
use super::window::{self, Window};
use crate::base::splitmix::SplitMix64;
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::{Facts, Scale, Start, Stream};

#[derive(Clone, Copy)]
pub enum Xorshift {
    Plain32,
    Plus128,
    Star1024,
    Xoshiro256,
}

impl Xorshift {
    fn words(self) -> usize {
        match self {
            Self::Plain32 => 1,
            Self::Plus128 => 2,
            Self::Star1024 => 16,
            Self::Xoshiro256 => 4,
        }
    }

    fn word_bits(self) -> u32 {
        if matches!(self, Self::Plain32) { 32 } else { 64 }
    }
}

impl Algorithm for Xorshift {
    fn facts(&self) -> Facts {
        let (year, flaws) = match self {
            Self::Plain32 => {
                (2003, "Short period; fails tests of matrix rank and linear complexity.")
            }
            Self::Plus128 => {
                (2014, "Its lowest bits are linear; triples of outputs favour a few planes.")
            }
            Self::Star1024 => (2014, "Its two lowest bits fail tests of linear complexity."),
            Self::Xoshiro256 => {
                (2019, "No known test failure; slow to leave a state of mostly zeros.")
            }
        };
        full_period_facts(self.words() as u32 * self.word_bits(), year, flaws)
    }

    fn scale(&self) -> Scale {
        Scale::new(1 << self.word_bits())
    }

    fn seed(&self, seed: u64) -> Start {
        if matches!(self, Self::Plain32) {
            return Start { words: vec![(seed as u32).max(1).into()], remapped: seed as u32 == 0 };
        }
        // SplitMix64 never gives two zeros in a row.
        let mut spreader = SplitMix64::new(seed);
        let mut words: Vec<_> = (0..self.words()).map(|_| spreader.word().into()).collect();
        if matches!(self, Self::Star1024) {
            // The paper's ring starts with its newest word.
            words.rotate_left(1);
        }
        Start { words, remapped: false }
    }

    fn layout(&self) -> Vec<Component> {
        vec![Component { words: self.words(), modulus: 1 << self.word_bits(), may_be_zero: false }]
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        match self {
            Self::Plain32 => register::open::<Plain32, 1>(state),
            Self::Plus128 => register::open::<Plus128, 2>(state),
            Self::Star1024 => window::open::<Star1024>(state.iter().map(|&word| word as u64)),
            Self::Xoshiro256 => register::open::<Xoshiro256, 4>(state),
        }
    }
}

#[derive(Clone, Copy)]
struct Plain32;

impl Register<1> for Plain32 {
    type Word = u32;

    #[inline(always)]
    fn step([x]: &mut [u32; 1]) -> u32 {
        *x ^= *x << 13;
        *x ^= *x >> 17;
        *x ^= *x << 5;
        *x
    }

    fn polynomial() -> &'static OnceLock<Modulus> {
        static FOUND: OnceLock<Modulus> = OnceLock::new();
        &FOUND
    }
}

/// The word that follows a sequence, from its oldest and newest words and three shifts.
#[inline(always)]
fn successor(oldest: u64, newest: u64, [a, b, c]: [u32; 3]) -> u64 {
    let mixed = oldest ^ (oldest << a);
    mixed ^ (mixed >> b) ^ newest ^ (newest >> c)
}

#[derive(Clone, Copy)]
struct Plus128;

impl Register<2> for Plus128 {
    type Word = u64;

    #[inline(always)]
    fn step(state: &mut [u64; 2]) -> u64 {
        let [oldest, newest] = *state;
        *state = [newest, successor(oldest, newest, [23, 18, 5])];
        oldest.wrapping_add(newest)
    }

    fn polynomial() -> &'static OnceLock<Modulus> {
        static FOUND: OnceLock<Modulus> = OnceLock::new();
        &FOUND
    }
}

#[derive(Clone, Copy)]
struct Xoshiro256;

impl Register<4> for Xoshiro256 {
    type Word = u64;

    #[inline(always)]
    fn step(state: &mut [u64; 4]) -> u64 {
        let [a, b, c, d] = *state;
        *state = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    }

    fn polynomial() -> &'static OnceLock<Modulus> {
        static FOUND: OnceLock<Modulus> = OnceLock::new();
        &FOUND
    }
}

#[derive(Clone, Copy)]
struct Star1024;

impl Window for Star1024 {
    type Element = u64;
    const LENGTH: usize = 16;
    const ROOM: usize = 1024;
    const SHORT_SKIP: u128 = 1 << 17;

    #[inline(always)]
    fn extend<Out>(run: &mut [u64], out: &mut [Out], emit: impl Fn(u64) -> Out) {
        let run = &mut run[..Self::LENGTH + out.len()];
        let mut newest = run[Self::LENGTH - 1];
        for (at, out) in out.iter_mut().enumerate() {
            newest = successor(run[at], newest, [31, 11, 30]);
            run[at + Self::LENGTH] = newest;
            *out = emit(newest);
        }
    }

    #[inline(always)]
    fn output(word: u64) -> u64 {
        word.wrapping_mul(1_181_783_497_276_652_981)
    }

    fn characteristic() -> Vec<usize> {
        static FOUND: LazyLock<Vec<usize>> = LazyLock::new(|| {
            let mut bits = [false; 2 * 1024];
            let mut run = vec![1; Star1024::LENGTH + bits.len()];
            Star1024::extend(&mut run, &mut bits, |word| word & 1 == 1);
            minimal_polynomial(bits.into_iter())
        });
        FOUND.clone()
    }
}
