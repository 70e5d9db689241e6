//! A file that several runs may read and replace at once.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::path::Path;

use crate::destination::Destination;

/// Other runs wait until this is dropped.
pub(crate) struct SharedFile<'a> {
    path: &'a Path,
    _lock: File,
}

impl<'a> SharedFile<'a> {
    /// Waits for its turn, and reads the file. A missing one is made, empty.
    pub(crate) fn lock(path: &'a Path) -> io::Result<(Self, Vec<u8>)> {
        let attempt = || loop {
            let mut file = OpenOptions::new().read(true).append(true).create(true).open(path)?;
            file.lock()?;
            // The run before may have put a new file in its place.
            if same_file::Handle::from_file(file.try_clone()?)?
                == same_file::Handle::from_path(path)?
            {
                let mut bytes = Vec::new();
                file.read_to_end(&mut bytes)?;
                return Ok((Self { path, _lock: file }, bytes));
            }
        };
        attempt().map_err(|error| named("write", path, &error))
    }

    pub(crate) fn replace(self, bytes: &[u8]) -> io::Result<()> {
        Destination::open(Some(self.path))?.finish(bytes)
    }
}

/// `None` if there is no such file.
pub(crate) fn read(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let read = || match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Ok(metadata) if !metadata.is_file() => Err(io::Error::other("it is not a plain file")),
        _ => fs::read(path).map(Some),
    };
    read().map_err(|error| named("read", path, &error))
}

/// Whether two paths name one file, which need not exist.
pub(crate) fn is_same(a: &Path, b: &Path) -> bool {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    let are_files = a.is_file() && b.is_file();
    are_files && same_file::is_same_file(a, b).unwrap_or(false)
        || place(a).is_some_and(|a| Some(a) == place(b))
}

fn named(verb: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", path.display()))
}
