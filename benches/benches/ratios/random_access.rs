//! Ranks and samples, one at a time.

use std::hint::black_box;

use fpfi_benches::{shuffle_and_pair, textbook_rank, textbook_unrank};
use fpfi_rank::{AllMatchings, BigUint, Family, Involution, Order};
use rand::SeedableRng;
use rand_chacha::ChaCha20Rng;

use crate::Result;
use crate::harness::Harness;

pub(crate) fn run(harness: &mut Harness) -> Result {
    // Enough inputs that the branch predictor cannot learn them.
    for (points, inputs) in [(26, 4096), (256, 512), (10_000, 2), (100_000, 1)] {
        ranks(harness, points, inputs)?;
    }
    for (points, draws) in [(26, 4096), (1_000_000, 1)] {
        samples(harness, points, draws)?;
    }
    Ok(())
}

pub(crate) fn each<T, U>(inputs: &[T], mut routine: impl FnMut(&T) -> U) -> usize {
    inputs.iter().for_each(|input| _ = black_box(routine(black_box(input))));
    inputs.len()
}

fn ranks(harness: &mut Harness, points: usize, inputs: usize) -> Result {
    let (group, family) = (format!("rank/{points}"), AllMatchings::new(points, Order::Prissette)?);
    let members =
        family.sampler()?.seeded(1).take(inputs).collect::<std::result::Result<Vec<_>, _>>()?;
    let ranks =
        members.iter().map(|m| family.rank(m)).collect::<std::result::Result<Vec<BigUint>, _>>()?;
    let words: Vec<u64> = ranks.iter().filter_map(|rank| rank.try_into().ok()).collect();
    let slow_unrank = harness
        .time(&group, "textbook unrank", || each(&ranks, |r| textbook_unrank(points as u32, r)));
    let slow_rank =
        harness.time(&group, "textbook rank", || each(&members, |m| textbook_rank(m.images())));
    for &order in Order::ALL {
        let (family, mut buffer) = (AllMatchings::new(points, order)?, Involution::default());
        let unrank = harness.time(&group, &format!("unrank/{order}"), || match words.len() {
            0 => each(&ranks, |rank| family.unrank(rank)),
            _ => each(&words, |&rank| family.unrank_u64(rank, black_box(&mut buffer)).is_ok()),
        });
        let rank = harness.time(&group, &format!("rank/{order}"), || match words.len() {
            0 => each(&members, |member| family.rank(member)),
            _ => each(&members, |member| family.rank_u64(member).ok()),
        });
        harness.ratio(
            &format!("unrank, {points} points, {order}"),
            &unrank,
            "textbook",
            &slow_unrank,
        );
        if !words.is_empty() {
            let owned = harness.time(&group, &format!("owned/{order}"), || {
                each(&ranks, |rank| family.unrank(rank))
            });
            harness
                .ratio(
                    &format!("`Family::unrank`, {points} points, {order}"),
                    &owned,
                    "`unrank_u64`",
                    &unrank,
                )
                .as_long(1.5);
        }
        harness.ratio(&format!("rank, {points} points, {order}"), &rank, "textbook", &slow_rank);
    }
    Ok(())
}

fn samples(harness: &mut Harness, points: usize, draws: usize) -> Result {
    let (group, family) =
        (format!("sample/{points}"), AllMatchings::new(points, Order::Prissette)?);
    let (mut rng, turns) = (ChaCha20Rng::seed_from_u64(1), vec![(); draws]);
    let (mut pool, mut images): (Vec<u32>, _) = ((0..points as u32).collect(), vec![0; points]);
    let shuffle = harness.time(&group, "shuffle", || {
        each(&turns, |()| shuffle_and_pair(&mut rng, &mut pool, black_box(&mut images)))
    });
    let mut sampler = family.sampler()?;
    let ours = harness
        .time(&group, "sampler", || each(&turns, |()| black_box(sampler.draw(&mut rng)).is_ok()));
    harness.ratio(&format!("sample, {points} points"), &ours, "shuffle and pair", &shuffle);
    Ok(())
}
