//! Björklund's algorithm (arXiv:1107.4466): any hafnian in O(2^(n/2) n²) steps and little memory,
//! modulo as many primes as a bound on the result needs.

mod counting;
pub(crate) mod exact;
pub(crate) mod kernel;

use std::iter::Sum;

use num_traits::One;

use super::{Plan, Problem};
use crate::walk::bits;
use counting::Counting;

pub(super) fn plan(problem: &Problem, _: f64) -> Option<Plan> {
    if problem.weights.is_none() {
        let run = |problem: &Problem, watch: crate::watch::Watch<'_>| {
            Ok(Counting::new(&problem.graph, problem.pairs).run(watch)?.into())
        };
        return Plan::new(1e-4 + Counting::seconds(&problem.graph, problem.pairs), run);
    }
    let seconds = exact::seconds_per_pass(problem.points()) * exact::passes(problem.bits());
    Plan::new(1e-4 + seconds, |problem, watch| {
        exact::of_integers(problem.points(), |a, b| problem.weight(a as u32, b as u32), watch)
    })
}

pub(crate) fn below_diagonal(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// The sum over the matchings of the points in `free`.
pub(super) fn by_definition<T: One + Sum>(free: u64, entry: &impl Fn(usize, usize) -> T) -> T {
    let Some(first) = bits(free).next() else { return T::one() };
    let rest = free & (free - 1);
    bits(rest)
        .map(|other| {
            entry(other as usize, first as usize) * by_definition(rest ^ 1 << other, entry)
        })
        .sum()
}
