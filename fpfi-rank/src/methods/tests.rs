//! Every method that applies agrees with the definition.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::Rules;
use crate::rules::Graph;
use crate::watch::UNWATCHED;

fn by_definition(problem: &Problem, free: &[u32], pairs: usize) -> BigInt {
    let Some((&first, rest)) = free.split_first().filter(|_| pairs > 0) else {
        return u8::from(pairs == 0).into();
    };
    let with = |&other: &u32| {
        let left: Vec<u32> = rest.iter().copied().filter(|&point| point != other).collect();
        problem.weight(first, other) * by_definition(problem, &left, pairs - 1)
    };
    let alone =
        if rest.len() >= 2 * pairs { by_definition(problem, rest, pairs) } else { BigInt::ZERO };
    alone
        + rest.iter().filter(|&&other| problem.graph.allows(first, other)).map(with).sum::<BigInt>()
}

/// A part of a triangulation that grows by points in its faces, and then by turned edges.
fn planar(points: u32, rng: &mut ChaCha8Rng) -> Vec<(u32, u32)> {
    let mut faces = vec![[0, 1, 2], [0, 2, 1]];
    for new in 3..points {
        let [a, b, c] = faces.swap_remove(rng.random_range(0..faces.len()));
        faces.extend([[a, b, new], [b, c, new], [c, a, new]]);
    }
    let with = |faces: &[[u32; 3]], a, b| {
        (0..3 * faces.len())
            .find(|at| faces[at / 3][at % 3] == a && faces[at / 3][(at + 1) % 3] == b)
    };
    for _ in 0..3 * points {
        let first = rng.random_range(0..faces.len());
        faces[first].rotate_left(1);
        let [a, b, c] = faces[first];
        let at = with(&faces, b, a).unwrap();
        let d = faces[at / 3][(at + 2) % 3];
        if c != d && with(&faces, c, d).is_none() {
            (faces[first], faces[at / 3]) = ([a, d, c], [b, c, d]);
        }
    }
    let density = rng.random_range(0.6..=1.0);
    faces
        .iter()
        .flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)])
        .filter(|(a, b)| a < b && rng.random_bool(density))
        .collect()
}

fn renumbered(edges: &[(u32, u32)], points: u32, pairs: usize, rng: &mut ChaCha8Rng) -> Problem {
    let mut numbers: Vec<u32> = (0..points).collect();
    numbers.shuffle(rng);
    let rules =
        Rules::new().allow(edges.iter().map(|&(a, b)| (numbers[a as usize], numbers[b as usize])));
    Problem::new(Graph::new(points as usize, &rules).unwrap(), pairs, Budget::default())
}

#[test]
fn every_method_agrees_with_the_definition() {
    let (mut rng, mut runs) = (ChaCha8Rng::seed_from_u64(1), [0; METHODS.len()]);
    for case in 0..1500 {
        let (points, density, kinds) =
            (rng.random_range(4..=12), rng.random(), rng.random_range(2..5));
        let all = (0..points).flat_map(|a| (0..a).map(move |b| (b, a)));
        let edges: Vec<_> = match case % 4 {
            0 => planar(points, &mut rng),
            1 => all.filter(|(a, b)| (a + b) % 2 == 1 && rng.random_bool(0.7)).collect(),
            2 => all.filter(|(a, b)| a % kinds != b % kinds || a % kinds == 2).collect(),
            _ => all.filter(|_| rng.random_bool(density)).collect(),
        };
        let mut problem =
            renumbered(&edges, points, points as usize / 2 - usize::from(case % 5 == 0), &mut rng);
        if problem.is_perfect() && case % 3 == 0 {
            let pairs = (0..points).flat_map(|a| problem.graph.partners(a, a).map(move |b| (a, b)));
            let weights = pairs
                .map(|pair| (pair, [-977, -31, 2, 5, 1013][rng.random_range(0..5)].into()))
                .collect();
            problem = problem.with_weights(weights);
        }
        let expected = by_definition(&problem, &(0..points).collect::<Vec<_>>(), problem.pairs);
        assert_eq!(sum(&problem, UNWATCHED).unwrap(), expected);
        for ((method, planner), runs) in
            METHODS.iter().zip(&mut runs).filter(|_| problem.some_matching().is_some())
        {
            match planner(&problem, f64::INFINITY).map(|plan| (plan.run)(&problem, UNWATCHED)) {
                Some(Err(_)) => assert!(*method == Method::Pfaffian && problem.weights.is_some()),
                Some(Ok(found)) => {
                    assert_eq!(found, expected, "{method} in case {case}");
                    *runs += 1;
                }
                None => assert!(
                    *method != Method::Pfaffian || case % 4 != 0 || !problem.is_perfect(),
                    "case {case}"
                ),
            }
        }
    }
    assert!(runs.iter().all(|&runs| runs > 10), "{runs:?}");
}

#[test]
fn larger_planar_graphs_have_one_count_in_any_numbering() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for points in (14..60).step_by(2).flat_map(|points| [points; 8]) {
        let edges = planar(points, &mut rng);
        let [a, b] = [(); 2].map(|()| renumbered(&edges, points, points as usize / 2, &mut rng));
        if a.some_matching().is_some() {
            let run = |planner: Planner, problem| {
                (planner(problem, 1.0).unwrap().run)(problem, UNWATCHED)
            };
            assert_eq!(run(pfaffian::plan, &a), run(frontier::plan, &b));
        }
    }
}
