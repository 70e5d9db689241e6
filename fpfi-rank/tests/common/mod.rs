#![allow(dead_code, reason = "each test file uses a part")]

use std::fmt::Debug;

use fpfi_rank::{BigUint, Family, PartialMatching, Shard};
use proptest::prelude::ProptestConfig;
use proptest::test_runner::RngSeed;

pub(crate) fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..<_>::default()
    }
}

pub(crate) fn big(text: &str) -> BigUint {
    text.parse().unwrap()
}

pub(crate) fn all_pairs(points: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..points).flat_map(move |a| (a + 1..points).map(move |b| (a, b)))
}

/// Every choice of `pairs` disjoint pairs from `edges`, sorted by image array.
pub(crate) fn brute_force(
    points: usize,
    pairs: usize,
    edges: &[(u32, u32)],
) -> Vec<PartialMatching> {
    let mut found = vec![PartialMatching::from_pairs(points, []).unwrap()];
    for &(a, b) in edges {
        for mut matching in found.clone() {
            if matching.pair(a, b).is_ok() {
                found.push(matching);
            }
        }
    }
    found.retain(|matching| matching.view().pair_count() == pairs);
    found.sort();
    found
}

/// Ranking is searching the list, unranking is indexing it, and shards are its slices.
pub(crate) fn assert_laws<F: Family + Debug>(family: &F, expected: &[PartialMatching]) {
    let listed = |ranks: fpfi_rank::RankRange| -> Vec<PartialMatching> {
        family.members(ranks).unwrap().map(Into::into).collect()
    };
    let count = BigUint::from(expected.len());
    assert_eq!(family.count().unwrap(), &count, "{family:?}");
    assert_eq!(listed((..).into()), expected, "{family:?}");
    for (rank, member) in expected.iter().enumerate() {
        assert!(family.contains(member));
        assert_eq!(family.rank(member).unwrap(), rank.into());
        assert_eq!(&family.unrank(&rank.into()).unwrap().into(), member);
    }
    assert!(family.unrank(&count).is_err());
    assert!(family.members(&count + 1_u32..).is_err());
    for parts in [1, 3, 7] {
        let shard = |index| listed(Shard::new(index, parts).unwrap().ranks(&count));
        assert_eq!((0..parts).flat_map(shard).collect::<Vec<_>>(), expected);
    }
    for skip in [0, 1, 300, 5000] {
        let (mut ours, mut plain) = (family.members(..).unwrap(), expected.iter().cloned());
        for _ in 0..3 {
            assert_eq!(ours.nth(skip).map(Into::into), plain.nth(skip));
            let (least, most) = ours.size_hint();
            assert!(least <= plain.len() && most.is_none_or(|most| most >= plain.len()));
        }
    }
}
