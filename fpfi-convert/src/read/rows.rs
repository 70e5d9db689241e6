//! Notations without brackets: one row of cells a line.

use super::ReadOptions;
use super::columns::Columns;
use super::draft::{Draft, Shape};
use super::sink::Sink;
use super::tokens::cut_short;
use crate::input::cells::{self, Cell, Fault};
use crate::input::text::{is_ellipsis, is_space, normalized, number, plain_number, whole_number};
use crate::{Error, Format};

pub(super) const DASHES: [char; 3] = ['-', '–', '—'];

pub(super) struct Row<'a> {
    pub(super) cells: Vec<Cell<'a>>,
    pub(super) delimiter: Option<char>,
    /// The number of cells, with the empty ones at the end.
    pub(super) full_width: usize,
    /// It began with R's `[1]`, so it is a line of one long vector.
    is_vector: bool,
}

/// The length of R's `[7]` or `[7,]` at the start of a line of values.
pub(super) fn r_index_len(line: &str) -> Option<usize> {
    let (index, rest) = line.trim_start_matches(is_space).strip_prefix('[')?.split_once("] ")?;
    plain_number(index.strip_suffix(',').unwrap_or(index))?;
    rest.trim_start()
        .starts_with(|c: char| c.is_alphanumeric() || c == '"')
        .then(|| line.len() - rest.len())
}

impl<'a> Row<'a> {
    pub(super) fn split(
        line: &'a str,
        known_delimiter: Option<char>,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let skipped = r_index_len(line).unwrap_or(0);
        let (index, line) = line.split_at(skipped);
        let is_delimited = options.format == Some(Format::Csv)
            || known_delimiter.is_some_and(|delimiter| line.contains(delimiter));
        let (mut cells, delimiter) =
            match (!is_delimited).then(|| cells::split_words(line)).flatten() {
                Some(words) => (around_a_dash(line, words), None),
                None => {
                    let delimiter = cells::delimiter(line, known_delimiter).unwrap_or(',');
                    let cells = cells::split_at(line, delimiter);
                    (
                        cells.map_err(|fault| Fault { offset: fault.offset + skipped, ..fault })?,
                        Some(delimiter),
                    )
                }
            };
        let full_width = cells.len();
        while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
        cells.iter_mut().for_each(|cell| cell.offset += skipped as u32);
        Ok(Self { cells, delimiter, full_width, is_vector: skipped > 0 && !index.contains(',') })
    }

