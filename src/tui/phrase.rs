//! Text in several roles, which breaks only between words.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme::Role;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Phrase {
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub role: Role,
    pub text: String,
}

impl Phrase {
    pub fn new(role: Role, text: impl Into<String>) -> Self {
        Self::default().and(role, text)
    }

    pub fn and(mut self, role: Role, text: impl Into<String>) -> Self {
        self.parts.push(Part { role, text: text.into() });
        self
    }

    pub fn then(mut self, other: Self) -> Self {
        self.parts.extend(other.parts);
        self
    }

    pub fn width(&self) -> usize {
        self.parts.iter().map(|part| part.text.width()).sum()
    }

    /// Lines of at most `width` columns.
    pub fn wrapped(&self, width: usize) -> Vec<Self> {
        let symbols: Vec<(Role, char)> = self
            .parts
            .iter()
            .flat_map(|part| part.text.chars().map(|symbol| (part.role, symbol)))
            .collect();
        let mut rest = symbols.as_slice();
        let mut lines = Vec::new();
        while !rest.is_empty() {
            let (line, after) = rest.split_at(line_length(rest, width));
            let run = |run: &[(Role, char)]| Part {
                role: run[0].0,
                text: run.iter().map(|&(_, symbol)| symbol).collect(),
            };
            lines.push(Self { parts: line.chunk_by(|a, b| a.0 == b.0).map(run).collect() });
            rest = &after[after.iter().take_while(|(_, symbol)| *symbol == ' ').count()..];
        }
        lines
    }
}

fn line_length(symbols: &[(Role, char)], width: usize) -> usize {
    let mut used = 0;
    let overflows = |(_, symbol): &(Role, char)| {
        used += symbol.width().unwrap_or(0);
        used > width
    };
    let Some(overflow) = symbols.iter().position(overflows) else { return symbols.len() };
    let is_digit = |at: usize| symbols.get(at).is_some_and(|(_, symbol)| symbol.is_ascii_digit());
    // The spaces inside a grouped number are not gaps between words.
    let is_gap = |&at: &usize| symbols[at].1 == ' ' && !(is_digit(at - 1) && is_digit(at + 1));
    (1..=overflow).rev().find(is_gap).unwrap_or(overflow.max(1))
}

impl<T: Into<String>> From<T> for Phrase {
    fn from(text: T) -> Self {
        Self::new(Role::Text, text)
    }
}
