//! A file that takes its name only when it is whole, and leaves nothing if the command is stopped.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_write_file::AtomicWriteFile;
use tempfile::NamedTempFile;

use super::folder_of;

/// `AtomicWriteFile` adds 8 bytes to the name, and some file systems allow only 143.
const LONG_NAME: usize = 135;

/// Dropping either removes it.
enum Partial {
    Usual(AtomicWriteFile),
    LongNamed(NamedTempFile, PathBuf),
}

type Shared = Arc<Mutex<Option<Partial>>>;

pub(super) struct Staged {
    file: File,
    partial: Shared,
}

impl Staged {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let partial = Shared::default();
        let mut slot = partial.lock().unwrap_or_else(PoisonError::into_inner);
        let opened = slot.insert(Partial::open(path)?);
        let file = match opened {
            Partial::Usual(file) => file.as_file().try_clone()?,
            Partial::LongNamed(file, _) => file.as_file().try_clone()?,
        };
        drop(slot);
        #[cfg(unix)]
        {
            unix::check_replaceable(path, &file)?;
            unix::remove_on_signal(&file, &partial)?;
        }
        Ok(Self { file, partial })
    }

    pub(super) fn file(&mut self) -> &mut File {
        &mut self.file
    }

    pub(super) fn commit(self) -> io::Result<()> {
        // A signal waits for the lock, so the file is either in place or removed.
        let mut slot = self.partial.lock().unwrap_or_else(PoisonError::into_inner);
        match slot.take() {
            Some(Partial::Usual(file)) => file.commit(),
            Some(Partial::LongNamed(file, path)) => {
                file.as_file().sync_all()?;
                Ok(file.persist(path).map(drop)?)
            }
            None => Err(io::ErrorKind::Interrupted.into()),
        }
    }
}

impl Partial {
    fn open(path: &Path) -> io::Result<Self> {
        if path.file_name().is_none_or(|name| name.len() <= LONG_NAME) {
            return AtomicWriteFile::open(path).map(Self::Usual);
        }
        let create = |name: &Path| File::create_new(name);
        let file = tempfile::Builder::new().prefix(".fpfi.").make_in(folder_of(path), create)?;
        if let Ok(old) = fs::metadata(path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self::LongNamed(file, path.to_owned()))
    }
}

#[cfg(unix)]
mod unix {
    use std::os::unix::fs::MetadataExt;

    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::*;

    const STICKY: u32 = 0o1000;

    /// In a folder such as /tmp, the final rename would fail on somebody else's file.
    pub(super) fn check_replaceable(path: &Path, partial: &File) -> io::Result<()> {
        let (folder, user) = (fs::metadata(folder_of(path))?, partial.metadata()?.uid());
        let is_foreign =
            fs::metadata(path).is_ok_and(|old| ![0, old.uid(), folder.uid()].contains(&user));
        if is_foreign && folder.mode() & STICKY != 0 {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "only its owner may replace it",
            ));
        }
        Ok(())
    }

    /// A file without a name vanishes by itself.
    pub(super) fn remove_on_signal(file: &File, partial: &Shared) -> io::Result<()> {
        if file.metadata()?.nlink() == 0 {
            return Ok(());
        }
        let (mut signals, partial) = (Signals::new([SIGINT, SIGTERM])?, Arc::downgrade(partial));
        let wait = move || {
            for signal in &mut signals {
                let partial = partial.upgrade();
                let mut slot = partial.as_ref().and_then(|partial| partial.lock().ok());
                drop(slot.as_mut().and_then(|slot| slot.take()));
                emulate_default_handler(signal).unwrap_or_default();
            }
        };
        std::thread::Builder::new().spawn(wait).map(drop)
    }
}
