//! The file that a proof's blocks go into as they are finished. A checkpoint is a certificate that is not yet whole.

use roundel_check::certificate::file::{Block, Kind, OPENING};
use roundel_check::certificate::{Audit, Header};
use roundel_job::control::Halt;
use roundel_job::disk::{draft, resolved, shown, unwritable};
use roundel_job::{Error, json};
use std::fs::{File, OpenOptions, TryLockError};
use std::io::{self, BufReader, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use tempfile::NamedTempFile;

/// How often a checkpoint is forced to the disk. A killed process loses nothing even so; this is for a power cut.
const SYNC: Duration = Duration::from_secs(20);

pub(crate) fn packed(content: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(content, 1)
}

/// The bytes of a block.
pub fn block(kind: Kind, number: usize, content: &[u8]) -> Vec<u8> {
    let packed = packed(content);
    [&[kind as u8][..], &(number as u32).to_le_bytes(), &(packed.len() as u32).to_le_bytes(), &packed]
        .concat()
}

/// What a certificate begins with.
pub fn beginning(header: &Header, trunk: &[u8]) -> Vec<u8> {
    [OPENING, &block(Kind::Header, 0, json::text(header).as_bytes()), &block(Kind::Trunk, 0, trunk)].concat()
}

fn failed(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| unwritable(path, &error)
}

pub(crate) struct Ledger {
    /// The open file and its name for the user, unless nothing is kept.
    file: Option<(File, PathBuf)>,
    /// That file, where it is no checkpoint.
    temporary: Option<NamedTempFile>,
    certificate: Option<PathBuf>,
    synced: Instant,
}

/// A checkpoint that has been read.
pub(crate) struct Resumed {
    pub audit: Audit,
    /// The bytes of the header and the trunk.
    pub beginning: Vec<u8>,
    pub done: Vec<bool>,
    pub ledger: Ledger,
}

impl Ledger {
    /// Begins a proof. An earlier checkpoint is replaced only once the new one has its trunk.
    pub fn begin(
        beginning: &[u8],
        certificate: Option<&Path>,
        checkpoint: Option<&Path>,
    ) -> Result<Self, Error> {
        let mut ledger = Self {
            file: None,
            temporary: None,
            certificate: certificate.map(Path::to_owned),
            synced: Instant::now(),
        };
        let Some(path) = checkpoint.or(certificate) else { return Ok(ledger) };
        let mut start = || {
            let target = resolved(path);
            let mut new = draft(&target)?;
            new.write_all(beginning)?;
            let _ = new.as_file().try_lock();
            ledger.file = Some((new.as_file().try_clone()?, path.to_owned()));
            ledger.temporary =
                if checkpoint.is_some() { new.persist(target).map(|_| None)? } else { Some(new) };
            Ok(())
        };
        start().map_err(failed(path))?;
        Ok(ledger)
    }

    /// Reads a checkpoint, if there is one and time allows. A block that a kill has torn is cut off its end.
    pub fn resume(
        path: &Path,
        certificate: Option<&Path>,
        accept: impl FnOnce(&Header) -> Result<(), Error>,
        halt: &Halt,
    ) -> Result<Option<Resumed>, Error> {
        let name = shown(path);
        let file = match OpenOptions::new().read(true).write(true).open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            opened => opened.map_err(failed(path))?,
        };
        // A file system without locks is no reason to refuse.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Error::new(format!("{name}: another run is using it")));
        } else if file.metadata().map_err(failed(path))?.len() == 0 {
            return Ok(None);
        }
        let mut input = BufReader::new(&file);
        let audit = Audit::read(&mut input)
            .map_err(|fault| Error::new(format!("{name}: is no checkpoint: {fault}")))?;
        accept(&audit.header).map_err(|error| error.within(&name))?;
        let (mut done, mut whole) =
            (vec![false; audit.cases.len()], input.stream_position().map_err(failed(path))?);
        let mut beginning = vec![0; whole as usize];
        input.rewind().and_then(|()| input.read_exact(&mut beginning)).map_err(failed(path))?;
        while let Ok(Some(block)) = Block::read(&mut input) {
            if halt.is_due() {
                return Ok(None);
            } else if block.kind == Kind::Checked && certificate.is_some() {
                return Err(Error::new(format!(
                    "{name}: it was begun without --certificate, so its parts were not kept; name another file"
                )));
            }
            let sound = |content: Vec<u8>| {
                block.kind == Kind::Checked
                    || block.kind == Kind::Part && audit.part(block.number, &content).is_ok()
            };
            let Some(done) =
                done.get_mut(block.number).filter(|done| !**done && block.content().is_ok_and(sound))
            else {
                break;
            };
            (*done, whole) = (true, whole + 9 + block.packed.len() as u64);
        }
        file.set_len(whole).and_then(|()| (&file).seek(io::SeekFrom::End(0))).map_err(failed(path))?;
        let ledger = Self {
            file: Some((file, path.to_owned())),
            temporary: None,
            certificate: certificate.map(Path::to_owned),
            synced: Instant::now(),
        };
        Ok(Some(Resumed { audit, beginning, done, ledger }))
    }

    /// Whether the steps of the parts are wanted, and not only that they were checked.
    pub fn keeps_parts(&self) -> bool {
        self.certificate.is_some()
    }

    pub fn append(&mut self, block: &[u8]) -> Result<(), Error> {
        let Some((file, path)) = &mut self.file else { return Ok(()) };
        file.write_all(block).map_err(failed(path))?;
        if self.temporary.is_none() && self.synced.elapsed() > SYNC {
            self.synced = Instant::now();
            file.sync_data().map_err(failed(path))?;
        }
        Ok(())
    }

    /// Gives the whole proof the certificate's name.
    pub fn finish(self) -> Result<(), Error> {
        let (Some((mut file, _)), Some(path)) = (self.file, self.certificate) else { return Ok(()) };
        let publish = || {
            let target = resolved(&path);
            let whole = self.temporary.map_or_else(
                || {
                    let mut copy = draft(&target)?;
                    file.rewind().and_then(|()| io::copy(&mut file, &mut copy)).map(|_| copy)
                },
                Ok,
            )?;
            whole.as_file().sync_all()?;
            whole.persist(target).map(drop).map_err(io::Error::from)
        };
        publish().map_err(failed(&path))
    }
}
