//! Pearson's χ² test of counts against their exact chances.

use std::f64::consts::TAU;

use statrs::distribution::{ChiSquared, ContinuousCDF};

use super::{Class, Finding};

/// A class that expects fewer is too far from normal, and joins its neighbours.
const LEAST_EXPECTED: f64 = 10.0;
const MOST_SHOWN: usize = 64;

/// Neighbouring classes, counted as one.
#[derive(Clone, Copy, Default)]
struct Group {
    first: usize,
    observed: f64,
    expected: f64,
}

/// `chances` sum to 1. Joined classes take the label of their first. `None` if the counts are too
/// few to fill two classes.
pub(super) fn judge(
    observed: &[i64],
    chances: &[f64],
    classed_by: &'static str,
    label: impl Fn(usize) -> String,
) -> Option<Finding> {
    let groups = merge_thin(observed, chances);
    if groups.len() < 2 {
        return None;
    }
    let statistic =
        groups.iter().map(|group| (group.observed - group.expected).powi(2) / group.expected).sum();
    // Whole counts in a few classes can fit perfectly by luck, which the smooth law would deny.
    let ceiling = 1.0 - chance_of_these_counts(&groups, statistic) / 2.0;
    let p_value = upper_tail(statistic, groups.len() - 1).min(ceiling);
    let classes = groups
        .chunks(groups.len().div_ceil(MOST_SHOWN))
        .map(|shown| Class {
            label: label(shown[0].first),
            observed: shown.iter().map(|group| group.observed).sum(),
            expected: shown.iter().map(|group| group.expected).sum(),
        })
        .collect();
    Some(Finding { symbol: "χ²", statistic, p_value, classed_by, classes })
}

/// The chance that χ² with `freedom` degrees of freedom exceeds `statistic`.
pub(super) fn upper_tail(statistic: f64, freedom: usize) -> f64 {
    ChiSquared::new(freedom as f64).expect("at least one degree of freedom").sf(statistic)
}

fn merge_thin(observed: &[i64], chances: &[f64]) -> Vec<Group> {
    debug_assert_eq!(observed.len(), chances.len());
    let total = observed.iter().sum::<i64>() as f64;
    let mut groups = Vec::new();
    let mut open = Group::default();
    for (class, (&count, chance)) in observed.iter().zip(chances).enumerate() {
        open.observed += count as f64;
        open.expected += chance * total;
        if open.expected >= LEAST_EXPECTED {
            groups.push(open);
            open = Group { first: class + 1, ..Group::default() };
        }
    }
    if let Some(last) = groups.last_mut() {
        last.observed += open.observed;
        last.expected += open.expected;
    }
    groups
}

/// The normal approximation to the multinomial.
fn chance_of_these_counts(groups: &[Group], statistic: f64) -> f64 {
    let total: f64 = groups.iter().map(|group| group.expected).sum();
    let spread: f64 = groups.iter().map(|group| libm::log(TAU * group.expected)).sum();
    libm::exp((libm::log(TAU * total) - spread - statistic) / 2.0)
}
