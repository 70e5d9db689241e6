//! Runs of lines that one program wrote. A line that is a matching like the last, spelled exactly as
//! fpfi prints it, goes straight into a row of bytes. Any other is left to the general reader.

use fpfi_core::{Block, Blocks, Layout};

use crate::format::Content;
use crate::kernel::squeeze::{NUMBER, squeeze};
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
    fn then(self, next: Self) -> Self {
        let shift = 8 * self.len;
        Self {
            bytes: self.bytes | next.bytes << shift,
            mask: self.mask | next.mask << shift,
            len: self.len + next.len,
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

    /// The point at `at`, its end, and the bytes after it.
    #[inline(always)]
    fn point<const IS_SQUEEZED: bool>(
        &self,
        text: &[u8],
        at: usize,
    ) -> Option<(usize, usize, u64)> {
        let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?);
        if IS_SQUEEZED {
            let point = usize::from((word as u8).wrapping_sub(NUMBER + self.first as u8));
            return (point < self.points).then_some((point, at + 1, word >> 8));
        }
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
    fn line<const IS_SQUEEZED: bool>(
        &self,
        text: &[u8],
        mut at: usize,
        images: &mut [u8; Blocks::MAX_POINTS],
    ) -> Option<usize> {
        self.start.starts(u64::from_le_bytes(*text.get(at..)?.first_chunk()?)).then_some(())?;
        at += self.start.len;
        if self.is_images {
            for place in 0..self.points {
                let (image, end, after) = self.point::<IS_SQUEEZED>(text, at)?;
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
        if IS_SQUEEZED {
            return match 2 * self.pairs == self.points {
                true => self.squeezed_items::<false>(text, at, images),
                false => self.squeezed_items::<true>(text, at, images),
            };
        }
        let (mut seen, mut left, mut pairs) = ([0_u8; Blocks::MAX_POINTS], self.points, 0);
        while left > 0 {
            let (a, mut end, mut after) = self.point::<IS_SQUEEZED>(text, at)?;
            let is_alone = !self.within.starts(after)
                || self.next[1].starts(after)
                || self.end[1].starts(after);
            let mut b = a;
            if !is_alone {
                (b, end, after) = self.point::<IS_SQUEEZED>(text, end + self.within.len)?;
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

    /// A pair or an unpaired point fits a word with what follows it, and no branch depends on which it is.
    #[inline(always)]
    fn squeezed_items<const HAS_SINGLES: bool>(
        &self,
        text: &[u8],
        mut at: usize,
        images: &mut [u8; Blocks::MAX_POINTS],
    ) -> Option<usize> {
        let (second, offset) = (8 * (1 + self.within.len), NUMBER + self.first as u8);
        let number = Mark { bytes: NUMBER.into(), mask: NUMBER.into(), len: 1 };
        let pair_start = number.then(self.within).then(number);
        let [usual, last] =
            [self.next, self.end].map(|after| [pair_start.then(after[0]), number.then(after[1])]);
        let (items, mut pairs, mut is_sound) = (self.points - self.pairs, 0, true);
        images[..128].fill(u8::MAX);
        let mut item = |[pair, single]: [Mark; 2]| {
            let word = u64::from_le_bytes(*text.get(at..)?.first_chunk()?);
            let is_pair = !HAS_SINGLES || pair.starts(word);
            let [a, b] = [word as u8, (word >> second) as u8].map(|byte| byte.wrapping_sub(offset));
            let b = std::hint::select_unpredictable(is_pair, b, a);
            is_sound &= pair.starts(word) | (HAS_SINGLES & single.starts(word));
            (images[usize::from(a)], images[usize::from(b)]) = (b, a);
            pairs += usize::from(is_pair);
            at += std::hint::select_unpredictable(is_pair, pair.len, single.len);
            Some(())
        };
        (1..items).try_for_each(|_| item(usual))?;
        item(last)?;
        // A point that is repeated or out of range leaves another without its image.
        let is_whole =
            images[..self.points].iter().fold(true, |all, &image| all & (image != u8::MAX));
        (is_sound && is_whole && pairs == self.pairs).then_some(at)
    }

    /// Fills `rows` from the first lines of `text`, and returns their number and their length. The last
    /// such line is left, since the line after it might go on with it.
    pub(super) fn read(&self, text: &[u8], layout: Layout, room: &mut Room) -> (usize, usize) {
        // Every line of a shape holds the same numbers, so all have one length.
        let Some(line_len) = self.line::<false>(text, 0, &mut [0; _]) else { return (0, 0) };
        let row_len = layout.row_len(self.points, self.pairs);
        room.rows.resize(RUN_BYTES + Block::PADDING, 0);
        let rows = room.rows[..RUN_BYTES].chunks_exact_mut(row_len).take(room.last_run * 4 + 4);
        let lines = match self.points < 100 {
            true => {
                squeeze(&text[..text.len().min(rows.len() * line_len + 32)], &mut room.squeezed);
                self.fill::<true>(&room.squeezed, layout, rows)
            }
            false => self.fill::<false>(text, layout, rows),
        };
        room.last_run = lines.saturating_sub(1);
        (room.last_run, room.last_run * line_len)
    }

    fn fill<'a, const IS_SQUEEZED: bool>(
        &self,
        text: &[u8],
        layout: Layout,
        rows: impl Iterator<Item = &'a mut [u8]>,
    ) -> usize {
        let (mut images, mut at, mut lines) = ([0; Blocks::MAX_POINTS], 0, 0);
        for row in rows {
            let Some(end) = self.line::<IS_SQUEEZED>(text, at, &mut images) else { break };
            layout.respell(&images[..self.points], row);
            (at, lines) = (end, lines + 1);
        }
        lines
    }
}

/// The memory of runs.
#[derive(Default)]
pub(super) struct Room {
    pub(super) rows: Vec<u8>,
    squeezed: Vec<u8>,
    /// A run is at most a few times the last, so that short ones do not pay for long ones.
    last_run: usize,
}
