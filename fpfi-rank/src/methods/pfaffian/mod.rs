//! Pfaffian: Kasteleyn's method for planar graphs. With an odd number of edges clockwise round each
//! face, all perfect matchings have one sign in the Pfaffian. Sparse elimination takes about O(n^1.5)
//! steps modulo each of O(n) primes.

pub(crate) mod descent;
mod elimination;
mod planarity;

use num_bigint::BigInt;

use super::{Plan, Problem};
use crate::Error;
use crate::modular::{Prime, from_signed_remainders};
use crate::watch::{Tasks, Watch};
use elimination::Pattern;

/// So many primes may fail. With positive weights a pivot is itself a positive sum, so hardly any does.
const SPARE_PRIMES: usize = 3;
const SECONDS_PER_BLOCK: f64 = 6e-9;

pub(super) fn plan(problem: &Problem, _: f64) -> Option<Plan> {
    let pattern = pattern(problem)?;
    let bits = problem.bits() + 1.0;
    let seconds = (bits / f64::from(pattern.prime_bits()) + 1.0)
        * (1e-5 + SECONDS_PER_BLOCK * pattern.work());
    Plan::new(seconds, move |problem, watch| {
        sum(problem, &pattern, 1 << pattern.prime_bits(), bits, watch)
    })
}

fn pattern(problem: &Problem) -> Option<Pattern> {
    let (graph, points) = (&problem.graph, problem.points());
    let mut pairs = (0..points as u32).flat_map(|a| graph.partners(a, a + 1).map(move |b| [a, b]));
    let edges: Vec<[u32; 2]> = pairs.by_ref().take(3 * points).collect();
    (problem.is_perfect() && pairs.next().is_none()).then_some(())?;
    let arcs = oriented(&edges, &planarity::rotation(points, &edges)?, points);
    Some(Pattern::new(&arcs, problem.some_matching()?))
}

fn sum(
    problem: &Problem,
    pattern: &Pattern,
    limit: u64,
    bits: f64,
    watch: Watch<'_>,
) -> Result<BigInt, Error> {
    problem.budget.check(pattern.bytes())?;
    let needed = Prime::enough(limit, 2, bits)?.len();
    let primes = Prime::enough(limit, 2, bits + (SPARE_PRIMES as u32 * limit.ilog2()) as f64)?;
    let task = |at: u64| {
        Vec::from_iter(
            pattern.factor(problem, primes[at as usize]).map(|f| (primes[at as usize], f.pfaffian)),
        )
    };
    let tasks = Tasks::new(watch, needed as f64);
    let mut remainders = tasks.sum(0..needed as u64, &task, &|a, b| [a, b].concat())?;
    let is_enough = |found: &[(Prime, u64)]| {
        found.iter().map(|rest| (rest.0.0 as f64).log2()).sum::<f64>() > bits
    };
    for spare in needed..primes.len() {
        remainders.extend(if is_enough(&remainders) { Vec::new() } else { task(spare as u64) });
    }
    // Weights of both signs can make a pivot vanish outright. Another method must serve then.
    is_enough(&remainders)
        .then(|| from_signed_remainders(remainders))
        .ok_or(Error::OverBudget { budget: problem.budget })
}

/// Each edge from its tail to its head. Half-edge 2e + s leaves end s of edge e, and `next` gives the
/// one after it round that end. A spanning forest keeps its directions; the other edges form a tree of
/// faces, which is settled from its leaves.
fn oriented(edges: &[[u32; 2]], next: &[usize], points: usize) -> Vec<[u32; 2]> {
    let (mut face_of, mut faces) = (vec![usize::MAX; next.len()], Vec::<Vec<usize>>::new());
    for start in 0..next.len() {
        let (mut half, mut face) = (start, Vec::new());
        while face_of[half] == usize::MAX {
            face_of[half] = faces.len();
            face.push(half);
            half = next[half ^ 1];
        }
        faces.extend((!face.is_empty()).then_some(face));
    }
    let mut roots: Vec<u32> = (0..points as u32).collect();
    let mut is_in_forest = |edge: &[u32; 2]| {
        let [a, b] = edge.map(|mut point| {
            while roots[point as usize] != point {
                roots[point as usize] = roots[roots[point as usize] as usize];
                point = roots[point as usize];
            }
            point
        });
        roots[a as usize] = b;
        a != b
    };
    let mut tails: Vec<Option<usize>> =
        edges.iter().map(|edge| is_in_forest(edge).then_some(0)).collect();
    let mut open: Vec<usize> = faces
        .iter()
        .map(|face| face.iter().filter(|&half| tails[half / 2].is_none()).count())
        .collect();
    let mut leaves: Vec<usize> = (0..faces.len()).filter(|&face| open[face] == 1).collect();
    while let Some(face) = leaves.pop() {
        let Some(&last) = faces[face].iter().find(|&half| tails[half / 2].is_none()) else {
            continue;
        };
        let along = faces[face].iter().filter(|&half| tails[half / 2] == Some(half % 2)).count();
        tails[last / 2] = Some((last + along) % 2);
        open[face_of[last ^ 1]] -= 1;
        leaves.extend(Some(face_of[last ^ 1]).filter(|&other| open[other] == 1));
    }
    edges
        .iter()
        .zip(tails)
        .map(|(&[a, b], tail)| if tail == Some(0) { [a, b] } else { [b, a] })
        .collect()
}

#[cfg(test)]
#[test]
fn a_prime_that_divides_a_pivot_is_passed_over() {
    // The ladders have Fibonacci numbers of matchings, and 233 is one of them.
    let rungs = (0..20).map(|at| (2 * at, 2 * at + 1));
    let rules = crate::Rules::new().allow(rungs).allow((0..38).map(|at| (at, at + 2)));
    let problem =
        Problem::new(crate::rules::Graph::new(40, &rules).unwrap(), 20, crate::Budget::default());
    let pattern = pattern(&problem).unwrap();
    assert!(pattern.factor(&problem, Prime(233)).is_none());
    assert_eq!(sum(&problem, &pattern, 240, 16.0, crate::watch::UNWATCHED), Ok(10946.into()));
}
