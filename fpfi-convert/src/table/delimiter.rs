//! Which delimiter a table has.

use std::cmp::Reverse;

use super::vocabulary::is_heading;
use crate::input::cells::{has_delimiter, split_at};
use crate::input::rows::Head;
use crate::input::text::{DELIMITERS, number};

const SAMPLED_ROWS: usize = 24;

/// The delimiters that a table may have, from the likeliest.
pub(crate) struct Delimiters(Vec<char>);

impl Delimiters {
    /// The likeliest cuts out the most known names and headings; or else is in the most rows; or
    /// else cuts out the most numbers; or else is the first of tab, semicolon and comma.
    pub(crate) fn new<'a>(
        head: Head<'_>,
        rows: impl Iterator<Item = &'a str>,
        is_name: impl Fn(&str) -> bool,
    ) -> Self {
        let rows: Vec<_> = rows.take(SAMPLED_ROWS).collect();
        let having = |delimiter| rows.iter().filter(move |row| has_delimiter(row, delimiter));
        let mut present: Vec<char> =
            DELIMITERS.into_iter().filter(|&d| having(d).next().is_some()).collect();
        present.sort_by_cached_key(|&delimiter| {
            let cells =
                || having(delimiter).flat_map(|row| split_at(row, delimiter).unwrap_or_default());
            let known = cells().filter(|cell| is_name(&cell.text) || is_heading(&cell.text));
            let numbers = cells().filter(|cell| number(&cell.text).is_some());
            Reverse((known.count(), having(delimiter).count(), numbers.count()))
        });
        Self(head.declared.into_iter().chain(present).collect())
    }

    /// The likeliest of those that `row` has.
    pub(crate) fn of(&self, row: &str) -> Option<char> {
        self.0.iter().copied().find(|&delimiter| has_delimiter(row, delimiter))
    }

    /// Whether a row that only ends in delimiters is padded to a table's width.
    pub(crate) fn is_padding(&self, delimiter: char, rows: &[&str]) -> bool {
        rows.iter().any(|row| has_delimiter(row.trim_end().trim_end_matches(delimiter), delimiter))
    }
}
