//! Machine words of any width, for the generators that work modulo a power of two.

use num_traits::{AsPrimitive, PrimInt, WrappingAdd, WrappingMul, WrappingSub};

pub(super) trait Word:
    PrimInt + WrappingAdd + WrappingSub + WrappingMul + AsPrimitive<u128> + Send
{
    const BITS: u32;

    /// The low bits of `number`.
    fn cut(number: u128) -> Self;
}

macro_rules! words {
    ($($word:ty),*) => {$(
        impl Word for $word {
            const BITS: u32 = <$word>::BITS;

            #[inline(always)]
            fn cut(number: u128) -> Self {
                number as Self
            }
        }
    )*};
}
words!(u32, u64, u128);
