//! Streams whose state is a few words that live in registers, with a step linear over GF(2).

use std::sync::OnceLock;

use num_traits::{AsPrimitive, PrimInt};

use super::gf2::{Leap, minimal_polynomial};
use super::modulus::Modulus;
use crate::rng::Stream;

pub(super) trait Register<const N: usize>: Copy + Send + 'static {
    type Word: PrimInt + AsPrimitive<u32> + AsPrimitive<u64> + Send;

    /// Moves the state on and gives the output.
    fn step(state: &mut [Self::Word; N]) -> Self::Word;
    /// Where the characteristic polynomial is kept once found.
    fn polynomial() -> &'static OnceLock<Modulus>;
}

pub(super) fn open<T: Register<N>, const N: usize>(state: &[u128]) -> Box<dyn Stream> {
    let word = |at| num_traits::cast(state[at]).expect("the state fits the layout");
    Box::new(RegisterStream::<T, N>(std::array::from_fn(word)))
}

#[derive(Clone)]
struct RegisterStream<T: Register<N>, const N: usize>([T::Word; N]);

impl<T: Register<N>, const N: usize> RegisterStream<T, N> {
    const BITS: usize = 8 * size_of::<[T::Word; N]>();
    /// Below this, stepping is quicker than a leap.
    const SHORT_SKIP: u128 = 128 * Self::BITS as u128;

    fn generate<Out>(&mut self, out: &mut [Out], emit: impl Fn(T::Word) -> Out) {
        let mut state = self.0;
        out.fill_with(|| emit(T::step(&mut state)));
        self.0 = state;
    }

    /// The states after 1, 2, … steps. The first step clears any bits that are never read, which
    /// the polynomial does not govern.
    fn later_states(mut state: [T::Word; N], count: usize) -> Vec<[T::Word; N]> {
        let next = |_| {
            T::step(&mut state);
            state
        };
        (0..count).map(next).collect()
    }

    /// The parity of the words' top bits sees every component of the state.
    fn characteristic() -> Modulus {
        let start = [num_traits::Bounded::max_value(); N];
        let parity = |state: &[T::Word; N]| {
            state.iter().filter(|word| word.leading_zeros() == 0).count() % 2 == 1
        };
        let states = Self::later_states(start, 2 * Self::BITS);
        Modulus::new(&minimal_polynomial(states.iter().map(parity)))
    }
}

impl<T: Register<N>, const N: usize> Stream for RegisterStream<T, N> {
    fn fill(&mut self, out: &mut [u64]) {
        self.generate(out, AsPrimitive::as_);
    }

    fn fill_narrow(&mut self, out: &mut [u32]) {
        self.generate(out, AsPrimitive::as_);
    }

    fn skip(&mut self, outputs: u128) {
        if outputs < Self::SHORT_SKIP {
            return self.generate(&mut vec![(); outputs as usize], drop);
        }
        let leap = Leap::new(T::polynomial().get_or_init(Self::characteristic), outputs - 1, N);
        let history = Self::later_states(self.0, leap.reach() + 1);
        leap.apply(history.as_flattened(), &mut self.0);
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(self.clone())
    }
}
