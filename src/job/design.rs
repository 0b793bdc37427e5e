//! Where each method puts its points. All positions count from the first sample of an estimate.

use super::Span;
use super::method::Method;
use super::overlap::fingerprint;
use super::points::Points;
use super::strata::Strata;
use crate::base::splitmix::SplitMix64;
use crate::rng::sobol_directions;

/// The independent scramblings of [`Method::Rqmc`], which take turns.
pub const REPLICATES: u64 = 32;

pub struct Design {
    /// The index of the estimate's first sample in the whole job.
    pub origin: u64,
    dims: usize,
    plan: Plan,
}

enum Plan {
    Plain,
    Mirrored,
    Strata(Strata),
    /// Two keys for each axis of each replicate.
    Scrambled(Vec<[u64; 2]>),
}

impl Design {
    /// A method's own random choices come from the estimate's first points.
    pub fn new(
        method: Method,
        origin: u64,
        planned: u64,
        dims: usize,
        points: &mut Points,
    ) -> Self {
        let mut opening = |count| {
            let mut all = Vec::new();
            points.each_batch(Span { first: origin, count, step: 1 }, |_, some| {
                all.extend_from_slice(some)
            });
            all
        };
        let keys = |uniform: &f64| {
            let mut keys = SplitMix64::new(uniform.to_bits());
            [keys.word(), keys.word()]
        };
        let plan = match method {
            Method::Plain => Plan::Plain,
            Method::Antithetic => Plan::Mirrored,
            Method::Stratified => {
                Plan::Strata(Strata::new(planned, dims, fingerprint(&opening(1))))
            }
            Method::Rqmc => Plan::Scrambled(opening(REPLICATES).iter().map(keys).collect()),
        };
        Self { origin, dims, plan }
    }

    /// Replaces `out` by the points of the span, in the unit cube.
    pub fn place(&self, span: Span, points: &mut Points, out: &mut Vec<f64>) {
        let (dims, first) = (self.dims, span.first - self.origin);
        out.clear();
        match &self.plan {
            Plan::Plain => points.each_batch(span, |_, some| out.extend_from_slice(some)),
            Plan::Mirrored => {
                let count = (first + span.count).div_ceil(2) - first / 2;
                points.each_batch(
                    Span { first: self.origin + first / 2, count, step: 1 },
                    |_, some| {
                        for point in some.chunks_exact(dims) {
                            out.extend_from_slice(point);
                            out.extend(point.iter().map(|uniform| 1.0 - uniform));
                        }
                    },
                );
                out.drain(..(first % 2) as usize * dims);
                out.truncate(span.count as usize * dims);
            }
            Plan::Strata(strata) => {
                points.each_batch(span, |_, some| out.extend_from_slice(some));
                out.chunks_exact_mut(dims)
                    .zip(first..)
                    .for_each(|(point, sample)| strata.place(sample, point));
            }
            Plan::Scrambled(keys) => {
                let mut reversed = vec![0; dims];
                for sample in first..first + span.count {
                    if sample == first || sample.is_multiple_of(REPLICATES) {
                        reversed.iter_mut().enumerate().for_each(|(axis, word)| {
                            *word = sobol(sample / REPLICATES, axis).reverse_bits()
                        });
                    }
                    let keys = &keys[(sample % REPLICATES) as usize * dims..];
                    out.extend(
                        reversed.iter().zip(keys).map(|(&word, &keys)| scrambled(word, keys)),
                    );
                }
            }
        }
    }
}

fn sobol(mut index: u64, axis: usize) -> u64 {
    let (directions, mut word) = (sobol_directions(axis), 0);
    while index > 0 {
        word ^= directions[index.trailing_zeros() as usize];
        index &= index - 1;
    }
    word
}

/// Owen's nested scrambling by Laine and Karras's idea: with the digits reversed, sums and products
/// change each digit by a hash of only those before it.
#[inline]
fn scrambled(mut reversed: u64, [shift, factor]: [u64; 2]) -> f64 {
    reversed ^= reversed.wrapping_mul(0x9e37_79b9_7f4a_7c16);
    reversed = reversed.wrapping_add(shift).wrapping_mul(factor | 1);
    reversed ^= reversed.wrapping_mul(0xbf58_476d_1ce4_e5ba);
    reversed = reversed.wrapping_add(factor >> 20);
    reversed ^= reversed.wrapping_mul(0x94d0_49bb_1331_11ec);
    (reversed.reverse_bits() >> 11) as f64 / (1u64 << 53) as f64
}
