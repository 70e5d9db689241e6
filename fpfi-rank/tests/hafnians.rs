//! Hafnians against their definition and against closed forms.

mod common;

use std::ops::ControlFlow;

use common::{all_pairs, big};
use fpfi_rank::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn symmetric<T: Clone>(size: usize, mut entry: impl FnMut(usize, usize) -> T) -> Vec<Vec<T>> {
    let lower: Vec<Vec<T>> = (0..size).map(|a| (0..=a).map(|b| entry(a, b)).collect()).collect();
    (0..size).map(|a| (0..size).map(|b| lower[a.max(b)][a.min(b)].clone()).collect()).collect()
}

fn by_listing<T: Clone + std::iter::Sum + std::iter::Product>(matrix: &[Vec<T>]) -> T {
    let family = AllMatchings::new(matrix.len(), Order::Lex).unwrap();
    let term = |m: Involution| {
        m.pairs().map(|(a, b)| matrix[a as usize][b as usize].clone()).product::<T>()
    };
    family.members(..).unwrap().map(term).sum()
}

fn double_factorial(points: usize) -> BigInt {
    (1..points).step_by(2).product()
}

#[test]
fn small_matrices_follow_the_definition() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for size in 0..=14 {
        let integers =
            symmetric(size, |_, _| BigInt::from(rng.random::<i64>()) >> rng.random_range(0..70));
        assert_eq!(hafnian(&integers), Ok(by_listing(&integers)));
        let complexes =
            symmetric(size, |_, _| Complex64::new(rng.random_range(-1.0..1.0), rng.random()));
        let (ours, plain) = (hafnian(&complexes).unwrap(), by_listing(&complexes));
        assert!((ours - plain).norm() <= 1e-10 * plain.norm(), "{size}: {ours} {plain}");
    }
}

/// With entries v(a)·v(b), every matching has the product of all v.
#[test]
fn results_past_one_and_two_words_follow_a_closed_form() {
    for (size, scale) in [(24, 1), (30, -1000), (34, 3)] {
        let v = |a: usize| BigInt::from(if a == 0 { scale } else { 1 } * (a as i64 % 3 + 1));
        let expected = double_factorial(size) * (0..size).map(v).product::<BigInt>();
        assert_eq!(hafnian(&symmetric(size, |a, b| v(a) * v(b))), Ok(expected));
    }
    let huge = BigInt::from(10).pow(40);
    assert_eq!(hafnian(&symmetric(20, |_, _| -&huge)), Ok(huge.pow(10) * double_factorial(20)));
}

/// A budget of one byte leaves only the hafnian.
#[test]
fn counts_past_one_and_two_words_follow_closed_forms() {
    let (tiny, one_matching) =
        (Rules::new().with_budget(Budget::from_bytes(1)), (0..18).map(|p| (2 * p, 2 * p + 1)));
    let avoiding = (2..=18_u32).fold([BigUint::from(1_u32), BigUint::ZERO], |[a, b], n| {
        [b.clone(), (a + b) * (2 * n - 2)]
    });
    assert!(avoiding[1].bits() > 64);
    assert_eq!(
        Restricted::new(36, &tiny.clone().forbid(one_matching)).unwrap().count(),
        Ok(&avoiding[1])
    );
    assert_eq!(Restricted::with_pairs(26, 10, &tiny).unwrap().count(), Ok(&big("150738274937250")));

    // Three teams of 40 keep to themselves.
    let rules = Rules::new().together((0..120).map(|point| Some(point / 40)));
    let expected = double_factorial(40).pow(3).into_parts().1;
    assert!(
        expected.bits() > 128 && Restricted::new(120, &rules).unwrap().count() == Ok(&expected)
    );
}

#[test]
fn floats_keep_eight_digits_however_they_are_scaled_or_cancel() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for case in 0..60 {
        let (size, spread) = (12 + 2 * (case % 6), [0, 8, 40][case % 3]);
        let least = if case % 2 == 0 { 0 } else { -1000 };
        let mut entry = |_, _| {
            (rng.random_range(least..1000_i64) << rng.random_range(0..=spread))
                * i64::from(rng.random_bool([1.0, 0.4][case / 30]))
        };
        let integers = symmetric(size, &mut entry);
        let exact = hafnian(&symmetric(size, |a, b| BigInt::from(integers[a][b]))).unwrap();
        let exact: f64 = exact.to_string().parse().unwrap();
        let float = hafnian(&symmetric(size, |a, b| integers[a][b] as f64)).unwrap();
        assert!((float - exact).abs() <= 1e-8 * exact.abs(), "case {case}: {float} {exact}");
    }
    // The partners of point 0 give terms that cancel in twos.
    let cancelling =
        |a: usize, b: usize| if b > 0 { 0.1 } else { [0.3, -0.3][a % 2] * f64::from(a > 1) };
    assert_eq!(hafnian(&symmetric(16, cancelling)), Ok(0.0));
    assert_eq!(
        hafnian(&symmetric(16, |a, b| Complex64::new(0.7, 0.2) * cancelling(a, b))),
        Ok(0.0.into())
    );
}

#[test]
fn bad_matrices_and_hopeless_work_are_refused() {
    assert_eq!(
        hafnian(&[vec![0.0, 1.0], vec![1.0]]),
        Err(Error::NotSquare { row: 1, found: 1, size: 2 })
    );
    assert_eq!(hafnian(&[[0.0, 1.0], [1.1, 0.0]]), Err(Error::NotSymmetric { row: 0, column: 1 }));
    assert_eq!(
        hafnian(&[[0.0, 1.0], [f64::NAN, 0.0]]),
        Err(Error::NotFinite { row: 1, column: 0 })
    );
    assert_eq!(hafnian(&[[0.0, 0.3], [0.1 + 0.2, 0.0]]), Ok(0.3));
    assert_eq!(hafnian(&[[1e200; 4]; 4]), Err(Error::FloatOverflow));
    assert!(matches!(
        hafnian(&symmetric(100, |a, b| 0.5 + (a * b) as f64)),
        Err(Error::TooSlow { .. })
    ));

    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut half = |points| {
        Restricted::new(
            points as usize,
            &Rules::new().allow(all_pairs(points).filter(|_| rng.random())),
        )
        .unwrap()
    };
    let (small, large) = (half(30), half(120));
    assert_eq!(small.count_with(|_| ControlFlow::Break(())), Err(Error::Stopped));
    assert!(small.count().is_ok());
    assert!(matches!(large.count_with(|_| ControlFlow::Continue(())), Err(Error::TooSlow { .. })));
    assert!(matches!(large.count(), Err(Error::OverBudget { .. })));
}
