//! What a formula can do to one or two numbers.

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    AtMost,
    Equal,
    Unequal,
    Min,
    Max,
    Square,
    Sqrt,
    Abs,
    Unary(fn(f64) -> f64, Trend),
    Binary(fn(f64, f64) -> f64),
}

/// What is known of a function between two arguments.
#[derive(Clone, Copy, Debug)]
pub(super) enum Trend {
    /// It only rises, or only falls, over a domain without gaps.
    Monotone,
    /// Its slope is at most 1 either way.
    Gentle,
    Unknown,
}

/// Receives an operation as a closure, so that a loop is compiled for each.
pub(super) trait Visitor {
    type Output;
    fn visit(self, apply: impl Fn(f64, f64) -> f64) -> Self::Output;
}

impl Visitor for [f64; 2] {
    type Output = f64;

    fn visit(self, apply: impl Fn(f64, f64) -> f64) -> f64 {
        apply(self[0], self[1])
    }
}

impl Operation {
    /// An operation on one number ignores the second.
    #[inline(always)]
    pub fn apply<V: Visitor>(self, to: V) -> V::Output {
        let truth = |holds: bool| if holds { 1.0 } else { 0.0 };
        match self {
            Self::Add => to.visit(|a, b| a + b),
            Self::Subtract => to.visit(|a, b| a - b),
            Self::Multiply => to.visit(|a, b| a * b),
            Self::Divide => to.visit(|a, b| a / b),
            Self::Less => to.visit(|a, b| truth(a < b)),
            Self::AtMost => to.visit(|a, b| truth(a <= b)),
            Self::Equal => to.visit(|a, b| truth(a == b)),
            Self::Unequal => to.visit(|a, b| truth(a != b)),
            // Unlike `f64::min`, these keep a NaN and fix the sign of zero.
            Self::Min => to.visit(|a, b| if a < b || a.is_nan() { a } else { b }),
            Self::Max => to.visit(|a, b| if a > b || a.is_nan() { a } else { b }),
            Self::Square => to.visit(|a, _| a * a),
            Self::Sqrt => to.visit(|a, _| a.sqrt()),
            Self::Abs => to.visit(|a, _| a.abs()),
            Self::Unary(function, _) => to.visit(|a, _| function(a)),
            Self::Binary(function) => to.visit(function),
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Square | Self::Sqrt | Self::Abs | Self::Unary(..) => 1,
            _ => 2,
        }
    }
}

pub(super) const POWER: Operation = Operation::Binary(libm::pow);

#[rustfmt::skip]
pub(super) const FUNCTIONS: &[(&str, Operation)] = {
    use Operation::{Abs, Binary, Max, Min, Sqrt, Unary};
    use Trend::{Gentle, Monotone, Unknown};
    &[
        ("sqrt", Sqrt), ("cbrt", Unary(libm::cbrt, Monotone)), ("abs", Abs),
        ("exp", Unary(libm::exp, Monotone)), ("ln", Unary(libm::log, Monotone)),
        ("log", Unary(libm::log, Monotone)), ("log2", Unary(libm::log2, Monotone)),
        ("log10", Unary(libm::log10, Monotone)),
        ("sin", Unary(libm::sin, Gentle)), ("cos", Unary(libm::cos, Gentle)),
        ("tan", Unary(libm::tan, Unknown)), ("asin", Unary(libm::asin, Monotone)),
        ("acos", Unary(libm::acos, Monotone)), ("atan", Unary(libm::atan, Monotone)),
        ("sinh", Unary(libm::sinh, Monotone)), ("cosh", Unary(libm::cosh, Unknown)),
        ("tanh", Unary(libm::tanh, Monotone)), ("asinh", Unary(libm::asinh, Monotone)),
        ("acosh", Unary(libm::acosh, Monotone)), ("atanh", Unary(libm::atanh, Monotone)),
        ("floor", Unary(libm::floor, Monotone)), ("ceil", Unary(libm::ceil, Monotone)),
        ("round", Unary(libm::round, Monotone)), ("sign", Unary(sign, Monotone)),
        ("erf", Unary(libm::erf, Monotone)), ("gamma", Unary(libm::tgamma, Unknown)),
        ("min", Min), ("max", Max), ("pow", POWER), ("atan2", Binary(libm::atan2)),
        ("hypot", Binary(libm::hypot)), ("mod", Binary(modulo)),
    ]
};

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// The remainder with the divisor's sign.
fn modulo(x: f64, divisor: f64) -> f64 {
    let rest = libm::fmod(x, divisor);
    if rest != 0.0 && (rest < 0.0) != (divisor < 0.0) { rest + divisor } else { rest }
}
