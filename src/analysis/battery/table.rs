//! The one table of tests.

use super::Entry;
use super::{correlation, hands, kolmogorov, segments, serial};

#[rustfmt::skip]
pub const TABLE: &[Entry] = &[
    Entry { name: "frequency", prepare: serial::frequency, about: "Do the outputs fall evenly into equal parts of [0, 1)?" },
    Entry { name: "kolmogorov-smirnov", prepare: kolmogorov::prepare, about: "Does the share of outputs below each x stay close to x?" },
    Entry { name: "serial-2d", prepare: serial::pairs, about: "Do pairs of outputs fill the square evenly?" },
    Entry { name: "serial-3d", prepare: serial::triples, about: "Do triples of outputs fill the cube evenly?" },
    Entry { name: "gap", prepare: segments::gap, about: "Are the waits between outputs below 1/8 as long as they should be?" },
    Entry { name: "poker", prepare: hands::poker, about: "Do hands of five cards repeat a kind as often as they should?" },
    Entry { name: "coupon-collector", prepare: segments::coupon_collector, about: "Does it take the right number of draws to collect all eight coupons?" },
    Entry { name: "permutation", prepare: hands::permutation, about: "Are all 120 orders of five outputs equally common?" },
    Entry { name: "runs", prepare: segments::runs, about: "Are rising runs as long as they should be?" },
    Entry { name: "maximum-of-t", prepare: hands::maximum, about: "Is the largest of eight outputs as large as it should be?" },
    Entry { name: "serial-correlation", prepare: correlation::prepare, about: "Is an output correlated with any of the next eight?" },
];
