//! A terminal explorer for parallel Monte Carlo.

mod analysis;
mod base;
mod cli;
mod engine;
mod job;
mod report;
mod rng;
mod shape;
mod tui;

#[doc(hidden)]
pub use cli::main;
