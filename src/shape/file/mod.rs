//! Shape files. The contents tell the format, whatever the file is called.

mod geojson;
mod json;
mod parts;
mod row;
#[cfg(test)]
mod tests;
mod text;
mod wkt;

use std::fmt::Display;
use std::path::Path;

use super::load::Description;
use super::recipe::Definition;
use crate::base::error::{Error, Result};
use crate::base::text_file::{self, Kind};

const KIND: Kind = Kind { name: "shape", formats: "CSV, GeoJSON or WKT", mebibytes: 64 };

pub(super) fn read(path: &Path) -> Result<Description> {
    parse(&text_file::read(path, KIND)?)
}

pub(super) fn parse(contents: &str) -> Result<Description> {
    let contents = contents.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let contents = unfenced(contents).unwrap_or(contents);
    if contents.trim_start().starts_with('{') {
        json::parse(contents)
    } else if wkt::is_wkt(contents) {
        wkt::parse(contents)
    } else {
        text::parse(contents)
    }
}

/// What a Markdown fence holds, on the same lines.
fn unfenced(contents: &str) -> Option<&str> {
    let fenced = contents.trim_end().strip_prefix("```")?.strip_suffix("```")?;
    Some(fenced.trim_start_matches(|c: char| c.is_ascii_alphabetic()))
}

fn at_line(line: u32, why: impl Display) -> Error {
    Error::input(format!("line {line}: {why}"))
}

/// A polygon with no more said of it than, perhaps, whether it is in degrees.
fn outline(definition: Definition, in_degrees: Option<bool>) -> Description {
    let rings = match &definition {
        Definition::Rings(rings) | Definition::Parts(rings, _) => &rings[..],
        Definition::Spec(_) => &[],
    };
    let points = || rings.iter().flatten().map(|vertex| vertex.point);
    let on_the_globe = points().all(|[x, y]| x.abs() <= 360.0 && y.abs() <= 90.0);
    // Unlabelled degrees show as a small patch far from the origin.
    let is_patch = || {
        points().next().is_some_and(|[a, b]| {
            let reach = (a.abs().max(b.abs()) / 20.0).min(1.0);
            reach > 0.25 && points().all(|[x, y]| (x - a).abs().max((y - b).abs()) < reach)
        })
    };
    let in_degrees = on_the_globe && in_degrees.unwrap_or_else(is_patch);
    Description { definition, about: None, sampled_box: None, exact: None, in_degrees }
}
