//! The readers. Each takes its data once through `input`, `detect`, `layouts` and `resolve`.

mod drafts;
mod matchings;
mod matrix;
mod ranks;
mod roster;
mod rules;
mod table;

pub use matchings::{Reader, Record};
pub use matrix::Matrix;
pub use ranks::RankReader;
pub use roster::{Roster, RosterOptions};
