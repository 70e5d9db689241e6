//! The fast path for records that differ only in their points.

mod like_records;
pub(crate) mod mark;
pub(crate) mod pattern;
pub(crate) mod runs;
pub(crate) mod squeeze;
#[cfg(test)]
mod tests;
pub(crate) mod tokens;
