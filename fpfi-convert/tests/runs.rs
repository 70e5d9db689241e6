//! Runs of lines give what the general reader gives, also where a byte is spoilt.

use fpfi_convert::fpfi_core::Layout;
use fpfi_convert::{Base, Format, Labels, PartialMatching, ReadOptions, Reader};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Each record or error with its place, and how many came in runs.
fn read(text: &[u8], options: &ReadOptions, layout: Option<Layout>) -> (Vec<String>, usize) {
    let (mut reader, mut found, mut in_runs) = (Reader::new(text, options), Vec::new(), 0);
    loop {
        if let Some(run) = layout.and_then(|layout| reader.next_run(layout)) {
            for (index, row) in run.block().rows().enumerate() {
                let images = run.block().layout().images(row, run.block().points());
                found.push(format!(
                    "{}: {images:?} {:?}",
                    run.position(index),
                    run.labels().label(0)
                ));
                in_runs += 1;
            }
            continue;
        }
        found.push(match reader.next_record() {
            Ok(Some(record)) => format!(
                "{}: {:?} {:?}",
                record.position(),
                record.view().images(),
                record.labels().label(0)
            ),
            Ok(None) => return (found, in_runs),
            Err(error) => error.to_string(),
        });
    }
}

#[test]
fn runs_agree_with_records() {
    let (mut rng, mut in_runs) = (ChaCha8Rng::seed_from_u64(1), 0);
    let formats = [
        Format::Cycles,
        Format::Involution,
        Format::Sage,
        Format::Json,
        Format::Partition,
        Format::Gap,
    ];
    for _ in 0..1500 {
        let (pairs, singles) = (
            *[2, 3, 5, 13, 48, 49, 50, 120].choose(&mut rng).unwrap(),
            *[0, 0, 1, 4].choose(&mut rng).unwrap(),
        );
        let (points, format) = (
            2 * pairs + singles,
            *formats[..if singles > 0 { 5 } else { 6 }].choose(&mut rng).unwrap(),
        );
        let labels =
            Labels::numbered(points, *[Base::Zero, Base::One].choose(&mut rng).unwrap()).unwrap();
        let mut line = |_| {
            let mut order: Vec<u32> = (0..points as u32).collect();
            order.shuffle(&mut rng);
            let matching = PartialMatching::from_pairs(
                points,
                order.chunks(2).take(pairs).map(|pair| (pair[0], pair[1])),
            );
            format.render(&matching.unwrap(), &labels).unwrap() + "\n"
        };
        let mut text = (0..16).map(&mut line).collect::<String>().into_bytes();
        for _ in 0..rng.random_range(0..3) {
            let (at, byte) = (
                rng.random_range(0..text.len()),
                *b"0123456789 ,()[]\n-x".choose(&mut rng).unwrap(),
            );
            match rng.random_range(0..3) {
                0 => text[at] = byte,
                1 => text.insert(at, byte),
                _ => _ = text.remove(at),
            }
        }
        let options = ReadOptions::new()
            .pairs((singles > 0).then_some(pairs))
            .labels(rng.random_bool(0.3).then_some(labels));
        let (found, taken) = read(
            &text,
            &options,
            [Layout::Images, Layout::Pairs, Layout::Word].choose(&mut rng).copied(),
        );
        assert_eq!(found, read(&text, &options, None).0, "{}", String::from_utf8_lossy(&text));
        in_runs += taken;
    }
    assert!(in_runs > 1500 * 8, "{in_runs}");
}
