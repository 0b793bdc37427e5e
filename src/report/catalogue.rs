//! Everything that can be chosen by name, with its facts.

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde::{Serialize, Serializer};

use super::layout::table;
use crate::base::error::Result;
use crate::rng::{self, Generator};
use crate::shape::{self, Shape};

#[derive(Serialize)]
pub struct Catalogue {
    generators: Vec<GeneratorFacts>,
    shapes: Vec<ShapeFacts>,
    splits: Vec<Choice>,
    methods: Vec<Choice>,
    lessons: Vec<Choice>,
}

#[derive(Serialize)]
pub struct Choice {
    pub name: String,
    pub about: String,
}

/// The period and the state's size are unknown where the user gives the constants.
#[derive(Serialize)]
struct GeneratorFacts {
    name: &'static str,
    alias: Option<&'static str>,
    usage: &'static str,
    example: &'static str,
    family: &'static str,
    year: Option<u16>,
    #[serde(serialize_with = "decimal")]
    period: Option<BigUint>,
    state_bits: Option<u32>,
    skip: &'static str,
    flaws: &'static str,
}

#[derive(Serialize)]
struct ShapeFacts {
    name: &'static str,
    usage: &'static str,
    example: &'static str,
    about: &'static str,
    dims: usize,
    /// Of the example.
    exact: Option<f64>,
}

impl Catalogue {
    pub fn new(splits: Vec<Choice>, methods: Vec<Choice>) -> Result<Self> {
        Ok(Self {
            generators: rng::table().iter().map(GeneratorFacts::of).collect::<Result<_>>()?,
            shapes: shape::table().iter().map(ShapeFacts::of).collect::<Result<_>>()?,
            splits,
            methods,
            lessons: Vec::new(),
        })
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        let header = ["", "period", "state", "year", "known flaws"].map(String::from);
        for family in self.generators.chunk_by(|a, b| a.family == b.family) {
            let rows: Vec<_> = [header.clone()]
                .into_iter()
                .chain(family.iter().map(GeneratorFacts::row))
                .collect();
            text += &format!("Generators (-g): {}\n{}\n", family[0].family, table(&rows));
        }
        let shapes = self.shapes.iter().map(|shape| [shape.usage, shape.about]);
        let file = ["FILE", "a polygon: a vertex on each line, or JSON"];
        let rows: Vec<_> = shapes.chain([file]).map(|row| row.map(String::from)).collect();
        text += &format!("Shapes (-s)\n{}", table(&rows));
        for (title, choices) in
            [("Splits (--split)", &self.splits), ("Methods (--method)", &self.methods)]
        {
            let rows: Vec<_> =
                choices.iter().map(|it| [it.name.clone(), it.about.clone()]).collect();
            text += &format!("\n{title}\n{}", table(&rows));
        }
        text
    }
}

impl GeneratorFacts {
    fn of(entry: &rng::Entry) -> Result<Self> {
        let facts = Generator::parse(entry.example)?.facts();
        let is_fixed = entry.example == entry.name;
        Ok(Self {
            name: entry.name,
            alias: entry.alias,
            usage: entry.usage,
            example: entry.example,
            family: facts.family.name(),
            year: facts.year,
            period: facts.period.filter(|_| is_fixed),
            state_bits: is_fixed.then_some(facts.state_bits),
            skip: facts.skip.name(),
            flaws: facts.flaws,
        })
    }

    fn row(&self) -> [String; 5] {
        [
            self.usage.to_owned(),
            self.period.as_ref().map(power_of_two).unwrap_or_default(),
            self.state_bits.map(|bits| format!("{bits} bits")).unwrap_or_default(),
            self.year.map(|year| year.to_string()).unwrap_or_default(),
            self.flaws.to_owned(),
        ]
    }
}

impl ShapeFacts {
    fn of(entry: &shape::Entry) -> Result<Self> {
        let shape::Entry { name, usage, example, about, .. } = *entry;
        let shape = Shape::load(example)?;
        Ok(Self { name, usage, example, about, dims: shape.dims(), exact: shape.exact() })
    }
}

/// The nearest power of two, marked where it is not exact.
fn power_of_two(number: &BigUint) -> String {
    let dropped = number.bits().saturating_sub(64);
    let log = (number >> dropped).to_f64().map_or(0.0, f64::log2) + dropped as f64;
    format!("{}2^{log:.0}", if number.count_ones() == 1 { "" } else { "~" })
}

fn decimal<S: Serializer>(number: &Option<BigUint>, serializer: S) -> Result<S::Ok, S::Error> {
    number.as_ref().map(BigUint::to_string).serialize(serializer)
}
