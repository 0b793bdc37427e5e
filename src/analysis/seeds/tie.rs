//! The shortest linear relation between two streams of one recurrence.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::rng::{Combined, Lcg, Mrg, Recurrence};

/// p·x + q·y ≡ constant / m (mod 1), for every point.
pub struct Tie {
    p: BigInt,
    q: BigInt,
    constant: BigInt,
    /// How far a point may stray, if the relation is not exact.
    pub slack: Option<f64>,
}

impl Tie {
    pub fn find(recurrence: &Recurrence, x: &[u128], y: &[u128]) -> Option<Self> {
        match recurrence {
            Recurrence::Lcg(lcg) => Some(Self::of_lcg(*lcg, x[0] as u64, y[0] as u64)),
            Recurrence::Mrg(mrg) => {
                let mut relations = Relations::all();
                relations.require_of_mrg(mrg, x, y);
                let tie = relations.shortest();
                // Proportional states always have a relation this short; longer ones say nothing.
                (&tie.p * &tie.p + &tie.q * &tie.q <= BigInt::from(mrg.modulus) * 2
                    && !tie.is_trivial(mrg.modulus))
                .then_some(tie)
            }
            Recurrence::Combined(combined) => Self::of_combined(combined, x, y),
        }
    }

    fn of_lcg(lcg: Lcg, x: u64, y: u64) -> Self {
        let (x, y) = (lcg.step(x), lcg.step(y));
        // With an increment, it is the differences between outputs that are multiplied by a.
        let multiplied = |word: u64| match lcg.c {
            0 => BigInt::from(word),
            _ => BigInt::from(lcg.step(word)) - word,
        };
        let mut relations = Relations::all();
        relations.require([multiplied(x), multiplied(y)], lcg.m);
        let tie = relations.shortest();
        let constant = (&tie.p * x + &tie.q * y).mod_floor(&lcg.m.into());
        Self { constant, ..tie }
    }

    /// A relation that both components obey reaches the output blurred by the gap between their
    /// moduli. With large factors the blur covers the whole square, and nothing is left to warn of.
    fn of_combined(combined: &Combined, x: &[u128], y: &[u128]) -> Option<Self> {
        let [first, second] = &combined.components;
        let split = first.order();
        let mut relations = Relations::all();
        relations.require_of_mrg(first, &x[..split], &y[..split]);
        relations.require_of_mrg(second, &x[split..], &y[split..]);
        let tie = relations.shortest();
        let (p, q) = (tie.p.to_f64()?, tie.q.to_f64()?);
        let reach = if q < 0.0 { p.max(-q) } else { p + q };
        let slack = reach * (first.modulus - second.modulus + 2) as f64 / first.modulus as f64;
        (slack < 0.5).then_some(Self { slack: Some(slack), ..tie })
    }

    fn is_trivial(&self, modulus: u64) -> bool {
        (&self.p % modulus).is_zero() && (&self.q % modulus).is_zero()
    }

    pub fn lines(&self) -> BigInt {
        let only_touches_a_corner =
            self.constant.is_zero() && self.q.is_negative() && self.slack.is_none();
        let ends = u8::from(self.slack.is_some());
        &self.p + self.q.abs() + ends - u8::from(only_touches_a_corner)
    }

    pub fn equation(&self, modulus: u128) -> String {
        let term = |factor: &BigInt, axis: &str| match factor.abs() {
            size if size.is_zero() => None,
            size if size.is_one() => Some(axis.to_owned()),
            size => Some(format!("{size}·{axis}")),
        };
        let terms: Vec<_> = term(&self.p, "x").into_iter().chain(term(&self.q, "y")).collect();
        let left = terms.join(if self.q.is_negative() { " − " } else { " + " });
        if self.constant.is_zero() {
            format!("{left} ≡ 0 (mod 1)")
        } else {
            format!("{left} ≡ {}/{modulus} (mod 1)", self.constant)
        }
    }
}

type Vector = [BigInt; 2];

