//! Noncrossing matchings against brute force and the published rows.

mod common;

use common::{all_pairs, assert_every_way_lists, assert_laws, brute_force};
use fpfi_rank::*;
use rand::{RngExt, SeedableRng};

fn is_noncrossing(matching: &PartialMatching) -> bool {
    let pairs = || matching.view().pairs();
    !pairs().any(|(a, c)| pairs().any(|(b, d)| a < b && b < c && c < d))
}

#[test]
fn every_family_through_twelve_points_obeys_the_laws() {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    for (points, pairs) in
        (0..=12).flat_map(|points| (0..=points / 2 + 1).map(move |pairs| (points, pairs)))
    {
        for density in [1.0, 0.7, 0.3] {
            let allowed: Vec<_> =
                all_pairs(points as u32).filter(|_| rng.random_bool(density)).collect();
            let (members, others): (Vec<_>, _) =
                brute_force(points, pairs, &allowed).into_iter().partition(is_noncrossing);
            let family = match density {
                1.0 => Noncrossing::with_pairs(points, pairs).unwrap(),
                _ => Noncrossing::with_rules(points, pairs, &Rules::new().allow(allowed)).unwrap(),
            };
            assert_laws(&family, &members);
            assert!(
                others
                    .iter()
                    .all(|other| matches!(family.rank(other), Err(Error::Crossing { .. })))
            );
        }
    }
}

fn listed(family: Noncrossing) -> usize {
    let count = family.members(..).unwrap().fold_views(0, |count, _| count + 1);
    assert_eq!(family.count(), Ok(&count.into()));
    count
}

#[test]
fn listings_give_the_catalan_and_motzkin_numbers() {
    let catalan = (0..=10).map(|pairs| listed(Noncrossing::new(2 * pairs).unwrap()));
    assert!(catalan.eq([1, 1, 2, 5, 14, 42, 132, 429, 1430, 4862, 16796]));
    let motzkin = |points| {
        (0..=points / 2)
            .map(|pairs| listed(Noncrossing::with_pairs(points, pairs).unwrap()))
            .sum::<usize>()
    };
    assert!((0..=10).map(motzkin).eq([1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188]));
}

#[test]
fn wide_listings_agree_with_unranking() {
    let is_allowed = |&(a, b): &(u32, u32)| b - a > 2 && (a * 5 + b * 3) % 7 > 1;
    for points in [32, 64, 66] {
        let rules = Rules::new().allow(all_pairs(points as u32).filter(is_allowed));
        let families = [
            Noncrossing::new(points),
            Noncrossing::with_pairs(points, 4),
            Noncrossing::with_rules(points, 6, &rules),
        ];
        for family in families.map(Result::unwrap) {
            let expected: Vec<_> =
                (4321..5000_u32).map(|rank| family.unrank(&rank.into()).unwrap()).collect();
            assert!(expected.is_sorted() && expected.iter().all(is_noncrossing));
            assert_every_way_lists(&family, 4321, &expected);
        }
    }
}

#[test]
fn long_ranks_go_there_and_back() {
    for family in [Noncrossing::new(3000), Noncrossing::with_pairs(150, 40)].map(Result::unwrap) {
        let count = family.count().unwrap();
        for rank in [count / 7_u32, count - 1_u32] {
            assert_eq!(family.rank(&family.unrank(&rank).unwrap()), Ok(rank));
        }
    }
    let family = Noncrossing::new(1000).unwrap();
    let nested = family.unrank(&(family.count().unwrap() - 1_u32)).unwrap();
    assert!(nested.images().iter().copied().eq((0..1000).rev()));
}

#[cfg(feature = "rand")]
#[test]
fn samples_are_uniform() {
    let rules = Rules::new().forbid([(0, 1), (2, 5)]);
    for family in
        [Noncrossing::new(10), Noncrossing::with_pairs(7, 2), Noncrossing::with_rules(7, 2, &rules)]
            .map(Result::unwrap)
    {
        let members: Vec<_> = family.members(..).unwrap().collect();
        common::assert_uniform(&members, family.sampler().unwrap().seeded(1).map(Result::unwrap));
    }
    let large = Noncrossing::new(200_000).unwrap();
    assert!(large.contains(large.sampler().unwrap().seeded(1).next_view().unwrap()));
}
