//! Generators that combine their own earlier words modulo a power of two.

pub mod acorn;
pub mod fibonacci;
mod lags;
mod word;
