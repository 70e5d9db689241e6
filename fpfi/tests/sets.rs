//! Sets with rules, from code and from files.

use fpfi::{Cause, Choice, Input, Level, Pairs, Set};

fn file(text: &str) -> Input<'_> {
    Input::reader("pairs.txt", text.as_bytes())
}

fn listed(set: &Set, choice: Choice) -> Vec<String> {
    set.matchings_of(choice).unwrap().iter().map(|matching| matching.to_string()).collect()
}

#[test]
fn rules_narrow_a_graph_and_outlast_those_who_leave() {
    let ring = Set::graph(file("a b\nb c\nc d\nd e\ne f\nf a\n")).unwrap();
    let narrowed =
        ring.clone().allow([("b", "a"), ("c", "d"), ("e", "f"), ("a", "d"), ("b", "c")]).unwrap();
    assert_eq!(listed(&narrowed, Choice::new()), ["(a b)(c d)(e f)"]);
    let path = ring.forbid([("e", "f")]).unwrap().without(["a"]).unwrap();
    assert_eq!(listed(&path, Choice::new().pairs(Pairs::Most)), ["(b c)(d e)(f)"]);
}

#[test]
fn a_matching_goes_to_its_rank_and_back() {
    let matchings = "ann,bob,cy,di"
        .parse::<Set>()
        .unwrap()
        .forbid([("ann", "bob")])
        .unwrap()
        .matchings()
        .unwrap();
    let last = matchings.parse("cy-bob di-ann").unwrap();
    assert_eq!(matchings.rank(&last).unwrap(), 1_u32.into());
    assert!(last.pairs().eq([("ann".into(), "di".into()), ("bob".into(), "cy".into())]));
    assert!(
        matchings.parse("ann-bob cy-di").unwrap_err().to_string().contains("\"ann\" and \"bob\"")
    );
}

#[test]
fn notes_and_errors_name_their_file() {
    let set = Set::new(["ann", "bob", "cy", "di"]).unwrap();
    let notes = set.clone().forbid_from(file("ann,bob\ncy,eve\n")).unwrap().take_notes();
    let warning = notes.iter().find(|note| note.level() == Level::Warning).unwrap();
    assert_eq!((warning.file(), warning.line()), (Some("pairs.txt"), Some(2)));
    let error = set.clone().forbid_from(file("ann,bob,cy\n")).unwrap_err();
    assert!(
        error.to_string().starts_with("pairs.txt: line 1")
            && matches!(error.cause(), Cause::Convert(_))
    );
    assert!(set.clone().forbid([("ann", "eve")]).is_err() && set.apart("team").is_err());
}
