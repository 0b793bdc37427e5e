//! Streams whose state is the last N words of one sequence that is linear over GF(2).

use num_traits::{AsPrimitive, PrimInt, Zero};

use super::gf2::Leap;
use super::modulus::Modulus;
use crate::base::simd::vectorized;
use crate::rng::Stream;

pub(super) trait Window: Copy + Send + 'static {
    type Element: PrimInt + AsPrimitive<u32> + AsPrimitive<u64> + Send;
    /// The words in the state.
    const LENGTH: usize;
    /// The words made before the state moves back to the front of its buffer.
    const ROOM: usize = 3072;
    /// Below this, stepping is quicker than a leap.
    const SHORT_SKIP: u128;

    /// Continues the sequence after the state that begins `run`, by one word for each of `out`.
    fn extend<Out>(run: &mut [Self::Element], out: &mut [Out], emit: impl Fn(Self::Element) -> Out);
    fn output(word: Self::Element) -> Self::Element;
    /// The exponents of the characteristic polynomial, ascending.
    fn characteristic() -> Vec<usize>;
}

pub(super) fn open<T: Window>(state: impl Iterator<Item = T::Element>) -> Box<dyn Stream> {
    let mut words: Vec<_> = state.collect();
    words.resize(T::LENGTH + T::ROOM, T::Element::zero());
    Box::new(WindowStream::<T> { words, oldest: 0 })
}

#[derive(Clone)]
struct WindowStream<T: Window> {
    /// The state starts at `oldest`.
    words: Vec<T::Element>,
    oldest: usize,
}

impl<T: Window> WindowStream<T> {
    fn generate<Out>(&mut self, out: &mut [Out], emit: impl Fn(T::Element) -> Out + Copy) {
        for out in out.chunks_mut(T::ROOM) {
            if self.oldest + out.len() > T::ROOM {
                self.words.copy_within(self.oldest..self.oldest + T::LENGTH, 0);
                self.oldest = 0;
            }
            let run = &mut self.words[self.oldest..];
            vectorized!(_simd => T::extend(run, out, emit), else T::extend(run, out, emit));
            self.oldest += out.len();
        }
    }

    fn leap(&mut self, distance: u128) {
        let leap = Leap::new(&Modulus::new(&T::characteristic()), distance, 1);
        let state = &mut self.words[self.oldest..][..T::LENGTH];
        let mut history = state.to_vec();
        history.resize(T::LENGTH + leap.reach(), T::Element::zero());
        let (run, steps) = (&mut history[..], &mut vec![(); leap.reach()][..]);
        vectorized!(_simd => T::extend(run, steps, drop), else T::extend(run, steps, drop));
        leap.apply(&history, state);
    }
}

impl<T: Window> Stream for WindowStream<T> {
    fn fill(&mut self, out: &mut [u64]) {
        self.generate(out, |word| T::output(word).as_());
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        self.generate(out, |word| T::output(word).as_());
    }

    fn skip(&mut self, outputs: u128) {
        if outputs < T::SHORT_SKIP {
            self.generate(&mut vec![(); outputs as usize], drop);
        } else {
            self.leap(outputs);
        }
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
