//! Replacing a file without ever leaving half of it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

/// Writes `contents` to `path`. If that fails, or the process is killed, a file that was there
/// stays as it was. Every file that Leeward writes goes through here.
///
/// A symbolic link is written through, and a replaced file keeps its permissions.
///
/// # Errors
///
/// If the folder does not exist, the file is read-only, or the system refuses.
pub fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    replace_file_by(path, &mut |file| file.write_all(contents))
}

/// As [`replace_file`], for contents that are too large to be held twice, and that `write` writes.
#[doc(hidden)]
pub fn replace_file_by(
    path: &Path,
    write: &mut dyn FnMut(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A pipe or a terminal cannot be renamed over, and holds nothing to lose.
        return write(&mut File::create(path)?);
    }
    if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
    }
    let target = if old.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let folder = target.parent().unwrap_or(&target);
    if !folder.is_dir() {
        return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist"));
    }
    // Opening it ourselves gives the usual permissions, not those of a private temporary file.
    let mut draft =
        tempfile::Builder::new().prefix(".leeward").make_in(folder, |p| File::create_new(p))?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    write(draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}
