//! Files on disk: read within a size limit, and written whole or not at all.

use roundel_job::disk::{draft, unwritable};
use roundel_job::{Error, limits, refuse};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

pub use roundel_job::disk::{resolved, shown};

/// The extension in lower case, or nothing.
pub fn extension(path: &Path) -> String {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).unwrap_or_default()
}

/// The bytes of a file, or of standard input for `-`.
pub fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |error: io::Error| Error::new(format!("cannot be read: {error}"));
    let (mut bytes, mut size) = (Vec::new(), 0);
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let file = File::open(path).map_err(unreadable)?;
        size = file.metadata().map_err(unreadable)?.len();
        Box::new(file)
    };
    if size <= limits::FILE_BYTES {
        size = source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)? as u64;
    }
    if size > limits::FILE_BYTES {
        refuse!("is larger than the limit of {} MB", limits::FILE_BYTES >> 20);
    }
    Ok(bytes)
}

/// Where the files of a request come from.
#[derive(Clone, Debug, Default)]
pub struct Files {
    /// Contents that were handed over, by name.
    pub held: BTreeMap<PathBuf, Vec<u8>>,
    /// Whether those are all, so that the disk is never read.
    pub sealed: bool,
}

impl Files {
    /// The bytes that a name stands for.
    pub fn read(&self, path: &Path) -> Result<Cow<'_, [u8]>, Error> {
        match self.held.get(path) {
            Some(bytes) => Ok(bytes.into()),
            None if self.sealed => refuse!("no file of that name was sent"),
            None => read(path).map(Cow::from),
        }
    }
}

/// Fails if [`write`] could not create the file. Leaves nothing behind.
pub fn probe(path: &Path) -> Result<(), Error> {
    draft(&resolved(path)).map(drop).map_err(|error| unwritable(path, &error))
}

/// Replaces the file by what `content` writes. On any failure the old file stays as it was.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let attempt = || {
        let target = resolved(path);
        let mut out = BufWriter::with_capacity(1 << 16, draft(&target)?);
        content(&mut out)?;
        let draft = out.into_inner()?;
        draft.as_file().sync_data()?;
        draft.persist(target)?;
        Ok(())
    };
    attempt().map_err(|error| unwritable(path, &error))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out.json");
        fs::write(&path, "old").unwrap();
        let broken = write(&path, |out| out.write_all(b"half").and(Err(io::Error::other("disk full"))));
        assert!(broken.unwrap_err().to_string().contains("disk full"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
