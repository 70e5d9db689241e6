//! The readers. Each takes its data once through `input`, `detect`, `layouts` and `resolve`.

pub(crate) mod drafts;
mod matchings;
pub(crate) mod matrix;
mod pattern;
mod ranks;
mod roster;
mod runs;
mod tokens;

mod table;

pub use matchings::{Reader, Record};
pub use matrix::{Entry, Matrix};
pub use ranks::RankReader;
pub use roster::{Roster, RosterOptions};
pub use runs::Run;
