//! A job maps a range of sample indices to a short vector of integers.
//!
//! Sample i always uses the same numbers and integer sums are exact, so every way of cutting a
//! range among workers adds up to the serial result.

mod averager;
pub mod battery;
mod cursor;
pub mod darts;
mod design;
pub mod doubts;
pub mod draws;
mod group;
pub mod ladder;
pub mod method;
mod overlap;
mod own;
mod points;
pub mod race;
pub mod repeats;
mod score;
pub mod source;
mod span;
pub mod split;
mod strata;
mod tally;
mod thrower;
pub mod tuples;
mod work;

use serde::{Deserialize, Serialize};

// These and `Job` are all that the engine may use.
pub use cursor::Supply;
pub use overlap::{Usage, repeaters};
pub use own::Shortage;
pub use span::{Seat, Span};
pub use tally::{Mark, Subtotal, Tally};
pub use work::{Dealing, Sampler, Server, Work};

/// Everything that can be sent to the workers.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Job {
    Battery(battery::Battery),
    Darts(darts::Darts),
    Draws(draws::Draws),
    Repeats(repeats::Repeats),
    Tuples(tuples::Tuples),
}

impl Job {
    pub fn work(&self) -> &dyn Work {
        match self {
            Self::Battery(job) => job,
            Self::Darts(job) => job,
            Self::Draws(job) => job,
            Self::Repeats(job) => job,
            Self::Tuples(job) => job,
        }
    }
}
