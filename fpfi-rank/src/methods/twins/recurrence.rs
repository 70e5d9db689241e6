//! Isserlis' recurrence: a point of the first kind that is left takes a partner of any kind, or stays
//! alone. It only adds and multiplies, so it serves floats too.

use std::collections::BinaryHeap;

use foldhash::HashMap;

use super::Kinds;
use crate::Error;
use crate::arithmetic::{Scaled, Value};
use crate::methods::Problem;
use crate::watch::{Watch, tell};

const STATES_PER_REPORT: u64 = 1 << 14;

/// About how many states it visits. While one kind is used up, the later ones have lost at most as many
/// points as that kind and those before it have.
pub(super) fn states(sizes: &[usize], unpaired: usize) -> f64 {
    let (mut total, mut passed) = (0.0, 0.0);
    for (kind, &size) in sizes.iter().enumerate() {
        passed += size as f64;
        let later = &sizes[kind + 1..];
        let all: f64 = later.iter().map(|&size| size as f64 + 1.0).product();
        let within_reach: f64 =
            (1..=later.len()).map(|count| (passed + count as f64) / count as f64).product();
        total += size as f64 * all.min(within_reach) / 2.0;
    }
    total * (unpaired + 1) as f64
}

/// With loops, any number of points may stay alone, and else exactly `unpaired`.
pub(super) fn sum(
    problem: &Problem,
    kinds: &Kinds,
    unpaired: usize,
    watch: Watch<'_>,
) -> Result<Value, Error> {
    // A state spells how many of each kind are left, and in its lowest digit how many must yet stay alone.
    let (len, mut unit) = (kinds.sizes.len(), unpaired as u64 + 1);
    let (mut units, mut start) = (vec![0; len], unpaired as u64);
    for kind in (0..len).rev() {
        units[kind] = unit;
        start += unit * kinds.sizes[kind] as u64;
        unit *= kinds.sizes[kind] as u64 + 1;
    }
    let weights: Vec<&Value> =
        (0..len * len).map(|at| kinds.weight(problem, at / len, at % len)).collect();
    let (mut sums, mut waiting) =
        (HashMap::from_iter([(start, Value::from(1))]), BinaryHeap::from([start]));
    let mut visited = 0_u64;
    // Every step lowers the state, so the highest one has all its terms.
    while let Some(state) = waiting.pop() {
        let sum = sums.remove(&state).unwrap_or(Value::ZERO);
        let Some(first) = units.iter().position(|&unit| state >= unit) else {
            if state == 0 {
                return Ok(sum);
            }
            continue;
        };
        let mut add = |next: u64, weight: &Value, ways: u64| {
            if ways > 0 && !weight.is_zero() {
                let target = sums.entry(next).or_insert_with(|| {
                    waiting.push(next);
                    Value::ZERO
                });
                let ways = if weight.is_float() {
                    Value::Float(Scaled::new(ways as f64, 0))
                } else {
                    Value::from(ways as i64)
                };
                target.add_product(&sum, &weight.times(&ways));
            }
        };
        let rest = state - units[first];
        let mut digits = rest;
        for kind in first..len {
            add(rest.wrapping_sub(units[kind]), weights[first * len + kind], digits / units[kind]);
            digits %= units[kind];
        }
        if problem.has_loops() {
            add(rest, problem.alone(kinds.samples[first][0]), 1);
        } else if digits > 0 {
            add(rest - 1, Value::one(), 1);
        }
        visited += 1;
        if visited.is_multiple_of(STATES_PER_REPORT) {
            problem.budget.check(
                sums.len() as f64 * (sum.bytes() + 2.0 * size_of::<(u64, Value)>() as f64),
            )?;
            tell(watch, 1.0 - state as f64 / start as f64)?;
        }
    }
    Ok(Value::ZERO)
}
