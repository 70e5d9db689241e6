#![doc = include_str!("../README.md")]

mod choice;
mod error;
mod hafnian;
mod input;
mod matchings;
mod rounds;
mod set;

pub use choice::{Choice, Pairs};
pub use error::{Cause, Error, Result};
pub use fpfi_convert::{self, Format, Labels, Level, Note, ReadOptions, RosterOptions};
pub use fpfi_core::{self, Order};
pub use fpfi_rank::{self, BigUint, Family, Odd};
pub use hafnian::{Hafnian, Number};
pub use input::Input;
pub use matchings::{Matching, Matchings};
pub use rounds::{Plan, Rounds};
pub use set::Set;
