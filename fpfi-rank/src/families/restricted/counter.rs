//! Chooses among the sweep, the sieve and the hafnian. Their answers are the same; only the cost differs.

use num_bigint::BigUint;

use super::sieve::{Plan, Sieve};
use super::sweep::{Sweep, choose, components};
use super::table::Table;
use super::{Graph, Restricted};
use crate::hafnian::Counting;
use crate::watch::{Watch, check_time};
use crate::{Budget, Error};

/// A table this small is built in a moment, and then ranks faster than any sieve.
const SMALL_TABLE: f64 = 4e6;

const SECONDS_PER_STATE: f64 = 1e-7;
/// The cost of the states is only a bound, so they get a try with the memory that they fill in
/// about a tenth of the hafnian's time.
const TRIAL_BYTES_PER_SECOND: f64 = 4e6;
/// Finding the components can take a test of every pair.
const MOST_POINTS_TO_SPLIT: usize = 1 << 15;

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

pub(super) fn count(family: &Restricted, watch: Watch<'_>) -> Result<BigUint, Error> {
    let (graph, seconds) = (&*family.graph, Counting::seconds(&family.graph, family.pairs));
    let rival = check_time(seconds).map_or(f64::INFINITY, |()| seconds);
    if let Ok(count) = by_states(family, rival) {
        return Ok(count);
    }
    let can_split = graph.points() == 2 * family.pairs && graph.points() <= MOST_POINTS_TO_SPLIT;
    let parts = if can_split { components((graph, true)) } else { Vec::new() };
    if parts.len() > 1 {
        let count_part = |part: &Vec<u32>| {
            let rules = graph.among(part, family.budget)?;
            count(&Restricted::new(part.len(), &rules)?, watch)
        };
        return parts.iter().map(count_part).product();
    }
    check_time(seconds)?;
    Counting::new(graph, family.pairs).run(watch)
}

/// By the sweep or the sieve. If they may take longer than `rival` seconds, it gives up early.
pub(super) fn by_states(family: &Restricted, rival: f64) -> Result<BigUint, Error> {
    // A count may sweep the points in any order.
    let sweep = sweep_in(family, &in_order(family)).map(|natural| {
        let other = sweep_in(family, &components((&family.graph, true)).concat());
        other.ok().filter(|other| other.cost < natural.cost).unwrap_or(natural)
    });
    let plan = Plan::new(family);
    let sieve_cost = plan.as_ref().map_or(f64::INFINITY, Plan::cost);
    let sweep_first = sweep.as_ref().is_ok_and(|sweep| sweep.cost <= sieve_cost);
    let cost = sweep.as_ref().map_or(sieve_cost, |sweep| sweep.cost.min(sieve_cost));
    let trial = Budget::from_bytes((rival * TRIAL_BYTES_PER_SECOND) as u64).min(family.budget);
    let budget = if cost * SECONDS_PER_STATE <= rival { family.budget } else { trial };
    let family = &Restricted::of(family.graph.clone(), family.pairs, budget);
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
    use crate::watch::UNWATCHED;
    use crate::{Family, Rules};

    #[test]
    fn the_three_counters_agree_on_larger_random_rules() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(3);
        for points in (11..=22).flat_map(|points| [points; 4]) {
            let (all, density) =
                ((0..points).flat_map(|a| (0..a).map(move |b| (a, b))), rng.random());
            let rules = Rules::new().forbid(all.filter(|_| rng.random_bool(density)));
            let pairs = (points / 2 - [0, 0, 1, 5][rng.random_range(0..4)]) as usize;
            let family = Restricted::with_pairs(points as usize, pairs, &rules).unwrap();
            let swept = by_sweep(&family, &sweep_in(&family, &in_order(&family)).unwrap());
            assert_eq!(
                Plan::new(&family).unwrap().run(&family).map(|sieve| sieve.count(&family)),
                swept
            );
            assert_eq!(Counting::new(&family.graph, pairs).run(UNWATCHED), swept);
        }
    }

    #[test]
    fn every_counter_agrees_with_listing() {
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
            assert_eq!(
                Counting::new(&family.graph, pairs).run(UNWATCHED),
                Ok(members.len().into())
            );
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
