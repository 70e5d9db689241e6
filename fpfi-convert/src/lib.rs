#![doc = include_str!("../README.md")]

mod draw;
mod error;
mod format;
mod forms;
mod input;
mod kernel;
mod labels;
mod read;
mod write;

pub use draw::{Drawing, Style};
pub use error::{Error, ErrorKind, Position};
pub use format::Format;
pub use forms::{Cycles, ImageArray, Partition, PerfectMatching};
pub use fpfi_core::{self, Involution, PartialMatching, View};
pub use input::{Encoding, read_text};
pub use labels::{Base, Labels};
pub use read::{RankReader, ReadOptions, Reader, Record};
pub use write::{Batch, Writer};
