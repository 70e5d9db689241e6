//! Runs give what the general reader gives, in many spellings, also where the text is spoilt.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use std::io::{self, Read};

use fpfi_core::Layout;

use crate::{Base, Format};
use crate::{Error, Labels, ReadOptions, Reader};

/// What stands before the records, between them and after them.
const FILES: &[[&str; 3]] = &[
    ["", "\n", "\n"],
    ["", "\n\n", ""],
    ["# by a program\n", "\r\n", "\r\n"],
    ["", "\n# next\n", "\n"],
];
const LISTS: &[[&str; 3]] =
    &[["[", ",\n ", "]\n"], ["[", ", ", "]"], ["[[", ",", "]]"], ["", "\n", "\n"]];
/// The same for the items of a record, and for the points of an item; then what ends an unpaired point.
const PAIRS: &[([&str; 3], [&str; 3], &str)] = &[
    (["", "", ""], ["(", " ", ")"], ")"),
    (["", " ", ""], ["(", ",", ")"], ")"),
    (["[", ", ", "]"], ["(", ", ", ")"], ",)"),
    (["[", ", ", "]"], ["[", ", ", "]"], "]"),
    (["[", ",", "]"], ["[\"", "\",\"", "\"]"], "\"]"),
    (["{", ", ", "}"], ["{", ", ", "}"], "}"),
    (["{", ", ", "}"], ["", ": ", ""], ""),
    (["PerfectMatching([", ", ", "])"], ["(", ", ", ")"], ",)"),
    (["", " ", ""], ["", "-", ""], ""),
    (["", ", ", ""], ["", " vs ", ""], ""),
    (["", ",", ""], ["", ",", ""], ","),
    (["", " ", ""], ["", " ", ""], ""),
    (["", "\n", ""], ["", " ", ""], ""),
    (["", "\n", ""], ["", "\t", ""], ""),
    (["", "\n", ""], ["", ",", ",x"], ""),
];
const IMAGES: &[[&str; 3]] = &[
    ["[", ", ", "]"],
    ["[", " ", "]"],
    ["c(", ",", ")"],
    ["", " ", ""],
    ["", ";", ""],
    ["", "\t", ""],
    ["", "\n", ""],
];

struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Read::take(&mut self.0, 1).read(buffer)
    }
}

fn listed(items: impl Iterator<Item = String>, [before, between, after]: [&str; 3]) -> String {
    format!("{before}{}{after}", items.collect::<Vec<_>>().join(between))
}

/// Each record or error with its place and notes, and how many came in runs.
fn read(
    text: &[u8],
    options: &ReadOptions,
    layout: Option<Layout>,
    wait: u32,
) -> (Vec<String>, usize) {
    let (mut reader, mut found, mut in_runs) = (Reader::new(text, options), Vec::new(), 0);
    reader.0.patience.wait = wait;
    let show = |position, images: &[u32], labels: &Labels| {
        format!("{position}: {images:?} {:?}", labels.label(0))
    };
    loop {
        if let Some(run) = layout.and_then(|layout| reader.next_run(layout)) {
            for (index, row) in run.block().rows().enumerate() {
                let images = run.block().layout().images(row, run.block().points());
                found.push(show(run.position(index), &images, run.labels()));
            }
            in_runs += run.block().rows().len();
        }
        found.push(match reader.next_record() {
            Ok(Some(record)) => show(record.position(), record.view().images(), record.labels()),
            Ok(None) => return ([found, reader.take_notes()].concat(), in_runs),
            Err(error) => error.to_string(),
        });
    }
}

