//! Every n-th output of any stream, by drawing the others and dropping them.

use super::Stream;

/// Outputs drawn at a time.
const BUFFER: usize = 2048;

pub fn decimated(mut inner: Box<dyn Stream>, first: u64, stride: u64) -> Box<dyn Stream> {
    inner.skip(first.into());
    Box::new(Decimated { inner, stride: stride as usize, drawn: Vec::new() })
}

struct Decimated {
    inner: Box<dyn Stream>,
    stride: usize,
    drawn: Vec<u64>,
}

impl Stream for Decimated {
    fn fill(&mut self, out: &mut [u64]) {
        for out in out.chunks_mut((BUFFER / self.stride).max(1)) {
            self.drawn.resize(out.len() * self.stride, 0);
            self.inner.fill(&mut self.drawn);
            for (word, kept) in out.iter_mut().zip(self.drawn.iter().step_by(self.stride)) {
                *word = *kept;
            }
        }
    }

    fn skip(&mut self, outputs: u128) {
        self.inner.skip(outputs * self.stride as u128);
    }

    fn boxed_clone(&self) -> Box<dyn Stream> {
        Box::new(Self { inner: self.inner.boxed_clone(), stride: self.stride, drawn: Vec::new() })
    }
}
