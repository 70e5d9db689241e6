//! Runs of records that one program wrote. Those that are spelled like the last go straight into rows of
//! bytes. Any other is left to the general reader, so errors and their places do not depend on runs.

use fpfi_core::{Block, Layout};

use super::pattern::{Pattern, SLACK};
use super::tokens::Tokens;
use crate::input::Source;
use crate::{Labels, Position};

/// A run stays in the first-level cache on its way to the caller.
const RUN_BYTES: usize = 8 << 10;
const FIRST_RUN: usize = 16;

/// Consecutive matchings with the same labels and number of pairs, as a [`Reader`](crate::Reader) lends them.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    block: Block<'a>,
    labels: &'a Labels,
    position: Position,
    stride: Stride,
    /// The digits of the rank before each matching, if there are ranks.
    rank_lens: &'a [u8],
}

impl<'a> Run<'a> {
    /// The matchings.
    pub fn block(self) -> Block<'a> {
        self.block
    }

    /// Their labels or numbering.
    pub fn labels(self) -> &'a Labels {
        self.labels
    }

    /// Where the matching in `row` of the block starts.
    pub fn position(self, row: usize) -> Position {
        self.stride
            .after(self.position, row)
            .moved(0, self.rank_lens.get(row).map_or(0, |&len| len.into()))
    }
}

/// From a place in one record to the same in the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    lines: u64,
    columns: u64,
}

impl Stride {
    /// For records like `text`, which is ASCII. `None` if their columns would depend on their numbers.
    pub(crate) fn of(text: &str) -> Option<Self> {
        let has_digits = |text: &str| text.bytes().any(|byte| byte.is_ascii_digit());
        let Some((lines, last)) = text.rsplit_once('\n') else {
            return Some(Self { lines: 0, columns: text.len() as u64 });
        };
        (!has_digits(lines) || !has_digits(last))
            .then(|| Self { lines: text.matches('\n').count() as u64, columns: 0 })
    }

    pub(crate) fn after(self, position: Position, records: usize) -> Position {
        position.moved(self.lines * records as u64, self.columns * records as u64)
    }
}

/// What the last record showed about the next.
pub(crate) struct Model {
    pub(crate) pattern: Pattern,
    pub(crate) stride: Stride,
    /// Each record starts with a number that means nothing. The rest of the model leaves that out.
    pub(crate) has_ranks: bool,
    /// The text before the place that is reported.
    pub(crate) lead: String,
}

/// Image arrays of the records at the cursor.
#[derive(Default)]
pub(crate) struct Rows {
    tokens: Tokens,
    bytes: Vec<u8>,
    rank_lens: Vec<u8>,
    unranked: Vec<u8>,
    respelled: Vec<u8>,
    /// Those that have not been given.
    waiting: std::ops::Range<usize>,
    /// A run is at most a few times the last, so that short ones do not pay for long ones.
    last_run: usize,
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        self.waiting.len()
    }

    pub(crate) fn clear(&mut self) {
        self.waiting = 0..0;
    }

    /// The last record that fits is left, since what follows it might go on with it.
    pub(crate) fn fill(&mut self, text: &[u8], model: &Model) {
        let (pattern, mut text) = (&model.pattern, text);
        let most = (RUN_BYTES / pattern.points).min(4 * self.last_run + FIRST_RUN) + 1;
        self.rank_lens.clear();
        if model.has_ranks {
            self.unranked.clear();
            while self.rank_lens.len() < most
                && let Some(len @ 1..) =
                    text.iter().take(256).position(|byte| !byte.is_ascii_digit())
                && let Some((record, rest)) = text.split_at_checked(len + pattern.len)
            {
                self.rank_lens.push(len as u8);
                self.unranked.extend_from_slice(&record[len..]);
                text = rest;
            }
            text = &self.unranked;
        }
        let most = most.min(text.len() / pattern.len);
        self.bytes.resize(self.bytes.len().max(most * pattern.points + SLACK + Block::PADDING), 0);
        self.tokens.set(&text[..most * pattern.len], pattern.points, pattern.first);
        self.last_run = pattern.read(&self.tokens, most, &mut self.bytes).saturating_sub(1);
        self.waiting = 0..self.last_run;
    }

    /// Gives the next `rows`, or as many as wait, and passes their text.
    pub(crate) fn take<'a>(
        &'a mut self,
        rows: usize,
        (model, labels): (&Model, &'a Labels),
        layout: Layout,
        source: &mut Source<'_>,
    ) -> Run<'a> {
        let (Model { pattern: Pattern { len, points, pairs, .. }, stride, lead, .. }, rows) =
            (model, rows.min(self.len()));
        let (points, pairs, stride) = (*points, *pairs, *stride);
        let rank_lens =
            self.rank_lens.get(self.waiting.start..self.waiting.start + rows).unwrap_or_default();
        let rank_bytes: usize = rank_lens.iter().map(|&len| usize::from(len)).sum();
        let position =
            source.pass(rows * len + rank_bytes, |start| stride.after(start, rows)).after(lead);
        let mut bytes = &self.bytes[self.waiting.start * points..];
        self.waiting.start += rows;
        if layout != Layout::Images {
            let len = layout.row_len(points, pairs);
            self.respelled.resize(self.respelled.len().max(rows * len + Block::PADDING), 0);
            for (images, row) in bytes.chunks(points).zip(self.respelled.chunks_mut(len)).take(rows)
            {
                layout.respell(images, row);
            }
            bytes = &self.respelled;
        }
        Run {
            block: Block::trusted(bytes, rows, points, pairs, layout),
            labels,
            position,
            stride,
            rank_lens,
        }
    }
}

/// Learning takes time, so it is tried ever more rarely where it comes to nothing.
#[derive(Default)]
pub(crate) struct Patience {
    failures: u32,
    pub(crate) wait: u32,
}

impl Patience {
    pub(crate) fn is_due(&mut self) -> bool {
        let is_due = self.wait == 0;
        self.wait = self.wait.saturating_sub(1);
        is_due
    }

    pub(crate) fn learn(&mut self, has_succeeded: bool) {
        self.failures = if has_succeeded { 0 } else { (self.failures + 1).min(12) };
        self.wait = (1 << self.failures) / 16;
    }
}
