//! Digits to rows and back for many matchings side by side, one in each byte lane.
//!
//! Decoding is the paper's construction from the inside out: each digit moves the matching so far off
//! two points and pairs those. Encoding undoes that. Both are plain loops over lanes, which are compiled
//! once for each instruction set.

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
            let part = &mut columns[2 * index..points];
            match layout {
                Layout::Pairs => insert_pair(part, digit),
                Layout::Images => insert_places::<true>(part, digit, 0),
                Layout::Word => insert_places::<false>(part, digit, index as u8),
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
            is_sound &= remove_pair(simd, &mut columns[2 * index..points], digit);
        }
        is_sound
    })
}

/// The bijection B: a point goes up by one, or by two if it would meet the new partner.
#[inline(always)]
fn moved(point: u8, digit: u8) -> u8 {
    point.wrapping_add(2).wrapping_sub(u8::from((point as i8) < digit as i8))
}

#[inline(always)]
fn insert_pair(part: &mut [Lanes], digit: &Lanes) {
    for column in &mut part[2..] {
        *column = std::array::from_fn(|lane| moved(column[lane], digit[lane]));
    }
    (part[0], part[1]) = ([0; LANES], std::array::from_fn(|lane| digit[lane].wrapping_add(1)));
}

/// Places before the partner move one to the front. They hold images, or else numbers of pairs.
#[inline(always)]
fn insert_places<const ARE_IMAGES: bool>(part: &mut [Lanes], digit: &Lanes, number: u8) {
    let (mut own, len) = ([0; LANES], part.len());
    for place in 1..len {
        let next = part[(place + 1).min(len - 1)];
        let next: Lanes = if ARE_IMAGES {
            std::array::from_fn(|lane| moved(next[lane], digit[lane]))
        } else {
            next
        };
        for lane in 0..LANES {
            let (before, digit) = (place as i8 - 1, digit[lane] as i8);
            let value = if before < digit { next[lane] } else { own[lane] };
            part[place][lane] = if before == digit { number } else { value };
        }
        own = next;
    }
    part[0] =
        std::array::from_fn(|lane| if ARE_IMAGES { digit[lane].wrapping_add(1) } else { number });
}

#[inline(always)]
fn remove_pair<S: Simd>(simd: S, part: &mut [Lanes], digit: &mut Lanes) -> bool {
    let (len, zero, one) = (part.len(), i8x32::splat(simd, 0), i8x32::splat(simd, 1));
    let partner = signed(simd, &part[0]);
    (partner - one).bitcast::<u8x32<S>>().store_slice(digit);
    let mut place = i8x32::splat(simd, len as i8);
    let (mut bad, mut own) =
        (partner.simd_lt(one) | !partner.simd_lt(place), signed(simd, &part[len - 1]));
    for index in (1..len).rev() {
        let earlier = signed(simd, &part[index - 1]);
        place -= one;
        // Only the partner maps to the opener, and only the opener to the partner.
        bad = bad | (own.simd_eq(zero) ^ partner.simd_eq(place)) | own.simd_eq(partner);
        let image = partner.simd_lt(place).select(own, earlier);
        let lowered = image - one - partner.simd_lt(image).select(one, zero);
        lowered.bitcast::<u8x32<S>>().store_slice(&mut part[index]);
        own = earlier;
    }
    !bad.any_true()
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
