//! One line of a vertex list: its fields, and whether they are a header, a title or numbers.

use crate::base::spreadsheet::is_failed_cell;

/// A longer row is cut here, which bounds the memory that it takes.
const MAX_FIELDS: usize = 1024;
const MINUS_SIGNS: [char; 4] = ['\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'];
const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
const MISSING: [&str; 4] = ["na", "n/a", "null", "none"];
const LONGITUDES: [&str; 4] = ["lon", "long", "lng", "longitude"];
const LATITUDES: [&str; 2] = ["lat", "latitude"];
const PARTS: [&str; 8] = ["part", "ring", "hole", "polygon", "poly", "group", "piece", "shape"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    Semicolon,
    Bar,
    Tab,
    Comma,
    Space,
}

impl Separator {
    /// A comma separates only if nothing else does, so `0,5 1` is two numbers.
    pub fn of(text: &str) -> Self {
        // Most rows are two bare numbers with one mark between them.
        let mut marks = text.trim().bytes().filter(|byte| !matches!(byte, b'-'..=b'9' | b'e'));
        match (marks.next(), marks.next()) {
            (Some(b','), None) => return Self::Comma,
            (Some(b' '), None) => return Self::Space,
            (Some(b'\t'), None) => return Self::Tab,
            _ => {}
        }
        let (mut found, mut last, mut gap) = (None, None, None);
        let mut has_comma = false;
        for (_, c) in unquoted(text) {
            match c {
                ';' => return Self::Semicolon,
                '|' => return Self::Bar,
                '\t' => gap = Some(Self::Tab),
                c if c.is_whitespace() => gap = gap.or(Some(Self::Space)),
                c => {
                    let between_fields = c != ',' && last.is_some_and(|last| last != ',');
                    if between_fields && found != Some(Self::Tab) {
                        found = gap.or(found);
                    }
                    has_comma |= c == ',';
                    (last, gap) = (Some(c), None);
                }
            }
        }
        found.unwrap_or(if has_comma { Self::Comma } else { Self::Space })
    }

    /// What stands before and after the first separator outside quotes.
    fn cut(self, text: &str) -> Option<(&str, &str)> {
        let at = match self {
            Self::Semicolon => find_unquoted(text, |byte| byte == b';'),
            Self::Bar => find_unquoted(text, |byte| byte == b'|'),
            Self::Tab => find_unquoted(text, |byte| byte == b'\t'),
            Self::Comma => find_unquoted(text, |byte| byte == b','),
            Self::Space => find_blank(text),
        }?;
        let mut after = text[at..].chars();
        after.next();
        Some((&text[..at], after.as_str()))
    }

    /// The fields, without their quotes and padding.
    pub fn split(self, text: &str) -> Vec<&str> {
        let (mut fields, mut rest) = (Vec::with_capacity(4), Some(text));
        while let Some(text) = rest.filter(|_| fields.len() < MAX_FIELDS) {
            let cut = self.cut(text);
            rest = cut.map(|(_, after)| after);
            let field = cut.map_or(text, |(before, _)| before);
            if matches!(field.as_bytes(), [b'-'..=b'9', .., b'0'..=b'9']) {
                // A bare number has nothing to trim.
                fields.push(field);
            } else if self != Self::Space || !field.trim().is_empty() {
                fields.push(field.trim().trim_matches(QUOTES).trim());
            }
        }
        fields
    }
}

/// Goes by bytes, which is several times faster than by characters.
fn find_unquoted(text: &str, is_mark: impl Fn(u8) -> bool) -> Option<usize> {
    let mut inside = false;
    text.bytes().position(|byte| {
        inside ^= byte == b'"';
        is_mark(byte) && !inside
    })
}

fn find_blank(text: &str) -> Option<usize> {
    let plain = text.bytes().position(|byte| !matches!(byte, b'#'..=b'~'))?;
    unquoted(&text[plain..]).find(|(_, c)| c.is_whitespace()).map(|(at, _)| plain + at)
}

/// The characters outside double quotes, and each opening quote.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut inside = false;
    text.char_indices().filter(move |&(_, c)| {
        let was_inside = inside;
        inside ^= c == '"';
        !was_inside
    })
}

pub(super) fn has_unpaired_quote(text: &str) -> bool {
    text.matches('"').count() % 2 == 1
}

/// The line's contents and its comment.
pub(super) fn split_comment(text: &str) -> (&str, &str) {
    let start = text.trim_start();
    if let Some(comment) = ["//", "%", "\"#"].iter().find_map(|mark| start.strip_prefix(mark))
        && !is_failed_cell(&start[1..])
    {
        return ("", comment);
    }
    let mark = text.contains('#').then(|| unquoted(text).find(|&(_, c)| c == '#')).flatten();
    match mark {
        Some((at, _)) if !is_failed_cell(&text[at..]) => (&text[..at], &text[at + 1..]),
        _ => (text, ""),
    }
}

/// The fields without the empty ones that spreadsheets leave around a table.
pub(super) fn filled<'a, 'b>(fields: &'a [&'b str]) -> &'a [&'b str] {
    let end = fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1);
    let start = fields.iter().position(|field| !field.is_empty()).unwrap_or(0);
    &fields[start..end]
}

