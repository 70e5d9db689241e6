#![doc = include_str!("../README.md")]

mod advice;
mod detect;
mod draw;
mod error;
mod format;
mod forms;
mod graph_format;
mod graphs;
mod history;
mod input;
mod kernel;
mod labels;
mod layouts;
mod note;
mod options;
mod read;
mod resolve;
mod rules;
mod wick;
mod write;

pub use advice::{Advice, Setting};
pub use draw::{Drawing, Style};
pub use error::{Error, ErrorKind, Position};
pub use format::Format;
pub use forms::{Cycles, ImageArray, Partition, PerfectMatching};
pub use fpfi_core::{self, Involution, PartialMatching, View};
pub use graph_format::GraphFormat;
pub use graphs::{Graph, GraphReader};
pub use history::History;
pub use input::{Encoding, read_text};
pub use labels::{Base, Labels};
pub use note::{Level, Note};
pub use options::ReadOptions;
pub use read::{Entry, Matrix, RankReader, Reader, Record, Roster, RosterOptions, Run};
pub use rules::Meeting;
pub use wick::{Multiset, TermFormat, TermPrinter};
#[doc(hidden)]
pub use write::spell::csv_cell;
pub use write::{Batch, Writer};
