use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use atomic_write_file::AtomicWriteFile;

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Where results go. A file appears only on `commit`, and then whole.
pub(crate) struct Destination {
    name: String,
    target: Target,
}

enum Target {
    Stdout(io::Stdout),
    Direct(File),
    Atomic(AtomicWriteFile),
}

impl Destination {
    pub(crate) fn open(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            return Ok(Self {
                name: "standard output".into(),
                target: Target::Stdout(io::stdout()),
            });
        };
        let name = path.display().to_string();
        let target = Target::open(path).map_err(|error| named(&name, &error))?;
        Ok(Self { name, target })
    }

    pub(crate) fn is_terminal(&self) -> bool {
        match &self.target {
            Target::Stdout(stdout) => stdout.is_terminal(),
            Target::Direct(file) => file.is_terminal(),
            Target::Atomic(_) => false,
        }
    }

    pub(crate) fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        match self.target {
            Target::Atomic(file) => file.commit().map_err(|error| named(&self.name, &error)),
            Target::Stdout(_) | Target::Direct(_) => Ok(()),
        }
    }

    /// Writes the whole result.
    pub(crate) fn finish(mut self, result: impl AsRef<[u8]>) -> io::Result<()> {
        self.write_all(result.as_ref())?;
        self.commit()
    }

    fn stream(&mut self) -> &mut dyn Write {
        match &mut self.target {
            Target::Stdout(stdout) => stdout,
            Target::Direct(file) => file,
            Target::Atomic(file) => file,
        }
    }
}

impl Target {
    fn open(path: &Path) -> io::Result<Self> {
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|dir| path.starts_with(dir));
        if let Ok(metadata) = fs::metadata(path) {
            // This also keeps a write-protected file from being replaced.
            let file = OpenOptions::new().append(true).open(path)?;
            if is_descriptor || !metadata.is_file() {
                return Ok(Self::Direct(file));
            }
        }
        AtomicWriteFile::open(link_target(path)).map(Self::Atomic)
    }
}

/// Renaming over a link would replace the link, and not its file.
fn link_target(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS).last().unwrap_or_default()
}

fn named(name: &str, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream().write(bytes).map_err(|error| named(&self.name, &error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream().flush().map_err(|error| named(&self.name, &error))
    }
}
