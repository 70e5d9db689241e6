//! Runs of lines that one program wrote. A line that is a matching like the last, spelled exactly as
//! fpfi prints it, goes straight into a row of bytes. Any other is left to the general reader.

use fpfi_core::{Block, Blocks, Layout};

use crate::format::Content;
use crate::{Format, Labels, Position};

const FORMATS: [Format; 6] = [
    Format::Cycles,
    Format::Involution,
    Format::Sage,
    Format::Json,
    Format::Partition,
    Format::Gap,
];
/// A run stays in the first-level cache on its way to the caller.
const RUN_BYTES: usize = 8 << 10;

/// Matchings on consecutive lines, with the same labels and number of pairs, as a
/// [`Reader`](crate::Reader) lends them.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(super) block: Block<'a>,
    pub(super) labels: &'a Labels,
    pub(super) position: Position,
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
        self.position.lines_later(row as u64)
    }
}

/// A few bytes that must come next.
#[derive(Clone, Copy)]
struct Mark {
    bytes: u64,
    mask: u64,
    len: usize,
}

impl Mark {
    fn new(parts: &[&str]) -> Self {
        let bytes = || parts.iter().flat_map(|part| part.bytes());
        let len = bytes().count();
        Self {
            bytes: bytes().rev().fold(0, |word, byte| word << 8 | u64::from(byte)),
            mask: !(u64::MAX << (8 * len)),
            len,
        }
    }

    #[inline(always)]
    fn starts(self, word: u64) -> bool {
        word & self.mask == self.bytes
    }
}

/// What stands before the first number of a line, and after each.
pub(super) struct Shape {
    is_images: bool,
    start: Mark,
    within: Mark,
    /// After a pair and after an unpaired point: before another, and at the end.
    next: [Mark; 2],
    end: [Mark; 2],
    first: u32,
    points: usize,
    pairs: usize,
}

impl Shape {
    /// The shapes that a line like one of `pairs` pairs of these labels could have.
    pub(super) fn all(
        stated: Option<Format>,
        labels: &Labels,
        pairs: usize,
    ) -> impl Iterator<Item = Self> {
        let (points, first) = (labels.points(), labels.first_number().filter(|&first| first <= 1));
        let fits = move |format: &Format| {
            (3..=Blocks::MAX_POINTS).contains(&points)
                && stated.is_none_or(|stated| stated == *format)
        };
        FORMATS.into_iter().filter(fits).filter_map(move |format| {
            let notation = format.notation();
            let ([open, between, close], [before, within, after]) = (notation.list, notation.pair);
            let ends = [after, notation.single_end.unwrap_or(after)];
            Some(Self {
                is_images: notation.content == Content::Images,
                start: Mark::new(&[open, before]),
                within: Mark::new(&[within]),
                next: ends.map(|end| Mark::new(&[end, between, before])),
                end: ends.map(|end| Mark::new(&[end, close, "\n"])),
                first: first?,
                points,
                pairs,
            })
        })
    }

    /// The point at the start of `text`, its length, and the bytes after it.
    #[inline(always)]
    fn point(&self, text: &[u8], at: usize) -> Option<(usize, usize, u64)> {
        let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?);
        let [a, b, c] = [0, 8, 16].map(|shift| ((word >> shift) as u8).wrapping_sub(b'0') as u32);
        let (mut number, mut len) =
            (std::hint::select_unpredictable(b < 10, 10 * a + b, a), 1 + usize::from(b < 10));
        if self.points >= 100 && (b < 10) & (c < 10) {
            (number, len) = (10 * number + c, 3);
        }
        let point = number.wrapping_sub(self.first) as usize;
        ((a < 10) & ((a > 0) | (len == 1)) & (point < self.points)).then_some((
            point,
            at + len,
            word >> (8 * len),
        ))
    }

    /// Returns the end of the line at `at`.
    #[inline(always)]
    fn line(
        &self,
        text: &[u8],
        mut at: usize,
        images: &mut [u8; Blocks::MAX_POINTS],
    ) -> Option<usize> {
        self.start.starts(u64::from_le_bytes(*text.get(at..)?.first_chunk()?)).then_some(())?;
        at += self.start.len;
        if self.is_images {
            for place in 0..self.points {
                let (image, end, after) = self.point(text, at)?;
                let mark = if place + 1 < self.points { self.within } else { self.end[0] };
                (images[place & 255], at) =
                    (image as u8, mark.starts(after).then_some(end + mark.len)?);
            }
            let arrows = || images[..self.points].iter().enumerate();
            let is_involution = arrows().fold(true, |all, (point, &image)| {
                all & (images[usize::from(image)] == point as u8)
            });
            return (is_involution
                && arrows().filter(|&(point, &image)| usize::from(image) > point).count()
                    == self.pairs)
                .then_some(at);
        }
        let (mut seen, mut left, mut pairs) = ([0_u8; Blocks::MAX_POINTS], self.points, 0);
        while left > 0 {
            let (a, mut end, mut after) = self.point(text, at)?;
            let is_alone = !self.within.starts(after)
                || self.next[1].starts(after)
                || self.end[1].starts(after);
            let mut b = a;
            if !is_alone {
                (b, end, after) = self.point(text, end + self.within.len)?;
                pairs += 1;
            }
            left = left.checked_sub(2 - usize::from(is_alone))?;
            let mark = if left > 0 { self.next } else { self.end }[usize::from(is_alone)];
            at = mark.starts(after).then_some(end + mark.len)?;
            (images[a & 255], images[b & 255], seen[a & 255], seen[b & 255]) =
                (b as u8, a as u8, 1, 1);
        }
        // A repeated point would have left another out.
        (pairs == self.pairs
            && seen[..self.points].iter().fold(1, |all, is_seen| all & is_seen) == 1)
            .then_some(at)
    }

    /// Fills `rows` from the first lines of `text`, and returns their number and their length. The last
    /// such line is left, since the line after it might go on with it.
    pub(super) fn read(&self, text: &[u8], layout: Layout, rows: &mut Vec<u8>) -> (usize, usize) {
        let (len, mut images) = (layout.row_len(self.points, self.pairs), [0; Blocks::MAX_POINTS]);
        rows.resize(RUN_BYTES + Block::PADDING, 0);
        let (mut taken, mut at) = ((0, 0), 0);
        for (index, row) in rows[..RUN_BYTES].chunks_exact_mut(len).enumerate() {
            let Some(end) = self.line(text, at, &mut images) else { break };
            layout.respell(&images[..self.points], row);
            (taken, at) = ((index, at), end);
        }
        taken
    }
}
