//! A list of vertices, as plain text or CSV.

use std::sync::Arc;

use super::row::{self, Header, Separator, filled};
use super::{at_line, outline};
use crate::base::error::{Error, Result};
use crate::base::text::quoted;
use crate::shape::load::Description;
use crate::shape::polygon::{MAX_VERTICES, Ring, Vertex, too_many_vertices};
use crate::shape::recipe::Definition;

const OPENING: [char; 2] = ['(', '['];
const CLOSING: [char; 2] = [')', ']'];
const MAX_TITLES: usize = 1000;

/// Some text and the line that it is on.
#[derive(Clone, Copy)]
struct Place<'a> {
    line: u32,
    text: &'a str,
}

impl Place<'_> {
    fn error(self, why: &str) -> Error {
        at_line(self.line, format!("{} {why}", quoted(self.text.trim())))
    }

    fn not_a_vertex(self) -> Error {
        self.error(
            "is not a vertex; write two numbers a line, like 0.25 0.5, or start the line with # \
             to skip it",
        )
    }

    fn lone_comma(self) -> Error {
        self.error(
            "may be a vertex or one number with a decimal comma; separate x and y in the same \
             way on every line",
        )
    }
}

#[derive(Default)]
struct Reader<'a> {
    ring: Ring,
    titles: usize,
    first_title: Option<Place<'a>>,
    half_header: Option<Place<'a>>,
    header: Option<Header>,
    /// The last comment above the vertices, where NumPy and gnuplot put the header.
    comment: &'a str,
    count: Option<(usize, Place<'a>)>,
    first: Option<(Separator, Place<'a>)>,
    part: Option<Vec<&'a str>>,
    list_has_ended: bool,
    decimal_point: Option<Place<'a>>,
    decimal_comma: Option<Place<'a>>,
    /// Whether some comma can't be one that groups thousands.
    comma_is_certain: bool,
}

pub(super) fn parse(contents: &str) -> Result<Description> {
    let mut reader = Reader::default();
    let mut lines = (1..).zip(contents.lines());
    while let Some((line, text)) = lines.next() {
        let (text, comment) = row::split_comment(text);
        if text.contains(|c: char| !c.is_whitespace() && !matches!(c, ',' | ';' | '"' | '|')) {
            let was_empty = reader.ring.is_empty();
            reader.read(Place { line, text })?;
            if was_empty && !reader.ring.is_empty() {
                check_length(lines.clone().map(|(_, text)| text))?;
            }
        } else if reader.ring.is_empty() && !comment.is_empty() {
            reader.comment = comment;
        }
    }
    reader.finish()
}

/// After the first vertex, a row with a digit is a vertex or a mistake. Counting them is far
/// quicker than reading them.
fn check_length<'a>(later_rows: impl Iterator<Item = &'a str>) -> Result<()> {
    let has_digit = |text: &&str| row::split_comment(text).0.contains(|c: char| c.is_ascii_digit());
    later_rows.filter(has_digit).nth(MAX_VERTICES).map_or(Ok(()), |_| Err(too_many_vertices()))
}

impl<'a> Reader<'a> {
    fn read(&mut self, place: Place<'a>) -> Result<()> {
        let bare = place.text.trim().trim_matches('"');
        let is_bracketed = bare.starts_with(OPENING) || bare.starts_with(CLOSING);
        if is_bracketed && !bare.contains(|c: char| c.is_alphabetic() && !matches!(c, 'e' | 'E')) {
            return self.pairs(Place { text: bare, ..place });
        }
        if self.ring.is_empty() && (bare == "{" || bare.starts_with("{\"")) {
            return Err(place.error("starts JSON, which may have no comment or title above it"));
        }
        if self.ring.is_empty() && self.titles < MAX_TITLES && self.preamble(place) {
            self.titles += 1;
            if self.header.is_none() {
                self.first_title.get_or_insert(place);
            }
            return Ok(());
        }
        self.vertex(place)
    }

