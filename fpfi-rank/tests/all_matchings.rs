//! Counts and ranks of the family of all perfect matchings.

mod common;

use common::{assert_laws, big, config};
use fpfi_rank::fpfi_core::Involutions;
use fpfi_rank::{AllMatchings, BigUint, Error, Family, Involution, Order, parse_rank};
use proptest::prelude::*;

/// The rank straight from the definition of each order.
fn textbook_rank(involution: &Involution, order: Order) -> BigUint {
    let mut free: Vec<u32> = (0..involution.points() as u32).collect();
    let mut digits = Vec::new();
    while !free.is_empty() {
        let partner = involution.images()[free.remove(0) as usize];
        let digit = free.iter().position(|&point| point == partner).unwrap();
        digits.push((digit, free.len()));
        free.remove(digit);
    }
    if order != Order::Lex {
        digits.reverse();
    }
    digits.into_iter().fold(BigUint::ZERO, |parent, (digit, radix)| {
        let is_reversed = order == Order::Gray && parent.bit(0);
        parent * radix + if is_reversed { radix - 1 - digit } else { digit }
    })
}

fn from_cycles(text: &str) -> Involution {
    let points: Vec<u32> = text.split(['(', ')', ' ']).filter_map(|p| p.parse().ok()).collect();
    Involution::from_pairs(points.chunks(2).map(|pair| (pair[0] - 1, pair[1] - 1))).unwrap()
}

#[test]
fn small_sizes_obey_the_laws() {
    for &order in Order::ALL {
        for points in 0..=11 {
            let expected: Vec<_> =
                Involutions::new(points, order).into_iter().flatten().map(Into::into).collect();
            assert_laws(&AllMatchings::new(points, order).unwrap(), &expected);
        }
    }
}

#[test]
fn counts_are_a001147() {
    for (pairs, count) in [(10, "654729075"), (13, "7905853580625"), (18, "221643095476699771875")]
    {
        let family = AllMatchings::new(2 * pairs, Order::Lex).unwrap();
        assert_eq!(family.count().unwrap(), &big(count));
    }
}

#[test]
fn known_ranks() {
    let wiring = "YRUHQSLDPXNGOKMIEBFZCWVJAT".bytes().map(|letter| u32::from(letter - b'A'));
    let reflector = Involution::from_images(wiring.collect()).unwrap();
    let known = [
        (
            5408440447348,
            "(1 32)(2 5)(3 15)(4 20)(6 36)(7 26)(8 16)(9 23)(10 24)(11 28)(12 29)(13 35)(14 21)(17 25)(18 33)(19 27)(22 31)(30 34)",
        ),
        (
            7490225519402,
            "(1 17)(2 30)(3 7)(4 16)(5 10)(6 24)(8 35)(9 25)(11 29)(12 22)(13 14)(15 18)(19 20)(21 23)(26 36)(27 33)(28 32)(31 34)",
        ),
        (
            5358594799026,
            "(1 32)(2 5)(3 15)(4 22)(6 7)(8 18)(9 29)(10 24)(11 25)(12 28)(13 21)(14 16)(17 26)(19 33)(20 35)(23 34)(27 31)(30 36)",
        ),
    ];
    for (&order, (rank, cycles)) in Order::ALL.iter().zip(known) {
        assert_eq!(AllMatchings::new(26, order).unwrap().rank_u64(&reflector), Ok(rank));
        let family = AllMatchings::new(36, order).unwrap();
        assert_eq!(family.unrank(&BigUint::from(10_u32).pow(20)), Ok(from_cycles(cycles)));
    }
}

