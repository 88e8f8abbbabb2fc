//! Drafts of files, which take a file's place only once they are whole.

use crate::{Error, words};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A path as messages show it.
pub fn shown(path: &Path) -> String {
    words::printable(&path.display().to_string())
}

/// The file that a path leads to, through any links. It need not exist yet.
pub fn resolved(path: &Path) -> PathBuf {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let new = || Some(folder.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(new).unwrap_or_else(|| folder.join(path.file_name().unwrap_or_default()))
}

/// A new file beside `target`, with the permissions that `target` has or would get. It is gone unless it is given a name.
pub fn draft(target: &Path) -> io::Result<tempfile::NamedTempFile> {
    let old = match fs::metadata(target) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a plain file")),
        Ok(old) if old.permissions().readonly() => return Err(io::Error::other("it is read-only")),
        Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
        old => old.ok(),
    };
    let folder = target.parent().unwrap_or(Path::new("."));
    let draft =
        tempfile::Builder::new().prefix(".roundel-").make_in(folder, |path| File::create_new(path))?;
    old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
    Ok(draft)
}

/// A failure to write, in the user's terms.
pub fn unwritable(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot be written: {error}")).within(shown(path))
}
