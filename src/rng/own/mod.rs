//! A user's own numbers, from a file or a pipe that only rank 0 reads.

mod encoding;
mod reader;
#[cfg(test)]
mod tests;
mod text;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::algorithm::{Algorithm, Component};
use super::{Facts, Family, Scale, SkipKind, Start, Stream};
use crate::base::error::{Error, Result};
use crate::base::file::is_special;
use crate::base::text::{printable, quoted};
pub use reader::Reader;

const STDIN: &str = "-";

pub struct OwnNumbers {
    path: String,
    /// Found by [`Self::inspect`] on rank 0, and sent from there to the others.
    is_raw: OnceLock<bool>,
    /// A pipe can't be opened twice, so the reader that inspected it waits here.
    pipe: Mutex<Option<Reader>>,
}

pub(super) fn parse(path: &str) -> Result<Arc<dyn Algorithm>> {
    if path.is_empty() || printable(path) != path {
        return Err(Error::input(
            "write file:PATH with a printable path, or file:- for standard input",
        ));
    }
    Ok(Arc::new(OwnNumbers { path: path.into(), is_raw: OnceLock::new(), pipe: Mutex::new(None) }))
}

impl OwnNumbers {
    /// Its name in a message.
    pub fn label(&self) -> String {
        if self.path == STDIN { "standard input".into() } else { quoted(&self.path) }
    }

    /// True when the numbers can be read only once.
    fn is_pipe(&self) -> bool {
        self.path == STDIN || is_special(self.path.as_ref())
    }

    pub(super) fn is_raw(&self) -> bool {
        self.is_raw.get() == Some(&true)
    }

    /// Takes rank 0's word for the format, so that the file is never touched.
    pub(super) fn assume(&self, is_raw: bool) {
        self.is_raw.get_or_init(|| is_raw);
    }

    /// Finds out, once, whether the numbers are text or raw words.
    pub fn inspect(&self) -> Result<()> {
        if self.is_raw.get().is_none() {
            let reader = self.open_afresh()?;
            self.assume(reader.is_raw());
            if self.is_pipe() {
                *self.pipe.lock().unwrap_or_else(PoisonError::into_inner) = Some(reader);
            }
        }
        Ok(())
    }

    /// The same for the explorer, which starts from the first number again and again.
    pub fn inspect_for_rereading(&self) -> Result<()> {
        if self.is_pipe() {
            return Err(Error::input(format!(
                "the explorer rereads its numbers, and {} can be read only once; save them to a \
                 file, or use `run` or `test`",
                self.label()
            )));
        }
        self.inspect()
    }

    /// A reader at the first number.
    pub fn reader(&self) -> Result<Reader> {
        self.inspect()?;
        let refuse = |why| Error::input(format!("{} {why}", self.label()));
        if self.is_pipe() {
            let waiting = self.pipe.lock().unwrap_or_else(PoisonError::into_inner).take();
            return waiting.ok_or_else(|| refuse("can be read only once; save it to a file"));
        }
        let reader = self.open_afresh()?;
        if reader.is_raw() != self.is_raw() {
            return Err(refuse("has changed its format; choose it again"));
        }
        Ok(reader)
    }

    /// How many numbers a file has. Of a pipe, nobody knows.
    pub fn count(&self) -> Result<Option<u64>> {
        if self.is_pipe() {
            return Ok(None);
        }
        let mut reader = self.reader()?;
        if self.is_raw() {
            return Ok(Some(
                fs::metadata(&self.path).map_err(|why| self.unreadable(why))?.len() / 4,
            ));
        }
        reader.pass(u64::MAX)?;
        Ok(Some(reader.position()))
    }

    fn open_afresh(&self) -> Result<Reader> {
        let input: Box<dyn Read + Send> = match self.path.as_str() {
            STDIN if io::stdin().is_terminal() => {
                return Err(Error::input("file:- reads standard input; pipe the numbers into it"));
            }
            STDIN => Box::new(io::stdin()),
            path => Box::new(File::open(path).map_err(|why| self.unreadable(why))?),
        };
        let reader = Reader::new(input, self.label())?;
        let is_ragged = |found: fs::Metadata| !found.len().is_multiple_of(4);
        if reader.is_raw() && !self.is_pipe() && fs::metadata(&self.path).is_ok_and(is_ragged) {
            return Err(reader.ragged());
        }
        Ok(reader)
    }

    fn unreadable(&self, why: io::Error) -> Error {
        reader::unreadable(&self.label(), &why)
    }
}

impl Algorithm for OwnNumbers {
    fn facts(&self) -> Facts {
        Facts {
            family: Family::Own,
            year: None,
            period: None,
            state_bits: 0,
            skip: SkipKind::Reading,
            linear: false,
            flaws: "Text in [0, 1) or raw 32-bit words; file:- is standard input. A run ends where \
                    they do.",
        }
    }

    fn scale(&self) -> Scale {
        Scale::new(if self.is_raw() { 1 << 32 } else { text::MODULUS.into() })
    }

    fn seed(&self, _: u64) -> Start {
        Start { words: Vec::new(), remapped: false }
    }

    fn layout(&self) -> Vec<Component> {
        Vec::new()
    }

    fn open(&self, _: &[u128]) -> Box<dyn Stream> {
        unreachable!("a generator refuses to open own numbers as a stream")
    }

    fn constants(&self) -> Option<String> {
        Some(self.path.clone())
    }

    fn own_numbers(&self) -> Option<&OwnNumbers> {
        Some(self)
    }
}
