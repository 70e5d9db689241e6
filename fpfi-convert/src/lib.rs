#![doc = include_str!("../README.md")]

mod advice;
mod draw;
mod error;
mod graph;
mod history;
mod input;
mod labels;
mod matchings;
mod matrix;
mod notation;
mod note;
mod options;
mod roster;
mod rules;
mod table;
mod wick;
mod write;

pub use advice::{Advice, Setting};
pub use draw::{Drawing, Positions, Style};
pub use error::{Error, ErrorKind, Position};
pub use fpfi_core::{self, Involution, PartialMatching, View};
pub use history::History;
pub use input::{Encoding, read_text};
pub use labels::{Base, Labels};
pub use matchings::{RankReader, Reader, Record, Run};
pub use matrix::{Entry, Matrix, Weights};
pub use notation::format::Format;
pub use notation::forms::{Cycles, ImageArray, Partition, PerfectMatching};
pub use notation::graph_format::GraphFormat;
pub use note::{Level, Note};
pub use options::ReadOptions;
pub use roster::{Roster, RosterOptions};
pub use rules::Meeting;
pub use rules::{Graph, GraphReader};
#[doc(hidden)]
pub use table::csv::csv_cell;
pub use table::pair_columns::PairColumns;
pub use wick::{Multiset, TermFormat, TermPrinter};
pub use write::{Batch, Writer};
