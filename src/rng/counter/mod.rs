//! Generators that scramble a counter under a key, and so skip by adding to it.

pub mod philox;
pub mod threefry;

/// A different key for every index, in steps so long that nearby seeds share none.
fn varied(key: u64, index: u64) -> u64 {
    key.wrapping_add(index.wrapping_mul(0x9e37_79b9_7f4a_7c15))
}
