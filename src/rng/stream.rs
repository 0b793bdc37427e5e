//! A running generator.

use crate::base::simd::vectorized;

pub trait Stream: Send {
    /// Writes the next integer outputs, in order.
    fn fill(&mut self, out: &mut [u64]);
    /// The same for a generator whose modulus is at most 2^32. Sampling prefers it, as twice as
    /// many words fit in a vector.
    fn fill_narrow(&mut self, out: &mut [u32]) {
        let mut wide = [0; 256];
        for out in out.chunks_mut(wide.len()) {
            self.fill(&mut wide[..out.len()]);
            let narrow = |out: &mut [u32]| {
                out.iter_mut().zip(&wide).for_each(|(out, &word)| *out = word as u32)
            };
            vectorized!(_simd => narrow(out), else narrow(out));
        }
    }
    /// The same with every bit: of an output wider than 64 bits, `fill` gives only the top 64.
    fn fill_whole(&mut self, out: &mut [u128]) {
        let mut words = vec![0; out.len()];
        self.fill(&mut words);
        out.iter_mut().zip(words).for_each(|(out, word)| *out = word.into());
    }
    /// Drops that many outputs, in O(log n) unless the generator can only step.
    fn skip(&mut self, outputs: u128);
    fn boxed_clone(&self) -> Box<dyn Stream>;
}

/// [`Stream::fill`] for a stream whose own work is in [`Stream::fill_narrow`].
pub(super) fn fill_widened(stream: &mut impl Stream, out: &mut [u64]) {
    let mut narrow = [0; 512];
    for out in out.chunks_mut(narrow.len()) {
        stream.fill_narrow(&mut narrow[..out.len()]);
        out.iter_mut().zip(&narrow).for_each(|(out, &word)| *out = word.into());
    }
}
