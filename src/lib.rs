//! A terminal explorer for parallel Monte Carlo.

mod analysis;
mod base;
mod engine;
mod job;
mod rng;
mod shape;
mod tui;
