//! The history on disk. It is changed in place and under a lock, so that it keeps its owner, group,
//! access list and links, and no rename has to replace a file that is open. All access is through the
//! locked handle, since on Windows the lock keeps other handles out.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::journal;
use crate::{Error, Result};

/// Other runs wait until this is dropped.
pub(super) struct HistoryFile<'a> {
    path: &'a Path,
    file: File,
    contents: Contents,
}

#[derive(Default)]
pub(super) struct Contents {
    pub(super) bytes: Vec<u8>,
    /// The file holds an unfinished change as well.
    pub(super) is_torn: bool,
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
    pub(super) fn read(path: &'a Path, on_wait: &dyn Fn()) -> Result<Option<Contents>> {
        if !Self::exists(path)? {
            return Ok(None);
        }
        Ok(Some(
            Self::open(path, false, on_wait)
                .map_err(|error| Error::io("read", path, &error))?
                .contents,
        ))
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
            take_lock(&file, writes, on_wait)?;
            // An editor or an older release may have put a new file in its place meanwhile.
            if Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
                let mut bytes = Vec::new();
                file.read_to_end(&mut bytes)?;
                let undone = journal::undone(&bytes);
                let contents =
                    Contents { is_torn: undone.is_some(), bytes: undone.unwrap_or(bytes) };
                check_older_copy(path, &contents.bytes)?;
                return Ok(Self { path, file, contents });
            }
        }
    }

    pub(super) fn contents(&self) -> &Contents {
        &self.contents
    }

    /// Whenever this is stopped, the next run finds either the old bytes or the new ones.
    pub(super) fn change_to(self, new: &[u8]) -> Result<()> {
        let old = &self.contents.bytes[..];
        let kept = if new.starts_with(old) { old.len() } else { 0 };
        let failed = |error| Error::io("write", self.path, &error);
        if self.contents.is_torn {
            self.finish_with(0, old).map_err(failed)?;
        }
        let written = self.write_record(kept, new.len()).and_then(|()| self.finish_with(kept, new));
        if written.is_err() {
            // If this fails too, the record is still there for the next run.
            _ = self.finish_with(kept, old);
        }
        written.map_err(failed)
    }

    fn write_record(&self, kept: usize, new_len: usize) -> io::Result<()> {
        let record = journal::record(&self.contents.bytes, kept);
        let end = journal::end(new_len.max(self.contents.bytes.len()), record.len());
        let (saved, line) = record.split_at(record.len() - journal::LINE_BYTES);
        self.file.set_len(end as u64)?;
        self.write_at(end - line.len(), line)?;
        self.write_at(end - record.len(), saved)
    }

    fn finish_with(&self, start: usize, whole: &[u8]) -> io::Result<()> {
        self.write_at(start, &whole[start..])?;
        self.file.set_len(whole.len() as u64)?;
        self.file.sync_all()
    }

    fn write_at(&self, start: usize, bytes: &[u8]) -> io::Result<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        let mut file = &self.file;
        file.seek(SeekFrom::Start(start as u64))?;
        file.write_all(bytes)?;
        file.sync_data()
    }
}

/// A reader does without a lock that the file system cannot give.
fn take_lock(file: &File, writes: bool, on_wait: &dyn Fn()) -> io::Result<()> {
    let locked = match if writes { file.try_lock() } else { file.try_lock_shared() } {
        Err(TryLockError::WouldBlock) => {
            on_wait();
            if writes { file.lock() } else { file.lock_shared() }
        }
        Err(TryLockError::Error(error)) if writes => Err(error),
        _ => Ok(()),
    };
    locked.map_err(|error| {
let cause = format!("its file system cannot lock it against other runs ({error}); keep the history on one that can");
io::Error::new(error.kind(), cause)
})
}

/// Older releases kept a copy beside a history whose old bytes they changed.
fn check_older_copy(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut name = path.as_os_str().to_owned();
    name.push(".fpfi-old");
    let copy = PathBuf::from(name);
    if fs::read(&copy).is_ok_and(|kept| !bytes.starts_with(&kept) && !kept.is_empty()) {
        return Err(io::Error::other(format!(
            "a run was stopped while it changed the file; {} holds the rounds before that run, so keep the one that is right and delete the other",
            copy.display()
        )));
    }
    Ok(())
}
