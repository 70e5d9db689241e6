//! Small files as people write them. A new one goes into `files`, with a line in `answers.tsv`.

use std::fs;
use std::path::Path;

use fpfi_convert::{Error, Graph, Labels, ReadOptions};

fn pairs(set: &str, bytes: &[u8]) -> Result<String, Error> {
    let (labels, pairs) = match set {
        "graph" => Graph::read(bytes, &ReadOptions::new())
            .map(|(graph, _)| (graph.labels().clone(), graph.edges().to_vec()))?,
        _ => set.parse().and_then(|labels: Labels| {
            Ok((labels.clone(), labels.read_pairs_noted(bytes, &ReadOptions::new())?.0))
        })?,
    };
    let name = |point| labels.label(point).unwrap();
    Ok(pairs.iter().map(|&(a, b)| format!("{}-{}", name(a), name(b))).collect::<Vec<_>>().join(" "))
}

#[test]
fn each_file_gives_its_answer() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/files");
    let answers = fs::read_to_string(folder.join("answers.tsv")).unwrap();
    assert_eq!(answers.lines().count(), fs::read_dir(&folder).unwrap().count());
    let is_wrong = |line: &str| {
        let [file, set, answer] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let found =
            pairs(set, &fs::read(folder.join(file)).unwrap()).map_err(|error| error.to_string());
        let is_right = match answer.strip_prefix("refused: ") {
            Some(cause) => found.as_ref().is_err_and(|message| message.contains(cause)),
            None => found.as_deref() == Ok(answer),
        };
        (!is_right).then(|| format!("{file}: {found:?}"))
    };
    assert_eq!(answers.lines().skip(1).filter_map(is_wrong).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn old_meetings_follow_their_dates_or_rounds_or_places() {
    let labels: Labels = "Ada,Bo,Cy".parse().unwrap();
    for text in [
        "Ada,Bo\nBo,Cy\n",
        "when,x,y\n2026-02-01,Bo,Cy\n2026-01-15,Ada,Bo\n",
        "Bo,Cy,1 March 2026\nAda,Bo,28 February 2026\n",
        "Week,Pair\n10,Bo & Cy\n9,Ada & Bo\n",
        "Round 2\nBo - Cy\n\nRound 1\nAda - Bo\n",
        "Name,Week 1,Week 2\nCy,,Bo\nBo,Ada,Cy\nAda,Bo,\n",
    ] {
        let (meetings, _) = labels.read_meetings(text.as_bytes(), &ReadOptions::new()).unwrap();
        let mut found: Vec<_> = meetings
            .iter()
            .map(|meeting| (meeting.order(), meeting.pair().0 + meeting.pair().1))
            .collect();
        found.sort_unstable();
        found.dedup();
        assert_eq!(found, [(0, 1), (1, 3)], "{text}");
    }
}