    /// Takes the line if it is a header, a count or a title.
    fn preamble(&mut self, place: Place<'a>) -> bool {
        if let Some(header) = Header::parse(place.text) {
            self.header = Some(header);
            return true;
        }
        let separator = Separator::of(place.text);
        let fields = separator.split(place.text);
        let fields = filled(&fields);
        if let [count] | [count, "vertices" | "points"] = fields
            && let Ok(count) = count.parse()
            && self.count.is_none()
            && (self.header.is_none() || place.text.trim().parse() == Ok(count))
        {
            self.count = Some((count, place));
            return true;
        }
        if row::lacks_an_axis(fields) {
            self.half_header = Some(place);
        }
        match self.header {
            // An open quote hides the numbers of a row that has a line break in a cell.
            Some(_) => row::has_no_number(fields) && !row::has_unpaired_quote(place.text),
            None => row::is_title(fields, separator),
        }
    }

    /// Reads any number of `(x, y)` or `[x, y]`, which may stand in one list.
    fn pairs(&mut self, place: Place<'a>) -> Result<()> {
        let mut start = None;
        for (at, c) in place.text.char_indices() {
            if OPENING.contains(&c) {
                if start.is_some_and(|start| !place.text[start..at].trim().is_empty()) {
                    return Err(place.not_a_vertex());
                }
                start = Some(at + 1);
            } else if CLOSING.contains(&c) {
                match start.take() {
                    Some(_) if self.list_has_ended => {
                        return Err(
                            place.error("holds a second ring; use WKT or GeoJSON for several")
                        );
                    }
                    Some(start) => self.vertex(Place { text: &place.text[start..at], ..place })?,
                    None => self.list_has_ended = true,
                }
            } else if start.is_none() && !c.is_whitespace() && !matches!(c, ',' | ';' | '"') {
                return Err(place.not_a_vertex());
            }
        }
        match start {
            Some(start) if !place.text[start..].trim().is_empty() => Err(place.not_a_vertex()),
            _ => Ok(()),
        }
    }

    /// Settles the header, now that the first row shows how many columns there are.
    fn begin(&mut self, place: Place<'a>) {
        let fits = |header: &Header| {
            let separator = match header.separator {
                Separator::Space => Separator::of(place.text),
                separator => separator,
            };
            separator.split(place.text).len() == header.columns
        };
        // A title may happen to mention x and y.
        self.header.take_if(|header| {
            header.columns > 2 && header.separator == Separator::Space && !fits(header)
        });
        if self.header.is_none() {
            self.header = Header::parse(self.comment).filter(fits);
        }
    }

    fn vertex(&mut self, place: Place<'a>) -> Result<()> {
        if self.ring.is_empty() {
            self.begin(place);
        }
        let named = self.header.as_ref().map(|header| header.separator);
        let split = |separator: Separator| (separator, separator.split(place.text));
        let (separator, fields) = named
            .filter(|&separator| separator != Separator::Space)
            .map(split)
            .filter(|(_, fields)| fields.len() > 1)
            .unwrap_or_else(|| split(Separator::of(place.text)));
        let [x, y] = self.coordinates(place, separator, &fields)?;
        let (Some(across), Some(up)) = (row::number(x), row::number(y)) else {
            return Err(match [x, y].into_iter().find(|text| row::is_grouped(text)) {
                Some(text) => Place { text, ..place }
                    .error("has grouped digits; write it with no marks between the thousands"),
                None => place.not_a_vertex(),
            });
        };
        let (usual, first) = *self.first.get_or_insert((separator, place));
        let is_lone = |place: Place| !place.text.trim().contains(['.', ' ', '\t', '"']);
        if separator == Separator::Comma {
            if (usual != separator || named == Some(Separator::Semicolon)) && is_lone(place) {
                return Err(place.lone_comma());
            }
        } else if usual == Separator::Comma && is_lone(first) {
            return Err(first.lone_comma());
        }
        let blanks =
            [usual, separator].map(|mark| matches!(mark, Separator::Tab | Separator::Space));
        if usual != separator && blanks != [true; 2] && (x.contains(',') || y.contains(',')) {
            return Err(place.error(&format!(
                "has a decimal comma, and another separator than line {}; use one throughout",
                first.line
            )));
        }
        for text in [x, y] {
            self.check_decimal_mark(Place { text, ..place }, separator)?;
        }
        // One more than the limit may be the closing vertex.
        if self.ring.len() > MAX_VERTICES {
            return Err(too_many_vertices());
        }
        self.ring.push(Vertex { point: [across, up], line: place.line });
        Ok(())
    }

