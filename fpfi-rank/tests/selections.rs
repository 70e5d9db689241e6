//! Computed tallies against the sweep and published values, and samples against the list.

use fpfi_rank::Statistic::{Components, Crossings, Genus, Nestings, Short, Sign};
use fpfi_rank::{
    AnyFamily, BigUint, Condition, Family, Order, PartialMatching, Requiring, Rules, Selection,
    Shard, Statistic,
};

fn all(points: usize) -> AnyFamily {
    AnyFamily::new(points, None, None, None).unwrap()
}

fn conditions(text: &str) -> Vec<Condition> {
    text.split_whitespace().map(|condition| condition.parse().unwrap()).collect()
}

fn without_rules(points: usize) -> Vec<AnyFamily> {
    let of = |pairs| {
        [AnyFamily::new, AnyFamily::noncrossing].map(|new| new(points, pairs, None, None).unwrap())
    };
    (0..=points / 2).map(Some).chain([None]).flat_map(of).collect()
}

fn filtered(family: &AnyFamily, conditions: &[Condition]) -> Vec<PartialMatching> {
    let members = family.members(..).unwrap();
    members
        .filter(|member| conditions.iter().all(|condition| condition.holds(member).unwrap()))
        .collect()
}

const CONDITIONS: [&str; 16] = [
    "",
    "crossings=0",
    "crossings=2..3",
    "crossings=9..",
    "nestings=1",
    "nestings=8..",
    "sign=-1",
    "short=0",
    "short=2..",
    "genus=1",
    "genus=2",
    "components=1",
    "components=3",
    "crossings=..2 nestings=1..2 short=..1",
    "sign=1 nestings=..1 short=1",
    "genus=1 short=0",
];

#[test]
fn computed_tallies_are_those_of_the_sweep() {
    let mut computed = 0;
    for family in (0..=11).chain([12]).flat_map(without_rules) {
        for (set, text) in (1..64_usize).flat_map(|set| CONDITIONS.map(|text| (set, text))) {
            let by: Vec<Statistic> =
                (0..6).filter(|bit| set >> bit & 1 == 1).map(|bit| Statistic::ALL[bit]).collect();
            let Ok(selection) = Selection::new(&family, &conditions(text)) else { continue };
            if !selection.is_computed(&by)
                || (family.points() > 8 && (set + text.len() + family.pairs()) % 11 > 0)
            {
                continue;
            }
            let swept = family.tally(&by, &conditions(text), Shard::default(), |_| {});
            let shown = selection.tally(&by).map(|tally| tally.to_string());
            assert_eq!(
                shown,
                swept.map(|swept| swept.tally().to_string()),
                "{family:?} by {by:?} where {text}"
            );
            computed += 1;
        }
    }
    assert!(computed > 10_000);
}

#[test]
fn counts_are_the_published_ones() {
    let row = |points, by| -> Vec<String> {
        let tally = Selection::new(&all(points), &[]).unwrap().tally(&[by]).unwrap();
        tally.rows().map(|(_, count)| count.to_string()).collect()
    };
    // OEIS A067311, A035309 and A079267.
    assert_eq!(row(10, Crossings).join(" "), "42 120 180 195 165 117 70 35 15 5 1");
    assert_eq!(row(12, Genus).join(" "), "132 2310 6468 1485");
    assert_eq!(row(10, Short).join(" "), "329 365 185 55 10 1");
    // A000699 and A278990.
    let count = |points, text| {
        Selection::new(&all(points), &conditions(text)).unwrap().count().unwrap().to_string()
    };
    assert_eq!(count(16, "components=1"), "593859");
    assert_eq!(count(18, "short=0"), "12310199");
}

