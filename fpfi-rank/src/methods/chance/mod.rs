//! Chance: random pairings are proposed until one keeps the rules.

mod by_classes;
mod multipartite;

pub(crate) use by_classes::ByClasses;
