//! The runners of a race: whole jobs on one shape, each with a label.

use super::darts::Darts;
use super::source::Source;
use crate::rng::Generator;
use crate::shape::Shape;

#[derive(Clone, Debug)]
pub struct Runner {
    /// What sets it apart from the others, and so its identity in a field.
    pub label: String,
    pub job: Darts,
}

impl Runner {
    pub fn new(source: Source, shape: &Shape) -> Self {
        // A runner that mixed in its rivals could be blamed for their faults.
        let source = Source { others: Vec::new(), ..source };
        let label = source.generator.name().to_owned();
        Self { label, job: Darts { source, shape: shape.clone() } }
    }

    /// A runner for each generator, in order, without repeats.
    pub fn field<'a>(
        generators: impl IntoIterator<Item = &'a Generator>,
        shape: &Shape,
        source: impl Fn(&Generator) -> Source,
    ) -> Vec<Self> {
        let mut field: Vec<Self> = Vec::new();
        for runner in generators.into_iter().map(|generator| Self::new(source(generator), shape)) {
            if field.iter().all(|known| known.label != runner.label) {
                field.push(runner);
            }
        }
        field
    }
}
