//! Blocks for every CPU and any width. One row in many is looked up byte by byte, and the others
//! follow from it by copies and comparisons, which the compiler vectorizes.

use std::array;

use super::{Motion, Rule, Shuffle};
use crate::Layout;

const PIECE: usize = 16;
type Piece = [u8; PIECE];
/// A row, with room for a piece after any place.
type Padded = [u8; 256 + 2 * PIECE];

pub(super) fn shuffle(job: &Shuffle<'_>, out: &mut [u8]) {
    let Shuffle { fixed, table, .. } = *job;
    let at = |bytes: &[u8], start: usize, index: u8| bytes[start + usize::from(index)];
    let of_fixed = |index: u8| fixed[usize::from(index)];
    match job.rule {
        Rule::FixedAfterRow => rows(job, out, |row, x| of_fixed(at(table, row, x))),
        Rule::RowAfterFixed => rows(job, out, |row, x| at(table, row, of_fixed(x))),
        Rule::ConjugateByFixed(inverse) => {
            rows(job, out, |row, x| of_fixed(at(table, row, inverse[usize::from(x)])))
        }
        Rule::ConjugateByRow(inverses) => {
            rows(job, out, |row, x| at(table, row, of_fixed(at(inverses, row, x))))
        }
    }
}

/// `byte` gives one place of the row that starts at an offset.
#[inline(always)]
fn rows(job: &Shuffle<'_>, out: &mut [u8], byte: impl Fn(usize, u8) -> u8) {
    let (width, mut base): (_, Padded) = (job.width, [0; _]);
    let (partners, skipped, layout) = match job.motion {
        Motion::Runs { partners, skipped, layout } => (partners, skipped, layout),
        Motion::Within(places) => {
            (0..width).for_each(|x| base[x] = byte(0, x as u8));
            for start in (0..out.len()).step_by(width) {
                write(&mut out[start..], width, |at| piece(&base, at));
                places.iter().for_each(|&x| out[start + usize::from(x)] = byte(start, x));
            }
            return;
        }
    };
    let mut left = 0;
    for (start, &partner) in (0..out.len()).step_by(width).zip(partners) {
        if left == 0 {
            left = width - 1 - if start == 0 { skipped } else { 0 };
            // The base is the row in which 0 is paired with 1.
            let (split, is_renamed) =
                (if layout == Layout::Pairs { 1 } else { partner }, layout != Layout::Word);
            let value = |x: u8| {
                let value = byte(start, x);
                value + u8::from(is_renamed & (value < partner))
            };
            (1..split).for_each(|x| base[usize::from(x) + 1] = value(x));
            (usize::from(split) + 1..width).for_each(|x| base[x] = value(x as u8));
        }
        left -= 1;
        follow(&base, partner, layout, width, &mut out[start..]);
    }
}

/// Writes the row that `base` gives when point 1 moves to `partner`.
#[inline(always)]
fn follow(base: &Padded, partner: u8, layout: Layout, width: usize, out: &mut [u8]) {
    // A window on this has ones up to any place.
    static ONES_THEN_ZEROS: [u8; 512 + PIECE] = {
        let (mut bytes, mut place) = ([0; _], 0);
        while place < 256 {
            (bytes[place], place) = (u8::MAX, place + 1);
        }
        bytes
    };
    let renamed = |values: Piece| -> Piece {
        array::from_fn(|x| values[x].wrapping_sub(u8::from(values[x] <= partner)))
    };
    let moved = |at: usize| -> Piece {
        let (here, next) = (piece(base, at), piece(base, at + 1));
        let is_before = &ONES_THEN_ZEROS[256 - usize::from(partner) + at % 256..][..PIECE];
        array::from_fn(|x| here[x] ^ (here[x] ^ next[x]) & is_before[x])
    };
    match layout {
        Layout::Pairs => {
            write(out, width, |at| renamed(piece(base, at)));
            (out[0], out[1]) = (0, partner);
        }
        Layout::Images => {
            write(out, width, |at| renamed(moved(at)));
            (out[0], out[usize::from(partner)]) = (partner, 0);
        }
        Layout::Word => {
            write(out, width, moved);
            (out[0], out[usize::from(partner)]) = (0, 0);
        }
    }
}

#[inline(always)]
fn piece(row: &Padded, at: usize) -> Piece {
    row[at % 256..].first_chunk().copied().unwrap_or_default()
}

/// It may run over into later rows, which are written later.
#[inline(always)]
fn write(out: &mut [u8], width: usize, piece: impl Fn(usize) -> Piece) {
    if let Some(room) = out.first_chunk_mut::<{ 2 * PIECE }>().filter(|_| width <= 2 * PIECE) {
        return room.copy_from_slice([piece(0), piece(PIECE)].as_flattened());
    }
    match out.get_mut(..width.next_multiple_of(PIECE)) {
        Some(room) => (0..)
            .step_by(PIECE)
            .zip(room.as_chunks_mut().0)
            .for_each(|(at, room)| *room = piece(at)),
        None => (0..)
            .step_by(PIECE)
            .zip(out[..width].chunks_mut(PIECE))
            .for_each(|(at, room)| room.copy_from_slice(&piece(at)[..room.len()])),
    }
}
