//! Uniformity and repeatability of the samplers.
#![cfg(feature = "rand")]

mod common;

use std::collections::HashMap;
use std::hash::Hash;

use common::all_pairs;
use fpfi_rank::{AllMatchings, AnyFamily, Budget, Error, Family, KPairs, Order, Restricted, Rules};
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

/// A chi-square test at about five standard deviations (Wilson and Hilferty's approximation).
fn looks_uniform<T: Hash + Eq>(outcomes: usize, draws: impl Iterator<Item = T>) -> bool {
    let mut counts: HashMap<T, f64> = HashMap::new();
    draws.take(300 * outcomes).for_each(|draw| *counts.entry(draw).or_default() += 1.0);
    let statistic: f64 = counts.values().map(|count| (count - 300.0).powi(2) / 300.0).sum();
    let (freedom, variance) = (outcomes as f64 - 1.0, 2.0 / (9.0 * (outcomes as f64 - 1.0)));
    counts.len() == outcomes
        && (statistic / freedom).cbrt() < 1.0 - variance + 5.0 * variance.sqrt()
}

fn samples_look_uniform(family: &impl Family) -> bool {
    let outcomes = family.members(..).unwrap().count();
    let samples = family.sampler().unwrap().seeded(1).map(Result::unwrap);
    looks_uniform(
        outcomes,
        samples.inspect(|sample| assert!(family.contains(&sample.clone().into()))),
    )
}

#[test]
fn every_family_is_sampled_uniformly() {
    assert!(samples_look_uniform(&AllMatchings::new(6, Order::Lex).unwrap()));
    assert!(samples_look_uniform(&AllMatchings::new(8, Order::Gray).unwrap()));
    assert!(samples_look_uniform(&KPairs::new(7, 2).unwrap()));
    let by_rank = Restricted::new(6, &Rules::new().forbid([(1, 2)])).unwrap();
    assert!(samples_look_uniform(&by_rank));
    let lopsided = Rules::new().allow(all_pairs(7).filter(|&(a, b)| a == 0 || a + b > 7));
    let by_rejection = Restricted::with_pairs(22, 2, &lopsided).unwrap();
    assert!(samples_look_uniform(&by_rejection));
}

#[test]
fn the_test_catches_a_greedy_sampler() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let greedy = || {
        let (mut free, mut pairs) = (vec![0, 1, 2, 3, 4, 5], Vec::new());
        while !free.is_empty() {
            let a = free.remove(0);
            let allowed: Vec<u32> = free.iter().copied().filter(|&b| (a, b) != (1, 2)).collect();
            let b = *allowed.choose(&mut rng).unwrap();
            free.retain(|&point| point != b);
            pairs.push((a, b));
        }
        pairs
    };
    assert!(!looks_uniform(12, std::iter::repeat_with(greedy)));
}

#[test]
fn a_late_point_of_a_large_matching_has_a_uniform_partner() {
    let family = AllMatchings::new(200, Order::Lex).unwrap();
    let (mut sampler, mut rng) = (family.sampler().unwrap(), ChaCha8Rng::seed_from_u64(2));
    let partners = std::iter::repeat_with(|| sampler.draw(&mut rng).unwrap().partner(170));
    assert!(looks_uniform(199, partners));
}

#[test]
fn seeking_and_the_order_do_not_change_samples() {
    for points in [26, 66] {
        let [lex, gray] = [Order::Lex, Order::Gray].map(|o| AllMatchings::new(points, o).unwrap());
        let expected: Vec<_> = lex.sampler().unwrap().seeded(9).take(200).collect();
        let mut samples = gray.sampler().unwrap().seeded(9);
        for index in [130, 0, 64, 63, 197] {
            samples.seek(index as u64);
            assert_eq!(samples.by_ref().take(3).collect::<Vec<_>>(), expected[index..index + 3]);
        }
    }
}

#[test]
fn distinct_samples_reach_the_whole_family_and_no_more() {
    let rules = Rules::new().forbid([(1, 2)]);
    for (pairs, rules) in [(None, None), (Some(2), None), (None, Some(&rules))] {
        let family = AnyFamily::new(8, pairs, rules, Some(Order::Lex)).unwrap();
        let all: Vec<_> = family.members(..).unwrap().collect();
        let count = all.len() as u64;
        let distinct =
            |seed: u64, len| family.sampler()?.seeded(seed).distinct(len, Budget::default());
        let mut drawn: Vec<_> = distinct(3, count).unwrap().map(Result::unwrap).collect();
        assert!(distinct(3, 5).unwrap().map(Result::unwrap).eq(drawn[..5].iter().cloned()));
        drawn.sort();
        assert_eq!(drawn, all);
        assert_eq!(
            distinct(3, count + 1).unwrap_err(),
            Error::TooFewMembers { wanted: count + 1, count }
        );
        let thirds = (0..).map(|seed| distinct(seed, 3).unwrap().last().unwrap().unwrap());
        assert!(looks_uniform(all.len(), thirds));
    }
}

#[test]
fn an_impossible_family_says_how_far_it_gets() {
    let rounds = [(0, 3), (1, 4), (2, 5), (0, 4), (1, 5), (2, 3), (0, 5), (1, 3), (2, 4)];
    let triangles = Restricted::new(6, &Rules::new().forbid(rounds)).unwrap();
    assert_eq!(triangles.count().unwrap(), &0_u32.into());
    let expected = Error::NoPairing { needed: 3, possible: 2, isolated: vec![] };
    assert_eq!(triangles.sampler().unwrap_err(), expected);
    let lonely = Restricted::new(4, &Rules::new().allow([(0, 1), (1, 3)])).unwrap();
    let expected = Error::NoPairing { needed: 2, possible: 1, isolated: vec![2] };
    assert_eq!(lonely.approximate_sampler().unwrap_err(), expected);
    assert!(AllMatchings::new(5, Order::Lex).unwrap().sampler().is_err());
}

#[test]
fn twelve_rounds_among_201_never_repeat_a_pair() {
    let (mut history, mut rng) = (Vec::new(), ChaCha8Rng::seed_from_u64(4));
    for _ in 0..13 {
        let family =
            Restricted::with_pairs(201, 100, &Rules::new().forbid(history.clone())).unwrap();
        history.extend(family.sample(&mut rng).unwrap().pairs());
    }
    history.sort_unstable();
    history.dedup();
    assert_eq!(history.len(), 1300);
}

#[test]
fn approximate_samples_are_valid_and_varied() {
    let sparse = all_pairs(300).filter(|&(a, b)| b == a + 150 || (a * 31 + b * b) % 97 == 0);
    let rules = Rules::new().allow(sparse);
    for pairs in [150, 90] {
        let family = Restricted::with_pairs(300, pairs, &rules).unwrap();
        let samples = family.approximate_sampler().unwrap().seeded(1).take(20);
        let samples: std::collections::HashSet<_> = samples.map(Result::unwrap).collect();
        assert!(samples.len() == 20 && samples.iter().all(|sample| family.contains(sample)));
    }
}
