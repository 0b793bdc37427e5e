//! CMWC4096 (Marsaglia, 2003): t = a·x[n−r] + c, c ← ⌊t/b⌋ and x[n] = b − 1 − t mod b.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::cmwc_residue::{BASE, LAG, MULTIPLIER, Number};
use super::powers::{Powers, RADIX};
use crate::base::splitmix::SplitMix64;
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::{Facts, Family, Scale, SkipKind, Start, Stream};

const SEED_CARRY: u128 = 362_436;
/// Marsaglia's bound on the first carry.
const CARRY_LIMIT: u128 = 809_430_660;
/// Below this many laps of r outputs, stepping is quicker than a product.
const SHORT_SKIP: u128 = 128;

static POWERS: LazyLock<Powers<Number>> = LazyLock::new(|| Powers::of(Number::lap()));
static PERIOD: LazyLock<BigUint> =
    LazyLock::new(|| BigUint::from(BASE).pow(LAG as u32) * MULTIPLIER);

pub struct Cmwc4096;

impl Algorithm for Cmwc4096 {
    fn facts(&self) -> Facts {
        Facts {
            family: Family::Carry,
            year: Some(2003),
            period: Some(PERIOD.clone()),
            state_bits: 32 * (LAG as u32 + 1),
            skip: SkipKind::ModularPower,
            linear: true,
            flaws: "Outputs 4096 apart are tied by a small multiplier; the state fills 16 KiB.",
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(BASE.into())
    }

    fn seed(&self, seed: u64) -> Start {
        let mut mixer = SplitMix64::new(seed);
        let words = (0..LAG).map(|_| ((mixer.word() >> 32) % BASE).into());
        Start { words: words.chain([SEED_CARRY]).collect(), remapped: false }
    }

    fn layout(&self) -> Vec<Component> {
        vec![
            Component { words: LAG, modulus: BASE.into(), may_be_zero: true },
            Component { words: 1, modulus: CARRY_LIMIT, may_be_zero: true },
        ]
    }

    fn words_in_order(&self) -> &'static str {
        "words, oldest first and then the carry"
    }

    fn sticks(&self, state: &[u128]) -> bool {
        let CmwcStream { words, carry, .. } = CmwcStream::new(state);
        Number::of_state(&words, carry).is_zero()
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        Box::new(CmwcStream::new(state))
    }
}

#[derive(Clone)]
struct CmwcStream {
    /// The latest lap of r outputs, of which `used` are handed out.
    words: Vec<u32>,
    carry: u32,
    used: usize,
}

impl CmwcStream {
    fn new(state: &[u128]) -> Self {
        let words = state[..LAG].iter().map(|&word| word as u32).collect();
        Self { words, carry: state[LAG] as u32, used: LAG }
    }

    fn refill(&mut self) {
        let mut carry = u64::from(self.carry);
        for word in &mut self.words {
            // As 2^32 is b + 1, the product is high·b + (high + low).
            let product = MULTIPLIER * u64::from(*word);
            let high = product >> 32;
            let rest = high + (product & BASE) + carry;
            let over = u64::from(rest >= BASE);
            carry = high + over;
            *word = (BASE as u32 - 1).wrapping_sub((rest + over) as u32);
        }
        (self.carry, self.used) = (carry as u32, 0);
    }

    fn generate<Out: From<u32>>(&mut self, mut out: &mut [Out]) {
        while !out.is_empty() {
            if self.used == LAG {
                self.refill();
            }
            self.used += super::hand_out(&self.words[self.used..], &mut out);
        }
    }
}

impl Stream for CmwcStream {
    fn fill(&mut self, out: &mut [u64]) {
        self.generate(out);
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        self.generate(out);
    }

    fn skip(&mut self, outputs: u128) {
        let used = self.used + (outputs % LAG as u128) as usize;
        let laps = outputs / LAG as u128 + (used / LAG) as u128;
        let stepped = if laps < SHORT_SKIP { laps } else { laps % RADIX as u128 };
        if stepped < laps {
            let number = Number::of_state(&self.words, self.carry);
            (self.words, self.carry) = POWERS.advance(number, laps - stepped).into_state();
        }
        (0..stepped).for_each(|_| self.refill());
        self.used = used % LAG;
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
