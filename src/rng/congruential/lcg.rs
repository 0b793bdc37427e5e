//! Linear congruential generators: x ← a·x + c mod m.

use std::sync::Arc;

use super::strided::preceded;
use super::vector::{Plain, Single, Wrapping, vectored};
use crate::base::error::{Error, Result};
use crate::base::number::parse_whole;
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::facts::{Reputation, word_bits};
use crate::rng::modular::{Fractions, Multiplier, remainder};
use crate::rng::{Facts, Family, Mrg, Recurrence, Scale, SkipKind, Start, Stream};

const MERSENNE_31: u128 = (1 << 31) - 1;

pub const MINSTD: LcgAlgorithm = published(
    48271,
    0,
    MERSENNE_31,
    MERSENNE_31 - 1,
    Reputation::since(
        1993,
        "Its period runs out in seconds, and its points lie on a coarse lattice.",
    ),
);
pub const MINSTD0: LcgAlgorithm = published(
    16807,
    0,
    MERSENNE_31,
    MERSENNE_31 - 1,
    Reputation::since(
        1969,
        "Its period runs out in seconds, and a tiny output is followed by a small one.",
    ),
);
pub const BSD: LcgAlgorithm = published(
    1_103_515_245,
    12345,
    1 << 31,
    1 << 31,
    Reputation::undated("Its period runs out in seconds, and its lowest bit alternates."),
);
pub const RANDU: LcgAlgorithm =
    published(65539, 0, 1 << 31, 1 << 29, Reputation::undated("All its triples lie on 15 planes."));
pub const VAX: LcgAlgorithm = published(
    69069,
    1,
    1 << 32,
    1 << 32,
    Reputation::since(1972, "Its period runs out in seconds, and its lowest bit alternates."),
);
pub const AHRENS: LcgAlgorithm = published(
    663_608_941,
    0,
    1 << 32,
    1 << 30,
    Reputation::undated("Its period runs out in seconds, and its two lowest bits never change."),
);
pub const RANF: LcgAlgorithm = published(
    44_485_709_377_909,
    0,
    1 << 48,
    1 << 46,
    Reputation::undated("Its low bits have short periods, and the lowest two never change."),
);
pub const LCG64: LcgAlgorithm = published(
    2_862_933_555_777_941_757,
    3_037_000_493,
    1 << 64,
    1 << 64,
    Reputation::undated(
        "Its low bits have short periods, and outputs a power of two apart are related.",
    ),
);

/// The map x ↦ a·x + c mod m, with a and c below m, and m at most 2^64.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lcg {
    pub a: u64,
    pub c: u64,
    pub m: u128,
}

impl Lcg {
    pub fn step(self, x: u64) -> u64 {
        let value = u128::from(self.a) * u128::from(x) + u128::from(self.c);
        if self.m.is_power_of_two() {
            (value & (self.m - 1)) as u64
        } else {
            (value % self.m) as u64
        }
    }

    /// The map that takes `steps` steps at once.
    pub fn jump(self, mut steps: u128) -> Self {
        let mut total = Self { a: 1, c: 0, ..self };
        let mut power = self;
        while steps > 0 {
            if steps & 1 == 1 {
                total = power.after(total);
            }
            power = power.after(power);
            steps >>= 1;
        }
        total
    }

    pub(super) fn after(self, first: Self) -> Self {
        Self { a: Self { c: 0, ..self }.step(first.a), c: self.step(first.c), m: self.m }
    }
}

pub struct LcgAlgorithm {
    lcg: Lcg,
    /// None for a user's constants.
    period: Option<u128>,
    reputation: Reputation,
}

const fn published(a: u64, c: u64, m: u128, period: u128, reputation: Reputation) -> LcgAlgorithm {
    LcgAlgorithm { lcg: Lcg { a, c, m }, period: Some(period), reputation }
}

pub fn parse(constants: &[&str]) -> Result<Arc<dyn Algorithm>> {
    let [a, c, m] = constants else {
        return Err(Error::input(format!("it takes 3 constants, but got {}", constants.len())));
    };
    let (a, c, m) = (parse_whole(a)?, parse_whole(c)?, parse_whole(m)?);
    if !(2..=1 << 64).contains(&m) {
        return Err(Error::input("the modulus M must be from 2 to 2^64"));
    }
    Ok(Arc::new(LcgAlgorithm {
        lcg: Lcg { a: (a % m) as u64, c: (c % m) as u64, m },
        period: None,
        reputation: Reputation::UNKNOWN,
    }))
}

