//! Statistics against their definitions and the OEIS.

mod common;

use std::collections::BTreeMap;

use common::{config, involutions, reference};
use fpfi_core::Statistic::{self, Components, Crossings, Genus, Nestings, Short, Sign};
use fpfi_core::{
    Condition, Error, Involution, Involutions, Order, PartialMatching, Tallier, Tally, View,
};
use proptest::prelude::*;

fn by_definition(statistic: Statistic, view: View<'_>) -> i64 {
    let pairs: Vec<_> = view.pairs().collect();
    let cross = |(a, c): (u32, u32), (b, d): (u32, u32)| a < b && b < c && c < d;
    let couples = || pairs.iter().flat_map(|&p| pairs.iter().map(move |&q| (p, q)));
    let count = match statistic {
        Crossings => couples().filter(|&(p, q)| cross(p, q)).count(),
        Nestings => couples().filter(|&(p, q)| p.0 < q.0 && q.1 < p.1).count(),
        Short => pairs.iter().filter(|p| p.1 == p.0 + 1).count(),
        Sign => {
            let list: Vec<_> = pairs.iter().flat_map(|p| [p.0, p.1]).collect();
            let inversions = (0..list.len())
                .flat_map(|j| list[..j].iter().filter(|&&p| p > list[j]).collect::<Vec<_>>());
            return if inversions.count() % 2 == 0 { 1 } else { -1 };
        }
        Components => {
            let mut class: Vec<_> = (0..view.points()).collect();
            for (p, q) in couples().filter(|&(p, q)| cross(p, q)) {
                let (from, to) = (class[p.0 as usize], class[q.0 as usize]);
                class.iter_mut().filter(|c| **c == from).for_each(|c| *c = to);
            }
            pairs.iter().filter(|p| class[p.0 as usize] == p.0 as usize).count()
        }
        // Twice the genus is the rank of the crossing matrix over GF(2).
        _ => {
            let mut basis: Vec<u128> = Vec::new();
            for &p in &pairs {
                let row = pairs
                    .iter()
                    .fold(0, |row, &q| row << 1 | u128::from(cross(p, q) || cross(q, p)));
                basis.push(basis.iter().fold(row, |row, other| row.min(row ^ other)));
            }
            basis.iter().filter(|&&row| row != 0).count() / 2
        }
    };
    count as i64
}

fn whole(points: usize, by: &[Statistic], conditions: &[Condition]) -> Tally {
    let mut tallier = Tallier::new(points, by, conditions).unwrap();
    tallier.add_run(&Involution::first(points).unwrap(), Order::Prissette, u64::MAX).unwrap();
    tallier.finish().unwrap()
}

fn counts(points: usize, by: Statistic) -> Vec<u64> {
    whole(points, &[by], &[]).rows().map(|(_, count)| count).collect()
}

#[test]
fn distributions_are_those_of_the_oeis() {
    for by in [Crossings, Nestings] {
        assert_eq!(counts(8, by), [14, 28, 28, 20, 10, 4, 1], "A067311");
        assert_eq!(counts(10, by), [42, 120, 180, 195, 165, 117, 70, 35, 15, 5, 1], "A067311");
    }
    assert_eq!(counts(8, Genus), [14, 70, 21], "A035309");
    assert_eq!(counts(12, Genus), [132, 2310, 6468, 1485], "A035309");
    assert_eq!(counts(8, Short), [36, 41, 21, 6, 1], "A079267");
    assert_eq!(counts(10, Short), [329, 365, 185, 55, 10, 1], "A079267");
    let connected: Vec<_> = (0..=8).map(|pairs| counts(2 * pairs, Components)[0]).collect();
    assert_eq!(connected, [1, 1, 1, 4, 27, 248, 2830, 38232, 593859], "A000699");
    let no_short = ["short=0".parse().unwrap()];
    let totals: Vec<_> =
        (0..=8).map(|pairs| whole(2 * pairs, &[Sign], &no_short).total()).collect();
    assert_eq!(totals, [1, 0, 1, 5, 36, 329, 3655, 47844, 721315], "A278990");
}

#[test]
fn loop_types_on_six_points_have_the_double_coset_sizes() {
    let first = Involution::first(6).unwrap();
    let mut sizes = BTreeMap::new();
    for other in reference(6, Order::Lex) {
        *sizes.entry(first.loop_type(&other).unwrap()).or_insert(0) += 1;
    }
    assert_eq!(sizes, BTreeMap::from([(vec![1, 1, 1], 1), (vec![2, 1], 6), (vec![3], 8)]));
}

#[test]
fn conditions_parse_print_and_refuse() {
    for text in ["crossings=0", "genus=1..2", "sign=-1", "short=2..", "nestings=..4"] {
        assert_eq!(text.parse::<Condition>().unwrap().to_string(), text);
    }
    for text in ["crossings", "crossings=", "genus=2..1", "genus>=1", "knots=1", "short=1.5"] {
        assert!(text.parse::<Condition>().is_err(), "{text}");
    }
}

#[test]
fn quantities_too_large_for_one_key_are_still_tallied() {
    let points = 1 << 18;
    let nested = Involution::from_images((0..points as u32).rev().collect()).unwrap();
    let mut tallier = Tallier::new(points, &[Crossings, Nestings], &[]).unwrap();
    tallier.add(&nested).unwrap();
    let pairs = points as i64 / 2;
    let expected = format!("crossings,nestings,count\n0,{},1\n", pairs * (pairs - 1) / 2);
    assert_eq!(tallier.finish().unwrap().to_string(), expected);
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn values_follow_the_definitions(m in involutions(70), split in 0..140_u32) {
        for &statistic in Statistic::ALL {
            prop_assert_eq!(statistic.of(&m), Ok(by_definition(statistic, m.view())), "{}", statistic);
        }
        let points = m.points() + 1 + split as usize % 2;
        let mut partial = PartialMatching::from_pairs(points, m.pairs()).unwrap();
        partial.unpair(split);
        for statistic in [Crossings, Nestings, Components, Short] {
            prop_assert_eq!(statistic.of(&partial), Ok(by_definition(statistic, partial.view())));
        }
        for statistic in [Sign, Genus] {
            prop_assert_eq!(statistic.of(&partial), Err(Error::UndefinedStatistic { statistic }));
        }
    }

    #[test]
    fn a_run_is_its_matchings_one_by_one(start in involutions(34), len in 0..9000_usize, columns in 1..=6_usize) {
        let by = &Statistic::ALL[6 - columns..];
        for &order in Order::ALL {
            let mut expected = Tally::new(by).unwrap();
            for m in Involutions::starting_at(start.clone(), order).take(len) {
                expected.add(&by.iter().map(|s| s.of(&m).unwrap()).collect::<Vec<_>>(), 1).unwrap();
            }
            let mut tallier = Tallier::new(start.points(), by, &[]).unwrap();
            prop_assert_eq!(tallier.add_run(&start, order, len as u64), Ok(expected.total()));
            prop_assert_eq!(tallier.finish().unwrap(), expected);
        }
    }
}
