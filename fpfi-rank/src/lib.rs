#![doc = include_str!("../README.md")]

mod all;
mod any;
mod budget;
mod error;
mod family;
mod fold;
mod k_pairs;
mod kind;
mod member;
mod members;
mod parse;
mod range;
mod restricted;
#[cfg(feature = "rand")]
mod sample;
mod tally;

pub use all::AllMatchings;
pub use any::AnyFamily;
pub use budget::Budget;
pub use error::Error;
pub use family::Family;
pub use fpfi_core::{self, Condition, Involution, Order, PartialMatching, Statistic, Tally, View};
pub use k_pairs::KPairs;
pub use member::Member;
pub use members::Members;
pub use num_bigint::{self, BigUint};
pub use parse::parse_rank;
#[cfg(feature = "rand")]
pub use rand_core;
pub use range::{RankRange, Shard};
pub use restricted::{Restricted, Rules};
#[cfg(feature = "rand")]
pub use sample::{Distinct, Sampler, Samples, Seed};
pub use tally::{MergeError, ShardTally};

/// The most points on which a count or a rank is computed.
pub const MAX_RANKED_POINTS: usize = 1 << 21;
