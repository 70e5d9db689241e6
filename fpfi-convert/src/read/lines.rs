use std::io::Read;

use super::ReadOptions;
use super::brackets::Brackets;
use super::columns::Columns;
use super::draft::Draft;
use super::plain;
use super::rows::{Row, r_index_len};
use crate::input::Source;
use crate::input::text::{
    DELIMITERS, declared_delimiter, is_blank, is_comment, is_space, number, trimmed,
};
use crate::{Error, ErrorKind, Format};

/// How much of a line decides whether it is bracketed.
pub(super) const HEAD_BYTES: usize = 256;
const BRACKETS: [char; 3] = ['(', '[', '{'];

/// Reads drafts: each is a line, or one matching of a list.
pub(super) struct Lines<R> {
    pub(super) source: Source<R>,
    pub(super) options: ReadOptions,
    brackets: Brackets,
    pub(super) columns: Option<Columns>,
    pub(super) delimiter: Option<char>,
    has_started: bool,
    /// Only above them can a line declare the delimiter.
    pub(super) has_rows: bool,
    follows_edge: bool,
    pub(super) follows_header: bool,
    /// The labels are the very words of the header.
    rows_look_like_headers: bool,
    /// A blank line came before the last draft.
    pub(super) follows_blank: bool,
}

/// Where the bracket grammar takes over this line, if it does.
pub(super) fn bracket_offset(line: &str, options: &ReadOptions) -> Option<usize> {
    let unranked = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let after_rank = unranked.strip_prefix(DELIMITERS).filter(|_| unranked.len() < line.len());
    let text = after_rank.unwrap_or(line).trim_start_matches(is_space);
    let is_quoted_whole = text.strip_prefix(['"', '\'']).is_some_and(|inner| {
        let inner = inner.trim_end_matches(|c| is_space(c) || ",;".contains(c));
        let inner = inner.strip_suffix(['"', '\'']).unwrap_or(inner);
        inner.starts_with(BRACKETS)
            && !options.has_names()
            && inner.contains([' ', ','])
            && inner.chars().all(|c| c.is_ascii_digit() || "()[]{}, ".contains(c))
    });
    let is_call = text.split_once('(').is_some_and(|(name, rest)| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "._".contains(c))
            && rest.starts_with(|c: char| {
                c.is_ascii_digit() || "([{)\"' ".contains(c) || rest.starts_with("c(")
            })
    });
    let is_row = matches!(
        options.format,
        Some(Format::Csv | Format::Edges | Format::Matching | Format::Wiring)
    );
    let is_r = r_index_len(text).is_some() || text.starts_with("[,");
    let opens = (text.starts_with(BRACKETS) && !is_r)
        || text.starts_with("\\left")
        || is_call
        || is_quoted_whole;
    (trimmed(text) == "()" || (opens && !is_row)).then(|| line.len() - text.len())
}

impl<R: Read> Lines<R> {
    pub(super) fn new(input: R, options: ReadOptions) -> Self {
        Self {
            source: Source::new(input, options.encoding),
            has_started: false,
            options,
            brackets: Brackets::default(),
            columns: None,
            delimiter: None,
            has_rows: false,
            follows_edge: false,
            follows_header: false,
            rows_look_like_headers: false,
            follows_blank: false,
        }
    }

    /// Fills `draft`, or returns false at the end. After an error it goes on at the next line.
    #[inline]
    pub(super) fn next(&mut self, draft: &mut Draft) -> Result<bool, Error> {
        self.follows_blank = false;
        self.read(draft).inspect_err(|error| {
            if let Some(blamed) = self.brackets.give_up() {
                self.source.seek(blamed);
            }
            if error.kind() == ErrorKind::Limit || self.source.skip_line().is_err() {
                self.source.abandon();
            }
        })
    }

