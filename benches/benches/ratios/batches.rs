//! Ranks and samples in batches.

use std::hint::black_box;

use fpfi_benches::graphs::board;
use fpfi_benches::{shuffle_and_pair, textbook_rank, textbook_unrank};
use fpfi_rank::{AllMatchings, AnyFamily, BigUint, Family, Layout, Order, Rules};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha20Rng;

use crate::Result;
use crate::harness::Harness;
use crate::random_access::each;
use crate::research::once;

const ROWS: usize = 4096;

pub(crate) fn run(harness: &mut Harness) -> Result {
    for points in [26, 56] {
        all_matchings(harness, points)?;
    }
    let rules = Rules::new().allow(board(8));
    other_family(harness, "the plugboard", &AnyFamily::new(26, Some(10), None, None)?)?;
    other_family(
        harness,
        "noncrossing on 32 points",
        &AnyFamily::noncrossing(32, None, None, None)?,
    )?;
    other_family(harness, "the 8 by 8 board", &AnyFamily::new(64, None, Some(&rules), None)?)
}

fn random_ranks(family: &impl Family) -> Result<(Vec<u128>, Vec<BigUint>)> {
    let (mut rng, count) = (ChaCha20Rng::seed_from_u64(1), u128::try_from(family.count()?)?);
    Ok((0..ROWS)
        .map(|_| rng.random_range(0..count))
        .map(|rank| (rank, BigUint::from(rank)))
        .unzip())
}

fn all_matchings(harness: &mut Harness, points: usize) -> Result {
    let (group, family) = (format!("batch/{points}"), AllMatchings::new(points, Order::Prissette)?);
    let ((words, ranks), mut rows, mut found) =
        (random_ranks(&family)?, vec![0; ROWS * points], vec![0; ROWS]);
    let members: Vec<_> = ranks.iter().map(|rank| textbook_unrank(points as u32, rank)).collect();
    let images: Vec<u8> = members.iter().flatten().map(|&image| image as u8).collect();
    let slow_unrank = harness.time(&group, "textbook unrank", || {
        each(&ranks, |rank| textbook_unrank(points as u32, rank))
    });
    let slow_rank =
        harness.time(&group, "textbook rank", || each(&members, |images| textbook_rank(images)));
    for &order in Order::ALL {
        let family = AllMatchings::new(points, order)?;
        let time = harness.time(&group, &format!("unrank/{order}"), || {
            ROWS * once(family.unrank_rows(&words, Layout::Images, black_box(&mut rows)))
        });
        harness
            .ratio(
                &format!("unrank a batch, {points} points, {order}"),
                &time,
                "textbook",
                &slow_unrank,
            )
            .as_fast(30.0);
        let time = harness.time(&group, &format!("rank/{order}"), || {
            ROWS * once(family.rank_rows(&images, black_box(&mut found)))
        });
        harness
            .ratio(
                &format!("rank a batch, {points} points, {order}"),
                &time,
                "textbook",
                &slow_rank,
            )
            .as_fast(20.0);
    }
    let (mut rng, mut sampler) = (ChaCha20Rng::seed_from_u64(1), family.sampler()?);
    let (mut pool, mut images): (Vec<u32>, _) = ((0..points as u32).collect(), vec![0; points]);
    let shuffle = harness.time(&group, "shuffle", || {
        each(&words, |_| shuffle_and_pair(&mut rng, &mut pool, black_box(&mut images)))
    });
    let time = harness.time(&group, "sample", || {
        ROWS * once(sampler.fill(&mut rng, Layout::Images, black_box(&mut rows)))
    });
    harness
        .ratio(&format!("sample a batch, {points} points"), &time, "shuffle and pair", &shuffle)
        .as_fast(7.0);
    Ok(())
}

fn other_family(harness: &mut Harness, name: &str, family: &AnyFamily) -> Result {
    let (group, (words, ranks), mut rows) =
        (format!("batch/{name}"), random_ranks(family)?, vec![0; ROWS * family.points()]);
    let single = harness.time(&group, "one at a time", || each(&ranks, |rank| family.unrank(rank)));
    let time = harness.time(&group, "unrank", || {
        ROWS * once(family.unrank_rows(&words, Layout::Images, black_box(&mut rows)))
    });
    harness
        .ratio(&format!("unrank a batch, {name}"), &time, "`Family::unrank`", &single)
        .as_fast(10.0);
    Ok(())
}
