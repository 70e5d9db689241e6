//! No input panics or hangs a reader, and whatever is read survives being written and read again.
#![no_main]

use fpfi_convert::{
    Format, GraphFormat, GraphReader, History, Labels, Matrix, RankReader, ReadOptions, Reader,
    Roster, RosterOptions,
};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[format, set, flags], text)) = data.split_first_chunk() else { return };
    let sets = ["4", "0..5", "A..D", "ann,bob,\"c, y\",d-i,=1,7"];
    let set = sets.get(usize::from(set % 8)).map(|set| set.parse::<Labels>().unwrap());
    let options = ReadOptions::new()
        .format(Format::ALL.get(usize::from(format % 32)).copied())
        .labels(set.clone())
        .pairs((flags & 1 == 1).then_some(usize::from(flags >> 6)))
        .header((flags & 2 == 2).then_some(flags & 4 == 4));

    for (matching, labels) in Reader::new(text, &options).flatten() {
        let pairs = Some(matching.view().pair_count()).filter(|_| !matching.view().is_perfect());
        for format in [Format::Cycles, Format::Json, Format::Csv] {
            let written = format.render(&matching, &labels).unwrap();
            let again = ReadOptions::new().format(format).labels(labels.clone()).pairs(pairs);
            assert_eq!(again.parse(&written).unwrap().0, matching, "{written}");
        }
    }
    let column = [None, Some("name"), Some("2")][usize::from(flags % 3)];
    drop(Labels::read(text, column, &options));
    let wanted = RosterOptions::new().column("name").column("2").only("1", "a").group_by("team");
    if let Ok((roster, _)) = Roster::read(text, &wanted, &options) {
        assert_eq!(roster.groups("team").unwrap().len(), roster.labels().points());
    }
    let graph = GraphFormat::ALL.get(usize::from(data[1] >> 4)).copied();
    for graph in GraphReader::new(text, &options.clone().graph_format(graph)).take(8).flatten() {
        assert!(
            graph.edges().iter().all(|&(a, b)| a < b && (b as usize) < graph.labels().points())
        );
    }
    if let Some(set) = &set {
        drop(set.read_meetings(text, &options));
        drop(set.read_weights(text, &options));
        drop(set.read_pairs(text, &options.clone().pair_columns("1+2,3".parse().ok())));
        drop(History::read_noted(text.to_vec(), set, &options));
    }
    if let Some(set) = set
        && let Ok((pairs, _)) = set.read_pairs(text, &options.clone().graph_format(graph))
    {
        assert!(pairs.iter().all(|&(a, b)| a < b && (b as usize) < set.points()));
    }
    drop(Matrix::read(text, &options));
    drop(Matrix::read_rectangular(text, &options));
    drop(str::from_utf8(text).map(str::parse::<Labels>));
    let mut ranks = RankReader::new(text, &options);
    while let Ok(Some(_)) = ranks.next_rank() {}
});