fn dot(u: &Vector, v: &Vector) -> BigInt {
    &u[0] * &v[0] + &u[1] * &v[1]
}

fn minus(u: &Vector, times: &BigInt, v: &Vector) -> Vector {
    [&u[0] - times * &v[0], &u[1] - times * &v[1]]
}

/// A basis of the lattice of pairs (p, q) that meet every requirement so far.
struct Relations([Vector; 2]);

impl Relations {
    fn all() -> Self {
        Self([[1.into(), 0.into()], [0.into(), 1.into()]])
    }

    /// Keeps the pairs with p·x + q·y ≡ 0.
    fn require(&mut self, words: Vector, modulus: u128) {
        let modulus = BigInt::from(modulus);
        let residue = |vector: &Vector| dot(vector, &words).mod_floor(&modulus);
        let [u, v] = &mut self.0;
        // Euclid's algorithm on the residues leaves only u with one.
        while !residue(v).is_zero() {
            *u = minus(u, &(residue(u) / residue(v)), v);
            std::mem::swap(u, v);
        }
        let times = &modulus / residue(u).gcd(&modulus);
        *u = [&u[0] * &times, &u[1] * &times];
    }

    /// What holds for the first k outputs holds for all.
    fn require_of_mrg(&mut self, mrg: &Mrg, x: &[u128], y: &[u128]) {
        let jump = mrg.jump(mrg.order() as u128);
        let outputs = |state: &[u128]| {
            let mut words: Vec<_> = state.iter().map(|&word| word as u64).collect();
            jump.apply(&mut words);
            words
        };
        for (x, y) in outputs(x).into_iter().zip(outputs(y)) {
            self.require([x.into(), y.into()], mrg.modulus.into());
        }
    }

    /// By Lagrange's reduction; the first nonzero factor comes out positive.
    fn shortest(self) -> Tie {
        let [mut u, mut v] = self.0;
        loop {
            let norm = dot(&u, &u);
            let nearest = (dot(&u, &v) * 2u8 + &norm).div_floor(&(&norm * 2u8));
            v = minus(&v, &nearest, &u);
            if dot(&v, &v) >= norm {
                break;
            }
            std::mem::swap(&mut u, &mut v);
        }
        let [p, q] = if u < Vector::default() { u.map(|factor| -factor) } else { u };
        Tie { p, q, constant: BigInt::ZERO, slack: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::splitmix::SplitMix64;
    use crate::rng::{Generator, Seeding, table};

    #[test]
    fn a_claimed_relation_holds_on_the_outputs() {
        let mut random = SplitMix64::new(6);
        let specs = table().iter().map(|entry| entry.example);
        for spec in specs.chain(["lcg:6,3,1000", "mrg:1000,6,0,15"]) {
            let generator = Generator::parse(spec).unwrap();
            let Some(recurrence) = generator.recurrence() else { continue };
            let modulus = BigInt::from(generator.scale().modulus());
            for shift in [0, 20, 40, 50, 55, 60] {
                let seedings = [(); 2].map(|()| Seeding::Seed(random.word() >> shift));
                let [x, y] =
                    seedings.each_ref().map(|seeding| generator.start(seeding).unwrap().words);
                let Some(tie) = Tie::find(&recurrence, &x, &y) else {
                    let blurred = spec.starts_with("mrg32k3a") && shift < 50;
                    assert!(blurred || ["mrg5", "cmrg"].contains(&spec), "{spec}");
                    continue;
                };
                let [xs, ys] = seedings.map(|seeding| {
                    let mut outputs = [0; 500];
                    generator.open(&seeding).unwrap().fill(&mut outputs);
                    outputs
                });
                for (x, y) in xs.into_iter().zip(ys) {
                    let rest = (&tie.p * x + &tie.q * y - &tie.constant).mod_floor(&modulus);
                    let distance = (&modulus - &rest).min(rest).to_f64().unwrap();
                    assert!(
                        distance <= tie.slack.unwrap_or(0.0) * modulus.to_f64().unwrap(),
                        "{spec}"
                    );
                }
            }
        }
    }
}
