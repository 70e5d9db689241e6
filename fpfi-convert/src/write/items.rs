//! Rows with unpaired points to lines of text: one copy for each pair, unpaired point, or two
//! images.

use fpfi_core::{Block, Layout};

use super::buffer::{Buffer, Snippet};
use crate::Format;
use crate::format::Content;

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
        let (room, mut at) = (out.room(block.rows().len() * (points + 4) * Snippet::BYTES), 0);
        for row in block.rows() {
            let (pairs, odd) = row.as_chunks::<2>();
            at = self.start.write(room, at);
            if self.unpaired_go_last {
                let in_turn = pairs
                    .iter()
                    .filter(|[a, b]| a != b)
                    .chain(pairs.iter().filter(|[a, b]| a == b));
                at = in_turn
                    .fold(at, |at, &two| Snippet::write_twos(twos, points, &[two], room, at));
            } else {
                at = Snippet::write_twos(twos, points, pairs, room, at);
            }
            if let [last] = odd {
                at = self.ones[usize::from(*last)].write(room, at);
            }
            at = self.end.write(room, at - self.gap);
        }
        out.len += at;
    }
}
