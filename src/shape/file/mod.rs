//! Shape files. The contents tell the format, whatever the file is called.

mod decode;
mod geojson;
mod json;
mod parts;
mod row;
#[cfg(test)]
mod tests;
mod text;
mod wkt;

use std::fmt::Display;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::{Definition, Description};
use crate::base::error::{Error, Result};

const MAX_BYTES: u64 = 64 << 20;

pub(super) fn read(path: &Path) -> Result<Description> {
    let unreadable = |error: io::Error| match error.kind() {
        io::ErrorKind::NotFound => {
            Error::input("no such file; check the path, or pick a shape from `mcexplore list`")
        }
        io::ErrorKind::IsADirectory => Error::input("this is a folder; name a shape file in it"),
        _ => Error::input(format!("cannot read the file: {error}")),
    };
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > MAX_BYTES {
        return Err(too_large());
    }
    // A pipe or a device has no length, and may have no end.
    let mut bytes = Vec::new();
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(too_large());
    }
    parse(&decode::decode(bytes)?)
}

fn too_large() -> Error {
    Error::input("the file is larger than the limit of 64 MiB; simplify the shape")
}

pub(super) fn parse(contents: &str) -> Result<Description> {
    let contents = contents.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if contents.trim_start().starts_with('{') {
        json::parse(contents)
    } else if wkt::is_wkt(contents) {
        wkt::parse(contents)
    } else {
        text::parse(contents)
    }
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
