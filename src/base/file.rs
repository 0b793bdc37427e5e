//! Writing files so that none is ever left half written.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::text::printable;

fn complaint(path: &Path, why: impl std::fmt::Display) -> String {
    format!("can't write {}: {why}", printable(&path.to_string_lossy()))
}

/// Where the bytes end up, so that a link is followed and not replaced.
fn destination(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// True for a device or a pipe.
pub fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn draft_of(path: &Path) -> PathBuf {
    path.with_file_name(format!(".mcexplore-{}.part", std::process::id()))
}

/// Refuses, before a long run, a path that could not be written after it.
pub fn check_writable(path: &Path) -> Result<()> {
    let refuse = |why: &dyn std::fmt::Display| Error::input(complaint(path, why));
    if path.is_dir() || path.file_name().is_none() || path.to_string_lossy().ends_with('/') {
        return Err(refuse(&"that names a folder; give a file's name"));
    }
    match fs::metadata(path) {
        Ok(_) if is_special(path) => return Ok(()),
        Ok(_) => drop(OpenOptions::new().append(true).open(path).map_err(|error| refuse(&error))?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(refuse(&error)),
    }
    let draft = draft_of(&destination(path));
    File::create(&draft).and_then(|_| fs::remove_file(&draft)).map_err(|error| refuse(&error))
}

/// Replaces the file in one step, or else leaves it as it was. A device or a pipe is written in
/// place, as renaming would destroy it.
pub fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let written = if is_special(path) {
        fs::write(path, bytes)
    } else {
        let target = destination(path);
        let draft = draft_of(&target);
        File::create(&draft)
            .inspect(|file| copy_permissions(&target, file))
            .and_then(|file| fill(file, bytes.as_ref()))
            .and_then(|()| fs::rename(&draft, &target))
            .inspect_err(|_| _ = fs::remove_file(&draft))
    };
    written.map_err(|error| Error::failure(complaint(path, error)))
}

/// Writes all of these files or none, and only where no file was.
pub fn write_new(files: &[(PathBuf, &str)]) -> Result<()> {
    let mut made = Vec::new();
    let written = files.iter().try_for_each(|(path, text)| {
        let file = File::create_new(path).inspect(|_| made.push(path));
        file.and_then(|file| fill(file, text.as_bytes()))
            .map_err(|error| Error::failure(complaint(path, error)))
    });
    written.inspect_err(|_| made.iter().for_each(|path| _ = fs::remove_file(path)))
}

/// A private file stays private. Some file systems keep no permissions, so a refusal is no error.
fn copy_permissions(from: &Path, to: &File) {
    _ = fs::metadata(from).and_then(|old| to.set_permissions(old.permissions()));
}

fn fill(mut file: File, bytes: &[u8]) -> io::Result<()> {
    file.write_all(bytes)?;
    file.sync_all()
}

#[cfg(test)]
mod tests {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    #[test]
    fn a_replaced_file_keeps_its_permissions() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("run.json");
        fs::write(&path, "old").unwrap();
        for mode in [0o600, 0o664] {
            fs::set_permissions(&path, fs::Permissions::from_mode(mode)).unwrap();
            write_atomically(&path, "new").unwrap();
            assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, mode);
        }
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
    }
}
