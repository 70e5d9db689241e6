//! The history on disk. It is changed in place and under a lock, so that it keeps its owner, group,
//! access list and links, and no rename has to replace a file that is open. All access is through the
//! locked handle, since on Windows the lock keeps other handles out.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::{Error, Result};

/// Other runs wait until this is dropped.
pub(super) struct HistoryFile<'a> {
    path: &'a Path,
    file: File,
    bytes: Vec<u8>,
}

impl<'a> HistoryFile<'a> {
    pub(super) fn exists(path: &Path) -> Result<bool> {
        let found = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
            Ok(metadata) if !metadata.is_file() => Err(io::Error::other("it is not a plain file")),
            other => other.map(|_| true),
        };
        found.map_err(|error| Error::io("read", path, &error))
    }

    /// `None` if there is no such file.
    pub(super) fn read(path: &'a Path, on_wait: &dyn Fn()) -> Result<Option<Vec<u8>>> {
        let read =
            || Self::open(path, false, on_wait).map_err(|error| Error::io("read", path, &error));
        Self::exists(path)?.then(|| Ok(read()?.bytes)).transpose()
    }

    /// Waits for its turn, and reads the file. A missing one is made, empty.
    pub(super) fn lock(path: &'a Path, on_wait: &dyn Fn()) -> Result<Self> {
        Self::open(path, true, on_wait).map_err(|error| Error::io("write", path, &error))
    }

    fn open(path: &'a Path, writes: bool, on_wait: &dyn Fn()) -> io::Result<Self> {
        loop {
            let mut file = OpenOptions::new()
                .read(true)
                .write(writes)
                .create(writes)
                .truncate(false)
                .open(path)?;
            match if writes { file.try_lock() } else { file.try_lock_shared() } {
                Err(TryLockError::WouldBlock) => {
                    on_wait();
                    if writes { file.lock()? } else { file.lock_shared()? }
                }
                Err(TryLockError::Error(error)) if writes => return Err(error),
                _ => {}
            }
            // An editor or an older release may have put a new file in its place meanwhile.
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
                let mut bytes = Vec::new();
                file.read_to_end(&mut bytes)?;
                let copy = copy_of(path);
                if fs::read(&copy).is_ok_and(|kept| !bytes.starts_with(&kept) && !kept.is_empty()) {
                    return Err(io::Error::other(format!(
                        "a run was stopped while it changed the file; {} holds the rounds before that run, so keep the one that is right and delete the other",
                        copy.display()
                    )));
                }
                return Ok(Self { path, file, bytes });
            }
        }
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// New rows are appended in one write. Where old bytes must change, a copy stands by until the new
    /// ones are on disk.
    pub(super) fn change_to(self, new: &[u8]) -> Result<()> {
        let (old, copy) = (&self.bytes[..], copy_of(self.path));
        let kept = if new.starts_with(old) { old.len() } else { 0 };
        let needs_copy = kept < old.len();
        if needs_copy && let Err(error) = self.copy_to(&copy) {
            fs::remove_file(&copy).unwrap_or_default();
            return Err(Error::io("write", &copy, &error));
        }
        let written = self.write_from(kept, new);
        if needs_copy && written.is_ok() || written.is_err() && self.write_from(kept, old).is_ok() {
            fs::remove_file(&copy).unwrap_or_default();
        }
        written.map_err(|error| Error::io("write", self.path, &error))
    }

    fn copy_to(&self, path: &Path) -> io::Result<()> {
        fs::remove_file(path).unwrap_or_default();
        let mut copy = File::create_new(path)?;
        copy.set_permissions(self.file.metadata()?.permissions())?;
        copy.write_all(&self.bytes)?;
        copy.sync_all()
    }

    fn write_from(&self, start: usize, whole: &[u8]) -> io::Result<()> {
        let mut file = &self.file;
        file.seek(SeekFrom::Start(start as u64))?;
        file.write_all(&whole[start..])?;
        file.set_len(whole.len() as u64)?;
        file.sync_all()
    }
}

fn copy_of(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".fpfi-old");
    name.into()
}
