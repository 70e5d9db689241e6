//! From bytes to text, lines and cells, for files of matchings, ranks and labels alike.

pub(crate) mod cells;
mod decode;
mod source;
pub(crate) mod table;
pub(crate) mod text;
pub(crate) mod vocabulary;

pub use decode::Encoding;
pub(crate) use source::{Offset, Source};
