#![doc = include_str!("../README.md")]

mod batches;
mod choice;
mod error;
mod hafnian;
mod input;
mod matchings;
mod matrix;
mod rounds;
mod set;

pub use batches::{Batches, Visitor, rank_below, visit};
pub use choice::{Choice, Pairs};
pub use error::{Cause, Error, Result};
pub use hafnian::Hafnian;
pub use input::Input;
pub use matchings::{
    MarginalTable, Matching, Matchings, Sampling, SelectedMatchings, WeightedMatchings,
};
pub use matrix::Matrix;
pub use rounds::{Plan, Rounds};
pub use set::Set;

// The types that those take and give, and the ones beside them that need no labels.
pub use fpfi_convert::{
    Base, Batch, Drawing, Encoding, Format, GraphFormat, Labels, Level, Multiset, Note,
    PairColumns, Position, Positions, RankReader, ReadOptions, Reader, Record, RosterOptions,
    Setting, Style, TermFormat, TermPrinter, Writer,
};
pub use fpfi_core::{
    Block, Condition, Layout, MAX_POINTS, Order, PartialMatching, Statistic, View,
};
pub use fpfi_rank::{
    AnyFamily, BigInt, BigUint, Budget, Classes, Clock, Complex64, Distribution, Entries, Estimate,
    Event, Family, Loops, Marginal, Marginals, MatrixSum, Members, Method, Number, Odd, RankRange,
    Rules, Samples, Season, Seed, Selected, Selection, Shard, ShardTally, Symmetry, Total,
    Weighted, Wick, parse_rank,
};

pub use fpfi_convert::Error as ConvertError;
pub use fpfi_rank::Error as RankError;

pub use {fpfi_convert, fpfi_core, fpfi_rank};
