//! Generators with a carry. Each is an LCG with a huge modulus in disguise (Tezuka, L'Ecuyer and
//! Couture, 1993), so it skips by a modular power.

mod cmwc;
mod cmwc_residue;
mod convolution;
mod kiss;
mod powers;
mod ranlux;
mod ranlux_residue;

pub(super) use cmwc::Cmwc4096;
pub(super) use kiss::Kiss64;
pub(super) use ranlux::Ranlux;

#[cfg(test)]
mod tests;

/// Moves as many ready words as fit to the front of `out`, cuts them off it, and counts them.
fn hand_out<Out: From<u32>>(ready: &[u32], out: &mut &mut [Out]) -> usize {
    let whole = std::mem::take(out);
    let (now, later) = whole.split_at_mut(ready.len().min(whole.len()));
    now.iter_mut().zip(ready).for_each(|(out, &word)| *out = word.into());
    *out = later;
    now.len()
}
