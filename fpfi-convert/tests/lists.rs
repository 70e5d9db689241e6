//! Sets, and files of labels, rules and ranks.

use fpfi_convert::*;

fn joined(labels: &Labels) -> String {
    labels.iter().collect::<Vec<_>>().join("|")
}

fn label_file(
    text: &str,
    column: Option<&str>,
    header: Option<bool>,
) -> Result<(String, String), String> {
    let read = Labels::read(text.as_bytes(), column, &ReadOptions::new().header(header));
    read.map(|(labels, notes)| (joined(&labels), notes.join("\n")))
        .map_err(|error| error.to_string())
}

fn ranks(text: &str) -> Result<Vec<String>, Error> {
    let mut reader = RankReader::new(text.as_bytes(), &ReadOptions::new());
    std::iter::from_fn(|| {
        reader.next_rank().map(|next| next.map(|next| next.0.to_owned())).transpose()
    })
    .collect()
}

#[test]
fn every_form_of_set() {
    for (set, expected) in
        [("3", "1|2|3"), ("0..2", "0|1|2"), ("x..z", "x|y|z"), ("b, \"a, c\",0,NA", "b|a, c|0|NA")]
    {
        assert_eq!(joined(&set.parse().unwrap()), expected);
    }
    for set in ["", "ann", "5..1", "A..z", "a,,b", "16777217", "0..99999999999", "-4", "é,e\u{301}"]
    {
        assert!(set.parse::<Labels>().is_err(), "{set}");
    }
    assert_eq!("a,b,a".parse::<Labels>().unwrap_err().to_string(), "the label \"a\" occurs twice");
}

#[test]
fn a_header_is_found_or_its_absence_is_noted() {
    for (text, column, note) in [
        ("Ann\nBob\n", None, "line 1, \"Ann\", was taken as a label"),
        ("Name\n\nAnn\n Bob \n", None, "line 1 was taken as a header"),
        ("Our club\nFull name\nAnn\nBob", None, "line 1, \"Our club\", was skipped as a title"),
        (
            "id;name;team\n1;Ann;student\n;;\n2;Bob;x\n",
            None,
            "under \"name\", not \"id\", \"team\"",
        ),
        ("Roster,\nteam,Who\nx,Ann\ny,Bob\n", Some("who"), "skipped as a title"),
        ("x\tAnn\ny\tBob\n", Some("2"), "was taken as a label"),
        ("\"\",\"x\"\n\"1\",\"Ann\"\n\"2\",\"Bob\"\n", None, "line 1 was taken as a header"),
        ("name\nAnn\nname\nBob", None, "line 3 repeats the header"),
        ("Ann,Bob\n", None, "line 1 was read as 2 labels"),
    ] {
        let (labels, notes) = label_file(text, column, None).unwrap();
        assert!(labels == "Ann|Bob" && notes.contains(note), "{text}: {labels}: {notes}");
    }
    assert_eq!(label_file("Name\nAnn", None, Some(false)), Ok(("Name|Ann".into(), String::new())));
    assert_eq!(label_file("Wer\nAnn", None, Some(true)), Ok(("Ann".into(), String::new())));
    assert_eq!(label_file("Player 1\nPlayer 2", None, None).unwrap().0, "Player 1|Player 2");
    assert_eq!(
        label_file("name\nLee, Ann\n\"Ray,\nBob\"", None, None).unwrap().0,
        "Lee, Ann|Ray,\nBob"
    );
}

#[test]
fn unclear_label_files_are_refused() {
    for (text, column, cause) in [
        ("Lee,Ann\nRay,Bob\n", None, "line 1, column 1: the file has several columns"),
        ("name,team\nAnn,x\n,y\n", None, "line 3, column 1: a label is empty"),
        ("name\nAnn\nAnn\n", None, "line 3, column 1: the label \"Ann\" occurs twice"),
        ("name,team\nLee, Ann,x\n", None, "line 2, column 1: this row has more cells"),
        ("name,team\nAnn,x\n", Some("nome"), "\"nome\""),
        ("name\n\"Ann\nBob\n", None, "line 2, column 1: this quote is never closed"),
        ("\n", None, "holds no labels"),
    ] {
        let message = label_file(text, column, None).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn rules_come_in_any_mixture_and_are_never_renumbered() {
    let names: Labels = "Ann Lee,Bob,Mary-Jo,Di".parse().unwrap();
    let text = "week,person 1,person 2\n1,Ann Lee,Bob\n2,Gone,Di\n(Bob Di)(Mary-Jo)\nMary-Jo-Di\nBob Mary-Jo\n";
    let (pairs, notes) = names.read_pairs(text.as_bytes(), &ReadOptions::new()).unwrap();
    assert_eq!(pairs, [(0, 1), (1, 2), (1, 3), (2, 3)]);
    assert_eq!(notes[1], "line 2, column \"week\" was not used");
    assert_eq!(notes[2], "line 3: \"Gone\" is not in the set, so its pairs were skipped");

    let numbers: Labels = "6".parse().unwrap();
    let read = |text: &str| numbers.read_pairs(text.as_bytes(), &ReadOptions::new());
    let (pairs, notes) = read("(0 1)(2 3)\n[2, 1]\n5 6 2.5").unwrap();
    assert_eq!((pairs, notes.len()), (vec![(0, 1), (1, 2), (4, 5)], 2));
    assert_eq!(read("").unwrap(), (vec![], vec![]));
    assert!(read("[1, 0, 3, 2]").is_err() && read("(1 2 3)").is_err() && read("1,2,3,4").is_err());
}

#[test]
fn ranks_are_found_in_lists_and_tables() {
    for text in [
        "3\r\n\r\n 14 \r\n",
        "Rank\n3.0\n14\n",
        "To do\n\nnote;rank\nx;3\ny;14\n",
        "\"\",\"x\"\n\"1\",3\n\"2\",14\n",
        "3\t(1,5)(2,3)\n14\t(1,6)(2,5)\n",
        "rank,a1,b1\n3,1,2\n14,1,2\n",
    ] {
        assert_eq!(ranks(text).unwrap(), ["3", "14"], "{text}");
    }
    assert_eq!(ranks("seven\n").unwrap(), ["seven"]);
    assert_eq!(ranks("1.000\n1e3\n").unwrap(), ["1.000", "1e3"]);
    assert_eq!(ranks("rank,note\nn/a,first\n5,a; b\n").unwrap(), ["n/a", "5"]);
    assert!(ranks("1,234,567\n").is_err());
}
