//! Digits to rows and back for many matchings side by side, one in each byte lane.
//!
//! Decoding is the paper's construction from the inside out: each digit moves the matching so far off
//! two points and pairs those. Encoding undoes that. Both are compiled once for each instruction set.

use fearless_simd::{Level, Simd, dispatch, i8x32, prelude::*, u8x16, u8x32};

use crate::Layout;

/// So many matchings go side by side.
pub const LANES: usize = 32;
/// The most points of one.
pub const MOST_POINTS: usize = 64;
/// A byte of each matching.
pub type Lanes = [u8; LANES];
const TILE: usize = 16;
/// A tile may reach this far past the rows.
pub const SLACK: usize = TILE;

/// Writes a row for each lane, from a vector of each digit. `out` has `SLACK` bytes after them.
pub fn decode(digits: &[Lanes], layout: Layout, out: &mut [u8]) {
    decode_at(Level::new(), digits, layout, out);
}

/// The digits of `LANES` image arrays, which have `SLACK` bytes after them. Returns false if one is
/// not a perfect matching.
pub fn encode(rows: &[u8], digits: &mut [Lanes]) -> bool {
    encode_at(Level::new(), rows, digits)
}

fn decode_at(level: Level, digits: &[Lanes], layout: Layout, out: &mut [u8]) {
    dispatch!(level, simd => {
        let (mut columns, points) = ([[0; LANES]; MOST_POINTS + TILE], 2 * digits.len());
        for (index, digit) in digits.iter().enumerate().rev() {
            let (part, opener) = (&mut columns[2 * index..points], 2 * index as i8);
            let partner = signed(simd, digit) + i8x32::splat(simd, opener + 1);
            match layout {
                Layout::Pairs => insert_pair(simd, part, opener, partner),
                Layout::Images => insert_places::<_, true>(simd, part, opener, partner),
                Layout::Word => insert_places::<_, false>(simd, part, opener, partner),
            }
        }
        write_rows(simd, &columns, points, out);
    });
}

fn encode_at(level: Level, rows: &[u8], digits: &mut [Lanes]) -> bool {
    dispatch!(level, simd => {
        let (mut columns, points) = ([[0; LANES]; MOST_POINTS + TILE], 2 * digits.len());
        read_rows(simd, rows, points, &mut columns);
        let mut is_sound = true;
        for (index, digit) in digits.iter_mut().enumerate() {
            is_sound &= remove_pair(simd, &mut columns[2 * index..points], 2 * index as i8, digit);
        }
        is_sound
    })
}

/// The bijection B: the points up to the new partner move down by one.
#[inline(always)]
fn moved<S: Simd>(simd: S, column: &Lanes, partner: i8x32<S>) -> i8x32<S> {
    let points = signed(simd, column);
    points + partner.simd_lt(points).select(i8x32::splat(simd, 0), i8x32::splat(simd, -1))
}

#[inline(always)]
fn store<S: Simd>(values: i8x32<S>, column: &mut Lanes) {
    values.bitcast::<u8x32<S>>().store_slice(column);
}

#[inline(always)]
fn insert_pair<S: Simd>(simd: S, part: &mut [Lanes], opener: i8, partner: i8x32<S>) {
    for column in &mut part[2..] {
        store(moved(simd, column, partner), column);
    }
    store(i8x32::splat(simd, opener), &mut part[0]);
    store(partner, &mut part[1]);
}

/// Places before the partner move one to the front. They hold images, or else numbers of pairs.
#[inline(always)]
fn insert_places<S: Simd, const ARE_IMAGES: bool>(
    simd: S,
    part: &mut [Lanes],
    opener: i8,
    partner: i8x32<S>,
) {
    let (mark, one) =
        (i8x32::splat(simd, if ARE_IMAGES { opener } else { opener / 2 }), i8x32::splat(simd, 1));
    let (mut own, mut place, last) = (mark, i8x32::splat(simd, opener + 1), part.len() - 1);
    for index in 1..last {
        let next = if ARE_IMAGES {
            moved(simd, &part[index + 1], partner)
        } else {
            signed(simd, &part[index + 1])
        };
        let is_before = place.simd_lt(partner);
        store(is_before.select(next, own), &mut part[index]);
        (own, place) = (is_before.select(mark, next), place + one);
    }
    store(own, &mut part[last]);
    store(if ARE_IMAGES { partner } else { mark }, &mut part[0]);
}

