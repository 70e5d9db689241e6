//! Ragged scraps of every notation: each reader gives a sound result or an error, and never panics.

use fpfi_convert::*;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const CELLS: &[&str] = &[
    "", "", "", "0", "0", "1", "1", "2", "3", "4", "0.5", "x", "ann", "bo", "cy", "di", "a", "b",
    "round", "name", "V1", "\"\"", "\"", "1-2", "-", "&", "ann:", "[1]", "[1,]", "[2,]", "[,1]",
    "[,2]", "[", "]", "[]", "(", ")", "{", "}", "...", "#", "é",
];

fn scrap() -> impl Strategy<Value = String> {
    let row = (prop::collection::vec(select(CELLS), 0..5), select(&[None, None, None, Some(" ")]));
    (prop::collection::vec(row, 0..7), select(&[" ", ",", ";", "\t"])).prop_map(|(rows, usual)| {
        rows.into_iter().map(|(cells, own)| cells.join(own.unwrap_or(usual)) + "\n").collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn scraps_are_read_or_refused(
        text in scrap(),
        set in select(&["4", "0..3", "ann,bo,cy,di"]),
        format in prop::option::weighted(0.2, select(Format::ALL)),
        graph in prop::option::weighted(0.3, select(GraphFormat::ALL)),
        header in prop::option::weighted(0.2, any::<bool>()),
    ) {
        let (bytes, set) = (text.as_bytes(), set.parse::<Labels>().unwrap());
        let options = ReadOptions::new().format(format).header(header);
        for options in [options.clone(), options.clone().labels(set.clone())] {
            for (matching, labels) in Reader::new(bytes, &options).flatten() {
                prop_assert!(matching.view().is_perfect() && matching.points() == labels.points());
            }
        }
        if let Ok((pairs, _)) = set.read_pairs(bytes, &options.clone().graph_format(graph)) {
            prop_assert!(pairs.iter().all(|&(a, b)| a < b && b < 4));
        }
        let wanted = RosterOptions::new().group_by("2");
        if let Ok((roster, _)) = Roster::read(bytes, &wanted, &options) {
            prop_assert_eq!(roster.groups("2").unwrap().len(), roster.labels().points());
        }
        drop((Labels::read(bytes, None, &options), Matrix::read(bytes, &options)));
        let mut ranks = RankReader::new(bytes, &options);
        while let Ok(Some((_, position))) = ranks.next_rank() {
            prop_assert!(position.line() <= text.lines().count() as u64);
        }
        for file in [text.clone(), format!("round,a,b,c\n{text}")] {
            let Ok((history, _)) = History::read(file.into(), &set, &options) else { continue };
            let (longer, _) = history.extended(9, [&[0, 1][..]]).unwrap();
            let (longer, _) = History::read(longer, &set, &options).unwrap();
            prop_assert!(longer.rows().eq(history.rows().chain([(9, &[Some(0), Some(1)][..])])));
        }
    }
}

#[test]
fn a_row_of_only_an_index_is_no_matrix() {
    let set: Labels = "ann,bo,cy,di".parse().unwrap();
    let text = "[1,]\nann bo\n\ncy di\n1 2 3 4 5\n";
    let options = ReadOptions::new().graph_format(Some(GraphFormat::Matrix));
    assert!(set.read_pairs(text.as_bytes(), &options).is_err());
    assert!(Matrix::read(text.as_bytes(), &ReadOptions::new()).is_err());
}
