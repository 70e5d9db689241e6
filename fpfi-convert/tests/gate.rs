//! Whatever is done to the form of a file, no member that it names is lost without a refusal or a note.

use fpfi_convert::{Labels, Level, ReadOptions};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const NAMES: [&str; 8] = ["Ada", "Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal"];

/// What stands before, between and after the two of a pair, where `N` is the number of the row.
fn row_form() -> impl Strategy<Value = [&'static str; 3]> {
    let before = select(
        &[
            "",
            "N,",
            "N) ",
            "Week N: ",
            "| ",
            "(",
            "[\"",
            "{\"a\": \"",
            "{\"pair\": [\"",
            "<a>",
            "- ",
            "2025-01-0N;",
            "x=",
        ][..],
    );
    let between = select(
        &[
            ",",
            ";",
            "\t",
            " ",
            " & ",
            " - ",
            " | ",
            " met ",
            "\", \"",
            "\", \"b\": \"",
            "</a><b>",
            " 1-0 ",
            ",,",
            ": ",
            " y=",
            "/",
        ][..],
    );
    let after = select(
        &[
            "",
            ",",
            ",N",
            " |",
            ")",
            "\"]",
            "\"}",
            "\"]}",
            "</b>",
            " on Monday",
            ",done",
            " {}",
            ".",
        ][..],
    );
    (before, between, after).prop_map(<[_; 3]>::from)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_member_is_lost_without_a_word(
        order in Just([0_u32, 1, 2, 3, 4, 5, 6, 7]).prop_shuffle(),
        pairs in 1..=4_usize,
        [before, between, after] in row_form(),
        title in select(&["", "Pairs\n", "Who,With\n", "# 2025\n"][..]),
        row_end in select(&["\n", "\n\n", ",\n", "; ", " "][..]),
    ) {
        let named = &order[..2 * pairs];
        let mut file = title.to_owned();
        for (number, pair) in (1..).zip(named.chunks(2)) {
            let [a, b] = [pair[0], pair[1]].map(|point| NAMES[point as usize]);
            file += &format!("{before}{a}{between}{b}{after}{row_end}").replace('N', &number.to_string());
        }
        if let Ok((read, notes)) = Labels::new(NAMES).unwrap().read_pairs_noted(file.as_bytes(), &ReadOptions::new()) {
            for &point in named {
                let is_paired = read.iter().any(|&(a, b)| a == point || b == point);
                let is_noted = notes.iter().any(|note| note.level() > Level::Explanation && note.text().contains(NAMES[point as usize]));
                prop_assert!(is_paired || is_noted, "{} is lost in\n{file}", NAMES[point as usize]);
            }
        }
    }
}
