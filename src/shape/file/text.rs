//! A vertex a line, as plain text or CSV.

use std::sync::Arc;

use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::shape::figure::Point;
use crate::shape::polygon::{MAX_VERTICES, Vertex, too_many_vertices};
use crate::shape::{Definition, Description};

/// What a spreadsheet writes in place of a number. Read as a comment, it would lose a vertex.
const FAILED_CELLS: [&str; 7] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NAME?", "#NULL!"];

pub(super) fn parse(contents: &str) -> Result<Description> {
    let mut ring = Vec::new();
    for (line, text) in (1..).zip(contents.lines()) {
        let text = without_comment(text).trim();
        let fields = fields(text);
        if fields.is_empty() || (ring.is_empty() && is_header(&fields)) {
            continue;
        }
        let point = point(&fields).ok_or_else(|| {
            Error::input(format!(
                "line {line}: {} is not a vertex; write two numbers a line with decimal points, \
                 like 0.25 0.5, or start the line with # to skip it",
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
        exact: None,
        definition: Definition::Rings(Arc::new(vec![ring])),
        about: None,
        sampled_box: None,
    })
}

fn without_comment(text: &str) -> &str {
    match text.find('#') {
        Some(at) if !FAILED_CELLS.iter().any(|cell| text[at..].starts_with(cell)) => &text[..at],
        _ => text,
    }
}

/// The line's fields, without the empty ones that spreadsheets leave at the end of a row.
/// A comma never counts beside another separator, so `0,5;1` can't pass for a vertex.
fn fields(text: &str) -> Vec<&str> {
    let text = text.trim_end_matches(|c: char| matches!(c, ',' | ';' | '"') || c.is_whitespace());
    // A third field is enough to refuse the line.
    let fields: Vec<&str> = match [';', ','].into_iter().find(|&mark| text.contains(mark)) {
        Some(separator) => text.splitn(3, separator).collect(),
        None => text.split_whitespace().take(3).collect(),
    };
    fields.into_iter().map(|field| field.trim().trim_matches('"').trim()).collect()
}

/// Only `x,y` counts, so that a mistyped first vertex is never skipped.
fn is_header(fields: &[&str]) -> bool {
    matches!(fields, ["x" | "X", "y" | "Y"])
}

fn point(fields: &[&str]) -> Option<Point> {
    let [x, y] = fields else { return None };
    Some([x.parse().ok()?, y.parse().ok()?])
}
