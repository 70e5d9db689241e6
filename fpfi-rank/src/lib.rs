#![doc = include_str!("../README.md")]

mod batch;
mod budget;
mod classes;
mod error;
mod families;
mod family;
mod fold;
mod hafnian;
mod member;
mod members;
mod methods;
mod modular;
mod parse;
#[cfg(feature = "rand")]
mod random;
mod range;
#[cfg(feature = "rand")]
mod rounds;
mod rules;
#[cfg(feature = "rand")]
mod sample;
mod tally;
mod walk;
mod watch;

pub use budget::Budget;
pub use classes::{Classes, Representatives, Symmetry, Term, Terms, Wick};
pub use error::Error;
pub use families::{AllMatchings, AnyFamily, KPairs, Noncrossing, Restricted};
pub use family::Family;
pub use fpfi_core::{
    self, Block, Condition, Involution, Layout, Order, PartialMatching, Statistic, Tally, View,
};
pub use hafnian::{SymmetricMatrix, Weight, hafnian, hafnian_with};
pub use member::Member;
pub use members::Members;
pub use methods::{Estimate, Method};
pub use num_bigint::{self, BigInt, BigUint};
pub use num_complex::{self, Complex64};
pub use parse::parse_rank;
#[cfg(feature = "rand")]
pub use rand_core;
pub use range::{RankRange, Shard};
#[cfg(feature = "rand")]
pub use rounds::{Odd, Round, Season};
pub use rules::Rules;
#[cfg(feature = "rand")]
pub use sample::{Distinct, Sampler, Samples, Seed};
pub use tally::{MergeError, ShardTally};

#[doc(hidden)]
pub use watch::on_this_thread;

/// The most points on which a count or a rank is computed.
pub const MAX_RANKED_POINTS: usize = 1 << 21;
