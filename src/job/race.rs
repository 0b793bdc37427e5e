//! The runners of a race: whole jobs on one shape, each with a label.

use super::darts::Darts;
use super::method::Method;
use super::source::Source;
use crate::rng::Generator;
use crate::shape::Shape;

/// What a runner races with.
#[derive(Clone, Debug, PartialEq)]
pub struct Kit {
    pub generator: Generator,
    pub method: Method,
}

impl Kit {
    /// A quasi-random generator is a method in itself, so it runs plain.
    pub fn new(generator: &Generator, method: Method) -> Self {
        let method = if generator.is_quasi_random() { Method::Plain } else { method };
        Self { generator: generator.clone(), method }
    }

    /// Names only what differs within the field.
    fn label(&self, field: &[Self]) -> String {
        let random = || field.iter().filter(|kit| !kit.generator.is_quasi_random());
        let (generator, method) = (self.generator.name(), self.method.name());
        if self.generator.is_quasi_random() || random().all(|kit| kit.method == self.method) {
            generator.to_owned()
        } else if random().all(|kit| kit.generator == self.generator) {
            method.to_owned()
        } else {
            format!("{generator} {method}")
        }
    }
}

#[derive(Clone, Debug)]
pub struct Runner {
    /// What sets it apart from the others.
    pub label: String,
    pub kit: Kit,
    pub job: Darts,
}

impl Runner {
    /// A runner for each kit, in order, without repeats.
    pub fn field(
        entries: impl IntoIterator<Item = Kit>,
        shape: &Shape,
        source: impl Fn(&Kit) -> Source,
    ) -> Vec<Self> {
        let mut kits = Vec::new();
        for kit in entries {
            if !kits.contains(&kit) {
                kits.push(kit);
            }
        }
        let runner = |kit: &Kit| {
            // A runner that mixed in its rivals could be blamed for their faults.
            let source = Source { others: Vec::new(), ..source(kit) };
            let job = Darts { source, shape: shape.clone() };
            Self { label: kit.label(&kits), kit: kit.clone(), job }
        };
        kits.iter().map(runner).collect()
    }
}
