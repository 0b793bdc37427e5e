//! Tests that drive the real binary, as modules of one program so that it links once.

mod explorer;
mod harness;
