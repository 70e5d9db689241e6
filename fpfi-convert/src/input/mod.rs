//! From bytes to text, lines and cells, for files of matchings, ranks and labels alike.

pub(crate) mod cells;
mod decode;
mod source;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod vocabulary;

pub use decode::Encoding;
pub(crate) use source::{Offset, Source};

/// Reads a whole text, decoded as files of matchings are, with `\n` for every line end.
///
/// # Errors
/// If it is not text, is longer than 256 MiB, or the input fails.
pub fn read_text(input: impl std::io::Read) -> Result<String, crate::Error> {
    let mut source = Source::new(input, None);
    while source.more()? {}
    Ok(source.rest().to_owned())
}
