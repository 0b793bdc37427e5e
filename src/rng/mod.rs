//! Generators: a file for each family, and one table that names them.

mod acorn;
mod carry;
mod combined;
mod combined_kernel;
mod decimated;
mod eicg;
mod facts;
mod fibonacci;
mod generator;
mod gf2;
mod gf2_modulus;
mod gf2_register;
mod gf2_window;
mod gfsr;
mod hardware;
mod lags;
mod lcg;
mod lcg_variants;
mod leap_kernel;
mod leaps;
mod mersenne_kernel;
mod modular;
mod mrg;
mod mrg_algebra;
mod mrg_kernel;
mod msws;
mod own;
mod pcg;
mod philox;
mod quasi;
mod scale;
mod small_leaps;
mod strided;
mod substream;
mod table;
mod tausworthe;
mod threefry;
mod twister;
mod vectored;
mod word;
mod wrapping_kernel;
mod xorshift;

pub use combined::Combined;
pub use facts::{Facts, Family, SkipKind};
pub use generator::{Generator, Recurrence, Seeding, Start, Stream};
pub use lcg::Lcg;
pub use mrg_algebra::{Jump, Mrg};
pub use own::{OwnNumbers, Reader};
pub use quasi::MOST_QUASI_DIMS;
pub use quasi::sobol_directions;
pub use scale::Scale;
pub use substream::Stride;
pub use table::{Entry, table};

#[cfg(test)]
mod additive_tests;
#[cfg(test)]
mod gf2_answers;
#[cfg(test)]
mod known_answers;
#[cfg(test)]
mod properties;