#[test]
fn large_tallies_add_up_and_start_with_the_catalan_number() {
    let (family, planar) = (all(80), AnyFamily::noncrossing(80, None, None, None).unwrap());
    for by in [Crossings, Nestings, Genus, Short, Components, Sign] {
        let tally = Selection::new(&family, &[]).unwrap().tally(&[by]).unwrap();
        assert_eq!(&tally.total(), family.count().unwrap());
        let counts: Vec<&BigUint> = tally.rows().map(|(_, count)| count).collect();
        match by {
            Crossings | Nestings | Genus => assert_eq!(counts[0], planar.count().unwrap()),
            Components => assert_eq!(counts[39], planar.count().unwrap()),
            Sign => assert_eq!(counts[1] - counts[0], 1_u32.into()),
            _ => assert_eq!(counts[40], &1_u32.into()),
        }
    }
}

fn with_rules() -> Vec<AnyFamily> {
    let rules = Rules::new().forbid([(0, 1), (2, 7), (4, 5)]);
    vec![
        AnyFamily::new(10, None, Some(&rules), None).unwrap(),
        AnyFamily::new(9, Some(3), Some(&rules), None).unwrap(),
        AnyFamily::noncrossing(11, Some(4), Some(&rules), None).unwrap(),
        AnyFamily::Requiring(Requiring::new(12, None, &[(3, 8)], None).unwrap()),
    ]
}

#[cfg(feature = "rand")]
#[test]
fn samples_are_uniform_among_the_selected() {
    let families = [all(10), without_rules(9).swap_remove(6), without_rules(10).swap_remove(7)];
    for (family, text) in families
        .iter()
        .chain(&with_rules())
        .flat_map(|family| CONDITIONS.map(|text| (family, text)))
    {
        let Ok(selection) = Selection::new(family, &conditions(text)) else { continue };
        let mut seen: std::collections::HashMap<_, f64> =
            filtered(family, &conditions(text)).into_iter().map(|member| (member, 0.0)).collect();
        assert_eq!(selection.count().unwrap(), &seen.len().into());
        if seen.is_empty() {
            assert_eq!(selection.sampler().err(), Some(fpfi_rank::Error::EmptySelection));
            continue;
        }
        for sample in selection.sampler().unwrap().seeded(1).take(12 * seen.len()) {
            *seen.get_mut(&sample.unwrap()).expect("a sample is selected") += 1.0;
        }
        let (chi_squared, members) = (
            seen.values().map(|seen| (seen - 12.0).powi(2) / 12.0).sum::<f64>(),
            seen.len() as f64,
        );
        assert!(chi_squared < members + 4.5 * (2.0 * members).sqrt(), "{family:?} where {text}");
    }
}

#[test]
fn skipping_loses_no_member() {
    let ordered =
        Order::ALL.iter().map(|&order| AnyFamily::new(10, None, None, Some(order)).unwrap());
    for family in ordered.chain(without_rules(9)).chain(with_rules()) {
        let each_value = Statistic::ALL
            .iter()
            .flat_map(|statistic| (-1..=10).map(move |value| format!("{statistic}={value}")));
        for text in each_value.chain(CONDITIONS.map(String::from)) {
            let Ok(selection) = Selection::new(&family, &conditions(&text)) else { continue };
            // Runs of one member give every subtree its chance to be skipped.
            let (mut selected, mut found) = (selection.members().unwrap(), Vec::new());
            while let Some(run) = selected.split_front(1) {
                run.for_each_where(selection.conditions(), |_, view| {
                    found.push(PartialMatching::from(view))
                })
                .unwrap();
            }
            assert_eq!(found, filtered(&family, selection.conditions()), "{family:?} where {text}");
        }
    }
}

#[test]
fn the_first_selected_member_of_a_large_family_is_found() {
    for &order in Order::ALL {
        for text in ["short=0", "crossings=300", "genus=15", "components=1", "nestings=435"] {
            let family = AnyFamily::new(60, None, None, Some(order)).unwrap();
            let first = Selection::new(&family, &conditions(text))
                .unwrap()
                .members()
                .unwrap()
                .next()
                .unwrap();
            assert_eq!(conditions(text)[0].holds(&first), Ok(true));
        }
    }
}
