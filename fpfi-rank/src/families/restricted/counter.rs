//! Chooses between the sweep and the sieve. Their answers are the same; only the cost differs.

use num_bigint::BigUint;

use super::sieve::{Plan, Sieve};
use super::sweep::{Sweep, choose, components};
use super::table::Table;
use super::{Graph, Restricted};
use crate::Error;

/// A table this small is built in a moment, and then ranks faster than any sieve.
const SMALL_TABLE: f64 = 4e6;

/// What rank and unrank ask for the sizes of subtrees.
#[derive(Clone, Debug)]
pub(super) enum Counter {
    Table(Table),
    Sieve(Sieve),
}

impl Counter {
    pub(super) fn new(family: &Restricted) -> Result<Self, Error> {
        let (sweep, plan) = (sweep_in(family, &in_order(family)), Plan::new(family));
        let counts_per_rank = (family.graph.points() as f64).powi(2);
        let sieve_cost = plan.as_ref().map_or(f64::INFINITY, |plan| plan.cost() * counts_per_rank);
        let sweep_first = sweep.as_ref().is_ok_and(|s| s.cost <= sieve_cost.max(SMALL_TABLE));
        let table = || Ok(Self::Table(Table::new(sweep?, family.budget)?));
        let sieve = || Ok(Self::Sieve(plan?.run(family)?));
        first_that_fits(sweep_first, table, sieve)
    }
}

pub(super) fn count(family: &Restricted) -> Result<BigUint, Error> {
    // A count may sweep the points in any order.
    let sweep = sweep_in(family, &in_order(family)).map(|natural| {
        let other = sweep_in(family, &components((&family.graph, true)).concat());
        other.ok().filter(|other| other.cost < natural.cost).unwrap_or(natural)
    });
    let plan = Plan::new(family);
    let sieve_cost = plan.as_ref().map_or(f64::INFINITY, Plan::cost);
    let sweep_first = sweep.as_ref().is_ok_and(|sweep| sweep.cost <= sieve_cost);
    first_that_fits(
        sweep_first,
        || by_sweep(family, &sweep?),
        || Ok(plan?.run(family)?.count(family)),
    )
}

fn first_that_fits<T>(
    sweep_first: bool,
    sweep: impl FnOnce() -> Result<T, Error>,
    sieve: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    if sweep_first { sweep().or_else(|_| sieve()) } else { sieve().or_else(|_| sweep()) }
}

fn by_sweep(family: &Restricted, sweep: &Sweep) -> Result<BigUint, Error> {
    Ok(sweep.count(family.budget)?.into_iter().nth(family.pairs).unwrap_or_default())
}

fn in_order(family: &Restricted) -> Vec<u32> {
    (0..family.graph.points() as u32).collect()
}

fn sweep_in(family: &Restricted, points: &[u32]) -> Result<Sweep, Error> {
    let graph = &family.graph;
    family.budget.check(8.0 * graph.pairs(true) as f64)?;
    family.budget.check(16.0 * least_states(graph, points, family.pairs))?;
    Ok(Sweep::new((graph, true), points, family.pairs, points.len() - 2 * family.pairs))
}

/// A certain lower bound on the states of some step, to refuse at once what is hopeless: the
/// first k points can take any k of the partners that they share.
fn least_states(graph: &Graph, points: &[u32], pairs: usize) -> f64 {
    let mut shared = points.to_vec();
    let after = |(index, &point): (usize, &u32)| {
        shared.retain(|&other| graph.allows(point, other));
        choose(shared.len(), index + 1)
    };
    points.iter().enumerate().take(pairs.min(32)).map(after).fold(1.0, f64::max)
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::{Family, Rules};

    #[test]
    fn the_sweep_the_table_and_the_sieve_agree_with_listing() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for case in 0..300 {
            let (points, density) = (case % 11, rng.random());
            let all = (0..points).flat_map(|a| (0..a).map(move |b| (a, b)));
            let rules = Rules::new().forbid(all.filter(|_| rng.random_bool(density)));
            let (points, pairs) = (points as usize, rng.random_range(0..=points / 2) as usize);
            let family = Restricted::with_pairs(points, pairs, &rules).unwrap();
            let members: Vec<_> = family.members(..).unwrap().collect();
            let sweep = sweep_in(&family, &in_order(&family)).unwrap();
            let sieve = Plan::new(&family).unwrap().run(&family).unwrap();
            assert_eq!(by_sweep(&family, &sweep).unwrap(), members.len().into());
            assert_eq!(sieve.count(&family), members.len().into());
            let table = Table::new(sweep, family.budget).unwrap();
            for counter in [Counter::Table(table), Counter::Sieve(sieve)] {
                let family = Restricted { counter: Ok(counter).into(), ..family.clone() };
                for (rank, member) in members.iter().enumerate().step_by(members.len() / 5 + 1) {
                    assert_eq!(family.rank(member).unwrap(), rank.into());
                    assert_eq!(&family.unrank(&rank.into()).unwrap(), member);
                }
            }
        }
    }
}
