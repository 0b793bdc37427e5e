//! The project's own JSON.

use std::fmt;
use std::sync::Arc;

use serde::de::{self, SeqAccess};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::at_line;
use crate::base::error::{Error, Result};
use crate::base::text::{printable, quoted};
use crate::formula::Formula;
use crate::shape::Bounds;
use crate::shape::load::Description;
use crate::shape::polygon::{MAX_VERTICES, Ring, Vertex, too_many_vertices};
use crate::shape::recipe::Definition;

const FORMAT: u64 = 1;

/// Read first, because a newer format may have fields that this one refuses.
#[derive(Deserialize)]
struct Header {
    format: Option<u64>,
    /// Only GeoJSON has this.
    #[serde(rename = "type")]
    kind: Option<de::IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<'a> {
    #[serde(rename = "format")]
    _format: Option<u64>,
    name: Option<String>,
    about: Option<String>,
    shape: Option<String>,
    #[serde(borrow)]
    vertices: Option<&'a RawValue>,
    #[serde(borrow)]
    rings: Option<List<'a>>,
    #[serde(rename = "box")]
    ends: Option<Short<Vec<f64>>>,
    exact: Option<Short<Exact>>,
}

/// A value that is refused unread if its text is long, since it could take far more memory.
struct Short<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Short<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = <&RawValue>::deserialize(deserializer)?.get();
        if text.len() > 1 << 16 {
            return Err(de::Error::custom("this value is longer than the limit of 64 KiB"));
        }
        serde_json::from_str(text).map(Self).map_err(|error| de::Error::custom(cause(&error)))
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "`exact` takes a number, or a constant such as \"pi/4\"")]
enum Exact {
    Number(f64),
    Formula(String),
}

impl Exact {
    fn value(self) -> Result<f64> {
        match self {
            Self::Number(value) => Ok(value),
            Self::Formula(text) => Formula::constant(&text),
        }
    }
}

pub(super) fn parse(contents: &str) -> Result<Description> {
    let header: Header = serde_json::from_str(contents).map_err(malformed)?;
    if header.kind.is_some() {
        return super::geojson::parse(contents);
    }
    if let Some(format) = header.format.filter(|&format| format != FORMAT) {
        let way_out =
            if format > FORMAT { "it needs a newer mcexplore" } else { "formats start at 1" };
        return Err(Error::input(format!(
            "the file is in format {format}, and this version reads format {FORMAT}; {way_out}"
        )));
    }
    let document: Document = serde_json::from_str(contents).map_err(malformed)?;
    let definition = match (document.shape, document.vertices, document.rings) {
        (Some(spec), None, None) => Definition::Spec(spec),
        (None, Some(ring), None) => rings(contents, &[ring])?,
        (None, None, Some(List(list))) => rings(contents, &list)?,
        _ => {
            return Err(Error::input(
                r#"a shape file needs exactly one of "shape", "vertices" and "rings""#,
            ));
        }
    };
    Ok(Description {
        definition,
        exact: document.exact.map(|Short(exact)| exact.value()).transpose()?,
        about: document.about.or(document.name),
        sampled_box: document.ends.map(|Short(ends)| Bounds::from_ends(&ends)).transpose()?,
        in_degrees: false,
    })
}

fn cause(error: &serde_json::Error) -> String {
    let place = format!(" at line {} column {}", error.line(), error.column());
    // The message may quote a string of any length from the file.
    error.to_string().trim_end_matches(&place).chars().take(240).collect()
}

pub(super) fn malformed(error: serde_json::Error) -> Error {
    Error::input(format!(
        "line {}, column {}: not a valid shape file: {}",
        error.line(),
        error.column(),
        printable(&cause(&error))
    ))
}

fn rings(contents: &str, list: &[&RawValue]) -> Result<Definition> {
    let mut lines = LineCounter { rest: contents, line: 1 };
    let mut rings = Vec::new();
    let mut vertices = 0;
    for raw in list {
        let line = lines.advance_to(raw);
        let items = match serde_json::from_str(raw.get()) {
            Ok(List(items)) if !items.is_empty() => items,
            // The syntax is known to be good, so only its length can spoil an array.
            Err(_) if raw.get().starts_with('[') => return Err(too_many_vertices()),
            _ => {
                return Err(at_line(
                    line,
                    format!(
                        "{} is not a list of vertices, like [[0, 0], [1, 0], [0, 1]]",
                        on_one_line(raw)
                    ),
                ));
            }
        };
        if items.len() < 3 {
            return Err(at_line(line, "a polygon needs at least 3 vertices"));
        }
        // The last of each ring may only close it.
        vertices += items.len() - 1;
        if vertices > MAX_VERTICES {
            return Err(too_many_vertices());
        }
        let ring = items.iter().map(|raw| vertex(raw, lines.advance_to(raw)));
        rings.push(ring.collect::<Result<Ring>>()?);
    }
    Ok(Definition::Rings(Arc::new(rings)))
}

fn vertex(raw: &RawValue, line: u32) -> Result<Vertex> {
    let point = serde_json::from_str(raw.get()).map_err(|_| {
        at_line(
            line,
            format!(
                "{} is not a vertex; write two finite numbers, like [0.25, 0.5]",
                on_one_line(raw)
            ),
        )
    })?;
    Ok(Vertex { point, line })
}

/// A value for a message, without its indentation.
fn on_one_line(raw: &RawValue) -> String {
    quoted(&raw.get().split_whitespace().take(80).collect::<Vec<_>>().join(" "))
}

/// Finds the lines of values that borrow from the file, asked for in order.
struct LineCounter<'a> {
    rest: &'a str,
    line: u32,
}

impl LineCounter<'_> {
    fn advance_to(&mut self, value: &RawValue) -> u32 {
        let (passed, rest) =
            self.rest.split_at(value.get().as_ptr().addr() - self.rest.as_ptr().addr());
        self.line += passed.bytes().filter(|&byte| byte == b'\n').count() as u32;
        self.rest = rest;
        self.line
    }
}

/// An array's items, unparsed, and refused as soon as they are too many.
struct List<'a>(Vec<&'a RawValue>);

impl<'de: 'a, 'a> Deserialize<'de> for List<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(List(Vec::new()))
    }
}

impl<'de: 'a, 'a> de::Visitor<'de> for List<'a> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<Self, A::Error> {
        while let Some(item) = items.next_element()? {
            if self.0.len() > MAX_VERTICES {
                return Err(de::Error::custom(too_many_vertices()));
            }
            self.0.push(item);
        }
        Ok(self)
    }
}