fn file(rng: &mut ChaCha8Rng) -> (Vec<u8>, ReadOptions) {
    let (pairs, singles) = (
        *[1, 2, 2, 3, 3, 5, 6, 13, 49, 50, 126].choose(rng).unwrap(),
        *[0, 0, 0, 1, 4].choose(rng).unwrap(),
    );
    let (points, first) = (2 * pairs + singles, rng.random_range(0..2));
    let (spelling, is_sorted) = (rng.random_range(0..PAIRS.len() + IMAGES.len()), rng.random());
    let frame = *[FILES, FILES, LISTS].choose(rng).unwrap().choose(rng).unwrap();
    let numbers = || (0..points).map(|point| point.to_string());
    let headers = [
        "a,b\n".into(),
        listed(numbers(), ["", ",", "\n"]),
        listed(numbers().map(|n| format!("a{n}")), ["", ",", "\n"]),
    ];
    let header = headers.get(rng.random_range(0..12)).cloned().unwrap_or_default();
    let (is_ranked, rank_end) = (rng.random_ratio(1, 6), *["\t", ","].choose(rng).unwrap());
    let record = |_| {
        let mut order: Vec<usize> = (0..points).collect();
        order.shuffle(rng);
        let mut items: Vec<&[usize]> =
            order[..2 * pairs].chunks(2).chain(order[2 * pairs..].chunks(1)).collect();
        if is_sorted {
            items.sort();
        }
        let Some(&(list, pair, single_end)) = PAIRS.get(spelling) else {
            let mut images = vec![0; points];
            items.iter().for_each(|item| {
                (images[item[0]], images[item[item.len() - 1]]) = (item[item.len() - 1], item[0])
            });
            return listed(
                images.iter().map(|image| (image + first).to_string()),
                IMAGES[spelling - PAIRS.len()],
            );
        };
        let item = |item: &&[usize]| {
            let marks = [pair[0], pair[1], if item.len() == 2 { pair[2] } else { single_end }];
            listed(item.iter().map(|point| (point + first).to_string()), marks)
        };
        listed(items.iter().map(item), list)
    };
    let ranked = |(index, text): (usize, String)| {
        if is_ranked { format!("{}{rank_end}{text}", index * 37 % 120) } else { text }
    };
    let mut text = (header
        + &listed(
            (0..if points > 30 { 7 } else { 24 }).map(record).enumerate().map(ranked),
            frame,
        ))
        .into_bytes();
    for _ in 0..rng.random_range(0..4) {
        let (at, byte) =
            (rng.random_range(0..text.len()), *b"0123456789 ,()[]\n-x".choose(rng).unwrap());
        match rng.random_range(0..3) {
            0 => text[at] = byte,
            1 => text.insert(at, byte),
            _ => _ = text.remove(at),
        }
    }
    let formats = [
        Format::Flat,
        Format::Csv,
        Format::Involution,
        Format::Edges,
        Format::Word,
        Format::TArray,
    ];
    let options = ReadOptions::new()
        .format(formats.get(rng.random_range(0..30)).copied())
        .pairs((singles > 0 || rng.random_ratio(1, 8)).then_some(pairs))
        .labels(
            rng.random_ratio(1, 3)
                .then(|| Labels::numbered(points, [Base::Zero, Base::One][first]).unwrap()),
        );
    (text, options)
}

#[test]
fn runs_agree_with_the_general_reader() {
    let (mut rng, mut in_runs) = (ChaCha8Rng::seed_from_u64(1), 0);
    for _ in 0..2000 {
        let (text, options) = file(&mut rng);
        let layout =
            [Layout::Images, Layout::Pairs, Layout::Word].get(rng.random_range(0..4)).copied();
        let ((found, taken), expected) =
            (read(&text, &options, layout, 0), read(&text, &options, None, u32::MAX));
        assert_eq!((found, 0), expected, "{options:?}\n{}", String::from_utf8_lossy(&text));
        // Given a byte at a time, brackets take no short cut either.
        if text.starts_with(b"[") || text.starts_with(b"(") {
            let outcome =
                |record: Result<_, Error>| record.map_err(|error| (error.position(), error.kind()));
            let slowly = Reader::new(Trickle(&text), &options).map(outcome);
            assert!(
                slowly.eq(Reader::new(&text[..], &options).map(outcome)),
                "{}",
                String::from_utf8_lossy(&text)
            );
        }
        in_runs += taken;
    }
    assert!(in_runs > 6000, "{in_runs}");
}
