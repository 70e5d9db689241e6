//! Rows: lines with any further lines that a quoted cell runs over, less blanks and comments.

use super::cells::ends_in_quotes;
use super::text::{is_blank, is_comment};

/// How far a quoted cell may run on over line ends.
pub(super) const MAX_QUOTED: usize = 1 << 16;

/// The text ahead of a reader, in whole lines, from which a table's form is detected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Head<'a> {
    pub(crate) text: &'a str,
    /// Whether nothing follows it.
    pub(crate) is_whole: bool,
    /// By an earlier `sep=;` line.
    pub(crate) declared: Option<char>,
}

impl<'a> Head<'a> {
    /// Each row with its offset.
    pub(crate) fn rows(self) -> impl Iterator<Item = (usize, &'a str)> + Clone {
        let mut at = 0;
        let all = std::iter::from_fn(move || {
            let (start, rest) = (at, self.text.get(at..).filter(|rest| !rest.is_empty())?);
            let len = row_len(rest);
            at += len + 1;
            Some((start, &rest[..len]))
        });
        all.filter(|(_, row)| !(is_blank(row) || is_comment(row)))
    }
}

/// The length of the row that starts `text`. A quote that is never closed ends with its line.
pub(super) fn row_len(text: &str) -> usize {
    let line_end = |from: usize| {
        memchr::memchr(b'\n', &text.as_bytes()[from..]).map_or(text.len(), |len| from + len)
    };
    let first = line_end(0);
    let (mut end, mut is_open) = (first, ends_in_quotes(&text[..first]));
    while is_open && end < (first + MAX_QUOTED).min(text.len()) {
        let next = line_end(end + 1);
        is_open ^= text[end..next].matches('"').count() % 2 == 1;
        end = next;
    }
    if is_open { first } else { end }
}

/// A row of a file, with its offset.
pub(crate) type Line<'a> = (usize, &'a str);
