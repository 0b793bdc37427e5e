//! L'Ecuyer's combinations of two multiple recursive generators of order 3.

use num_integer::Integer;

use super::mrg::{SHORT_SKIP, SeedRule};
use super::strided::strided_pair;
use super::vector::{Pair, Plain, vectored};
use crate::rng::algorithm::{Algorithm, Component};
use crate::rng::facts::Reputation;
use crate::rng::modular::{Fractions, remainder, subtract};
use crate::rng::{Facts, Family, Mrg, Recurrence, Scale, SkipKind, Start, Stream};

pub(super) const ORDER: usize = 3;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Combined {
    /// p, then q, whose modulus is the smaller.
    pub components: [Mrg; 2],
    pub combination: Combination,
}

/// How the output comes from p and q, modulo p's modulus m1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Combination {
    Sum,
    Difference,
    /// The difference with m1 in place of 0, so that no uniform is 0.
    NonzeroDifference,
}

pub struct CombinedAlgorithm {
    combined: Combined,
    seed_rule: SeedRule,
    reputation: Reputation,
}

pub fn mrg32k3a() -> CombinedAlgorithm {
    CombinedAlgorithm {
        combined: Combined {
            components: [
                Mrg::new((1 << 32) - 209, &[0, 1_403_580, -810_728]),
                Mrg::new((1 << 32) - 22853, &[527_612, 0, -1_370_589]),
            ],
            combination: Combination::NonzeroDifference,
        },
        seed_rule: SeedRule::Repeat,
        reputation: Reputation::since(
            1999,
            "None that matters in one stream; small seeds give related streams.",
        ),
    }
}

pub fn mrg32k3a_sum() -> CombinedAlgorithm {
    let mut algorithm = mrg32k3a();
    algorithm.combined.combination = Combination::Sum;
    algorithm.reputation = Reputation::undated(
        "Not the published mrg32k3a: it adds the components, and can output 0.",
    );
    algorithm
}

pub fn cmrg() -> CombinedAlgorithm {
    CombinedAlgorithm {
        combined: Combined {
            components: [
                Mrg::new((1 << 31) - 1, &[0, 63308, -183_326]),
                Mrg::new(2_145_483_479, &[86098, 0, -539_608]),
            ],
            combination: Combination::Difference,
        },
        seed_rule: SeedRule::Gsl { dropped: 7 },
        reputation: Reputation::since(1996, "Its outputs have only 31 bits; mrg32k3a succeeds it."),
    }
}

impl Algorithm for CombinedAlgorithm {
    fn facts(&self) -> Facts {
        let [p, q] = &self.combined.components;
        Facts {
            family: Family::CombinedMrg,
            year: self.reputation.year,
            period: Some(p.full_period().lcm(&q.full_period())),
            state_bits: p.state_bits() + q.state_bits(),
            skip: SkipKind::Polynomial,
            linear: true,
            flaws: self.reputation.flaws,
        }
    }

    fn scale(&self) -> Scale {
        let reaches_modulus = self.combined.combination == Combination::NonzeroDifference;
        Scale::new(u128::from(self.combined.components[0].modulus) + u128::from(reaches_modulus))
    }

    fn seed(&self, seed: u64) -> Start {
        self.seed_rule.start(seed, &self.combined.components)
    }

    fn layout(&self) -> Vec<Component> {
        self.combined.components.iter().map(Mrg::layout).collect()
    }

    fn open(&self, state: &[u128]) -> Box<dyn Stream> {
        let combined = self.combined.clone();
        let plain = CombinedStream {
            combined: combined.clone(),
            halves: combined.components.each_ref().map(Half::new),
            states: [0, ORDER].map(|first| std::array::from_fn(|at| state[first + at] as u64)),
        };
        vectored(plain, move || Pair::new(&combined))
    }

    fn leapfrog(&self, state: &[u128], first: u64, stride: u64) -> Option<Box<dyn Stream>> {
        Some(strided_pair(&self.combined, state, first, stride))
    }

    fn recurrence(&self) -> Option<Recurrence> {
        Some(Recurrence::Combined(self.combined.clone()))
    }
}

/// One component, small enough to live in registers.
#[derive(Clone, Copy)]
struct Half {
    modulus: u64,
    weights: [u64; ORDER],
    bias: u64,
}

impl Half {
    fn new(mrg: &Mrg) -> Self {
        let fractions = Fractions::new(&mrg.coefficients, 0, mrg.modulus)
            .expect("two terms below 2^32 are exact");
        Self {
            modulus: mrg.modulus,
            weights: std::array::from_fn(|at| fractions.weights[at]),
            bias: fractions.bias,
        }
    }

    /// Every published component has two terms: one at lag 3, and one at `LAG`.
    #[inline(always)]
    fn step<const LAG: usize>(&self, state: &mut [u64; ORDER]) -> u64 {
        let term = |lag: usize| self.weights[lag - 1].wrapping_mul(state[ORDER - lag]);
        let word =
            remainder(self.bias.wrapping_add(term(ORDER)).wrapping_add(term(LAG)), self.modulus);
        *state = [state[1], state[2], word];
        word
    }
}

#[derive(Clone)]
struct CombinedStream {
    combined: Combined,
    halves: [Half; 2],
    states: [[u64; ORDER]; 2],
}

impl Plain for CombinedStream {
    fn state(&mut self) -> &mut [u64] {
        self.states.as_flattened_mut()
    }
}

impl CombinedStream {
    #[inline(always)]
    fn fill_with(&mut self, out: &mut [u64], combine: impl Fn(u64, u64) -> u64) {
        let ([p, q], [mut p_state, mut q_state]) = (self.halves, self.states);
        for word in out {
            *word = combine(p.step::<2>(&mut p_state), q.step::<1>(&mut q_state));
        }
        self.states = [p_state, q_state];
    }
}

impl Stream for CombinedStream {
    fn fill(&mut self, out: &mut [u64]) {
        let m1 = self.halves[0].modulus;
        match self.combined.combination {
            Combination::Sum => self.fill_with(out, |p, q| subtract(p, m1 - q, m1)),
            Combination::Difference => self.fill_with(out, |p, q| subtract(p, q, m1)),
            Combination::NonzeroDifference => {
                self.fill_with(out, |p, q| subtract(p, q + 1, m1) + 1)
            }
        }
    }

    fn skip(&mut self, outputs: u128) {
        if outputs <= SHORT_SKIP as u128 {
            return self.fill(&mut [0; SHORT_SKIP][..outputs as usize]);
        }
        for (mrg, state) in self.combined.components.iter().zip(&mut self.states) {
            mrg.jump(outputs).apply(state);
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
