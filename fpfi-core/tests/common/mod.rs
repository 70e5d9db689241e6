#![allow(dead_code, reason = "each test file uses a part")]

use fpfi_core::{Involution, Order, paper};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub(crate) fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..<_>::default()
    }
}

pub(crate) fn involutions(most_pairs: usize) -> impl Strategy<Value = Involution> {
    (0..=most_pairs as u32)
        .prop_flat_map(|pairs| Just((0..2 * pairs).collect::<Vec<_>>()).prop_shuffle())
        .prop_map(|points| Involution::from_pairs(points.chunks(2).map(|p| (p[0], p[1]))).unwrap())
}

/// Each order from its definition, on top of the paper's recursion.
pub(crate) fn reference(points: usize, order: Order) -> Vec<Involution> {
    let mut all = Vec::new();
    paper::fpfi(points, |involution| all.push(involution)).unwrap();
    if order == Order::Lex {
        all.sort();
    } else if order == Order::Gray && points > 0 {
        all.clear();
        for (rank, parent) in reference(points - 2, order).iter().enumerate() {
            let parent = paper::PairSet::from(parent);
            let child = |i| parent.transport(|x| paper::b(i, x)).unwrap().union(0, i).unwrap();
            let mut children: Vec<_> = (1..points as u32).map(child).collect();
            if rank % 2 == 1 {
                children.reverse();
            }
            all.extend(children.iter().map(|set| Involution::try_from(set).unwrap()));
        }
    }
    all
}

/// `14 23` for (0 3)(1 2).
pub(crate) fn spelled(involution: &Involution) -> String {
    involution.pairs().map(|(a, b)| format!("{}{}", a + 1, b + 1)).collect::<Vec<_>>().join(" ")
}
