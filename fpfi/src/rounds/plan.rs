//! Rounds that have been drawn, and their table.

use std::fmt;

use fpfi_convert::csv_cell;
use fpfi_rank::Round;

use crate::{Labels, Note};

const COLUMNS: [&str; 3] = ["a", "b", "c"];

/// What [`Rounds`](crate::Rounds) drew. `Display` prints CSV under `round,a,b,c`, with a row for each group.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) rounds: Vec<Round>,
    pub(super) labels: Labels,
    /// Each heading, and a cell for each person.
    pub(super) shown: Vec<(String, Vec<String>)>,
    pub(super) notes: Vec<Note>,
}

impl Plan {
    /// The rounds in order.
    pub fn rounds(&self) -> &[Round] {
        &self.rounds
    }

    /// Each group's round and names: one who sits out, a pair or a trio.
    pub fn groups(&self) -> impl Iterator<Item = (u64, Vec<String>)> {
        self.rows().map(|(round, group)| {
            (
                round,
                group
                    .iter()
                    .filter_map(|&person| self.labels.label(person))
                    .map(String::from)
                    .collect(),
            )
        })
    }

    /// What was found about the files, and who meets again.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    fn rows(&self) -> impl Iterator<Item = (u64, &[u32])> {
        self.rounds.iter().flat_map(|round| round.groups().map(|group| (round.number(), group)))
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "round,{}", COLUMNS.join(","))?;
        for (heading, _) in &self.shown {
            COLUMNS.iter().try_for_each(|column| {
                write!(f, ",{}", csv_cell(&format!("{column} {heading}")))
            })?;
        }
        for (round, group) in self.rows() {
            write!(f, "\n{round}")?;
            let people = || (0..COLUMNS.len()).map(|place| group.get(place).copied());
            for person in people() {
                let label = person.and_then(|person| self.labels.label(person));
                write!(f, ",{}", label.map_or(String::new(), |label| csv_cell(&label)))?;
            }
            for (_, cells) in &self.shown {
                for person in people() {
                    write!(
                        f,
                        ",{}",
                        person.map_or(String::new(), |person| shown_cell(&cells[person as usize]))
                    )?;
                }
            }
        }
        writeln!(f)
    }
}

/// A time needs no quotes, since no label is read from it.
fn shown_cell(text: &str) -> String {
    if text.chars().all(|c| c.is_ascii_digit() || c == ':') {
        text.to_owned()
    } else {
        csv_cell(text)
    }
}