impl Algorithm for LcgAlgorithm {
    fn facts(&self) -> Facts {
        Facts {
            family: Family::Lcg,
            year: self.reputation.year,
            period: self.period.map(Into::into),
            state_bits: word_bits(self.lcg.m),
            skip: SkipKind::ModularPower,
            linear: true,
            flaws: self.reputation.flaws,
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(self.lcg.m)
    }

    fn seed(&self, seed: u64) -> Start {
        let word = u128::from(seed) % self.lcg.m;
        let remapped = word == 0 && self.lcg.c == 0;
        Start { words: vec![if remapped { 1 } else { word }], remapped }
    }

    fn layout(&self) -> Vec<Component> {
        vec![Component { words: 1, modulus: self.lcg.m, may_be_zero: self.lcg.c != 0 }]
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        open_lcg(self.lcg, state[0] as u64)
    }

    fn leapfrog(&self, state: &[u128], first: u64, stride: u64) -> Option<Box<dyn Stream>> {
        let head = self.lcg.jump(u128::from(first) + 1).step(state[0] as u64);
        Some(preceded(vec![head], open_lcg(self.lcg.jump(stride.into()), head)))
    }

    fn variant(&self, state: &[u128], index: u64) -> Option<Box<dyn Stream>> {
        let start = state[0] as u64;
        Some(open_lcg(self.lcg.variant(start, index), start))
    }

    fn recurrence(&self) -> Option<Recurrence> {
        Some(Recurrence::Lcg(self.lcg))
    }

    fn constants(&self) -> Option<String> {
        let Lcg { a, c, m } = self.lcg;
        self.period.is_none().then(|| format!("{a},{c},{m}"))
    }
}

fn open_lcg(lcg: Lcg, state: u64) -> Box<dyn Stream> {
    let leaps: [Lcg; LANES] = std::array::from_fn(|lane| lcg.jump(lane as u128 + 1));
    if lcg.m.is_power_of_two() {
        let mask = (lcg.m - 1) as u64;
        return LcgStream::boxed(lcg, state, leaps, move |leap, x| {
            leap.a.wrapping_mul(x).wrapping_add(leap.c) & mask
        });
    }
    let modulus = lcg.m as u64;
    if modulus < 1 << 32 {
        let leaps = leaps.map(|leap| {
            let fractions =
                Fractions::new(&[leap.a], leap.c, modulus).expect("one term below 2^32 is exact");
            (fractions.weights[0], fractions.bias)
        });
        return LcgStream::boxed(lcg, state, leaps, move |(weight, bias), x| {
            remainder(weight.wrapping_mul(x).wrapping_add(bias), modulus)
        });
    }
    let leaps = leaps.map(|leap| (Multiplier::new(leap.a, modulus), leap.c));
    LcgStream::boxed(lcg, state, leaps, |(a, c), x| a.mul_add(x, c))
}

/// This many outputs come from one state, so their multiplications need not wait for each other.
const LANES: usize = 8;

#[derive(Clone)]
struct LcgStream<Leap, Apply> {
    lcg: Lcg,
    state: u64,
    /// The maps for 1 to `LANES` steps, in the form that suits the modulus.
    leaps: [Leap; LANES],
    apply: Apply,
}

impl<Leap, Apply> LcgStream<Leap, Apply>
where
    Leap: Copy + Send + 'static,
    Apply: Fn(Leap, u64) -> u64 + Copy + Send + 'static,
{
    fn boxed(lcg: Lcg, state: u64, leaps: [Leap; LANES], apply: Apply) -> Box<dyn Stream> {
        let plain = Self { lcg, state, leaps, apply };
        if lcg.m.is_power_of_two() {
            vectored(plain, move || Wrapping::new(lcg))
        } else if lcg.m < 1 << 63 {
            let mrg = move || Mrg { modulus: lcg.m as u64, coefficients: vec![lcg.a] };
            vectored(plain, move || Single::new(&mrg(), lcg.c))
        } else {
            Box::new(plain)
        }
    }
}

impl<Leap, Apply> Plain for LcgStream<Leap, Apply>
where
    Self: Stream + Clone + 'static,
{
    fn state(&mut self) -> &mut [u64] {
        std::slice::from_mut(&mut self.state)
    }
}

impl<Leap, Apply> Stream for LcgStream<Leap, Apply>
where
    Leap: Copy + Send + 'static,
    Apply: Fn(Leap, u64) -> u64 + Copy + Send + 'static,
{
    fn fill(&mut self, out: &mut [u64]) {
        let (mut state, apply) = (self.state, self.apply);
        let (rounds, rest) = out.as_chunks_mut::<LANES>();
        for round in rounds {
            for (word, &leap) in round.iter_mut().zip(&self.leaps) {
                *word = apply(leap, state);
            }
            state = round[LANES - 1];
        }
        for (word, &leap) in rest.iter_mut().zip(&self.leaps) {
            *word = apply(leap, state);
        }
        self.state = rest.last().copied().unwrap_or(state);
    }

    fn skip(&mut self, outputs: u128) {
        if outputs <= LANES as u128 {
            self.fill(&mut [0; LANES][..outputs as usize]);
        } else {
            self.state = self.lcg.jump(outputs).step(self.state);
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
