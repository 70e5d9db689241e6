//! One error type for all three libraries, in the user's labels and with the file's name.

use std::{fmt, io};

use crate::Labels;

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong. `Display` and `Debug` both give the file, the place and the cause on one line.
pub struct Error {
    cause: Box<Cause>,
    message: String,
}

/// Where an [`Error`] comes from.
#[derive(Debug)]
#[non_exhaustive]
pub enum Cause {
    /// Reading or writing. It may carry advice, and an excerpt of the input.
    Convert(fpfi_convert::Error),
    /// Counting, ranking or drawing.
    Rank(fpfi_rank::Error),
    /// The request does not fit the set.
    Request,
}

impl Error {
    pub(crate) fn request(message: impl fmt::Display) -> Self {
        Self { cause: Box::new(Cause::Request), message: message.to_string() }
    }

    /// A family's refusal, with its points called by their labels.
    pub fn labelled(error: fpfi_rank::Error, labels: &Labels) -> Self {
        let message = error.describe(|point| labels.describe(point));
        Self { cause: Box::new(Cause::Rank(error)), message }
    }

    pub(crate) fn in_file(error: impl Into<Self>, name: &str) -> Self {
        let Self { cause, message } = error.into();
        Self {
            cause,
            message: if name.is_empty() { message } else { format!("{name}: {message}") },
        }
    }

    /// Quotes the rank as it was typed, which has only digits and letters.
    pub(crate) fn out_of_range(text: &str, count: &crate::BigUint) -> Self {
        const QUOTED_DIGITS: usize = 60;
        let shown = text.get(..QUOTED_DIGITS).map_or(text.to_owned(), |start| format!("{start}…"));
        let error = Self::from(fpfi_rank::Error::RankOutOfRange { count: count.clone() });
        Self { message: error.message.replacen("the rank", &format!("rank {shown}"), 1), ..error }
    }

    pub(crate) fn io(verb: &str, path: &std::path::Path, error: &io::Error) -> Self {
        io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", path.display())).into()
    }

    /// The library's own error.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

// This is what `main` prints when it returns an error.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<fpfi_convert::Error> for Error {
    fn from(error: fpfi_convert::Error) -> Self {
        Self { message: error.to_string(), cause: Box::new(Cause::Convert(error)) }
    }
}

impl From<fpfi_rank::Error> for Error {
    fn from(error: fpfi_rank::Error) -> Self {
        Self { message: error.to_string(), cause: Box::new(Cause::Rank(error)) }
    }
}

impl From<fpfi_core::Error> for Error {
    fn from(error: fpfi_core::Error) -> Self {
        fpfi_rank::Error::from(error).into()
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        fpfi_convert::Error::from(error).into()
    }
}
