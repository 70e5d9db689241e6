//! Finds the titles and the header above the first matching.

use std::io::Read;

use super::ReadOptions;
use super::columns::Columns;
use super::lines::{HEAD_BYTES, Lines, bracket_offset};
use super::rows::Row;
use crate::Error;
use crate::error::quoted;
use crate::input::Offset;
use crate::input::text::{number, trimmed};

const MAX_LINES: usize = 12;
/// Lines of unknown text that may be skipped just because points follow them.
const MAX_UNKNOWN: usize = 3;

enum Kind {
    /// Brackets, numbers or known labels.
    Points,
    Header(Columns),
    /// Nothing in it is known to be a point.
    Text(Columns),
    /// It could be a matching of unknown labels, or a flawed one.
    Doubtful(Columns),
}

struct Seen {
    at: Offset,
    text: String,
    delimiter: Option<char>,
    kind: Kind,
}

fn classify(row: &Row<'_>, options: &ReadOptions, is_first_header: bool) -> Kind {
    let is_point =
        |text: &str| options.has_cell(text) || (!options.has_names() && number(text).is_some());
    let is_whole_set = row.delimiter.is_some()
        && options.labels.as_ref().is_some_and(|labels| labels.points() <= row.cells.len());
    let all_labels = row.texts().all(|text| options.has_cell(text));
    let columns = Columns::new(row);
    let points = row.texts().filter(|text| is_point(text)).take(2).count();
    if is_first_header
        && Columns::is_evident(row)
        && !row.is_dashed(options)
        && (!all_labels || (is_whole_set && columns.is_exact()))
    {
        Kind::Header(columns)
    } else if points == row.cells.len() || points > 1 {
        Kind::Points
    } else if row.texts().take(2).any(is_point)
        || row.is_dashed(options)
        || spells_pairs(row, options)
    {
        Kind::Doubtful(columns)
    } else if options.is_lenient && row.cells.len() == 2 {
        // Two people who have left: the rules warn of them by name.
        Kind::Doubtful(columns)
    } else {
        Kind::Text(columns)
    }
}

/// A wiring, as opposed to a word.
fn spells_pairs(row: &Row<'_>, options: &ReadOptions) -> bool {
    let is_one_case = |text: &str| !text.contains(char::is_lowercase) || options.labels.is_some();
    row.is_wiring(options, false) && row.texts().all(is_one_case)
}

impl<R: Read> Lines<R> {
    /// Leaves the cursor on the first line of data, and notes what was skipped.
    pub(super) fn skip_preamble(&mut self) -> Result<(), Error> {
        let mut seen: Vec<Seen> = Vec::new();
        let result = self.look_ahead(&mut seen);
        let is_text = |line: &Seen| matches!(line.kind, Kind::Text(_));
        let mut skipped = seen
            .iter()
            .rposition(|line| matches!(line.kind, Kind::Header(_)))
            .map_or(0, |at| at + 1);
        let unknown = seen[skipped..].iter().take_while(|line| is_text(line)).count();
        let before_points =
            seen.get(skipped + unknown).is_some_and(|line| matches!(line.kind, Kind::Points));
        if before_points && unknown <= MAX_UNKNOWN {
            skipped += unknown;
        }
        if self.options.header == Some(true) {
            skipped = skipped.max(1).min(seen.len());
        }
        if let Some(first) = seen.get(skipped) {
            self.source.seek(first.at);
            if let (0, Kind::Text(_), Some(_), 2..) =
                (skipped, &first.kind, first.delimiter, seen.len())
            {
                self.note(first, "was read as data; if it is a header, use --input-header yes");
            }
        }
        seen.into_iter().take(skipped).for_each(|line| self.adopt(line));
        result
    }

    fn look_ahead(&mut self, seen: &mut Vec<Seen>) -> Result<(), Error> {
        while seen.len() < MAX_LINES && self.skip_empty_lines()? {
            let at = self.source.at();
            self.skip_rank()?;
            let head = self.source.line(HEAD_BYTES)?;
            let mut line =
                Seen { at, text: quoted(trimmed(head)), delimiter: None, kind: Kind::Points };
            let is_forced = seen.is_empty() && self.options.header == Some(true);
            if !is_forced && bracket_offset(head, &self.options).is_some() {
                seen.push(line);
                break;
            }
            let len = self.source.row_len()?;
            let has_pairs =
                |line: &Seen| matches!(&line.kind, Kind::Header(columns) if columns.has_pairs());
            if let Ok(row) = Row::split(&self.source.rest()[..len], self.delimiter, &self.options) {
                line.kind = classify(&row, &self.options, !seen.iter().any(has_pairs));
                line.delimiter = row.delimiter;
                if is_forced && matches!(line.kind, Kind::Points) {
                    line.kind = Kind::Header(Columns::new(&row));
                }
            }
            let is_data = matches!(line.kind, Kind::Points);
            seen.push(line);
            self.source.finish_line(len);
            self.has_rows = true;
            if is_data {
                break;
            }
        }
        Ok(())
    }

    fn adopt(&mut self, line: Seen) {
        let is_exact = matches!(&line.kind, Kind::Header(columns) if columns.is_exact());
        if !is_exact && self.options.header.is_none() {
            self.note(
                &line,
                "was skipped as a title or header; if it is data, use --input-header no",
            );
        }
        if let Kind::Header(columns) | Kind::Text(columns) | Kind::Doubtful(columns) = line.kind
            && (columns.has_pairs() || !self.columns.as_ref().is_some_and(Columns::has_pairs))
        {
            (self.columns, self.delimiter) = (Some(columns), line.delimiter.or(self.delimiter));
            self.follows_header = true;
        }
    }

    fn note(&mut self, line: &Seen, what: &str) {
        let number = self.source.position(line.at).line();
        self.source.notes.push(format!("line {number}, {}, {what}", line.text));
    }
}
