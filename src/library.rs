//! The public face of the generators.

use std::convert::Infallible;
use std::fmt;

use crate::rng::{Generator, Scale, Seeding, Stream};

/// Outputs drawn at a time, so that single draws share the vector kernels.
const BUFFER: usize = 1024;
/// Only a generator that is stuck has this many outputs passed over in a row.
const MOST_REJECTIONS: usize = 256;

/// Any generator of `mcexplore list`, giving the same stream as `mcexplore stream`.
///
#[doc = include_str!("../docs/library.md")]
pub struct Rng {
    generator: Generator,
    scale: Scale,
    pieces: Pieces,
    stream: Box<dyn Stream>,
    /// The next outputs, the soonest last.
    ahead: Vec<u64>,
}

/// Why a name gives no generator.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Rng {
    /// Starts a generator such as `mrg32k3a` or `lcg:137,187,256` from a seed.
    ///
    /// # Errors
    /// If the name is unknown or its constants are out of range.
    pub fn new(name: &str, seed: u64) -> Result<Self, Error> {
        let explain = |why: crate::base::error::Error| Error(why.to_string());
        let generator = Generator::parse(name).map_err(explain)?;
        let stream = generator.open(&Seeding::Seed(seed)).map_err(explain)?;
        let scale = generator.scale();
        Ok(Self {
            generator,
            scale,
            pieces: Pieces::new(scale.modulus()),
            stream,
            ahead: Vec::new(),
        })
    }

    /// Every output is below this number, which is at most 2^64.
    pub fn modulus(&self) -> u128 {
        self.scale.modulus()
    }

    /// The generator's own next integer.
    #[inline]
    pub fn next_output(&mut self) -> u64 {
        loop {
            match self.ahead.pop() {
                Some(output) => return output,
                None => self.refill(),
            }
        }
    }

    /// The next output as a number in [0, 1), as `mcexplore stream --format float` prints it.
    #[inline]
    pub fn next_uniform(&mut self) -> f64 {
        let output = self.next_output();
        self.scale.quotient(output)
    }

    /// Drops that many outputs, in O(log n) unless the generator can only step.
    pub fn skip(&mut self, outputs: u128) {
        let buffered = outputs.min(self.ahead.len() as u128);
        self.ahead.truncate(self.ahead.len() - buffered as usize);
        if outputs > buffered {
            self.stream.skip(outputs - buffered);
        }
    }

    #[cold]
    fn refill(&mut self) {
        self.ahead.resize(BUFFER, 0);
        self.stream.fill(&mut self.ahead);
        self.ahead.reverse();
    }

    #[inline]
    fn next_piece(&mut self) -> u64 {
        let pieces = self.pieces;
        (0..MOST_REJECTIONS).find_map(|_| pieces.of(self.next_output())).unwrap_or(0)
    }

    /// A word of 32 or 64 bits.
    #[inline]
    fn next_word(&mut self, bits: u32) -> u64 {
        let width = self.pieces.bits;
        if width >= bits {
            return self.next_piece() >> (width - bits);
        }
        (0..bits / width).fold(0, |word, at| word | self.next_piece() << (at * width))
    }
}

/// Cuts the outputs into 2^bits runs of equal length.
#[derive(Clone, Copy)]
struct Pieces {
    bits: u32,
    lowest: u64,
    run: u64,
}

impl Pieces {
    fn new(modulus: u128) -> Self {
        // Many generators with such a modulus never give 0, so it counts for none of them.
        let lowest = u64::from(!modulus.is_power_of_two());
        let count = modulus - u128::from(lowest);
        let bits = 1 << count.ilog2().ilog2();
        Self { bits, lowest, run: (count >> bits) as u64 }
    }

    /// The number of the output's run, if it is in one.
    #[inline]
    fn of(self, output: u64) -> Option<u64> {
        let above = output.checked_sub(self.lowest)?;
        let piece = if self.run == 1 { above } else { above / self.run };
        (u128::from(piece) >> self.bits == 0).then_some(piece)
    }
}

impl rand_core::TryRng for Rng {
    type Error = Infallible;

    #[inline]
    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.next_word(32) as u32)
    }

    #[inline]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.next_word(64))
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        for bytes in bytes.chunks_mut(8) {
            bytes.copy_from_slice(&self.next_word(64).to_le_bytes()[..bytes.len()]);
        }
        Ok(())
    }
}

impl Clone for Rng {
    fn clone(&self) -> Self {
        Self {
            generator: self.generator.clone(),
            stream: self.stream.boxed_clone(),
            ahead: if self.generator.is_noise() { Vec::new() } else { self.ahead.clone() },
            ..*self
        }
    }
}

impl fmt::Debug for Rng {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("Rng").field(&self.generator.name()).finish()
    }
}

#[cfg(test)]
mod tests {
    use rand_core::Rng as _;

    use super::*;

    #[test]
    fn every_piece_comes_from_equally_many_outputs() {
        for modulus in (2..600).chain([65_536, 65_537, 200_003]) {
            let pieces = Pieces::new(modulus.into());
            let mut counts = vec![0; 1 << pieces.bits];
            (0..modulus).filter_map(|x| pieces.of(x)).for_each(|piece| counts[piece as usize] += 1);
            assert!(counts.iter().all(|&count| count == counts[0] && count > 0), "{modulus}");
        }
    }

    /// The outputs are those of GSL 2.7.1, libstdc++ 12 and pcg-cpp 0.98.
    #[test]
    fn words_are_made_of_outputs_as_documented() {
        let rng = |name| Rng::new(name, 12345).unwrap();
        assert_eq!(rng("mt19937").next_u64(), 3823185381 << 32 | 3992670690);
        assert_eq!(rng("pcg64").next_u64(), 15067669103579037956);
        assert_eq!(u64::from(rng("pcg64").next_u32()), 15067669103579037956 >> 32);
        assert_eq!(rng("minstd").next_u32(), (1558181226 / 32767) << 16 | (595905494 / 32767));
        let mut bytes = [0; 3];
        rng("mt19937").fill_bytes(&mut bytes);
        assert_eq!(bytes, 3992670690u32.to_le_bytes()[..3]);
    }

    #[test]
    fn a_stuck_generator_does_not_hang_and_a_bad_name_is_explained() {
        assert_eq!(Rng::new("lcg:0,0,13", 1).unwrap().next_u64(), 0);
        assert!(Rng::new("minsdt", 1).unwrap_err().to_string().contains("minstd"));
    }

    #[test]
    fn skips_and_clones_keep_their_place_in_the_buffer() {
        let mut stepped = Rng::new("mrg32k3a", 7).unwrap();
        for count in [0, 5, 1016, 1, 3000] {
            let mut skipped = stepped.clone();
            skipped.skip(count);
            (0..count).for_each(|_| _ = stepped.next_output());
            assert_eq!(skipped.next_output(), stepped.next_output());
        }
    }
}
