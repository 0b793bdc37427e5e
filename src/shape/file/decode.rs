//! From a file's bytes to its text.

use super::{MAX_BYTES, too_large};
use crate::base::error::{Error, Result};

/// Windows-1252 from 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// The text, from UTF-8, UTF-16 or else Windows-1252, with every kind of line ending as `\n`.
pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            gather(bytes.iter().map(|&byte| match byte {
                0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
                _ => char::from(byte),
            }))
        })?,
    };
    if text.contains('\0') {
        return Err(not_text());
    }
    if !text.contains('\r') {
        return Ok(text);
    }
    let (mut bytes, mut previous) = (text.into_bytes(), 0);
    bytes.retain_mut(|byte| {
        let ends_a_pair = (std::mem::replace(&mut previous, *byte), *byte) == (b'\r', b'\n');
        if *byte == b'\r' {
            *byte = b'\n';
        }
        !ends_a_pair
    });
    String::from_utf8(bytes).map_err(|_| not_text())
}

fn not_text() -> Error {
    Error::input("this is not plain text; save the shape as CSV, GeoJSON or WKT")
}

fn utf16(bytes: Vec<u8>, unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, []) = bytes.as_chunks() else {
        return Err(Error::input("the UTF-16 text ends in half a character; save the file again"));
    };
    let chars = char::decode_utf16(units.iter().copied().map(unit));
    gather(chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// Decoding can treble the size, so the limit holds for the text too.
fn gather(chars: impl Iterator<Item = char>) -> Result<String> {
    let mut text = String::new();
    for c in chars {
        if (text.len() + c.len_utf8()) as u64 > MAX_BYTES {
            return Err(too_large());
        }
        text.push(c);
    }
    Ok(text)
}
