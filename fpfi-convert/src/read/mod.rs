//! The readers. Each takes its data once through `input`, `detect`, `layouts` and `resolve`.

pub(crate) mod drafts;
mod lines;
mod matchings;
pub(crate) mod matrix;
mod ranks;
mod roster;

mod table;

pub use lines::Run;
pub use matchings::{Reader, Record};
pub use matrix::{Entry, Matrix};
pub use ranks::RankReader;
pub use roster::{Roster, RosterOptions};
