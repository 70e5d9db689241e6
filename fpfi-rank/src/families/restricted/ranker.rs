//! Which method gives the sizes of subtrees, for rank and unrank. The answers are the same.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigUint;

use crate::Error;
use crate::methods::frontier::table::Table;
use crate::methods::frontier::{self, SECONDS_PER_STATE, program::Program};
use crate::methods::inclusion_exclusion::{Forbidden, Parts};
use crate::methods::pfaffian::descent::Inverse;
use crate::methods::{Completions, Plans, Problem, recount};
use crate::watch::check_time;

/// A table this small is built in a moment, and then ranks faster than anything else.
const SMALL_TABLE: f64 = 4e6;
/// After so long on single ranks, a table is tried whatever its bound.
const PATIENCE_SECONDS: f64 = 10.0;

/// Work that is done once, and then serves every rank.
#[derive(Clone, Debug)]
pub(super) enum Prepared {
    Table(Table),
    Forbidden(Forbidden),
}

#[derive(Debug, Default)]
pub(super) struct Ranker {
    /// The seconds that preparing should take at most.
    bound: OnceLock<f64>,
    prepared: OnceLock<Result<Prepared, Error>>,
    /// The seconds of one rank without it, and the inverse if the graph is planar.
    direct: OnceLock<(f64, Option<Inverse>)>,
    direct_ranks: AtomicU64,
    is_too_slow: OnceLock<bool>,
}

fn candidates(problem: &Problem) -> (Result<Program, Error>, Result<Parts, Error>, f64) {
    let program = frontier::program_in(problem, &(0..problem.points() as u32).collect::<Vec<_>>());
    let parts = Parts::new(problem);
    let parts_cost = parts
        .as_ref()
        .map_or(f64::INFINITY, |parts| parts.cost() * (problem.points() as f64).powi(2));
    (program, parts, parts_cost)
}

/// The counts fall quickly as points go, so the first few branches take most of the time.
fn recount_seconds(problem: &Problem) -> f64 {
    Plans::new(problem).estimate().seconds * (problem.points() as f64 / 4.0 + 8.0)
        + 1e-4 * problem.points() as f64
}

impl Ranker {
    /// Whether this succeeds shapes seeded samples, so its methods and their limits must stay.
    pub(super) fn prepared(&self, problem: &Problem) -> Result<&Prepared, Error> {
        let prepare = || {
            let (program, parts, parts_cost) = candidates(problem);
            let is_table_first =
                program.as_ref().is_ok_and(|program| program.cost <= parts_cost.max(SMALL_TABLE));
            let table = || Ok(Prepared::Table(Table::new(program?, problem.budget)?));
            let forbidden = || Ok(Prepared::Forbidden(parts?.run(problem)?));
            if is_table_first {
                table().or_else(|_: Error| forbidden())
            } else {
                forbidden().or_else(|_: Error| table())
            }
        };
        self.prepared.get_or_init(prepare).as_ref().map_err(Error::clone)
    }

    fn bound(&self, problem: &Problem) -> f64 {
        *self.bound.get_or_init(|| {
            let (program, _, parts_cost) = candidates(problem);
            SECONDS_PER_STATE * program.map_or(parts_cost, |program| program.cost.min(parts_cost))
        })
    }

    pub(super) fn is_quick_to_prepare(&self, problem: &Problem) -> bool {
        self.bound(problem) <= SMALL_TABLE * SECONDS_PER_STATE
    }

    /// Refuses ranks that would take too long without a table, where none fits.
    pub(super) fn check(&self, problem: &Problem) -> Result<(), Error> {
        let is_too_slow =
            || !self.is_quick_to_prepare(problem) && check_time(recount_seconds(problem)).is_err();
        match *self.is_too_slow.get_or_init(|| problem.some_matching().is_some() && is_too_slow()) {
            true => self.prepared(problem).map(drop),
            false => Ok(()),
        }
    }

    /// Runs `descend` on the cheapest method. Preparing waits until single ranks have cost as much.
    pub(super) fn with<'a, T>(
        &'a self,
        problem: &'a Problem,
        count: impl Fn() -> Result<&'a BigUint, Error>,
        mut descend: impl FnMut(&mut dyn Completions) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.check(problem)?;
        let direct = || {
            let is_quick = Plans::new(problem).estimate().seconds < PATIENCE_SECONDS;
            let inverse = is_quick.then(|| Inverse::new(problem, count().ok()?)).flatten();
            (inverse.as_ref().map_or_else(|| recount_seconds(problem), Inverse::seconds), inverse)
        };
        let direct = (self.prepared.get().is_none_or(Result::is_err)
            && !self.is_quick_to_prepare(problem))
        .then(|| match self.direct.get() {
            Some(known) => known,
            // A count may wait for rayon's threads, so the cell is not held meanwhile.
            None => {
                let found = direct();
                self.direct.get_or_init(|| found)
            }
        });
        let spent = |direct: &(f64, _)| {
            direct.0 * (self.direct_ranks.fetch_add(1, Ordering::Relaxed) + 1) as f64
        };
        let prepared = direct
            .is_none_or(|direct| spent(direct) > self.bound(problem).min(PATIENCE_SECONDS))
            .then(|| self.prepared(problem));
        match (prepared, direct) {
            (Some(Ok(Prepared::Table(table))), _) => return descend(&mut table.descent()),
            (Some(Ok(Prepared::Forbidden(forbidden))), _) => {
                return descend(&mut forbidden.descent(problem));
            }
            (_, Some((_, Some(inverse)))) => match descend(&mut inverse.descent()) {
                Err(Error::Stopped) => {}
                outcome => return outcome,
            },
            _ => {}
        }
        descend(&mut recount::Descent::new(problem, count()?.clone()))
    }
}
