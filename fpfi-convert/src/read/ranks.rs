use std::fmt;
use std::io::Read;

use super::ReadOptions;
use crate::error::quoted;
use crate::input::table::{Row, Table};
use crate::input::text::{folded, number};
use crate::{Error, Position};

const MAX_TITLES: usize = 10;
/// A double holds every whole number of this many digits.
const EXACT_DIGITS: usize = 15;

/// Reads the text of ranks: one a line, or the column `rank` of a table. It does not parse them.
///
/// Lines of words above the first number are titles or a header, and notes say so.
///
/// ```
/// use fpfi_convert::{RankReader, ReadOptions};
///
/// let mut reader = RankReader::new("note;rank\nfirst;0\n".as_bytes(), &ReadOptions::new());
/// assert_eq!(reader.next_rank()?.unwrap().0, "0");
/// # Ok::<(), fpfi_convert::Error>(())
/// ```
pub struct RankReader<R> {
    table: Table<R>,
    header: Option<bool>,
    has_started: bool,
    column: Option<usize>,
    text: String,
}

fn is_rank_heading(cell: &str) -> bool {
    matches!(&*folded(cell), "rank" | "ranks")
}

fn has_number(row: &Row) -> bool {
    row.texts().any(|text| number(text).is_some() || text.starts_with("0x"))
        || row.text(0).starts_with(|c: char| c.is_ascii_digit()) && !row.text(0).contains(' ')
}

impl<R: Read> RankReader<R> {
    /// A reader of `input`. Of `options`, the encoding and the header apply.
    pub fn new(input: R, options: &ReadOptions) -> Self {
        let table = Table::new(input, options.encoding);
        Self {
            table,
            header: options.header,
            has_started: false,
            column: None,
            text: String::new(),
        }
    }

    /// Lends the next rank as it was typed, with its place, or gives `None` at the end.
    ///
    /// # Errors
    /// If it is unclear which cell of a row is the rank, or the input fails.
    pub fn next_rank(&mut self) -> Result<Option<(&str, Position)>, Error> {
        if !std::mem::replace(&mut self.has_started, true) {
            self.skip_header()?;
        }
        self.text.clear();
        if self.column.unwrap_or(0) == 0
            && let Some(position) = self.table.digits(&mut self.text)
        {
            return Ok(Some((&self.text, position)));
        }
        let Some(mut row) = self.table.next_row()? else { return Ok(None) };
        let has_rank_prefix =
            row.delimiter == Some('\t') && row.width() == 2 && number(row.text(1)).is_none();
        let index = self.column.or((row.width() == 1 || has_rank_prefix).then_some(0));
        let Some((at, text)) = index.and_then(|index| row.cells.get_mut(index)) else {
            let error = Error::syntax("it is unclear which cell of this row is the rank")
                .with_hint(
                    "write one rank a line, without separators, or head its column \"rank\"",
                );
            return Err(self.table.locate(row.at, error));
        };
        // Three zeros could be a thousand.
        let whole = text.strip_suffix(".0").or(text.strip_suffix(".00"));
        self.text = whole.filter(|digits| digits.len() <= EXACT_DIGITS).unwrap_or(text).to_owned();
        Ok(Some((&self.text, self.table.position(*at))))
    }

    /// What has been assumed about the input since the last call, such as a skipped header.
    pub fn take_notes(&mut self) -> Vec<String> {
        self.table.take_notes()
    }

    fn skip_header(&mut self) -> Result<(), Error> {
        let mut rows: Vec<Row> = Vec::new();
        let is_heading = |index: usize, row: &Row| match self.header {
            Some(is_header) if index == 0 || !is_header => is_header,
            _ => {
                !has_number(row)
                    || row.texts().any(is_rank_heading)
                    || (row.text(0).is_empty() && row.text(1) == "0")
            }
        };
        while rows.len() <= MAX_TITLES
            && rows.last().is_none_or(|last| is_heading(rows.len() - 1, last))
        {
            let Some(row) = self.table.next_row()? else { break };
            rows.push(row);
        }
        let named = rows
            .iter()
            .find_map(|row| row.texts().position(is_rank_heading))
            .filter(|_| self.header != Some(false));
        let mut skipped =
            rows.iter().enumerate().take_while(|(index, row)| is_heading(*index, row)).count();
        if skipped == rows.len() && named.is_none() {
            // Words with no number after them are bad ranks.
            skipped = usize::from(self.header == Some(true)).min(rows.len());
        }
        for row in rows[..skipped].iter().filter(|_| self.header.is_none()) {
            let text = quoted(&row.texts().collect::<Vec<_>>().join(" "));
            self.table.note(format!("line {}, {text}, was skipped as a title or header", row.line));
        }
        let only =
            rows[..skipped].last().filter(|header| header.filled() == 1 && header.width() > 1);
        self.column = named.or(only.map(|header| header.width() - 1));
        if let Some(first) = rows.get(skipped) {
            self.table.resume_at(first);
        }
        Ok(())
    }
}

impl<R> fmt::Debug for RankReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RankReader").field("column", &self.column).finish_non_exhaustive()
    }
}
