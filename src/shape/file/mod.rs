//! Shape files. The contents tell the format, whatever the file is called.

mod json;
mod text;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::Description;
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
    let too_large =
        || Error::input("the file is larger than the limit of 64 MiB; simplify the shape");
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
    parse(&decode(&bytes)?)
}

/// The text, from UTF-8 or from UTF-16 with its mark, with every kind of line ending as `\n`.
fn decode(bytes: &[u8]) -> Result<String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.as_chunks().0.iter().copied().map(unit);
        char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
    };
    let text: String = match bytes {
        [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
        // A comment in another encoding does no harm, and a damaged number is refused later.
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    if text.contains('\0') {
        return Err(Error::input("this is not plain text; save the shape as UTF-8 text or JSON"));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text })
}

pub(super) fn parse(contents: &str) -> Result<Description> {
    let contents = contents.trim_start_matches('\u{feff}');
    if contents.trim_start().starts_with('{') {
        json::parse(contents)
    } else {
        text::parse(contents)
    }
}
