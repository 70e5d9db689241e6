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
            for cells in std::iter::once(None).chain(self.shown.iter().map(|shown| Some(&shown.1)))
            {
                for place in 0..COLUMNS.len() {
                    let text = group.get(place).and_then(|&person| match cells {
                        Some(cells) => Some(cells[person as usize].as_str().into()),
                        None => self.labels.label(person),
                    });
                    write!(
                        f,
                        ",{}",
                        text.filter(|text| !text.is_empty())
                            .map_or(String::new(), |text| csv_cell(&text))
                    )?;
                }
            }
        }
        writeln!(f)
    }
}
