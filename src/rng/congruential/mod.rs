//! Generators that multiply by constants and take a remainder.

pub mod combined;
pub mod eicg;
pub mod lcg;
mod lcg_variants;
pub mod mrg;
pub mod mrg_algebra;
mod mrg_kernel;
pub mod pcg;
mod strided;
mod vector;
