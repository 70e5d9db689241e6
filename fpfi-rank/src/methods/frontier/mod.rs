//! Frontier: dynamic programming along an order of the points, over which of the later points are
//! taken. Its cost is exponential only in the widest frontier, so it searches for a narrow order.

mod order;
pub(crate) mod program;
mod states;
pub(crate) mod table;

use super::{Plan, Problem};
use crate::Error;
use crate::rules::Graph;
use program::{Polynomial, Program, choose};

pub(crate) const SECONDS_PER_STATE: f64 = 1e-7;

pub(super) fn plan(problem: &Problem, rival: f64) -> Option<Plan> {
    let order = narrow_order(problem, rival)?;
    let program = program_in(problem, &order).ok()?;
    let slowness = if problem.weights.is_some() { 2.0 } else { 1.0 };
    Plan::new(slowness * SECONDS_PER_STATE * program.cost, move |problem, watch| {
        match problem.weights {
            Some(_) => program.weigh(
                problem.budget,
                |step, other| problem.weight(order[step], other),
                watch,
            ),
            None => Ok(program
                .count(problem.budget, watch)?
                .into_iter()
                .nth(problem.pairs)
                .unwrap_or_default()
                .into()),
        }
    })
}

/// The best order that a search finds in a small part of `rival` seconds, or of the order's own.
pub(crate) fn narrow_order(problem: &Problem, rival: f64) -> Option<Vec<u32>> {
    let pairs = problem.graph.pairs(true) as f64;
    (pairs * 2e-8 < rival && problem.budget.check(8.0 * pairs).is_ok() && pairs < 2e7)
        .then(|| order::search(problem, rival))
}

/// The counts for every number of pairs up to the problem's, if that takes less than `rival` seconds.
pub(crate) fn polynomial(
    problem: &Problem,
    rival: f64,
    watch: crate::watch::Watch<'_>,
) -> Option<Result<Polynomial, Error>> {
    let program = Program::new(
        (&problem.graph, true),
        &narrow_order(problem, rival)?,
        problem.pairs,
        problem.points(),
    );
    (SECONDS_PER_STATE * program.cost < rival).then(|| program.count(problem.budget, watch))
}

pub(crate) fn program_in(problem: &Problem, points: &[u32]) -> Result<Program, Error> {
    let graph = &problem.graph;
    problem.budget.check(8.0 * graph.pairs(true) as f64)?;
    problem.budget.check(16.0 * least_states(graph, points, problem.pairs))?;
    Ok(Program::new((graph, true), points, problem.pairs, points.len() - 2 * problem.pairs))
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