    pub(super) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &*cell.text)
    }

    pub(super) fn is_dashed(&self, options: &ReadOptions) -> bool {
        let is_pair = |cell: &Cell<'_>| {
            dash(cell, options).is_some_and(|(a, b)| {
                let is_point = |text| whole_number(text).is_some() || options.has_label(text);
                self.delimiter.is_none() || (is_point(a) && is_point(b))
            })
        };
        if !self.cells.iter().any(|cell| cell.is_linked || cell.text.contains(DASHES)) {
            return false;
        }
        let links = self.cells.iter().filter(|cell| cell.is_linked).count();
        let pairs = self.cells.iter().filter(|cell| is_pair(cell)).count();
        let numeric =
            self.texts().all(|text| text.split(DASHES).all(|part| plain_number(part).is_some()));
        links > 0
            || (pairs > 0 && (pairs == self.cells.len() || numeric || options.allows_unpaired()))
            || pairs > 1
    }

    /// `DCBA` or `AD BC`.
    pub(super) fn is_wiring(&self, options: &ReadOptions, follows_edge: bool) -> bool {
        let is_whole_label =
            |text: &str| options.has_label(text) && !text.starts_with('0') || text == "0";
        if self.delimiter.is_some()
            || self.cells.iter().any(|c| c.is_quoted || is_whole_label(&c.text))
        {
            return false;
        }
        let chars = |text| normalized(text).chars().collect::<Vec<char>>();
        let is_label = |c: &char| options.has_label(c.encode_utf8(&mut [0; 4]));
        let has_letters = options
            .labels
            .as_ref()
            .is_some_and(|labels| labels.iter().all(|label| label.chars().count() == 1));
        match (&self.cells[..], &options.labels) {
            ([word], None) => {
                chars(&word.text).len() > 1
                    && (number(&word.text).is_none()
                        || word.text.bytes().all(|b| b.is_ascii_digit()))
                    && !(follows_edge && options.allows_unpaired())
            }
            ([word], Some(labels)) => {
                has_letters && (!options.is_lenient || chars(&word.text).len() == labels.points())
            }
            (_, None) => self
                .texts()
                .all(|text| text.len() == 2 && text.bytes().all(|b| b.is_ascii_uppercase())),
            (_, Some(_)) => {
                options.has_names()
                    && self
                        .texts()
                        .map(chars)
                        .all(|pair| pair.len() == 2 && pair.iter().any(is_label))
                    && has_letters
            }
        }
    }

    /// Whether the cells after the first two describe an edge, and are not points.
    fn has_attributes(&self, options: &ReadOptions, follows_edge: bool) -> bool {
        let Some(third) = self.cells.get(2).map(|cell| &*cell.text) else { return true };
        let mut numbers: Vec<_> = self.texts().take(4).map(whole_number).collect();
        numbers.sort_unstable();
        match numbers[..] {
            _ if options.has_names() => !options.has_label(third),
            [Some(low @ ..=1), Some(middle), Some(high)]
                if (middle, high) == (low + 1, low + 2) =>
            {
                follows_edge
            }
            [Some(_), Some(_), Some(_)] => options.pairs.is_none(),
            _ if self.texts().take(2).all(|text| whole_number(text).is_some()) => {
                self.texts().skip(2).all(|text| whole_number(text).is_none())
            }
            _ => options.is_lenient || number(third).is_some() || third.starts_with('{'),
        }
    }

    /// The format, from the look of the row alone and never from whether a reading is valid.
    fn format(&self, options: &ReadOptions, follows_edge: bool) -> Format {
        match () {
            () if self.is_vector => Format::Involution,
            () if self.is_dashed(options) => Format::Matching,
            () if self.is_wiring(options, follows_edge) => Format::Wiring,
            () if self.has_attributes(options, follows_edge) => Format::Edges,
            () => Format::Involution,
        }
    }

    /// Adds the points to `draft`. Returns whether the row was an edge.
    pub(super) fn read(
        mut self,
        columns: Option<&Columns>,
        options: &ReadOptions,
        follows_edge: bool,
        draft: &mut Draft,
    ) -> Result<bool, Fault> {
        if let Some(cell) =
            self.cells.iter().find(|cell| !cell.is_quoted && is_ellipsis(&cell.text))
        {
            return Err(Fault { offset: cell.offset as usize, error: cut_short() });
        }
        let mut sink = Sink::new(draft, options, self.delimiter.is_some());
        if let Some(picks) = columns.map(|columns| columns.apply(&mut self)).transpose()?.flatten()
        {
            picks.iter().try_for_each(|&(a, b)| {
                sink.pair(&self.cells[a as usize], b.map(|b| &self.cells[b as usize]))
            })?;
            sink.draft.is_open = picks.len() == 1;
            return Ok(picks.len() == 1);
        }
        self.drop_leading_numbers(options);
        let format = options.format.unwrap_or_else(|| self.format(options, follows_edge));
        let cells = &self.cells[..];
        match format {
            Format::Edges => {
                cells.chunks(2).take(1).try_for_each(|pair| sink.pair(&pair[0], pair.get(1)))?
            }
            Format::Csv => cells.chunks(2).try_for_each(|pair| sink.pair(&pair[0], pair.get(1)))?,
            Format::Matching => {
                cells.chunk_by(|_, next| next.is_linked).try_for_each(|pair| sink.dashed(pair))?
            }
            Format::Wiring => {
                cells.iter().try_for_each(|cell| sink.letters(cell, cells.len() > 1))?
            }
            Format::Involution | Format::Flat | Format::TArray | Format::Word => {
                (sink.draft.shape, sink.draft.is_bare) = (Shape::Sequence, true);
                cells.iter().try_for_each(|cell| sink.point(cell, &cell.text, 0))?;
            }
            _ => {
                let error =
                    Error::syntax(format!("expected {format}, such as {}", format.summary()));
                return Err(Fault {
                    offset: 0,
                    error: error.with_hint("without --from, the format is detected"),
                });
            }
        }
        let is_edge = format == Format::Edges || (format == Format::Csv && cells.len() == 2);
        let is_whole = matches!(format, Format::Word | Format::Csv)
            || (format == Format::Wiring && cells.len() == 1);
        draft.is_open = is_edge || !(is_whole || options.allows_unpaired());
        Ok(is_edge)
    }

    /// Drops dates and row numbers before a pair of names.
    fn drop_leading_numbers(&mut self, options: &ReadOptions) {
        let is_number = |cell: &&Cell<'_>| {
            cell.text.starts_with(|c: char| c.is_ascii_digit()) && !options.has_label(&cell.text)
        };
        if options.has_names() && self.delimiter.is_some() {
            let leading = self.cells.iter().take_while(is_number).count();
            self.cells.drain(..leading.min(self.cells.len().saturating_sub(2)));
        }
    }
}

/// Reads `Ann Lee - Bob Ray` as two cells, and `1 - 4 2 - 3` as two pairs.
fn around_a_dash<'a>(line: &'a str, mut words: Vec<Cell<'a>>) -> Vec<Cell<'a>> {
    let is_dash = |word: &Cell<'_>| !word.is_quoted && word.text.strip_prefix(DASHES) == Some("");
    if words.len().is_multiple_of(3) && words.chunks(3).all(|triple| is_dash(&triple[1])) {
        words.retain(|word| !is_dash(word));
        words.iter_mut().skip(1).step_by(2).for_each(|word| word.is_linked = true);
    } else if let [_, middle @ .., _] = &words[..]
        && let [dash] = middle.iter().filter(|word| is_dash(word)).collect::<Vec<_>>()[..]
        && !words.iter().any(|word| word.is_quoted)
    {
        let (start, end) = (dash.offset as usize, dash.offset as usize + dash.text.len());
        let cell = |text: &'a str, offset, is_linked| Cell {
            text: text.into(),
            offset,
            is_quoted: true,
            is_linked,
        };
        return vec![cell(&line[..start], 0, false), cell(&line[end..], end as u32, true)];
    }
    words
}

/// The two points of `a-b`, unless it is one label or number.
pub(super) fn dash<'a>(cell: &'a Cell<'_>, options: &ReadOptions) -> Option<(&'a str, &'a str)> {
    let text = &*cell.text;
    if cell.is_quoted || !text.contains(DASHES) || number(text).is_some() || options.has_label(text)
    {
        return None;
    }
    let mut cuts =
        text.match_indices(DASHES).map(|(at, dash)| (&text[..at], &text[at + dash.len()..]));
    let first =
        cuts.clone().next().filter(|(a, b)| !a.is_empty() && !b.is_empty() && !b.contains(DASHES));
    first.or_else(|| {
        cuts.by_ref().take(16).find(|(a, b)| options.has_label(a) && options.has_label(b))
    })
}
