//! The inner loops of a multiple recursive generator.

use crate::rng::Mrg;
use crate::rng::modular::{Fractions, Multiplier, remainder};

#[derive(Clone, Debug)]
pub enum Kernel {
    /// One multiplication a term, where the modulus allows it.
    Narrow(Narrow),
    Wide(Vec<Term<Multiplier>>),
}

#[derive(Clone, Copy, Debug)]
pub struct Term<Weight> {
    lag: usize,
    weight: Weight,
}

#[derive(Clone, Debug)]
pub struct Narrow {
    modulus: u64,
    bias: u64,
    /// The weight of x[n−1], which stays in a register because every step waits for it.
    newest: u64,
    older: Vec<Term<u64>>,
}

impl Kernel {
    pub fn new(mrg: &Mrg) -> Self {
        match Fractions::new(&mrg.coefficients, 0, mrg.modulus) {
            Some(Fractions { weights, bias }) => Self::Narrow(Narrow {
                modulus: mrg.modulus,
                bias,
                newest: weights[0],
                older: nonzero_terms(&weights).filter(|term| term.lag > 1).collect(),
            }),
            None => {
                let prepare = |Term { lag, weight }| Term {
                    lag,
                    weight: Multiplier::new(weight, mrg.modulus),
                };
                // The newest word is ready last, so its term goes last.
                Self::Wide(nonzero_terms(&mrg.coefficients).rev().map(prepare).collect())
            }
        }
    }

    /// Continues the sequence from the first `order` words of `run` to its end.
    pub fn extend(&self, run: &mut [u64], order: usize) {
        match self {
            // Arrays of known length unroll.
            Self::Narrow(narrow) => match narrow.older[..] {
                [only] => narrow.extend(run, order, &[only]),
                [first, second] => narrow.extend(run, order, &[first, second]),
                _ => narrow.extend(run, order, &narrow.older),
            },
            Self::Wide(terms) => {
                for next in order..run.len() {
                    run[next] = terms
                        .iter()
                        .fold(0, |sum, term| term.weight.mul_add(run[next - term.lag], sum));
                }
            }
        }
    }
}

impl Narrow {
    #[inline(always)]
    fn extend(&self, run: &mut [u64], order: usize, older: &[Term<u64>]) {
        let mut word = run[order - 1];
        for next in order..run.len() {
            let sum = older.iter().fold(self.bias, |sum, term| {
                sum.wrapping_add(term.weight.wrapping_mul(run[next - term.lag]))
            });
            word = remainder(sum.wrapping_add(self.newest.wrapping_mul(word)), self.modulus);
            run[next] = word;
        }
    }
}

fn nonzero_terms(weights: &[u64]) -> impl DoubleEndedIterator<Item = Term<u64>> {
    let terms = weights.iter().enumerate().map(|(at, &weight)| Term { lag: at + 1, weight });
    terms.filter(|term| term.weight != 0)
}
