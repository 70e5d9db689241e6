//! The next round of a season.

use fpfi::fpfi_rank::{Error, Odd, Season};
use pyo3::prelude::*;

use crate::errors::refused;
use crate::family::{Pairs, rules_of, seed_of};
use crate::long_call;

/// In `history`, `None` is someone who takes no part now.
#[pyfunction]
pub(crate) fn next_round(
    py: Python<'_>,
    people: usize,
    history: Vec<Vec<Vec<Option<u32>>>>,
    rules: (Option<Pairs>, Option<Pairs>),
    has_trios: bool,
    seed: Option<u64>,
) -> PyResult<Vec<Vec<u32>>> {
    let round = long_call::run(py, move |_| {
        let mut season = Season::new(people)?;
        for (number, round) in (1..).zip(&history) {
            round.iter().try_for_each(|group| season.add(number, group))?;
        }
        let (rules, odd) =
            (rules_of(rules).unwrap_or_default(), if has_trios { Odd::Trio } else { Odd::Bye });
        Ok::<_, Error>(
            season
                .fullest_round(&rules, odd, seed_of(seed)?)?
                .groups()
                .map(<[u32]>::to_vec)
                .collect(),
        )
    })?;
    round.map_err(refused)
}
