//! The same pairs under any headings, order of columns, extra columns and separator give the same rules,
//! or a refusal.

use fpfi_convert::{Labels, ReadOptions};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const NAMES: [&str; 12] = [
    "Ada", "Bo", "Cy Young", "Di", "Zoë", "O'Neil", "Jean-Luc", "李", "Flo", "Gus", "Mary Ann",
    "Ivo",
];
const HEADINGS: [&str; 16] = [
    "Name", "Partner", "Group", "Week", "Who", "With", "Date", "Person 1", "source", "Mentor",
    "Notes", "Team", "Wer", "Room", "Pair", "id",
];
const JOINTS: [&str; 8] = [" & ", " and ", ", ", " / ", " - ", " + ", " vs ", " <-> "];

type Column = Vec<String>;

fn extra(rng: &mut ChaCha8Rng, rows: usize) -> Column {
    let kind = rng.random_range(0..6);
    let mut cell = |row: usize| match kind {
        0 => (row + 1).to_string(),
        1 => format!("2026-0{}-1{}", row % 9 + 1, row % 7),
        2 => format!("room {}", rng.random_range(100..110)),
        3 => ["", "went well", "moved online, twice"].choose(rng).unwrap().to_string(),
        4 => format!("{:.2}", rng.random::<f64>()),
        _ => String::new(),
    };
    (0..rows).map(&mut cell).collect()
}

fn spelled(rng: &mut ChaCha8Rng, pairs: &[(u32, u32)]) -> String {
    let (is_lower, joint) = (rng.random_bool(0.2), JOINTS.choose(rng).unwrap());
    let name = |point: u32| {
        if is_lower {
            NAMES[point as usize].to_lowercase()
        } else {
            NAMES[point as usize].to_owned()
        }
    };
    let mut columns: Vec<Column> = if rng.random_bool(0.6) {
        vec![
            pairs.iter().map(|pair| name(pair.0)).collect(),
            pairs.iter().map(|pair| name(pair.1)).collect(),
        ]
    } else {
        vec![pairs.iter().map(|&(a, b)| name(a) + joint + &name(b)).collect()]
    };
    columns
        .extend((0..rng.random_range(0..4)).map(|_| extra(rng, pairs.len())).collect::<Vec<_>>());
    columns.shuffle(rng);
    if rng.random_bool(0.7) {
        columns
            .iter_mut()
            .zip(HEADINGS.sample(rng, 5))
            .for_each(|(column, heading)| column.insert(0, heading.to_string()));
    }
    let (separator, end) =
        (*[",", ";", "\t", "|"].choose(rng).unwrap(), *["\n", "\r\n"].choose(rng).unwrap());
    let quotes_all = rng.random_bool(0.2);
    let quoted = |cell: &String| {
        if quotes_all || cell.contains(separator) { format!("\"{cell}\"") } else { cell.clone() }
    };
    let row = |row: usize| {
        columns.iter().map(|column| quoted(&column[row])).collect::<Vec<_>>().join(separator) + end
    };
    let title =
        if rng.random_bool(0.2) { format!("Coffee chats{end}{end}") } else { String::new() };
    title + &(0..columns[0].len()).map(row).collect::<String>()
}

#[test]
fn every_spelling_gives_the_same_rules_or_a_refusal() {
    let (mut rng, labels, mut refused) =
        (ChaCha8Rng::seed_from_u64(1), Labels::new(NAMES).unwrap(), Vec::new());
    let all: Vec<(u32, u32)> =
        (0..12).flat_map(|a| (0..12).map(move |b| (a, b))).filter(|(a, b)| a != b).collect();
    for _ in 0..3000 {
        let len = rng.random_range(1..12);
        let pairs: Vec<_> = all.sample(&mut rng, len).copied().collect();
        let mut expected: Vec<_> = pairs.iter().map(|&(a, b)| (a.min(b), a.max(b))).collect();
        expected.sort_unstable();
        expected.dedup();
        let text = spelled(&mut rng, &pairs);
        match labels.read_pairs_noted(text.as_bytes(), &ReadOptions::new()) {
            Ok((found, _)) => assert_eq!(found, expected, "{text}"),
            Err(error) => refused.push(format!("{error}\n{text}")),
        }
    }
    assert!(refused.len() < 30, "{} refusals:\n{}", refused.len(), refused[..8].join("\n"));
}