    fn coordinates(
        &mut self,
        place: Place<'a>,
        separator: Separator,
        fields: &[&'a str],
    ) -> Result<[&'a str; 2]> {
        let commas = match separator {
            Separator::Comma => ". With decimal commas, put a semicolon between x and y",
            _ => "",
        };
        let Some(header) = &self.header else {
            return match *filled(fields) {
                [x, y] => Ok([x, y]),
                ref more @ [_, _, _, ..] if !row::has_no_number(more) => {
                    Err(place.error(&format!(
                        "has {} columns, and nothing says which are x and y; add a header, such as \
                     id,x,y or x,y,z{commas}",
                        more.len()
                    )))
                }
                _ => Err(place.not_a_vertex()),
            };
        };
        if !fields.get(header.columns..).is_some_and(|spare| filled(spare).is_empty()) {
            if row::has_unpaired_quote(place.text) {
                return Err(place.error(
                    "has an unpaired quote; pair it, or take the line break out of its cell",
                ));
            }
            return Err(place.error(&format!(
                "does not have the {} columns of the header; mend it, or start it with # to skip \
                 it{commas}",
                header.columns
            )));
        }
        if fields.iter().any(|field| row::is_summary(field)) {
            return Err(place.error("looks like a summary, not a vertex; remove the row"));
        }
        let part: Vec<&str> = header.parts.iter().map(|&at| fields[at]).collect();
        if *self.part.get_or_insert_with(|| part.clone()) != part {
            return Err(place.error("starts a second ring; use WKT or GeoJSON for several"));
        }
        Ok(header.axes.map(|at| fields[at]))
    }

    fn check_decimal_mark(&mut self, number: Place<'a>, separator: Separator) -> Result<()> {
        let other = if let Some((whole, fraction)) = number.text.split_once(',') {
            let whole = whole.trim_start_matches(|c: char| !c.is_ascii_digit());
            let may_group =
                fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0');
            self.comma_is_certain |= !may_group || separator == Separator::Semicolon;
            self.decimal_comma.get_or_insert(number);
            self.decimal_point
        } else if number.text.contains('.') {
            self.decimal_point.get_or_insert(number);
            self.decimal_comma
        } else {
            None
        };
        other.map_or(Ok(()), |other| {
            Err(number.error(&format!(
                "and {} on line {} mix decimal points and commas, so one may group thousands; \
                 use one decimal mark and no grouping",
                quoted(other.text),
                other.line
            )))
        })
    }

    fn finish(self) -> Result<Description> {
        if self.header.is_none() {
            if let Some(place) = self.half_header {
                return Err(place.error("names only one coordinate; a header needs both x and y"));
            }
            if let Some(place) = self.first_title.filter(|_| self.ring.is_empty()) {
                return Err(
                    place.error("starts no vertex list, JSON or WKT, so there are no vertices")
                );
            }
        }
        if let Some(number) = self.decimal_comma.filter(|_| !self.comma_is_certain) {
            return Err(number.error(
                "may have a decimal comma or one that groups thousands; write a decimal point, \
                 or no grouping",
            ));
        }
        let listed = self.ring.len();
        let is_closed = matches!(self.ring[..], [first, .., last] if first.point == last.point);
        if let Some((count, place)) = self.count
            && count != listed
            && !(is_closed && count == listed - 1)
        {
            return Err(place.error(&format!(
                "reads as the count of vertices, but {listed} follow; correct it or remove it"
            )));
        }
        let in_degrees = self.header.is_some_and(|header| header.in_degrees);
        Ok(outline(Definition::Rings(Arc::new(vec![self.ring])), in_degrees.then_some(true)))
    }
}
