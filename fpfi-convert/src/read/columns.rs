use std::collections::BTreeMap;

use super::rows::Row;
use crate::input::cells::{Cell, Fault};
use crate::input::text::{folded, plain_number};
use crate::input::vocabulary::{is_heading, names_people};

/// The columns of a pair, or the column of an unpaired point.
pub(super) type Pick = (usize, Option<usize>);

/// What a header says about the rows under it.
#[derive(Debug)]
pub(super) struct Columns {
    headings: Vec<String>,
    width: usize,
    /// Empty if the header names no pairs.
    picks: Vec<Pick>,
    has_row_names: bool,
}

impl Columns {
    pub(super) fn new(header: &Row<'_>) -> Self {
        let headings: Vec<String> = header.texts().map(folded).collect();
        let people: Vec<usize> =
            header.texts().enumerate().filter(|h| names_people(h.1)).map(|h| h.0).collect();
        let picks = numbered_pairs(&headings).unwrap_or_else(|| match people[..] {
            [a, b] if header.delimiter.is_some() => vec![(a, Some(b))],
            _ => Vec::new(),
        });
        let is_index = |first: &String| matches!(first.as_str(), "" | "rank" | "id" | "index");
        let has_row_names = headings.len() > 2 && headings.first().is_some_and(is_index);
        Self { headings, width: header.full_width, picks, has_row_names }
    }

    /// Whether `row` is a header by its words alone.
    pub(super) fn is_evident(row: &Row<'_>) -> bool {
        let filled = || row.texts().filter(|text| !text.is_empty());
        let is_pandas = row.cells.len() > 2
            && row.texts().next() == Some("")
            && filled().zip(0..).all(|(text, index)| plain_number(text) == Some(index));
        let headings = filled().take(8).filter(|text| is_heading(text)).count();
        is_pandas
            || Self::names_pairs(row)
            || headings > 1
            || (headings == 1 && row.cells.len() == 1)
    }

    /// Whether `row` is a header such as `a1,b1,a2,b2` or `Grp1,Grp1`.
    pub(super) fn names_pairs(row: &Row<'_>) -> bool {
        let could_be = |text: &str| {
            text.ends_with('1')
                && !text.contains('-')
                && text.starts_with(['a', 'A', 'g', 'G', 'u', 'U'])
        };
        row.texts().any(could_be)
            && numbered_pairs(&row.texts().map(folded).collect::<Vec<_>>()).is_some()
    }

    pub(super) fn has_pairs(&self) -> bool {
        !self.picks.is_empty()
    }

    /// Whether every column has a known meaning, so that nothing is assumed.
    pub(super) fn is_exact(&self) -> bool {
        let used: usize = self.picks.iter().map(|pick| 1 + usize::from(pick.1.is_some())).sum();
        numbered_pairs(&self.headings).is_some()
            && used + self.headings.iter().filter(|h| matches!(h.as_str(), "" | "rank")).count()
                == self.headings.len()
    }

    pub(super) fn is_repeated_by(&self, row: &Row<'_>) -> bool {
        row.cells.len() == self.headings.len()
            && row.texts().zip(&self.headings).all(|(a, b)| folded(a) == *b)
    }

    /// Takes any row name off `row`, and returns the columns of its pairs if they are known.
    pub(super) fn apply(&self, row: &mut Row<'_>) -> Result<Option<&[Pick]>, Fault> {
        let (width, found) = (self.width, row.cells.len());
        // R leaves the column of row names out of the header.
        let has_unheaded_name =
            found == width + 1 && width > 1 && (row.delimiter.is_none() || row.cells[0].is_quoted);
        if has_unheaded_name || (self.has_row_names && !self.has_pairs() && found > 1) {
            row.cells.remove(0);
        }
        let needed = self.picks.iter().map(|&(a, b)| a.max(b.unwrap_or(0)) + 1).max();
        match (needed, row.cells.last().cloned()) {
            (None, _) => return Ok(None),
            // A person without a partner leaves the last cell empty.
            (Some(needed), Some(last))
                if self.picks.len() == 1 && row.cells.len() + 1 == needed =>
            {
                row.cells.push(Cell { text: "".into(), ..last });
            }
            (Some(needed), _) if (needed..=width).contains(&row.cells.len()) => {}
            _ => {
                return Err(Fault::syntax(
                    0,
                    format!("this row has {found} cells, and the header has {width}"),
                ));
            }
        }
        Ok(Some(&self.picks))
    }
}

fn numbered_pairs(headings: &[String]) -> Option<Vec<Pick>> {
    let mut pairs: BTreeMap<u32, Vec<usize>> = BTreeMap::new();
    let mut singles = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        let (word, number) =
            heading.split_at(heading.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        match (word, plain_number(number)) {
            ("a" | "b" | "grp", Some(number)) => pairs.entry(number).or_default().push(column),
            ("unpaired", Some(_)) => singles.push((column, None)),
            _ => {}
        }
    }
    let pair = |((&number, columns), expected): ((&u32, &Vec<usize>), u32)| match columns[..] {
        [a, b] if number == expected => Some((a, Some(b))),
        _ => None,
    };
    let picks: Vec<Pick> = pairs
        .iter()
        .zip(1..)
        .map(pair)
        .chain(singles.into_iter().map(Some))
        .collect::<Option<_>>()?;
    (!picks.is_empty()).then_some(picks)
}
