//! Many matchings side by side, one in each byte lane.
//!
//! A matching is a list of items, each a pair or an unpaired point, in the order of their first points. An
//! item's step says which of the later free points is its second point, counted from 1, and is 0 if there
//! is none. So in a perfect matching a step is a digit plus one.

mod half;
mod rows;

use fearless_simd::{Level, Simd, dispatch, i8x32, prelude::*, u8x32};

use crate::Layout;
pub use half::{HALF, Half, load_half, shuffled};

/// So many matchings go side by side.
pub const LANES: usize = 32;
/// The most points of one.
pub const MOST_POINTS: usize = 64;
/// A byte of each matching.
pub type Lanes = [u8; LANES];
/// Marks the second point of an item as none, and puts it above all others.
const ALONE: i8 = MOST_POINTS as i8;
type Columns = [Lanes; MOST_POINTS];

/// Turns the steps of [`LANES`] matchings of one shape into rows, and back.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct Codec {
    /// The two points of each item. An unpaired point is both.
    items: [[Lanes; 2]; MOST_POINTS],
    scratch: Columns,
    staged: rows::Staged,
    level: Level,
    points: usize,
    len: usize,
}

impl Codec {
    /// `None` without points, above [`MOST_POINTS`], or with too few for the pairs.
    #[inline]
    pub fn new(points: usize, pairs: usize) -> Option<Self> {
        ((1..=MOST_POINTS).contains(&points) && pairs <= points / 2).then(|| Self {
            items: [[[0; _]; 2]; _],
            scratch: [[0; _]; _],
            staged: [0; _],
            level: Level::new(),
            points,
            len: points - pairs,
        })
    }

    /// Writes a row for each of the first `rows` lanes at the start of `out`, and may change later bytes.
    /// `unpaired` has ascending points that have no steps, and that the steps do not count.
    pub fn decode(
        &mut self,
        steps: &[Lanes],
        unpaired: &[Lanes],
        layout: Layout,
        rows: usize,
        out: &mut [u8],
    ) {
        debug_assert_eq!(steps.len() + unpaired.len(), self.len);
        dispatch!(self.level, simd => {
            if layout == Layout::Images && unpaired.is_empty() {
                return self.find_and_write_images(simd, steps, rows, out);
            }
            for (index, step) in steps.iter().enumerate() {
                self.find_item(simd, index, step);
            }
            for (len, point) in (steps.len()..).zip(unpaired) {
                self.insert(simd, len, load(simd, point));
            }
            self.write_rows(simd, layout, rows, out);
        });
    }

    /// The steps of the first `rows` image arrays of `bytes`. Returns false if one is not of this shape.
    pub fn encode(&mut self, bytes: &[u8], rows: usize, steps: &mut [Lanes]) -> bool {
        dispatch!(self.level, simd => {
            let is_sound = self.read_rows(simd, bytes, rows);
            self.find_steps(simd, &mut steps[..self.len]);
            is_sound
        })
    }

    /// The paper's construction: an item is pushed past the second point of each earlier one, from the
    /// inside out.
    #[inline(always)]
    fn find_item<S: Simd>(&mut self, simd: S, index: usize, step: &Lanes) {
        let (never, one) = (i8x32::splat(simd, i8::MAX), i8x32::splat(simd, 1));
        let mut first = i8x32::splat(simd, index as i8);
        let mut second = first + load(simd, step);
        store(second.simd_eq(first).select(never, second - one), &mut self.scratch[index]);
        for below in self.scratch[..index].iter().rev() {
            let below = load(simd, below);
            first -= first.simd_gt(below).to_vector();
            second -= second.simd_gt(below).to_vector();
        }
        store(first, &mut self.items[index][0]);
        store(second, &mut self.items[index][1]);
    }

    /// Makes room among `len` items for an unpaired point.
    #[inline(always)]
    fn insert<S: Simd>(&mut self, simd: S, len: usize, point: i8x32<S>) {
        let (below, mut carried) = (point - 1, [point; 2]);
        for item in &mut self.items[..len] {
            let is_later = load(simd, &item[0]).simd_gt(below);
            for (lanes, carried) in item.iter_mut().zip(&mut carried) {
                let own = load(simd, lanes);
                let own = own - own.simd_gt(below).to_vector();
                store(is_later.select(*carried, own), lanes);
                *carried = is_later.select(own, *carried);
            }
        }
        store(carried[0], &mut self.items[len][0]);
        store(carried[1], &mut self.items[len][1]);
    }

    /// A step is the second point, less the points below it that earlier items took.
    #[inline(always)]
    fn find_steps<S: Simd>(&self, simd: S, steps: &mut [Lanes]) {
        for (index, (step, item)) in steps.iter_mut().zip(&self.items).enumerate() {
            let second = load(simd, &item[1]) & !ALONE;
            let mut free = second - index as i8;
            for [_, taken] in &self.items[..index] {
                free += second.simd_gt(load(simd, taken)).to_vector();
            }
            store(free, step);
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &Lanes) -> i8x32<S> {
    u8x32::from_slice(simd, lanes).bitcast()
}

#[inline(always)]
fn store<S: Simd>(values: i8x32<S>, lanes: &mut Lanes) {
    values.bitcast::<u8x32<S>>().store_slice(lanes);
}

#[cfg(test)]
mod tests;
