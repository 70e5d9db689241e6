//! The paper's own examples, and the constructors.

mod common;

use common::{config, involutions, reference, spelled};
use fpfi_core::paper::{PairSet, b, b_inverse};
use fpfi_core::{Error, Involution, Order, PartialMatching};
use proptest::prelude::*;

#[test]
fn the_tree_has_the_nodes_drawn_in_the_paper() {
    let level =
        |points| reference(points, Order::Prissette).iter().map(spelled).collect::<Vec<_>>();
    assert_eq!(level(4), ["12 34", "13 24", "14 23"]);
    assert_eq!(level(6)[5..10], ["12 35 46", "13 25 46", "14 25 36", "15 24 36", "16 24 35"]);
    let counts: Vec<_> = (0..6).map(|pairs| level(2 * pairs).len()).collect();
    assert_eq!(counts, [1, 1, 3, 15, 105, 945]);
}

#[test]
fn b_skips_zero_and_i_and_has_an_inverse() {
    for i in 1..8 {
        let images: Vec<_> = (0..6).map(|x| b(i, x)).collect();
        assert_eq!(images, (1..8).filter(|&y| y != i).collect::<Vec<_>>());
        assert!((0..6).all(|x| b_inverse(i, b(i, x)) == Some(x)));
        assert_eq!((b_inverse(i, 0), b_inverse(i, i)), (None, None));
    }
}

#[test]
fn the_array_t_is_the_papers_example() {
    let t = [3, 4, 2, 5, 1, 6].map(|point| point - 1);
    assert_eq!(Involution::from_t_array(&t).unwrap().images(), [5, 4, 3, 2, 1, 0]);
    assert_eq!(Involution::from_t_array(&[0, 1, 2, 3]), Err(Error::UnsortedTArray));
}

#[test]
fn invalid_matchings_cannot_be_built() {
    let repeated = |point| Error::RepeatedPoint { point };
    assert_eq!(Involution::from_pairs([(0, 1), (1, 2)]), Err(repeated(1)));
    assert_eq!(Involution::from_pairs([(0, 0)]), Err(repeated(0)));
    assert_eq!(
        Involution::from_pairs([(0, 9)]),
        Err(Error::PointOutOfRange { point: 9, points: 2 })
    );
    assert_eq!(Involution::from_images(vec![1, 0, 2]), Err(Error::UnpairedPoint { point: 2 }));
    assert_eq!(
        PartialMatching::from_images(vec![1, 2, 0]),
        Err(Error::NotAnInvolution { point: 0, image: 1 })
    );
    assert_eq!(
        Involution::from_digits(&[3, 0]),
        Err(Error::DigitOutOfRange { index: 0, digit: 3, radix: 3 })
    );
    assert_eq!(PairSet::new().union(4, 7).unwrap().union(7, 9), Err(repeated(7)));
    assert_eq!(PairSet::new().union(4, 7).unwrap().transport(|_| 1), Err(repeated(1)));
    assert!(Involution::first(4).unwrap().conjugate(&[0, 1, 1, 3]).is_err());
    let partial = PartialMatching::from_pairs(4, [(0, 3)]).unwrap();
    assert_eq!(partial.view().write_digits(&mut [0; 2]), Err(Error::UnpairedPoint { point: 1 }));
}

#[cfg(feature = "serde")]
#[test]
fn stored_forms_stay_readable_and_are_validated() {
    let nested = Involution::from_pairs([(0, 3), (1, 2)]).unwrap();
    let bye = PartialMatching::from_pairs(3, [(0, 2)]).unwrap();
    let condition: fpfi_core::Condition = "genus=1..2".parse().unwrap();
    let value = (nested, bye, Order::Gray, fpfi_core::Statistic::Short, condition);
    let stored = r#"[[3,2,1,0],[2,1,0],"gray","short","genus=1..2"]"#;
    assert_eq!(serde_json::to_string(&value).unwrap(), stored);
    assert_eq!(value, serde_json::from_str(stored).unwrap());
    assert!(serde_json::from_str::<Involution>("[2,1,0]").is_err());
    assert!(serde_json::from_str::<PartialMatching>("[1,2,0]").is_err());
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn codes_round_trip(m in involutions(700)) {
        prop_assert_eq!(&Involution::from_digits(&m.to_digits()).unwrap(), &m);
        prop_assert_eq!(&Involution::from_t_array(&m.to_t_array()).unwrap(), &m);
    }

    #[test]
    fn rotation_and_reflection_are_conjugations(m in involutions(20), steps in -50..50_isize) {
        let n = m.points() as isize;
        let turn: Vec<_> = (0..n).map(|p| (p + steps).rem_euclid(n) as u32).collect();
        prop_assert_eq!(m.rotated(steps), m.conjugate(&turn).unwrap());
        prop_assert_eq!(m.reflected(), m.conjugate(&(0..n as u32).rev().collect::<Vec<_>>()).unwrap());
    }
}
