//! Where a job's points come from, and a cursor that reaches any of them by skipping.

use serde::{Deserialize, Serialize};

use super::Span;
use crate::base::error::{Error, Result};
use crate::rng::{Generator, Scale, Seeding, Stream};

/// Numbers in a batch: few enough to stay in the first-level cache.
const BATCH: usize = 1024;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Source {
    pub generator: Generator,
    pub seeding: Seeding,
    /// A second stream of the same generator, for y.
    pub seeding_y: Option<Seeding>,
}

impl Source {
    pub fn new(generator: Generator, seeding: Seeding) -> Self {
        Self { generator, seeding, seeding_y: None }
    }

    /// The integer outputs of the first stream.
    pub fn outputs(&self) -> Result<Cursor> {
        self.generator.open(&self.seeding).map(Cursor::new)
    }

    /// How many outputs of one stream a point takes.
    pub fn outputs_per_point(&self, dims: usize) -> usize {
        if self.seeding_y.is_some() { 1 } else { dims }
    }

    pub fn points(&self, dims: usize) -> Result<Points> {
        if self.seeding_y.is_some() && dims != 2 {
            return Err(Error::input(format!(
                "--seed-y and --state-y need a shape in two dimensions, and this one has {dims}"
            )));
        }
        let cursor = |seeding| self.generator.open(seeding).map(Cursor::new);
        Ok(Points {
            x: cursor(&self.seeding)?,
            y: self.seeding_y.as_ref().map(cursor).transpose()?,
            scale: self.generator.scale(),
            dims,
            words: vec![0; BATCH],
            uniforms: vec![0.0; BATCH],
        })
    }
}

/// A stream that knows how far it has come.
pub struct Cursor {
    origin: Box<dyn Stream>,
    stream: Box<dyn Stream>,
    position: u128,
}

impl Cursor {
    fn new(origin: Box<dyn Stream>) -> Self {
        Self { stream: origin.boxed_clone(), origin, position: 0 }
    }

    pub fn seek(&mut self, position: u128) {
        if position < self.position {
            self.stream = self.origin.boxed_clone();
            self.position = 0;
        }
        self.stream.skip(position - self.position);
        self.position = position;
    }

    pub fn fill(&mut self, words: &mut [u64]) {
        self.stream.fill(words);
        self.position += words.len() as u128;
    }
}

/// One worker's access to the points of a [`Source`].
pub struct Points {
    x: Cursor,
    y: Option<Cursor>,
    scale: Scale,
    dims: usize,
    words: Vec<u64>,
    uniforms: Vec<f64>,
}

impl Points {
    /// Hands the span's points to `visit` in order, a batch at a time, coordinates consecutive.
    pub fn each_batch(&mut self, mut span: Span, mut visit: impl FnMut(Span, &mut [f64])) {
        while span.count > 0 {
            let batch = span.take((BATCH / self.dims) as u64);
            let length = batch.count as usize * self.dims;
            self.fill_words(batch.first / batch.step, length);
            let uniforms = &mut self.uniforms[..length];
            self.scale.uniforms(&self.words[..length], uniforms);
            visit(batch, uniforms);
        }
    }

    fn fill_words(&mut self, first_point: u64, length: usize) {
        let words = &mut self.words[..length];
        let Some(y) = &mut self.y else {
            self.x.seek(u128::from(first_point) * self.dims as u128);
            return self.x.fill(words);
        };
        let mut column = [0; BATCH / 2];
        for (axis, cursor) in [&mut self.x, y].into_iter().enumerate() {
            cursor.seek(first_point.into());
            cursor.fill(&mut column[..length / 2]);
            for (point, &word) in words.chunks_exact_mut(2).zip(&column) {
                point[axis] = word;
            }
        }
    }
}
