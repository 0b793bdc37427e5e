//! Tests that span the families.

mod definitions;
mod known_answers;
mod properties;

use super::{Generator, Seeding};

/// Checks the outputs from seed 12345. `later` pairs a skip with the output that follows it.
#[track_caller]
pub(super) fn check(name: &str, first: [u64; 5], later: &[(u128, u64)]) {
    let start = Generator::parse(name).unwrap().open(&Seeding::Seed(12345)).unwrap();
    let mut outputs = [0; 5];
    start.boxed_clone().fill(&mut outputs);
    assert_eq!(outputs, first, "{name}");
    for &(skip, expected) in later {
        let mut stream = start.boxed_clone();
        stream.skip(skip);
        stream.fill(&mut outputs);
        assert_eq!(outputs[0], expected, "{name} after {skip}");
    }
}
