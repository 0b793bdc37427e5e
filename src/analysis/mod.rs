//! Mathematics on results and generators, free of I/O.

pub mod battery;
pub mod dependence;
pub mod estimate;
pub mod exact;
pub mod outliers;
pub mod period;

pub mod repeats;
pub mod seeds;
pub mod spectral;
pub mod warning;