/// A number with a decimal point or a decimal comma, and any kind of minus.
pub(super) fn number(field: &str) -> Option<f64> {
    let respelled = || {
        let text = field.replace(',', ".");
        text.parse().or_else(|_| text.replace(MINUS_SIGNS, "-").parse()).ok()
    };
    field.parse().ok().or_else(|| (field.len() < 1024).then(respelled)?)
}

/// Whether a field that is no number would be one without its marks, like `1,204.5` or `1 204`.
pub(super) fn is_grouped(field: &str) -> bool {
    let mut groups = field.split([',', '.', '\'', '’', ' ', '\u{a0}', '\u{202f}']);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    number(field).is_none()
        && groups.next().and_then(number).is_some()
        && groups.clone().next().is_some_and(|group| group.len() == 3)
        && groups.all(is_digits)
}

fn resembles_a_number(field: &str) -> bool {
    let digits = field.trim_start_matches(['+', '-', '.']).trim_start_matches(MINUS_SIGNS);
    digits.starts_with(|c: char| c.is_ascii_digit())
        || number(field).is_some()
        || is_failed_cell(field)
        || MISSING.iter().any(|word| field.eq_ignore_ascii_case(word))
}

pub(super) fn has_no_number(fields: &[&str]) -> bool {
    !fields.iter().any(|field| resembles_a_number(field))
}

/// Whether a line above the vertices is prose, and can't be a mistyped first vertex.
pub(super) fn is_title(fields: &[&str], separator: Separator) -> bool {
    let is_word = |field: &&str| {
        !resembles_a_number(field) && field.chars().filter(|c| c.is_alphabetic()).count() > 2
    };
    let has_pair = fields.windows(2).any(|pair| pair.iter().all(|field| number(field).is_some()));
    has_no_number(fields)
        || match fields {
            [first, _] => separator == Separator::Space && is_word(first),
            _ => !has_pair && fields.iter().any(is_word),
        }
}

/// Whether a field labels a row that sums up the others.
pub(super) fn is_summary(field: &str) -> bool {
    let labels = ["total", "totals", "grand total", "sum", "mean", "average", "centroid"];
    let field = field.trim_end_matches(':');
    labels.iter().any(|label| field.eq_ignore_ascii_case(label))
}

fn names_an_axis(field: &str) -> bool {
    let mut axes = ["x", "y", "lon", "longitude"].iter().chain(&LATITUDES);
    axes.any(|axis| field.eq_ignore_ascii_case(axis))
}

/// Whether a line is a header that has lost a coordinate, such as `id,x`.
pub(super) fn lacks_an_axis(fields: &[&str]) -> bool {
    matches!(fields, [a, b] if names_an_axis(a) || names_an_axis(b)) && has_no_number(fields)
}

/// Where a header puts the coordinates.
pub(super) struct Header {
    pub separator: Separator,
    pub columns: usize,
    pub axes: [usize; 2],
    /// Columns that tell which ring a vertex belongs to.
    pub parts: Vec<usize>,
    pub in_degrees: bool,
}

impl Header {
    pub fn parse(text: &str) -> Option<Self> {
        use Separator::*;
        [Semicolon, Bar, Tab, Comma, Space].into_iter().find_map(|mark| Self::split(text, mark))
    }

    fn split(text: &str, separator: Separator) -> Option<Self> {
        let mut fields = separator.split(Some(text).filter(|text| text.len() < 1 << 16)?);
        if separator == Separator::Space {
            // Units, as in `x (m) y (m)`.
            fields.retain(|field| !field.starts_with(['(', '[']));
        }
        if fields.iter().any(|field| number(field).is_some()) {
            return None;
        }
        let names: Vec<String> = fields.iter().map(|field| field.to_lowercase()).collect();
        let all = |known: &[&str]| -> Vec<usize> {
            let has = |name: &str| {
                name.split(|c: char| !c.is_alphabetic()).any(|word| known.contains(&word))
            };
            (0..names.len()).filter(|&at| has(&names[at])).collect()
        };
        let pair = |x: &[&str], y: &[&str]| match (&all(x)[..], &all(y)[..]) {
            (&[x], &[y]) if x != y => Some([x, y]),
            _ => None,
        };
        let degrees = pair(&LONGITUDES, &LATITUDES);
        let axes = pair(&["x", "xcoord"], &["y", "ycoord"])
            .or_else(|| pair(&["easting", "east", "e"], &["northing", "north", "n"]))
            .or(degrees)?;
        let is_part = |&at: &usize| {
            let name = names[at].trim_end_matches("id").trim_end_matches(['_', ' ']);
            PARTS.contains(&name) || matches!(&names[at][..], "vertex_part" | "vertex_part_ring")
        };
        Some(Self {
            separator,
            columns: fields.iter().rposition(|field| !field.is_empty())? + 1,
            axes,
            parts: (0..names.len()).filter(is_part).collect(),
            in_degrees: degrees == Some(axes),
        })
    }
}
