//! Cut an involution's digits in two, and zero either part. The pair list of the *outer*
//! involution, which keeps the early digits, is a permutation. It carries the *inner* one, which
//! keeps the late digits, to the whole. The part that changes fast is tabulated once.

use std::fmt;
use std::ops::Range;

use super::Blocks;
use crate::digits::radix;
use crate::kernel::{self, Motion, Row, Rule, Shuffle};
use crate::{Layout, Order};

/// Enough rows to hide the cost of decoding the slow digits.
const ENOUGH_ROWS: usize = 128;
const MAX_BYTES: usize = 1 << 18;

static PLACES: Row = {
    let (mut places, mut place) = ([0; 256], 0);
    while place < 256 {
        places[place] = place as u8;
        place += 1;
    }
    places
};

pub(super) struct ShuffleTable {
    order: Order,
    pub(super) layout: Layout,
    fast: Range<usize>,
    slow: Range<usize>,
    rows: usize,
    /// In Gray order the rows follow a second time, reversed.
    bytes: Vec<u8>,
    inverses: Vec<u8>,
    /// Of point 0, in each row.
    partners: Vec<u8>,
}

/// Room for the half of a matching that the slow digits give.
pub(super) struct Base {
    digits: [u32; Blocks::MAX_POINTS / 2],
    images: [u32; Blocks::MAX_POINTS],
    row: Row,
    inverse: Row,
}

impl Base {
    pub(super) fn new() -> Self {
        Self { digits: [0; _], images: [0; _], row: [0; _], inverse: [0; _] }
    }

    /// Spells the involution that has the `kept` part of the rank digits, and zeros elsewhere.
    fn spell(&mut self, rank_digits: &[u32], kept: Range<usize>, order: Order, layout: Layout) {
        let digits = &mut self.digits[..rank_digits.len()];
        let images = &mut self.images[..2 * digits.len()];
        digits[kept.clone()].copy_from_slice(&rank_digits[kept.clone()]);
        order.recode(digits);
        digits[..kept.start].fill(0);
        kernel::decode(digits, images);
        let mut at = 0;
        for (point, &image) in images.iter().enumerate() {
            if layout == Layout::Images {
                self.row[point] = image as u8;
            } else if let Some(pair) = self.row.get_mut(at..at + 2) {
                // Written for every point and kept only for openers, to avoid a branch.
                pair.copy_from_slice(&[point as u8, image as u8]);
                at += 2 * usize::from(image as usize > point);
            }
        }
    }

    fn invert(&mut self, points: usize) {
        for (index, &point) in self.row[..points].iter().enumerate() {
            self.inverse[usize::from(point)] = index as u8;
        }
    }
}

impl ShuffleTable {
    pub(super) fn new(pairs: usize, order: Order, layout: Layout) -> Self {
        let points = 2 * pairs;
        let (mut rows, mut covered) = (1, 0);
        for index in order.by_significance(0..pairs) {
            let more = rows * radix(pairs, index) as usize;
            if rows >= ENOUGH_ROWS || more * points > MAX_BYTES {
                break;
            }
            (rows, covered) = (more, covered + 1);
        }
        let (fast, slow, row_layout) = match order {
            Order::Lex if layout == Layout::Images => {
                (pairs - covered..pairs, 0..pairs - covered, layout)
            }
            Order::Lex => (pairs - covered..pairs, 0..pairs - covered, Layout::Pairs),
            Order::Prissette | Order::Gray => (0..covered, covered..pairs, Layout::Pairs),
        };

        let (mut bytes, mut inverses, mut partners) = (Vec::new(), Vec::new(), Vec::new());
        let (mut base, mut digits) = (Base::new(), vec![0; pairs]);
        for _ in 0..rows {
            base.spell(&digits, fast.clone(), order, row_layout);
            bytes.extend_from_slice(&base.row[..points]);
            partners.push(base.row[1]);
            if row_layout != layout {
                // A word is the inverse of the pair list, halved.
                let halvings = u8::from(layout == Layout::Word && order == Order::Lex);
                base.invert(points);
                inverses.extend(base.inverse[..points].iter().map(|place| place >> halvings));
            }
            order.add(&mut digits, fast.clone(), 1);
        }
        for table in [&mut bytes, &mut inverses] {
            if order == Order::Gray {
                let reversed: Vec<u8> = table.rchunks(points.max(1)).flatten().copied().collect();
                table.extend(reversed);
            }
            table.extend([0; size_of::<Row>()]);
        }
        partners.extend(partners.clone().into_iter().rev());
        Self { order, layout, fast, slow, rows, bytes, inverses, partners }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    /// Turns an involution's digits into slow rank digits, and returns its row.
    pub(super) fn take_row(&self, digits: &mut [u32]) -> usize {
        self.order.recode(digits);
        let (mut row, mut weight) = (0, 1);
        for index in self.order.by_significance(self.fast.clone()) {
            row += weight * std::mem::take(&mut digits[index]) as usize;
            weight *= radix(digits.len(), index) as usize;
        }
        row
    }

    /// Moves on by whole passes of the table, and returns whether that stays within the order.
    pub(super) fn add(&self, slow_digits: &mut [u32], passes: u64) -> bool {
        self.order.add(slow_digits, self.slow.clone(), passes)
    }

    /// The shuffle that makes the involutions from `row` to the end of the table.
    pub(super) fn shuffle<'a>(
        &'a self,
        slow_digits: &[u32],
        row: usize,
        base: &'a mut Base,
    ) -> Shuffle<'a> {
        let width = 2 * slow_digits.len();
        let is_lex = self.order == Order::Lex;
        let is_conjugated_by_rows = !is_lex && self.layout == Layout::Images;
        let base_layout = if is_conjugated_by_rows { Layout::Images } else { Layout::Pairs };
        base.spell(slow_digits, self.slow.clone(), self.order, base_layout);
        if base_layout != self.layout {
            base.invert(width);
        }
        if !is_lex && self.layout == Layout::Word {
            base.inverse[..width].iter_mut().for_each(|place| *place /= 2);
        }
        let reversed = self.order == Order::Gray && slow_digits.iter().sum::<u32>() % 2 == 1;
        let first = if reversed { self.rows + row } else { row };
        let (rows, inverses) = (&self.bytes[width * first..], || &self.inverses[width * first..]);
        let (fixed, table, rule) = match (is_lex, self.layout) {
            (true, Layout::Pairs) => (&base.row, rows, Rule::FixedAfterRow),
            (false, Layout::Pairs) => (&base.row, rows, Rule::RowAfterFixed),
            (true, Layout::Images) => (&base.row, rows, Rule::ConjugateByFixed(&base.inverse)),
            (false, Layout::Images) => (&base.row, rows, Rule::ConjugateByRow(inverses())),
            (true, Layout::Word) => (&base.inverse, inverses(), Rule::RowAfterFixed),
            (false, Layout::Word) => (&base.inverse, inverses(), Rule::FixedAfterRow),
        };
        let motion = match (is_lex, self.layout) {
            (true, Layout::Pairs) => Motion::Within(&PLACES[2 * self.fast.start..width]),
            (true, _) => Motion::Within(&base.row[2 * self.fast.start..width]),
            (false, layout) => Motion::Runs {
                partners: &self.partners[first..],
                skipped: row % (width - 1),
                layout,
            },
        };
        Shuffle { width, fixed, table, rule, motion }
    }
}

impl fmt::Debug for ShuffleTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} rows of {:?} in {} order", self.rows, self.layout, self.order)
    }
}