#[inline(always)]
fn remove_pair<S: Simd>(simd: S, part: &mut [Lanes], opener: i8, digit: &mut Lanes) -> bool {
    let (len, one, partner) = (part.len(), i8x32::splat(simd, 1), signed(simd, &part[0]));
    let (opener, mut place) = (i8x32::splat(simd, opener), i8x32::splat(simd, opener + len as i8));
    store(partner - opener - one, digit);
    let is_in_range = opener.simd_lt(partner) & partner.simd_lt(place);
    // The partner's own image is carried down to the front, and must be the opener. Any other image
    // that is too low stays so, and fails at a later pair.
    let (mut own, mut is_repeated) = (signed(simd, &part[len - 1]), !is_in_range);
    for index in (2..len).rev() {
        let earlier = signed(simd, &part[index - 1]);
        place -= one;
        let is_after = partner.simd_lt(place);
        let image = is_after.select(own, earlier);
        is_repeated |= image.simd_eq(partner);
        store(image - image.simd_lt(partner).select(-one, i8x32::splat(simd, 0)), &mut part[index]);
        own = is_after.select(earlier, own);
    }
    !(is_repeated | !own.simd_eq(opener)).any_true()
}

#[inline(always)]
fn signed<S: Simd>(simd: S, lanes: &Lanes) -> i8x32<S> {
    u8x32::from_slice(simd, lanes).bitcast()
}

/// Four perfect shuffles turn a tile over.
#[inline(always)]
#[allow(clippy::needless_range_loop, reason = "closures would not inherit the CPU's features")]
fn transposed<S: Simd>(mut tile: [u8x16<S>; TILE]) -> [u8x16<S>; TILE] {
    for _ in 0..4 {
        let old = tile;
        for at in 0..TILE / 2 {
            (tile[2 * at], tile[2 * at + 1]) =
                (old[at].zip_low(old[at + TILE / 2]), old[at].zip_high(old[at + TILE / 2]));
        }
    }
    tile
}

/// The last tile of a row goes first, so that its excess is covered by the start of the next row.
#[inline(always)]
fn write_rows<S: Simd>(
    simd: S,
    columns: &[Lanes; MOST_POINTS + TILE],
    points: usize,
    out: &mut [u8],
) {
    let (out, mut tile) = (&mut out[..LANES * points + SLACK], [u8x16::splat(simd, 0); TILE]);
    for first_lane in (0..LANES).step_by(TILE) {
        for first in (0..points).step_by(TILE).rev() {
            for (vector, column) in tile.iter_mut().zip(&columns[first..first + TILE]) {
                *vector = u8x16::from_slice(simd, &column[first_lane..first_lane + TILE]);
            }
            for (lane, row) in transposed(tile).iter().enumerate() {
                row.store_slice(&mut out[(first_lane + lane) * points + first..][..TILE]);
            }
        }
    }
}

#[inline(always)]
fn read_rows<S: Simd>(
    simd: S,
    rows: &[u8],
    points: usize,
    columns: &mut [Lanes; MOST_POINTS + TILE],
) {
    let mut tile = [u8x16::splat(simd, 0); TILE];
    for first_lane in (0..LANES).step_by(TILE) {
        for first in (0..points).step_by(TILE) {
            for (lane, vector) in tile.iter_mut().enumerate() {
                *vector =
                    u8x16::from_slice(simd, &rows[(first_lane + lane) * points + first..][..TILE]);
            }
            for (vector, column) in transposed(tile).iter().zip(&mut columns[first..first + TILE]) {
                vector.store_slice(&mut column[first_lane..first_lane + TILE]);
            }
        }
    }
}

#[cfg(test)]
#[test]
fn the_fastest_and_the_portable_lanes_agree_with_one_matching_at_a_time() {
    use crate::{Involution, View, digits::radix};
    for (pairs, level) in
        (1..=MOST_POINTS / 2).flat_map(|pairs| [(pairs, Level::new()), (pairs, Level::baseline())])
    {
        let digit = |index: usize, lane: usize| {
            ((index + 7) * (lane + 3) * 2_654_435 / 11) as u32 % radix(pairs, index)
        };
        let digits: Vec<Lanes> =
            (0..pairs).map(|index| std::array::from_fn(|lane| digit(index, lane) as u8)).collect();
        let (points, mut found) = (2 * pairs, digits.clone());
        let mut rows = vec![0; LANES * points + SLACK];
        for layout in [Layout::Pairs, Layout::Word, Layout::Images] {
            decode_at(level, &digits, layout, &mut rows);
            for (lane, row) in rows.chunks(points).take(LANES).enumerate() {
                let matching = Involution::from_digits(
                    &(0..pairs).map(|index| digit(index, lane)).collect::<Vec<_>>(),
                )
                .unwrap();
                let mut expected = vec![0; points];
                layout.spell(matching.view(), &mut expected);
                assert_eq!(row, expected);
            }
        }
        assert!(encode_at(level, &rows, &mut found) && found == digits);
        for (place, byte) in (0..points)
            .flat_map(|place| [0, 1, 2, points as u8, 127, 128, 129, 255].map(|byte| (place, byte)))
        {
            let mut spoilt = rows.clone();
            spoilt[5 * points + place] = byte;
            let images: Vec<u32> =
                spoilt[5 * points..][..points].iter().map(|&byte| byte.into()).collect();
            assert_eq!(
                encode_at(level, &spoilt, &mut found),
                View::new(&images).is_ok_and(View::is_perfect)
            );
        }
    }
}
