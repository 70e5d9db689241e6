//! The names of the notations, and four of them as types.

pub(crate) mod format;
pub(crate) mod forms;
pub(crate) mod graph_format;
