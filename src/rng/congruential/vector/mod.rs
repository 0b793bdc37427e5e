//! A stream that leaves whole groups of outputs to a vector kernel, and the rest to plain code.

mod leaps;
mod mersenne;
mod pair;
mod single;
mod small_leaps;
mod wrapping;

use std::sync::{Arc, LazyLock};

use fearless_simd::{Simd, prelude::*, u32x4, u32x16, u64x8};

use crate::rng::Stream;
pub use pair::Pair;
pub use single::Single;
pub use wrapping::Wrapping;

/// Kernels write this many outputs at a time. No state is longer.
pub const GROUP: usize = 32;

/// A group of words, in vectors.
pub type Group<V> = [V; GROUP / 8];

/// A stream in plain code, whose state a kernel can move on.
pub trait Plain: Stream + Clone + 'static {
    /// The words oldest first, component after component.
    fn state(&mut self) -> &mut [u64];
}

pub trait Kernel: Send + Sync + 'static {
    /// Writes the outputs that follow `state` and moves it on, or does nothing and returns false.
    fn fill<W: Word>(&self, state: &mut [u64], out: &mut [[W; GROUP]]) -> bool;
}

/// An output of either width.
pub trait Word: Copy {
    fn store<S: Simd>(simd: S, words: Group<u64x8<S>>, out: &mut [Self; GROUP]);
    fn store_narrow<S: Simd>(simd: S, words: [u32x16<S>; 2], out: &mut [Self; GROUP]);
    fn store_four<S: Simd>(words: u32x4<S>, out: &mut [Self]);
}

impl Word for u64 {
    #[inline(always)]
    fn store_four<S: Simd>(words: u32x4<S>, out: &mut [Self]) {
        out.copy_from_slice(&<[u32; 4]>::from(words).map(u64::from));
    }

    #[inline(always)]
    fn store<S: Simd>(_: S, words: Group<u64x8<S>>, out: &mut [Self; GROUP]) {
        for at in 0..words.len() {
            words[at].store_slice(&mut out[8 * at..][..8]);
        }
    }

    #[inline(always)]
    fn store_narrow<S: Simd>(simd: S, [first, second]: [u32x16<S>; 2], out: &mut [Self; GROUP]) {
        let ((a, b), (c, d)) = (simd.widen_u32x16(first), simd.widen_u32x16(second));
        Self::store(simd, [a, b, c, d], out);
    }
}

impl Word for u32 {
    #[inline(always)]
    fn store_four<S: Simd>(words: u32x4<S>, out: &mut [Self]) {
        words.store_slice(out);
    }

    #[inline(always)]
    fn store<S: Simd>(simd: S, words: Group<u64x8<S>>, out: &mut [Self; GROUP]) {
        for at in 0..words.len() / 2 {
            let (first, second): (u32x16<S>, u32x16<S>) =
                (words[2 * at].bitcast(), words[2 * at + 1].bitcast());
            simd.unzip_low_u32x16(first, second).store_slice(&mut out[16 * at..][..16]);
        }
    }

    #[inline(always)]
    fn store_narrow<S: Simd>(_: S, [first, second]: [u32x16<S>; 2], out: &mut [Self; GROUP]) {
        first.store_slice(&mut out[..16]);
        second.store_slice(&mut out[16..]);
    }
}

/// `prepare` runs at the first long fill, and once for all clones, so opening stays cheap.
pub fn vectored<K: Kernel>(
    plain: impl Plain,
    prepare: impl FnOnce() -> K + Send + 'static,
) -> Box<dyn Stream> {
    Box::new(Vectored { plain, kernel: Arc::new(LazyLock::new(Box::new(prepare))) })
}

struct Vectored<P, K> {
    plain: P,
    kernel: Arc<LazyLock<K, Box<dyn FnOnce() -> K + Send>>>,
}

impl<P: Plain, K: Kernel> Vectored<P, K> {
    /// Returns the part of `out` that is left to fill.
    fn fill_groups<'a, W: Word>(&mut self, out: &'a mut [W]) -> &'a mut [W] {
        let (groups, _) = out.as_chunks_mut();
        let filled = !groups.is_empty() && self.kernel.fill(self.plain.state(), groups);
        let done = if filled { groups.len() * GROUP } else { 0 };
        &mut out[done..]
    }
}

impl<P: Plain, K: Kernel> Stream for Vectored<P, K> {
    fn fill(&mut self, out: &mut [u64]) {
        let rest = self.fill_groups(out);
        self.plain.fill(rest);
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        let rest = self.fill_groups(out);
        if !rest.is_empty() {
            self.plain.fill_narrow(rest);
        }
    }

    fn skip(&mut self, outputs: u128) {
        self.plain.skip(outputs);
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(Self { plain: self.plain.clone(), kernel: Arc::clone(&self.kernel) })
    }
}

/// One table entry for each output of a group, on whole cache lines.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Row<T>(pub [T; GROUP]);

impl Row<u64> {
    pub fn narrowed(self) -> Row<u32> {
        Row(self.0.map(|word| word as u32))
    }

    pub fn ratios(self, modulus: u64) -> Row<f64> {
        Row(self.0.map(|word| word as f64 / modulus as f64))
    }
}

impl<T> Row<T> {
    /// The `at`-th vector of the row.
    #[inline(always)]
    pub fn load<S: Simd, V: SimdBase<S, Element = T>>(&self, simd: S, at: usize) -> V {
        let lanes = size_of::<V>() / size_of::<T>();
        V::from_slice(simd, &self.0[at * lanes..][..lanes])
    }
}
