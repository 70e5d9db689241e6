//! The readers. Each takes its data once through `input`, `detect`, `layouts` and `resolve`.

pub(crate) mod detect;
pub(crate) mod drafts;
pub(crate) mod fast;
pub(crate) mod layouts;
mod ranks;
mod reader;
pub(crate) mod resolve;
mod table;

pub use fast::runs::Run;
pub use ranks::RankReader;
pub use reader::{Reader, Record};
