//! A terminal explorer for parallel Monte Carlo.

mod analysis;
mod base;
mod rng;
mod shape;
