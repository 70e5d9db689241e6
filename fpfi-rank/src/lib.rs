#![doc = include_str!("../README.md")]
#![cfg_attr(
    not(feature = "rand"),
    allow(dead_code, unreachable_pub, unused_imports, reason = "only samplers reach the draws")
)]

mod arithmetic;
mod batch;
mod budget;
mod classes;
mod clock;
mod counts;
mod error;
mod estimate;
mod families;
mod family;
mod fold;
mod matrices;
mod member;
mod members;
mod methods;

mod parse;
mod random;
mod range;
#[cfg(feature = "rand")]
mod rounds;
mod rules;
#[cfg(feature = "rand")]
mod sample;
mod selection;
mod tally;
mod walk;
mod watch;
mod weighted;

pub use arithmetic::{Number, Total};
pub use budget::Budget;
pub use classes::{Classes, Representatives, Symmetry, Term, Terms, Wick};
pub use clock::{Clock, Event};
pub use error::Error;
pub use estimate::{Estimate, Method};
pub use families::{AllMatchings, AnyFamily, KPairs, Noncrossing, Requiring, Restricted};
pub use family::Family;
pub use fpfi_core::{
    self, Block, Condition, Involution, Layout, Order, PartialMatching, Statistic, Tally, View,
};
pub use matrices::{Entries, Loops, MatrixSum, SymmetricMatrix, Weight, hafnian, hafnian_with};
pub use member::Member;
pub use members::Members;
#[cfg(feature = "rand")]
pub use random::Seed;
pub use selection::{Selected, Selection};
pub use weighted::{Marginal, Marginals, Weighted};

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
pub use sample::{Distinct, Sampler, Samples};
pub use tally::{Distribution, MergeError, ShardTally};

#[doc(hidden)]
pub use watch::on_this_thread;

/// The most points on which a count or a rank is computed.
pub const MAX_RANKED_POINTS: usize = 1 << 21;