#[test]
fn both_sides_of_every_width_boundary() {
    for &order in Order::ALL {
        for points in
            [0, 2, 20, 22, 30, 32, 34, 36, 56, 58, 64, 66, 130, 194, 256, 258, 520, 540, 4000]
        {
            let family = AllMatchings::new(points, order).unwrap();
            let count: BigUint = (1..points).step_by(2).product();
            let mut buffer = Involution::default();
            let middle = [&count / 2_u32, &count / 3_u32, (BigUint::from(1_u32) << 64) % &count];
            for rank in middle.into_iter().chain([BigUint::ZERO, &count - 1_u32]) {
                let member = family.unrank(&rank).unwrap();
                assert_eq!(textbook_rank(&member, order), rank);
                assert_eq!(family.rank(&member).unwrap(), rank);
                assert_eq!(
                    family.rank_u64(&member).ok(),
                    (points <= 34).then(|| (&rank).try_into().unwrap())
                );
                assert_eq!(
                    family.rank_u128(&member).ok(),
                    (points <= 56).then(|| (&rank).try_into().unwrap())
                );
                if let Ok(word) = family.rank_u64(&member) {
                    family.unrank_u64(word, &mut buffer).unwrap();
                    assert_eq!(buffer, member);
                }
            }
            assert_eq!(family.unrank(&count), Err(Error::RankOutOfRange { count }));
            assert!(family.unrank_u64(u64::MAX, &mut buffer).is_err());
            assert!(family.unrank_u128(u128::MAX, &mut buffer).is_err());
        }
    }
}

#[test]
fn limits_and_strangers_are_refused() {
    let huge = AllMatchings::new(fpfi_rank::MAX_RANKED_POINTS + 2, Order::Lex).unwrap();
    assert!(matches!(huge.count(), Err(Error::TooManyToRank { .. })));
    assert!(huge.members(..).unwrap().next().is_some());
    assert!(AllMatchings::new((1 << 24) + 2, Order::Lex).is_err());
    let family = AllMatchings::new(4, Order::Lex).unwrap();
    let partial = fpfi_rank::PartialMatching::from_pairs(4, [(0, 1)]).unwrap();
    assert!(family.rank(&partial).is_err() && family.rank_u64(&partial).is_err());
    assert!(family.rank_u64(&Involution::first(6).unwrap()).is_err());
}

#[test]
fn ranks_are_never_rounded_or_wrapped() {
    for (text, cause) in [
        ("-1", "negative"),
        ("1e3", "scientific"),
        ("7.90585E+12", "scientific"),
        ("7,90585E+12", "scientific"),
        ("1.5", "decimal point"),
        ("1_000", "whole number"),
        ("0x", "whole number"),
        ("", "whole number"),
    ] {
        let message = parse_rank(text).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains(text), "{message}");
    }
}

#[cfg(feature = "rayon")]
#[test]
fn a_parallel_fold_keeps_the_order() {
    let family = AllMatchings::new(14, Order::Gray).unwrap();
    let push = |mut seen: Vec<Involution>, view: fpfi_rank::View| {
        seen.push(view.try_into().unwrap());
        seen
    };
    let seen = family.par_fold(77..100_000, Vec::new, push, |a, b| [a, b].concat()).unwrap();
    assert!(Involutions::new(14, Order::Gray).unwrap().take(100_000).skip(77).eq(seen));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn fast_paths_agree_with_the_textbook(
        points in prop_oneof![0..35_u32, 0..1500_u32]
            .prop_flat_map(|pairs| Just((0..2 * pairs).collect::<Vec<_>>()).prop_shuffle()),
    ) {
        let involution = Involution::from_pairs(points.chunks(2).map(|p| (p[0], p[1]))).unwrap();
        for &order in Order::ALL {
            let family = AllMatchings::new(points.len(), order).unwrap();
            let rank = textbook_rank(&involution, order);
            prop_assert_eq!(&family.rank(&involution).unwrap(), &rank);
            prop_assert_eq!(&family.unrank(&rank).unwrap(), &involution);
        }
    }

    #[test]
    fn parsing_by_halves_agrees_with_num_bigint(digits in "[0-9]{1,50}|[0-9]{1200,9000}") {
        prop_assert_eq!(parse_rank(&digits).unwrap(), big(&digits));
        prop_assert_eq!(parse_rank(&format!("{:#x}", big(&digits))).unwrap(), big(&digits));
    }
}
