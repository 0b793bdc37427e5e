//! Digits three rows tall, for the back of a lecture hall.

use ratatui::layout::{Position, Rect};

use crate::tui::phrase::Phrase;
use crate::tui::stage::Stage;

pub const HEIGHT: u16 = 3;

fn glyph(symbol: char) -> Option<[&'static str; 3]> {
    Some(match symbol {
        '0' => ["█▀█", "█ █", "▀▀▀"],
        '1' => ["▀█ ", " █ ", "▀▀▀"],
        '2' => ["▀▀█", "█▀▀", "▀▀▀"],
        '3' => ["▀▀█", " ▀█", "▀▀▀"],
        '4' => ["█ █", "▀▀█", "  ▀"],
        '5' => ["█▀▀", "▀▀█", "▀▀▀"],
        '6' => ["█▀▀", "█▀█", "▀▀▀"],
        '7' => ["▀▀█", "  █", "  ▀"],
        '8' => ["█▀█", "█▀█", "▀▀▀"],
        '9' => ["█▀█", "▀▀█", "▀▀▀"],
        '.' => [" ", " ", "▀"],
        '-' => ["  ", "▀▀", "  "],
        ' ' => [" ", " ", " "],
        _ => return None,
    })
}

/// Draws a number in the middle of the area's top rows, unless it has no room or no glyphs.
pub fn draw(stage: &mut Stage, area: Rect, number: &Phrase) {
    let symbols = number.parts.iter().flat_map(|part| {
        part.text.chars().map(|symbol| glyph(symbol).map(|rows| (rows, part.role)))
    });
    let Some(glyphs) = symbols.collect::<Option<Vec<_>>>() else { return };
    let advance = |rows: &[&str; 3]| rows[0].chars().count() as u16 + 1;
    let width: u16 = glyphs.iter().map(|(rows, _)| advance(rows)).sum();
    if width > area.width || area.height < HEIGHT {
        return;
    }
    let mut left = area.x + (area.width - width) / 2;
    for (rows, role) in glyphs {
        for (text, y) in rows.iter().zip(area.y..) {
            for (symbol, x) in text.chars().zip(left..) {
                stage.put(Position::new(x, y), symbol, role);
            }
        }
        left += advance(&rows);
    }
}
