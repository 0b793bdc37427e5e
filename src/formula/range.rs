//! Interval arithmetic on the rounded values that a formula gives.
//!
//! Rounding never reverses an order, so the arithmetic's extremes are exactly those at the ends.

use super::operation::{Operation, Trend};
use super::program::{Operand, Program, Step};

/// Far more than the relative error of any function in libm.
const SLACK: f64 = 1e-13;

/// The finite numbers from `low` to `high`, both included.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub low: f64,
    pub high: f64,
}

impl Range {
    fn around(values: &[f64]) -> Option<Self> {
        values.iter().all(|value| value.is_finite()).then(|| Self {
            low: values.iter().copied().fold(f64::INFINITY, f64::min),
            high: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        })
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    fn widened(self, by: f64) -> Option<Self> {
        let reach = by + SLACK * (by + self.low.abs().max(self.high.abs())) + f64::MIN_POSITIVE;
        Self::around(&[self.low - reach, self.high + reach])
    }
}

pub(super) fn enclose(program: &Program, sides: &[Range]) -> Option<Range> {
    let read = |ranges: &[Option<Range>], operand| match operand {
        Operand::Constant(value) => Range::around(&[value]),
        Operand::Step(index) => ranges[index],
    };
    let mut ranges = Vec::with_capacity(program.steps.len());
    for step in &program.steps {
        ranges.push(match *step {
            Step::Load { axis } => Some(sides[axis]),
            Step::Apply(operation, [a, b]) => apply(operation, read(&ranges, a), read(&ranges, b)),
        });
    }
    read(&ranges, program.result)
}

fn apply(operation: Operation, a: Option<Range>, b: Option<Range>) -> Option<Range> {
    use Operation::*;
    let either = Range { low: 0.0, high: 1.0 };
    let Some((a, b)) = a.zip(b) else {
        return matches!(operation, Less | AtMost | Equal | Unequal).then_some(either);
    };
    let corners = || {
        let pairs = [[a.low, b.low], [a.high, b.high], [a.low, b.high], [a.high, b.low]];
        Range::around(&pairs.map(|pair| operation.apply(pair)))
    };
    match operation {
        Divide if b.holds_zero() => None,
        Square | Abs if a.holds_zero() => Some(Range { low: 0.0, ..corners()? }),
        Equal | Unequal if a.low <= b.high && b.low <= a.high => Some(either),
        Add | Subtract | Multiply | Divide | Min | Max | Square | Sqrt | Abs => corners(),
        Less | AtMost | Equal | Unequal => corners(),
        Unary(_, Trend::Monotone) => corners()?.widened(0.0),
        Unary(_, Trend::Gentle) => corners()?.widened((a.high - a.low) / 2.0),
        Unary(_, Trend::Unknown) | Binary(_) => None,
    }
}
