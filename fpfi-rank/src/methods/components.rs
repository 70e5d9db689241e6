//! Components: where no allowed pair joins two parts and every point is paired, the sum is the product
//! of theirs. It costs what the parts cost.

use num_bigint::BigInt;

use super::{Plan, Plans, Problem};

pub(super) fn plan(problem: &Problem, _: f64) -> Option<Plan> {
    let parts = Some(problem.is_perfect().then(|| problem.graph.components(true))?)
        .filter(|parts| parts.len() > 1)?;
    let planned = |points: &Vec<u32>| {
        let part = problem.among(points, points.len() / 2);
        (Plans::new(&part), part)
    };
    let mut parts: Vec<_> = parts.iter().map(planned).collect();
    // The dearest goes first, since it may be refused.
    parts.sort_by(|a, b| b.0.estimate().seconds.total_cmp(&a.0.estimate().seconds));
    let seconds = parts.iter().map(|part| part.0.estimate().seconds).sum();
    Plan::new(seconds, move |_, watch| {
        parts.iter().map(|(plans, part)| plans.run(part, watch)).product::<Result<BigInt, _>>()
    })
}
