//! Rows with unpaired points to lines of text: one copy for each pair, unpaired point, or two
//! images.

use fpfi_core::{Block, Layout};

use super::buffer::{Buffer, Snippet};
use crate::Format;
use crate::format::Content;

/// So many twos at the end of a row are always printed anew.
const CHANGING: usize = 4;

/// A copy of this fixed length needs no call.
const SHORT: usize = 48;

#[derive(Clone, Debug)]
pub(super) struct Items {
    start: Snippet,
    /// For bytes a and b, at a·n + b: their text and the gap after it.
    twos: Vec<Snippet>,
    /// For the last byte of a row of odd length.
    ones: Vec<Snippet>,
    gap: usize,
    end: Snippet,
    unpaired_go_last: bool,
}

impl Items {
    /// `None` if the labels are long, or the format cannot show unpaired points.
    pub(super) fn new(format: Format, labels: &[String], layout: Layout) -> Option<Self> {
        let notation = format.notation();
        let ([start, gap, end], [open, middle, close], single_end) =
            (notation.list, notation.pair, notation.single_end?);
        let two = |a: usize, b: usize| match a == b && layout == Layout::Pairs {
            true => Snippet::new(&[open, &labels[a], single_end, gap]),
            false => Snippet::new(&[open, &labels[a], middle, &labels[b], close, gap]),
        };
        let points = labels.len();
        Some(Self {
            start: Snippet::new(&[if format == Format::Edges { "\n" } else { "" }, start])?,
            twos: (0..points * points)
                .map(|at| two(at / points, at % points))
                .collect::<Option<_>>()?,
            ones: labels
                .iter()
                .map(|label| Snippet::new(&[open, label, middle]))
                .collect::<Option<_>>()?,
            gap: gap.len(),
            end: Snippet::new(&[end, "\n"])?,
            unpaired_go_last: notation.content == Content::PairsFirst,
        })
    }

    pub(super) fn print(&self, block: Block<'_>, out: &mut Buffer) {
        let (points, twos) = (block.points(), &self.twos[..]);
        let (room, mut at) = (out.room(block.rows().len() * (points + 6) * Snippet::BYTES), 0);
        // Neighbours in lex order differ near their ends, so the start of an earlier line is copied.
        let row_len = block.layout().row_len(points, block.pairs());
        let split =
            if self.unpaired_go_last { 0 } else { (row_len / 2).saturating_sub(CHANGING).min(8) };
        let mask = u128::MAX.unbounded_shr(128 - 16 * split as u32);
        let (mut known_start, mut known_text) = (None, 0..0);
        for (index, row) in block.rows().enumerate() {
            let key = block.padded()[index * row_len..]
                .first_chunk()
                .map(|bytes| u128::from_le_bytes(*bytes) & mask);
            let (pairs, odd) = row.as_chunks::<2>();
            let write = |room: &mut [u8], at, &[a, b]: &[u8; 2]| {
                twos[usize::from(a) * points + usize::from(b)].write(room, at)
            };
            let (start, end) = pairs.split_at(split);
            if key == known_start && key.is_some() {
                match known_text.len() {
                    ..=SHORT => room.copy_within(known_text.start..known_text.start + SHORT, at),
                    _ => room.copy_within(known_text.clone(), at),
                }
                at += known_text.len();
            } else {
                let (line, first) = (at, self.start.write(room, at));
                at = start.iter().fold(first, |at, two| write(room, at, two));
                (known_start, known_text) = (key, line..at);
            }
            if self.unpaired_go_last {
                let in_turn =
                    end.iter().filter(|[a, b]| a != b).chain(end.iter().filter(|[a, b]| a == b));
                at = in_turn.fold(at, |at, two| write(room, at, two));
            } else {
                at = end.iter().fold(at, |at, two| write(room, at, two));
            }
            if let [last] = odd {
                at = self.ones[usize::from(*last)].write(room, at);
            }
            at = self.end.write(room, at - self.gap);
        }
        out.len += at;
    }
}