    #[inline]
    fn read(&mut self, draft: &mut Draft) -> Result<bool, Error> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.start()?;
        }
        loop {
            draft.clear();
            draft.at = self.source.at();
            if self.brackets.is_active() {
                if self.brackets.read(&mut self.source, &self.options, draft)? {
                    return Ok(true);
                }
            } else if self.source.peek()? == Some(b'(')
                && self.options.format.is_none_or(|f| f == Format::Cycles)
            {
                self.brackets.start_line(draft.at);
            } else if self.follows_edge
                && self.columns.is_none()
                && !self.options.has_names()
                && plain::edge(&mut self.source, draft)
            {
                draft.is_open = true;
                return Ok(true);
            } else if !self.skip_empty_lines()? {
                return Ok(false);
            } else {
                self.skip_rank()?;
                draft.at = self.source.at();
                if let Some(offset) = bracket_offset(self.source.line(HEAD_BYTES)?, &self.options) {
                    self.source.advance(offset);
                    self.brackets.start_line(self.source.at());
                } else if self.row(draft)? {
                    return Ok(true);
                }
            }
        }
    }

    fn start(&mut self) -> Result<(), Error> {
        if let Some(format) = self.options.format.filter(|format| format.is_binary()) {
            self.source.abandon();
            return Err(Error::new(
                ErrorKind::Unsupported,
                format!("{format} can only be written"),
            ));
        }
        if self.options.header == Some(false) { Ok(()) } else { self.skip_preamble() }
    }

    /// Passes blank lines and comments, and returns whether a line follows.
    pub(super) fn skip_empty_lines(&mut self) -> Result<bool, Error> {
        while self.source.peek()?.is_some() {
            let head = self.source.line(HEAD_BYTES)?;
            if let Some(declared) = declared_delimiter(head).filter(|_| !self.has_rows) {
                self.delimiter = Some(declared);
            } else if is_comment(head) || trimmed(head).starts_with("[,") {
            } else if is_blank(head) && is_blank(self.source.line(usize::MAX)?) {
                (self.follows_blank, self.follows_edge) = (true, false);
            } else {
                return Ok(true);
            }
            self.source.skip_line()?;
        }
        Ok(false)
    }

    /// Passes the rank and the tab of `--with-rank`, but not the first point of `1<TAB>4`.
    pub(super) fn skip_rank(&mut self) -> Result<(), Error> {
        let digits = self
            .source
            .scan(0, usize::MAX, |text| text.bytes().position(|b| !b.is_ascii_digit()))?;
        if digits == 0
            || self.delimiter == Some('\t')
            || !self.source.rest()[digits..].starts_with('\t')
        {
            return Ok(());
        }
        let end = self.source.scan(digits, digits + HEAD_BYTES, |text| text.find('\n'))?;
        let rest = trimmed(&self.source.rest()[digits..end]);
        let is_edge = (number(rest).is_some() || self.options.has_label(rest))
            && !matches!(
                self.options.format,
                Some(Format::Wiring | Format::Matching | Format::Word)
            );
        let is_name = self.options.labels.is_none()
            && self.options.format.is_none()
            && rest.chars().all(char::is_alphabetic)
            && rest.contains(char::is_lowercase);
        if !(rest.contains('\t') || rest.is_empty() || is_edge || is_name) {
            self.source.advance(digits + 1);
        }
        Ok(())
    }

    fn row(&mut self, draft: &mut Draft) -> Result<bool, Error> {
        let len = self.source.row_len()?;
        let locate = |fault| self.source.locate_fault(fault);
        let row = Row::split(&self.source.rest()[..len], self.delimiter, &self.options)
            .map_err(locate)?;
        // Files that were appended to repeat their header, or change it.
        let looks_like_header = self.options.header != Some(false)
            && (self.columns.is_some() || self.options.labels.is_some())
            && (self.columns.as_ref().is_some_and(|columns| columns.is_repeated_by(&row))
                || Columns::names_pairs(&row) && Columns::new(&row).is_exact());
        self.rows_look_like_headers |= std::mem::take(&mut self.follows_header)
            && looks_like_header
            && self.options.labels.is_none();
        let is_header = looks_like_header
            && !self.rows_look_like_headers
            && !row.texts().all(|text| self.options.has_cell(text));
        if is_header {
            (self.columns, self.delimiter) = (Some(Columns::new(&row)), row.delimiter);
        } else {
            // Other notations may follow a table in one file of rules.
            let columns = self
                .columns
                .as_ref()
                .filter(|_| row.delimiter.is_some() == self.delimiter.is_some());
            self.follows_edge =
                row.read(columns, &self.options, self.follows_edge, draft).map_err(locate)?;
        }
        self.source.finish_line(len);
        self.has_rows = true;
        Ok(!draft.atoms.is_empty())
    }
}
