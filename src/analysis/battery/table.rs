//! The one table of tests.

use super::Entry;

#[rustfmt::skip]
pub const TABLE: &[Entry] = &[
];
