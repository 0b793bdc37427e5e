//! The laws of the parser and the evaluator.
