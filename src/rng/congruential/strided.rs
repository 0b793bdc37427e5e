//! Every n-th output of a linear recurrence, which is again a linear recurrence of that order.

use super::combined::{Combination, ORDER};
use super::mrg::open_mrg;
use crate::base::simd::vectorized;
use crate::rng::stream::fill_widened;
use crate::rng::{Combined, Mrg, Stream};

/// Outputs `first`, `first + stride`, … of an MRG.
pub fn strided_mrg(mrg: &Mrg, state: &[u128], first: u64, stride: u64) -> Box<dyn Stream> {
    let mut state: Vec<_> = state.iter().map(|&word| word as u64).collect();
    mrg.jump(u128::from(first) + 1).apply(&mut state);
    let leap = mrg.jump(stride.into());
    let mut head = Vec::new();
    for _ in 0..mrg.order() {
        head.push(state[mrg.order() - 1]);
        leap.apply(&mut state);
    }
    let rest = open_mrg(&leap.recurrence(), head.clone());
    preceded(head, rest)
}

/// A recurrence cannot always step back, so the outputs that form its state are handed out first.
pub fn preceded(head: Vec<u64>, rest: Box<dyn Stream>) -> Box<dyn Stream> {
    Box::new(Preceded { head, rest })
}

struct Preceded {
    head: Vec<u64>,
    rest: Box<dyn Stream>,
}

impl Preceded {
    /// Returns the part of `out` that is left to fill.
    fn fill_head<'a, W>(&mut self, out: &'a mut [W], cast: fn(u64) -> W) -> &'a mut [W] {
        let (front, rest) = out.split_at_mut(self.head.len().min(out.len()));
        let words = self.head.drain(..front.len());
        front.iter_mut().zip(words).for_each(|(out, word)| *out = cast(word));
        rest
    }
}

impl Stream for Preceded {
    fn fill(&mut self, out: &mut [u64]) {
        let rest = self.fill_head(out, |word| word);
        self.rest.fill(rest);
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        let rest = self.fill_head(out, |word| word as u32);
        self.rest.fill_narrow(rest);
    }

    fn skip(&mut self, outputs: u128) {
        let from_head = outputs.min(self.head.len() as u128);
        self.head.drain(..from_head as usize);
        self.rest.skip(outputs - from_head);
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        preceded(self.head.clone(), self.rest.boxed_clone())
    }
}

/// A stride's multipliers are large and dense, so each component runs as an MRG of its own.
pub fn strided_pair(pair: &Combined, state: &[u128], first: u64, stride: u64) -> Box<dyn Stream> {
    let component =
        |at| strided_mrg(&pair.components[at], &state[at * ORDER..][..ORDER], first, stride);
    Box::new(StridedPair {
        components: std::array::from_fn(component),
        modulus: pair.components[0].modulus as u32,
        combination: pair.combination,
    })
}

struct StridedPair {
    components: [Box<dyn Stream>; 2],
    modulus: u32,
    combination: Combination,
}

#[inline(always)]
fn combine(combination: Combination, m1: u32, ps: &mut [u32], qs: &[u32]) {
    let less = |p: u32, q: u32| p.wrapping_sub(q).wrapping_add(if p < q { m1 } else { 0 });
    let pairs = ps.iter_mut().zip(qs);
    match combination {
        Combination::Sum => pairs.for_each(|(p, &q)| *p = less(*p, m1 - q)),
        Combination::Difference => pairs.for_each(|(p, &q)| *p = less(*p, q)),
        Combination::NonzeroDifference => pairs.for_each(|(p, &q)| *p = less(*p, q + 1) + 1),
    }
}

impl Stream for StridedPair {
    fn fill(&mut self, out: &mut [u64]) {
        fill_widened(self, out);
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        let (combination, m1) = (self.combination, self.modulus);
        let mut qs = [0; 1024];
        for ps in out.chunks_mut(qs.len()) {
            self.components[0].fill_narrow(ps);
            self.components[1].fill_narrow(&mut qs[..ps.len()]);
            vectorized!(_simd => combine(combination, m1, ps, &qs), else combine(combination, m1, ps, &qs));
        }
    }

    fn skip(&mut self, outputs: u128) {
        self.components.iter_mut().for_each(|component| component.skip(outputs));
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        let components = self.components.each_ref().map(|component| component.boxed_clone());
        Box::new(Self { components, ..*self })
    }
}
