use std::io::Read;

use super::cells::{delimiter, split_at};
use super::text::{declared_delimiter, is_blank, is_comment, trimmed};
use super::{Encoding, Offset, Source};
use crate::error::quoted;
use crate::{Error, Position};

/// A delimiter that no text holds, for taking a line as one cell.
const NO_DELIMITER: char = '\0';

/// The rows of a file of labels or ranks, without blank rows and comments.
pub(crate) struct Table<R> {
    source: Source<R>,
    delimiter: Option<char>,
    is_streaming: bool,
}

pub(crate) struct Row {
    pub(crate) at: Offset,
    pub(crate) line: u64,
    pub(crate) cells: Vec<(Offset, String)>,
    pub(crate) delimiter: Option<char>,
}

impl Row {
    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells[..self.width()].iter().map(|cell| cell.1.as_str())
    }

    pub(crate) fn text(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| &cell.1)
    }

    /// The cells up to the last that is not empty.
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.1.is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn filled(&self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }
}

impl<R: Read> Table<R> {
    pub(crate) fn new(input: R, encoding: Option<Encoding>) -> Self {
        Self { source: Source::new(input, encoding), delimiter: None, is_streaming: false }
    }

    /// Looks at up to `rows` more rows, to which `start_at` can come back.
    pub(crate) fn top(&mut self, rows: usize) -> Result<Vec<Row>, Error> {
        std::iter::from_fn(|| self.next_row().transpose()).take(rows).collect()
    }

    /// Streams from `row` on, with its delimiter. With `is_list`, a row that has none means that
    /// later rows are whole lines, commas and all.
    pub(crate) fn start_at(&mut self, row: &Row, is_list: bool) {
        self.delimiter = row.delimiter.or(is_list.then_some(NO_DELIMITER)).or(self.delimiter);
        self.resume_at(row);
    }

    /// Streams from `row` on.
    pub(crate) fn resume_at(&mut self, row: &Row) {
        self.source.seek(row.at);
        self.is_streaming = true;
    }

    pub(crate) fn next_row(&mut self) -> Result<Option<Row>, Error> {
        while self.source.peek()?.is_some() {
            let at = self.source.at();
            let position =
                if self.is_streaming { self.source.release(at) } else { self.source.position(at) };
            let len = self.source.row_len()?;
            let text = &self.source.rest()[..len];
            let mut row = None;
            if let Some(declared) = declared_delimiter(text) {
                self.delimiter = Some(declared);
            } else if is_comment(text) {
                let note = format!(
                    "line {}, {}, was skipped as a comment",
                    position.line(),
                    quoted(trimmed(text))
                );
                if !self.source.notes.contains(&note) && self.source.notes.len() < 20 {
                    self.source.notes.push(note);
                }
            } else if !is_blank(text) {
                let delimiter = self.delimiter.or_else(|| delimiter(text, None));
                let cells = split_at(text, delimiter.unwrap_or(NO_DELIMITER));
                let cells = cells.map_err(|fault| self.source.locate_fault(fault))?;
                let cells =
                    cells.into_iter().map(|c| (at.wrapping_add(c.offset), c.text.into())).collect();
                row = Some(Row { at, line: position.line(), cells, delimiter });
            }
            self.source.finish_line(len);
            if row.as_ref().is_some_and(|row| row.width() > 0) {
                return Ok(row);
            }
        }
        Ok(None)
    }

    /// Takes the next line if it is only digits and has been read, which is the common case.
    #[inline]
    pub(crate) fn digits(&mut self, digits: &mut String) -> Option<Position> {
        let rest = self.source.rest();
        let len = rest.bytes().position(|byte| !byte.is_ascii_digit())?;
        (len > 0 && rest.as_bytes()[len] == b'\n').then(|| digits.push_str(&rest[..len]))?;
        let position = self.source.release(self.source.at());
        self.source.finish_line(len);
        Some(position)
    }

    pub(crate) fn position(&self, at: Offset) -> Position {
        self.source.position(at)
    }

    pub(crate) fn locate(&self, at: Offset, error: Error) -> Error {
        self.source.locate(at, error)
    }

    pub(crate) fn note(&mut self, note: String) {
        self.source.notes.push(note);
    }

    pub(crate) fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.source.notes)
    }
}
