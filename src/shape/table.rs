//! The built-in shapes. A new one is a file and an entry here.

use std::sync::Arc;

use super::figure::Figure;
use super::spec::Spec;
use super::{ball, buffon, ellipse, file, formulas, hull, regular};
use crate::base::error::{Error, Result};
use crate::base::text::{quoted, unknown_name};

pub(super) type Built = Result<Arc<dyn Figure>>;

pub struct Entry {
    pub name: &'static str,
    pub usage: &'static str,
    /// A spec that shows the shape well.
    pub example: &'static str,
    pub about: &'static str,
    source: Source,
}

enum Source {
    Code(fn(&Spec) -> Built),
    /// Its mistakes show the formula themselves.
    Formula(fn(&str) -> Built),
    /// The text of a file in `inputs/`.
    File(&'static str),
}

const fn entry(
    name: &'static str,
    usage: &'static str,
    example: &'static str,
    about: &'static str,
    source: Source,
) -> Entry {
    Entry { name, usage, example, about, source }
}

/// An entry that takes no arguments.
const fn plain(name: &'static str, about: &'static str, source: Source) -> Entry {
    entry(name, name, name, about, source)
}

#[rustfmt::skip]
static TABLE: &[Entry] = {
    use Source::{Code, File, Formula};
    &[
        plain("quarter-circle", "a quarter of the unit disc", Code(ellipse::quarter_circle)),
        entry("ball", "ball:D[,R[,CENTRE...]]", "ball:3", "a ball in D dimensions, up to 32", Code(ball::build)),
        plain("randu-trap", "a small ball between two of RANDU's planes", File(include_str!("../../inputs/randu-trap.json"))),
        plain("circle", "the disc that fills the unit square", Code(ellipse::circle)),
        entry("ellipse", "ellipse:A,B[,DEGREES]", "ellipse:0.5,0.25,30", "an ellipse with semi-axes A and B", Code(ellipse::whole)),
        entry("quarter-ellipse", "quarter-ellipse:A,B", "quarter-ellipse:0.9,0.6", "a quarter of an ellipse at the origin", Code(ellipse::quarter)),
        entry("polygon", "polygon:N", "polygon:6", "a regular polygon with N sides", Code(regular::polygon)),
        entry("hull", "hull:N[,SEED]", "hull:12", "the convex hull of N random points", Code(hull::random)),
        plain("star", "a five-pointed star", Code(regular::star)),
        entry("buffon", "buffon[:LENGTH]", "buffon", "needles dropped on lines a unit apart", Code(buffon::build)),
        plain("heart", "a heart", File(include_str!("../../inputs/heart.txt"))),
        plain("gear", "a gear with holes", File(include_str!("../../inputs/gear.json"))),
        plain("snowflake", "a Koch snowflake", File(include_str!("../../inputs/snowflake.txt"))),
        plain("meadow", "a plot of land on a map grid", File(include_str!("../../inputs/meadow.json"))),
        entry("region", "region:FORMULA", formulas::LEAF.spec, "where a condition in x, y, z or x1 to x32 holds", Formula(formulas::region)),
        entry("integral", "integral:FORMULA", formulas::ARCTANGENT.spec, "the integral of a formula over the box", Formula(formulas::integral)),
    ]
};

pub fn table() -> &'static [Entry] {
    TABLE
}

pub(super) fn find(text: &str) -> Option<&'static Entry> {
    let name = Spec::split(text).name;
    TABLE.iter().find(|entry| entry.name.eq_ignore_ascii_case(name))
}

/// The table's own words for a shape that comes from a built-in file.
pub(super) fn about_file(text: &str) -> Option<String> {
    let entry = find(text).filter(|entry| matches!(entry.source, Source::File(_)))?;
    Some(entry.about.to_owned())
}

pub(super) fn build(text: &str) -> Built {
    let spec = Spec::split(text);
    let entry = find(text).ok_or_else(|| {
        let unknown = unknown_name("shape", spec.name, TABLE.iter().map(|entry| entry.name));
        Error::input(format!("{unknown} (a file's path works too)"))
    })?;
    let built = match entry.source {
        Source::Code(build) => build(&spec),
        Source::Formula(_) if spec.text().is_empty() => Err(Error::input("the formula is missing")),
        Source::Formula(build) => return build(spec.text()),
        Source::File(contents) => {
            spec.arguments::<0>(&[]).and_then(|[]| file::parse(contents)?.definition.build())
        }
    };
    built.map_err(|why| {
        let mut form = entry.usage.to_owned();
        if entry.example != entry.usage {
            form += &format!(", like {}", entry.example);
        }
        Error::input(format!("shape {}: {why}; the form is {form}", quoted(text)))
    })
}
