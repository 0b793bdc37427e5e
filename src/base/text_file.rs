//! Reading a user's text file, however it was saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::error::{Error, Result};

/// What a file holds, as far as its refusal must say.
#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    pub formats: &'static str,
    pub mebibytes: u64,
}

impl Kind {
    fn admit(self, bytes: u64) -> Result<()> {
        let Self { name, mebibytes, .. } = self;
        if bytes <= mebibytes << 20 {
            return Ok(());
        }
        let why = format!("the file is larger than the limit of {mebibytes} MiB");
        Err(Error::input(format!("{why}; simplify the {name}")))
    }

    fn not_text(self) -> Error {
        Error::input(format!("this is not plain text; save the {} as {}", self.name, self.formats))
    }
}

pub fn read(path: &Path, kind: Kind) -> Result<String> {
    let name = kind.name;
    let unreadable = |error: io::Error| {
        Error::input(match error.kind() {
            io::ErrorKind::NotFound => {
                format!("no such file; check the path, or pick a {name} from `mcexplore list`")
            }
            io::ErrorKind::IsADirectory => format!("this is a folder; name a {name} file in it"),
            _ => format!("cannot read the file: {error}"),
        })
    };
    let file = File::open(path).map_err(unreadable)?;
    kind.admit(file.metadata().map_err(unreadable)?.len())?;
    // A pipe or a device has no length, and may have no end.
    let mut bytes = Vec::new();
    file.take((kind.mebibytes << 20) + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    kind.admit(bytes.len() as u64)?;
    decode(bytes, kind)
}

/// Windows-1252 from 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// The text, from UTF-8, UTF-16 or else Windows-1252, with every kind of line ending as `\n`.
pub fn decode(bytes: Vec<u8>, kind: Kind) -> Result<String> {
    let text = match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes, kind)?,
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes, kind)?,
        _ => String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            gather(
                kind,
                bytes.iter().map(|&byte| match byte {
                    0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
                    _ => char::from(byte),
                }),
            )
        })?,
    };
    if text.contains('\0') {
        return Err(kind.not_text());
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
    String::from_utf8(bytes).map_err(|_| kind.not_text())
}

fn utf16(bytes: Vec<u8>, unit: fn([u8; 2]) -> u16, kind: Kind) -> Result<String> {
    let (units, []) = bytes.as_chunks() else {
        return Err(Error::input("the UTF-16 text ends in half a character; save the file again"));
    };
    let chars = char::decode_utf16(units.iter().copied().map(unit));
    gather(kind, chars.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

/// Decoding can treble the size, so the limit holds for the text too.
fn gather(kind: Kind, chars: impl Iterator<Item = char>) -> Result<String> {
    let mut text = String::new();
    for c in chars {
        kind.admit((text.len() + c.len_utf8()) as u64)?;
        text.push(c);
    }
    Ok(text)
}
