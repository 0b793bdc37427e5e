//! Seeds that spoil a good generator, alone or in pairs.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::period::{longest_period, period};
use crate::base::number::grouped;
use crate::rng::{Combined, Generator, Lcg, Mrg, Recurrence, Seeding};

/// The warning for a seed that was replaced, sticks, or is on a shortened cycle.
pub fn weak_seed(generator: &Generator, seeding: &Seeding) -> Option<String> {
    let name = generator.name();
    let (noun, subject) = match seeding {
        Seeding::Seed(seed) => ("seed", format!("seed {seed}")),
        Seeding::State(_) => ("state", "this state".to_owned()),
    };
    if let Seeding::Seed(seed) = seeding
        && let Some(flaw) = generator.seed_flaw(*seed)
    {
        return Some(format!("for {name}, {subject} {flaw}; choose another seed"));
    }
    if generator.start(seeding).ok()?.remapped {
        return Some(format!(
            "{subject} would start {name} from zeros, which never change, so 1 is used in their place; choose another seed"
        ));
    }
    let length = period(generator, seeding)?;
    let longest = longest_period(generator);
    if length.is_one() {
        let cure = if longest.is_some_and(|longest| longest.is_one()) {
            "every seed does, so choose other constants".to_owned()
        } else {
            format!("choose another {noun}")
        };
        return Some(format!(
            "{name} gives one number for ever, because {subject} leads to a fixed point; {cure}"
        ));
    }
    let longest = longest.filter(|longest| length < *longest)?;
    let cure = match generator.recurrence() {
        Some(Recurrence::Lcg(Lcg { c: 0, m, .. })) if m.is_power_of_two() => {
            format!("an odd {noun}")
        }
        Some(Recurrence::Lcg(Lcg { c: 0, m, .. })) => {
            format!("a {noun} that shares no factor with {m}")
        }
        Some(Recurrence::Mrg(mrg)) => format!("--state {}1", "0,".repeat(mrg.order() - 1)),
        _ => format!("another {noun}"),
    };
    Some(format!(
        "{name} repeats after {} outputs instead of {}, because {subject} is on a short cycle; choose {cure}",
        grouped(length),
        grouped(longest)
    ))
}

/// The warning for an x stream and a y stream that are tied to each other.
pub fn related_seeds(generator: &Generator, x: &Seeding, y: &Seeding) -> Option<String> {
    const CURE: &str = "leave out --seed-y and --state-y to draw both from one stream";
    let name = generator.name();
    let (x, y) = (generator.start(x).ok()?.words, generator.start(y).ok()?.words);
    if x == y {
        return Some(format!(
            "every point lies on the diagonal, because x and y start {name} from the same state; {CURE}"
        ));
    }
    let tie = Tie::find(&generator.recurrence()?, &x, &y)?;
    let lines = match tie.lines() {
        lines if lines.is_one() => "one line".to_owned(),
        lines => format!("at most {} lines", grouped(lines)),
    };
    let equation = tie.equation(generator.scale().modulus());
    let (place, accuracy) = match tie.slack {
        Some(slack) => ("near", format!(" to within {slack:.1e}")),
        None => ("on", String::new()),
    };
    Some(format!(
        "all points lie {place} {lines}, because these two streams of {name} are tied by {equation}{accuracy}; {CURE}"
    ))
}

/// p·x + q·y ≡ constant / m (mod 1), for every point.
struct Tie {
    p: BigInt,
    q: BigInt,
    constant: BigInt,
    /// How far a point may stray, if the relation is not exact.
    slack: Option<f64>,
}

impl Tie {
    fn find(recurrence: &Recurrence, x: &[u128], y: &[u128]) -> Option<Self> {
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

    fn lines(&self) -> BigInt {
        let only_touches_a_corner =
            self.constant.is_zero() && self.q.is_negative() && self.slack.is_none();
        let ends = u8::from(self.slack.is_some());
        &self.p + self.q.abs() + ends - u8::from(only_touches_a_corner)
    }

    fn equation(&self, modulus: u128) -> String {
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
    use crate::rng::table;

    fn weak(spec: &str, seed: u64) -> Option<String> {
        weak_seed(&Generator::parse(spec).unwrap(), &Seeding::Seed(seed))
    }

    fn related(spec: &str, x: u64, y: u64) -> Option<String> {
        related_seeds(&Generator::parse(spec).unwrap(), &Seeding::Seed(x), &Seeding::Seed(y))
    }

    #[test]
    fn weak_seeds_are_named_and_sound_ones_pass() {
        for (spec, seed, words) in [
            ("minstd", 0, "1 is used"),
            ("mrg32k3a", (1 << 32) - 22853, "1 is used"),
            ("cmrg", 1 << 32, "1 is used"),
            ("randu", 2, "268 435 456 outputs instead of 536 870 912"),
            ("lcg:3,2,13", 12, "fixed point; choose another seed"),
            ("lcg:2,0,64", 1, "other constants"),
            ("mrg:10,1,1", 5, "3 outputs instead of 60"),
        ] {
            let message = weak(spec, seed).expect(spec);
            assert!(message.contains(words), "{message}");
        }
        assert_eq!(weak("bsd", 0), None);
        assert_eq!(weak("lcg:5,0,13", 2), None);
        for entry in table() {
            assert_eq!(weak(entry.example, 12345), None);
        }
    }

    #[test]
    fn tied_streams_are_named_and_free_ones_pass() {
        // 54321 / 12345 is 18107 / 4115 in lowest terms.
        let message = related("minstd", 12345, 54321).unwrap();
        assert!(message.contains("18107·x − 4115·y ≡ 0 (mod 1)"), "{message}");
        assert!(message.contains("at most 22 221 lines"), "{message}");
        assert!(related("mrg32k3a", 12345, 54321).unwrap().contains("18107·x − 4115·y"));
        assert!(related("cmrg", 7, 7).unwrap().contains("diagonal"));
        assert_eq!(related("cmrg", 12345, 54321), None);
        let x = Seeding::State(vec![2_858_447, 12345, 45991]);
        let y = Seeding::State(vec![1_000_007, 54321, 8_295_599]);
        assert_eq!(related_seeds(&Generator::parse("chiang").unwrap(), &x, &y), None);
    }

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
