//! A vertex a line, as plain text or CSV.

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::shape::figure::Point;
use crate::shape::polygon::{MAX_VERTICES, Vertex, too_many_vertices};
use crate::shape::{Definition, Description};

pub(super) fn parse(contents: &str) -> Result<Description> {
    let mut ring = Vec::new();
    for (line, text) in (1..).zip(contents.lines()) {
        let text = text.split_once('#').map_or(text, |(data, _)| data).trim();
        if text.is_empty() || (ring.is_empty() && is_header(text)) {
            continue;
        }
        let point = point(text).ok_or_else(|| {
            Error::input(format!(
                "line {line}: {} is not a vertex; write two numbers a line, like 0.25 0.5",
                quoted(text)
            ))
        })?;
        // One more than the limit may be the closing vertex.
        if ring.len() > MAX_VERTICES {
            return Err(too_many_vertices());
        }
        ring.push(Vertex { point, line });
    }
    Ok(Description {
        definition: Definition::Rings(Arc::new(vec![ring])),
        about: None,
        sampled_box: None,
    })
}

fn fields(text: &str) -> Option<[&str; 2]> {
    let (x, y) = text.split_once(',').or_else(|| text.split_once(char::is_whitespace))?;
    Some([x, y].map(|field| field.trim().trim_matches('"')))
}

/// Only `x,y` counts, so that a mistyped first vertex is never skipped.
fn is_header(text: &str) -> bool {
    fields(text).is_some_and(|[x, y]| x.eq_ignore_ascii_case("x") && y.eq_ignore_ascii_case("y"))
}

fn point(text: &str) -> Option<Point> {
    let [x, y] = fields(text)?;
    Some([x.parse().ok()?, y.parse().ok()?])
}
