use std::io::Read;

use super::cells::{self, Fault};
use super::decode::{Decoder, Encoding};
use crate::error::escaped;
use crate::{Error, ErrorKind, Position};

/// The most text that one record can take.
const MAX_HELD: usize = 256 << 20;
/// How far a quoted cell may run on over line ends.
const MAX_QUOTED: usize = 1 << 16;
const EXCERPT_CHARS: usize = 30;

/// Bytes from the start of the text. It wraps, since much less than 4 GiB is ever held.
pub(crate) type Offset = u32;

/// A window on a stream of text. It holds everything since the last `release`, so a place costs
/// one number until an error needs its line and column.
pub(crate) struct Source<R> {
    decoder: Decoder<R>,
    text: String,
    start: Offset,
    cursor: usize,
    anchor: usize,
    anchor_position: Position,
    has_failed: bool,
    has_noted_encoding: bool,
    pub(crate) notes: Vec<String>,
}

impl<R: Read> Source<R> {
    pub(crate) fn new(input: R, encoding: Option<Encoding>) -> Self {
        Self {
            decoder: Decoder::new(input, encoding),
            text: String::new(),
            start: 0,
            cursor: 0,
            anchor: 0,
            anchor_position: Position::START,
            has_failed: false,
            has_noted_encoding: false,
            notes: Vec::new(),
        }
    }

    /// Whether reading cannot go on.
    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }

    /// Gives up on the rest of the text.
    pub(crate) fn abandon(&mut self) {
        (self.has_failed, self.cursor) = (true, self.text.len());
    }

    /// Reads on, or returns false at the end.
    #[cold]
    pub(crate) fn more(&mut self) -> Result<bool, Error> {
        if self.has_failed {
            return Ok(false);
        }
        if self.anchor > self.text.len() / 2 {
            self.text.drain(..self.anchor);
            self.start = self.start.wrapping_add(self.anchor as Offset);
            (self.cursor, self.anchor) = (self.cursor - self.anchor, 0);
        }
        let filled = if self.text.len() - self.anchor > MAX_HELD {
            let cause = format!("a record is past the limit of {} MiB of text", MAX_HELD >> 20);
            Err(self.locate(self.at(), Error::new(ErrorKind::Limit, cause)))
        } else {
            let end = self.start.wrapping_add(self.text.len() as Offset);
            self.decoder.fill(&mut self.text).map_err(|error| match error.kind() {
                ErrorKind::Io => error,
                _ => self.locate(end, error),
            })
        };
        if self.decoder.assumed_windows_1252()
            && !std::mem::replace(&mut self.has_noted_encoding, true)
        {
            self.notes.push(
                "this is not UTF-8, and was read as Windows-1252; --encoding names another".into(),
            );
        }
        filled.inspect_err(|_| self.abandon())
    }

    #[inline]
    pub(crate) fn at(&self) -> Offset {
        self.start.wrapping_add(self.cursor as Offset)
    }

    /// The text after the cursor that has been read so far.
    #[inline]
    pub(crate) fn rest(&self) -> &str {
        &self.text[self.cursor..]
    }

    #[inline]
    pub(crate) fn advance(&mut self, bytes: usize) {
        self.cursor += bytes;
    }

    #[inline]
    pub(crate) fn peek(&mut self) -> Result<Option<u8>, Error> {
        if self.cursor == self.text.len() {
            self.more()?;
        }
        Ok(self.text.as_bytes().get(self.cursor).copied())
    }

    /// How far `find` gets from `from`, both counted from the cursor. It stops after `limit`.
    #[inline]
    pub(crate) fn scan(
        &mut self,
        mut from: usize,
        limit: usize,
        find: impl Fn(&str) -> Option<usize>,
    ) -> Result<usize, Error> {
        loop {
            let mut end = self.rest().len().min(limit.max(from));
            while !self.rest().is_char_boundary(end) {
                end += 1;
            }
            if let Some(found) = find(&self.rest()[from..end]) {
                return Ok(from + found);
            }
            from = end;
            if from >= limit || !self.more()? {
                return Ok(from);
            }
        }
    }

    fn line_end(&mut self, from: usize, limit: usize) -> Result<usize, Error> {
        self.scan(from, limit, |text| memchr::memchr(b'\n', text.as_bytes()))
    }

    /// The rest of the line, or about its first `limit` bytes.
    pub(crate) fn line(&mut self, limit: usize) -> Result<&str, Error> {
        let end = self.line_end(0, limit)?;
        Ok(&self.rest()[..end])
    }

    /// The length of the rest of the line, with any further lines that a quoted cell runs over.
    pub(crate) fn row_len(&mut self) -> Result<usize, Error> {
        let first = self.line_end(0, usize::MAX)?;
        if !cells::ends_in_quotes(&self.rest()[..first]) {
            return Ok(first);
        }
        let (mut end, mut is_open) = (first, true);
        while is_open && end < (first + MAX_QUOTED).min(self.rest().len()) {
            let next = self.line_end(end + 1, usize::MAX)?;
            is_open ^= self.rest()[end..next].matches('"').count() % 2 == 1;
            end = next;
        }
        Ok(if is_open { first } else { end })
    }

    /// Passes `len` bytes and the line end after them.
    pub(crate) fn finish_line(&mut self, len: usize) {
        self.cursor = (self.cursor + len + 1).min(self.text.len());
    }

    pub(crate) fn skip_line(&mut self) -> Result<(), Error> {
        self.line_end(0, usize::MAX).map(|len| self.finish_line(len))
    }

    /// The cursor stands in for a place that has been released.
    #[inline]
    fn index(&self, at: Offset) -> usize {
        let index = at.wrapping_sub(self.start) as usize;
        if index >= self.anchor && self.text.is_char_boundary(index) { index } else { self.cursor }
    }

    pub(crate) fn seek(&mut self, at: Offset) {
        if !self.has_failed {
            self.cursor = self.index(at);
        }
    }

    #[inline]
    pub(crate) fn position(&self, at: Offset) -> Position {
        self.anchor_position.after(&self.text[self.anchor..self.index(at)])
    }

    /// Lets go of the text before `at`, and returns its position.
    #[inline]
    pub(crate) fn release(&mut self, at: Offset) -> Position {
        (self.anchor_position, self.anchor) = (self.position(at), self.index(at));
        self.anchor_position
    }

    #[cold]
    pub(crate) fn locate(&self, at: Offset, error: Error) -> Error {
        let (before, after) = self.text.split_at(self.index(at));
        let in_line = |(_, c): &(usize, char)| *c != '\n';
        let from = before.char_indices().rev().take_while(in_line).take(EXCERPT_CHARS).last();
        let to = after.char_indices().take_while(in_line).take(EXCERPT_CHARS).last();
        let (dropped, before) = before.split_at(from.map_or(before.len(), |(index, _)| index));
        let (after, left) = after.split_at(to.map_or(0, |(index, c)| index + c.len_utf8()));
        let lead = if dropped.is_empty() || dropped.ends_with('\n') { "" } else { "…" };
        let trail = if left.is_empty() || left.starts_with('\n') { "" } else { "…" };
        error.placed(
            self.position(at),
            format!("{lead}{}{}{trail}", escaped(before), escaped(after)),
        )
    }

    /// Places a fault that was found in the text at the cursor.
    pub(crate) fn locate_fault(&self, fault: Fault) -> Error {
        self.locate(self.at().wrapping_add(fault.offset as Offset), fault.error)
    }
}
