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
    if bytes.contains(&0) {
        return Err(Error::input("this is not plain text; save the shape as UTF-8 text or JSON"));
    }
    // A comment in another encoding does no harm, and a damaged number is refused later.
    parse(&String::from_utf8_lossy(&bytes))
}

pub(super) fn parse(contents: &str) -> Result<Description> {
    let contents = contents.trim_start_matches('\u{feff}');
    if contents.trim_start().starts_with('{') {
        json::parse(contents)
    } else {
        text::parse(contents)
    }
}
