//! Large graphs with a structure, in any numbering. Counts are from closed forms and the OEIS.

use fpfi_rank::{AnyFamily, BigInt, BigUint, Family, Restricted, Rules, SymmetricMatrix};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Edges = Vec<(u32, u32)>;

fn squares(rows: i32, columns: i32, is_in: impl Fn(i32, i32) -> bool) -> Edges {
    let all: Vec<_> = (0..rows)
        .flat_map(|x| (0..columns).map(move |y| (x, y)))
        .filter(|&(x, y)| is_in(x, y))
        .collect();
    let place = |square| all.binary_search(&square).ok().map(|at| at as u32);
    all.iter()
        .flat_map(|&(x, y)| [(x + 1, y), (x, y + 1)].map(|next| place((x, y)).zip(place(next))))
        .flatten()
        .collect()
}

fn board(side: i32) -> Edges {
    squares(side, side, |_, _| true)
}

fn diamond(order: i32) -> Edges {
    squares(2 * order, 2 * order, |x, y| {
        (2 * (x - order) + 1).abs() + (2 * (y - order) + 1).abs() <= 2 * order
    })
}

fn torus(side: u32) -> Edges {
    (0..side * side)
        .flat_map(|a| [(a, (a + side) % (side * side)), (a, a - a % side + (a + 1) % side)])
        .collect()
}

fn points(edges: &Edges) -> u32 {
    edges.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap()
}

fn renumbered(edges: &Edges, seed: u64) -> Edges {
    let mut numbers: Vec<u32> = (0..points(edges)).collect();
    numbers.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    edges.iter().map(|&(a, b)| (numbers[a as usize], numbers[b as usize])).collect()
}

fn family(edges: &Edges) -> Restricted {
    Restricted::new(points(edges) as usize, &Rules::new().allow(edges.clone())).unwrap()
}

#[test]
fn renumbering_changes_no_count() {
    let all_but_a_matching =
        (0..16).flat_map(|a| (0..16).filter(move |&b| b != a).map(move |b| (a, 16 + b))).collect();
    for (edges, count) in [
        (squares(2, 40, |_, _| true), "165580141".to_owned()),
        (board(12), "53060477521960000".to_owned()),
        (board(20), "1269984011256235834242602753102293934298576249856".to_owned()),
        (diamond(20), (BigUint::from(1_u32) << 210_u32).to_string()),
        (torus(8), "311853312".to_owned()),
        // The derangements of 16.
        (all_but_a_matching, "7697064251745".to_owned()),
    ] {
        for edges in [renumbered(&edges, 1), renumbered(&edges, 2), edges] {
            assert_eq!(family(&edges).count().unwrap().to_string(), count);
        }
    }
}

/// Listing counts nothing, so it checks the ranks of each method.
#[test]
fn ranks_follow_the_list_in_any_numbering() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let two_sided = (0..18)
        .flat_map(|a| (18..36).map(move |b| (a, b)))
        .filter(|_| rng.random_bool(0.5))
        .collect();
    // Diagonals keep it planar, and give it odd cycles.
    let triangles =
        board(10).into_iter().chain((0..89).filter(|a| a % 10 < 9).map(|a| (a, a + 11))).collect();
    for edges in
        [board(12), diamond(7), triangles, torus(8), two_sided].map(|edges| renumbered(&edges, 3))
    {
        let family = family(&edges);
        for (rank, member) in family.members(..).unwrap().enumerate().take(90).step_by(44) {
            assert_eq!(family.unrank(&rank.into()).unwrap(), member);
        }
        let start = family.count().unwrap() * 5_u32 / 7_u32;
        let later = family.members(start.clone()..).unwrap().next().unwrap();
        let mut on = family.members(start.clone()..).unwrap();
        (0..20).for_each(|_| drop(on.next()));
        assert_eq!(family.rank(&later).unwrap(), start);
        assert_eq!(family.rank(&on.next().unwrap()).unwrap(), start + 20_u32);
        let end = family.count().unwrap() - 1_u32;
        assert!(family.contains(&family.unrank(&end).unwrap()));
    }
}

/// The share of a pair is the count without the other edges at its points, over the whole count.
#[cfg(feature = "rand")]
#[test]
fn samples_give_each_pair_its_share() {
    const DRAWS: usize = 300;
    for edges in [diamond(7), board(10)].map(|edges| renumbered(&edges, 4)) {
        let whole = family(&edges);
        let as_float =
            |family: &Restricted| family.count().unwrap().to_string().parse::<f64>().unwrap();
        for sampler in [whole.sampler(), whole.fastest_sampler()] {
            let samples: Vec<_> =
                sampler.unwrap().seeded(1).take(DRAWS).map(Result::unwrap).collect();
            for &(a, b) in &edges {
                let kept = edges
                    .iter()
                    .copied()
                    .filter(|&(x, y)| (x, y) == (a, b) || ![x, y].contains(&a))
                    .collect();
                let share = as_float(&family(&kept)) / as_float(&whole);
                let found =
                    samples.iter().filter(|sample| sample.view().partner(a) == Some(b)).count()
                        as f64;
                let expected = share * DRAWS as f64;
                assert!(
                    (found - expected).abs() <= 2.0 + 4.5 * (expected * (1.0 - share)).sqrt(),
                    "{a} {b}: {found} for {expected}"
                );
            }
        }
    }
}

#[test]
fn weights_scale_the_count() {
    let edges = renumbered(&board(10), 5);
    let places = || edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    // Each point is in one pair, so its factor comes once.
    let matrix =
        SymmetricMatrix::new(100, places().map(|(a, b)| ((a, b), BigInt::from((a + 1) * (b + 1)))))
            .unwrap();
    assert_eq!(
        matrix.hafnian().unwrap(),
        (1..=100).map(BigInt::from).product::<BigInt>() * 258_584_046_368_u64
    );
    let halves = SymmetricMatrix::new(100, places().map(|place| (place, 0.5))).unwrap();
    assert_eq!(halves.hafnian().unwrap(), 258_584_046_368.0 * 0.5_f64.powi(50));
}

#[test]
fn two_teams_give_a_factorial_and_a_cube_its_polynomial() {
    let teams =
        Restricted::new(1200, &Rules::new().apart((0..1200).map(|point| Some(point / 600))))
            .unwrap();
    assert_eq!(*teams.count().unwrap(), (1..=600_u32).map(BigUint::from).product());
    let cube = Rules::new().allow((0..8).flat_map(|a| [1, 2, 4].map(|bit| (a, a ^ bit))));
    let counts = AnyFamily::new(8, None, Some(&cube), None)
        .unwrap()
        .counts_by_pairs(|_| std::ops::ControlFlow::Continue(()));
    assert_eq!(counts.unwrap(), [1_u32, 12, 42, 44, 9].map(BigUint::from));
}
