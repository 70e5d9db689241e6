//! Unranking through 32 points by the paper's construction: a matching is a composition of bijections, one
//! for each digit. A table holds the composition for each value of a few digits, as a shuffle of bytes.

use fearless_simd::{Level, Simd, dispatch, prelude::*, u8x16, u8x32};
use fpfi_core::digits::radix;
use fpfi_core::{Involution, Layout, Order};

use super::words;

pub(super) const MOST_POINTS: usize = 32;
/// All tables together stay in the second-level cache.
const MOST_VALUES: u64 = 2500;
const MOST_GROUPS: usize = 8;

type Row = [u8; MOST_POINTS];

/// For one value of a group's digits, with all others zero.
#[derive(Clone, Debug)]
#[repr(align(64))]
struct Entry {
    /// The pairs side by side.
    forward: Row,
    /// Its inverse, or for the innermost group the image array.
    back: Row,
}

#[derive(Clone, Debug)]
pub(super) struct Shuffles {
    points: usize,
    order: Order,
    reciprocal: u128,
    /// From the outermost pairs.
    groups: Vec<Vec<Entry>>,
}

impl Shuffles {
    pub(super) fn new(pairs: usize, order: Order) -> Self {
        let (mut groups, mut end, mut count) = (Vec::new(), pairs, 1);
        while end > 0 {
            let (mut start, mut values) = (end, 1);
            while start > 0 && values * u64::from(radix(pairs, start - 1)) <= MOST_VALUES {
                (start, values) = (start - 1, values * u64::from(radix(pairs, start - 1)));
            }
            groups.insert(
                0,
                (0..values as u32)
                    .map(|value| Entry::new(pairs, start..end, value, order))
                    .collect(),
            );
            (end, count) = (start, count * values);
        }
        Self { points: 2 * pairs, order, reciprocal: u128::MAX / u128::from(count), groups }
    }

    /// The ranks are below the count, and `out` has a row of images or pairs for each.
    pub(super) fn unrank(&self, ranks: &[u128], layout: Layout, out: &mut [u8]) {
        dispatch!(Level::new(), simd => match self.groups.len() {
            1 => self.write::<_, 1>(simd, ranks, layout, out),
            2 => self.write::<_, 2>(simd, ranks, layout, out),
            3 => self.write::<_, 3>(simd, ranks, layout, out),
            4 => self.write::<_, 4>(simd, ranks, layout, out),
            5 => self.write::<_, 5>(simd, ranks, layout, out),
            6 => self.write::<_, 6>(simd, ranks, layout, out),
            7 => self.write::<_, 7>(simd, ranks, layout, out),
            _ => self.write::<_, MOST_GROUPS>(simd, ranks, layout, out),
        });
    }

    #[inline(always)]
    #[allow(clippy::needless_range_loop, reason = "closures would not inherit the CPU's features")]
    fn write<S: Simd, const GROUPS: usize>(
        &self,
        simd: S,
        ranks: &[u128],
        layout: Layout,
        out: &mut [u8],
    ) {
        let groups: [&[Entry]; GROUPS] = std::array::from_fn(|group| &self.groups[group][..]);
        let is_gray = usize::from(self.order == Order::Gray);
        for (row, &rank) in ranks.iter().enumerate() {
            let (mut fraction, mut entries, mut odd) =
                (words::fraction(rank as u64, self.reciprocal), [&groups[0][0]; GROUPS], 0);
            let mut next = |table: &[Entry]| {
                let scaled = u128::from(fraction) * table.len() as u128;
                fraction = scaled as u64;
                (scaled >> 64) as usize
            };
            if self.order == Order::Lex {
                for group in 0..GROUPS {
                    entries[group] = &groups[group][next(groups[group])];
                }
            } else {
                for group in (0..GROUPS).rev() {
                    // Every radix is odd, so a group runs backwards after an odd number.
                    let value = next(groups[group]);
                    entries[group] = &groups[group][std::hint::select_unpredictable(
                        odd & is_gray == 1,
                        groups[group].len() - 1 - value,
                        value,
                    )];
                    odd ^= value;
                }
            }
            let mut bytes = u8x32::from_slice(simd, &entries[GROUPS - 1].forward);
            if layout == Layout::Images {
                bytes = u8x32::from_slice(simd, &entries[0].back);
                for group in 1..GROUPS {
                    bytes = looked_up(simd, &entries[group].back, bytes);
                }
            }
            for group in (0..GROUPS - 1).rev() {
                bytes = looked_up(simd, &entries[group].forward, bytes);
            }
            match &mut out[row * self.points..] {
                rest if rest.len() >= MOST_POINTS => bytes.store_slice(&mut rest[..MOST_POINTS]),
                rest => rest[..self.points].copy_from_slice(&bytes.as_slice()[..self.points]),
            }
        }
    }
}

#[inline(always)]
fn looked_up<S: Simd>(simd: S, table: &Row, places: u8x32<S>) -> u8x32<S> {
    let low = u8x32::block_splat(u8x16::from_slice(simd, &table[..16]));
    let high = u8x32::block_splat(u8x16::from_slice(simd, &table[16..]));
    let within = places & u8x32::splat(simd, 15);
    places
        .simd_eq(within)
        .select(low.swizzle_dyn_within_blocks(within), high.swizzle_dyn_within_blocks(within))
}

impl Entry {
    fn new(pairs: usize, span: std::ops::Range<usize>, mut value: u32, order: Order) -> Self {
        let (mut digits, is_innermost) = (vec![0; pairs], span.end == pairs);
        let mut from_least: Vec<usize> = span.collect();
        if order == Order::Lex {
            from_least.reverse();
        }
        for index in from_least {
            let radix = radix(pairs, index);
            (digits[index], value) = (value % radix, value / radix);
            if order == Order::Gray && value % 2 == 1 {
                digits[index] = radix - 1 - digits[index];
            }
        }
        let (matching, mut entry) = (
            Involution::from_digits(&digits).unwrap_or_default(),
            Self { forward: [0; _], back: [0; _] },
        );
        for (place, point) in matching.pairs().flat_map(<[u32; 2]>::from).enumerate() {
            entry.forward[place] = point as u8;
            entry.back[point as usize] =
                if is_innermost { matching.images()[point as usize] as u8 } else { place as u8 };
        }
        entry
    }
}
