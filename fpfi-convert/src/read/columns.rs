use std::hash::{DefaultHasher, Hash, Hasher};

use super::rows::Row;
use crate::input::cells::{Cell, Fault};
use crate::input::text::{folded, plain_number};
use crate::input::vocabulary::{is_heading, names_people};

/// Only this many headings are looked up among the usual words.
const WORDY_COLUMNS: usize = 64;

/// The columns of a pair, or the column of an unpaired point.
pub(super) type Pick = (u32, Option<u32>);

/// What a header says about the rows under it.
#[derive(Debug)]
pub(super) struct Columns {
    first_heading: String,
    fingerprint: u64,
    width: usize,
    /// Empty if the header names no pairs.
    picks: Vec<Pick>,
    /// How many cells the picks reach.
    needed: usize,
    has_row_names: bool,
    is_exact: bool,
}

fn fingerprint(row: &Row<'_>) -> u64 {
    let mut hasher = DefaultHasher::new();
    row.texts().for_each(|text| text.hash(&mut hasher));
    hasher.finish()
}

impl Columns {
    pub(super) fn new(header: &Row<'_>) -> Self {
        let numbered = numbered_pairs(header);
        let is_known = |text: &str| {
            text.is_empty() || text.eq_ignore_ascii_case("rank") || numbered_heading(text).is_some()
        };
        let is_exact = numbered.is_some() && header.texts().all(is_known);
        let picks = numbered.unwrap_or_else(|| {
            let people =
                (0..).zip(header.texts().take(WORDY_COLUMNS)).filter(|h| names_people(h.1));
            match people.collect::<Vec<_>>()[..] {
                [(a, _), (b, _)] if header.delimiter.is_some() => vec![(a, Some(b))],
                _ => Vec::new(),
            }
        });
        let first_heading = header.texts().next().unwrap_or_default().to_owned();
        Self {
            has_row_names: header.cells.len() > 2
                && matches!(&*folded(&first_heading), "" | "rank" | "id" | "index"),
            first_heading,
            fingerprint: fingerprint(header),
            width: header.full_width,
            needed: picks
                .iter()
                .map(|&(a, b)| a.max(b.unwrap_or(0)) as usize + 1)
                .max()
                .unwrap_or(0),
            picks,
            is_exact,
        }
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
        row.texts().take(8).any(|text| numbered_heading(text).is_some())
            && numbered_pairs(row).is_some()
    }

    pub(super) fn has_pairs(&self) -> bool {
        !self.picks.is_empty()
    }

    /// Whether every column has a known meaning, so that nothing is assumed.
    pub(super) fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub(super) fn is_repeated_by(&self, row: &Row<'_>) -> bool {
        row.texts().next() == Some(&self.first_heading) && fingerprint(row) == self.fingerprint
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
        match row.cells.last().cloned() {
            _ if !self.has_pairs() => return Ok(None),
            // A person without a partner leaves the last cell empty.
            Some(last) if self.picks.len() == 1 && row.cells.len() + 1 == self.needed => {
                row.cells.push(Cell { text: "".into(), ..last });
            }
            _ if (self.needed..=width).contains(&row.cells.len()) => {}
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

/// For `a7`, `b7` or `Grp7` the pair, and `None` within for `unpaired7`.
fn numbered_heading(text: &str) -> Option<Option<usize>> {
    let word = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = plain_number(&text[word.len()..])? as usize;
    let is = |known: &&str| word.trim_end_matches([' ', '_']).eq_ignore_ascii_case(known);
    match ["a", "b", "grp", "unpaired"].iter().position(is)? {
        3 => Some(None),
        _ => number.checked_sub(1).map(Some),
    }
}

fn numbered_pairs(header: &Row<'_>) -> Option<Vec<Pick>> {
    let mut pairs: Vec<Option<Pick>> = Vec::new();
    let mut singles = Vec::new();
    for (column, text) in (0..).zip(header.texts()) {
        match numbered_heading(text) {
            Some(Some(pair)) if pair < header.cells.len() => {
                pairs.resize(pairs.len().max(pair + 1), None);
                match &mut pairs[pair] {
                    None => pairs[pair] = Some((column, None)),
                    Some((_, second @ None)) => *second = Some(column),
                    Some(_) => return None,
                }
            }
            Some(Some(_)) => return None,
            Some(None) => singles.push(Some((column, None))),
            None => {}
        }
    }
    let whole = pairs.into_iter().map(|pair| pair.filter(|pair| pair.1.is_some()));
    whole.chain(singles).collect::<Option<Vec<_>>>().filter(|picks| !picks.is_empty())
}
