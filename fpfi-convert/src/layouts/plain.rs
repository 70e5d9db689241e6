//! Short cuts through the commonest text, eight bytes at a time. Each takes only what the general
//! code would read the same way, and leaves it the rest.

use std::io::Read;

use super::draft::{Atom, Draft};
use crate::input::{Offset, Source};

const ONES: u64 = 0x0101_0101_0101_0101;

/// Eight bytes as digit values, and the top bit of each that is no digit. Flags after a byte past
/// ASCII may be wrong.
#[inline(always)]
fn digits(bytes: &[u8]) -> Option<(u64, u64)> {
    let word = u64::from_le_bytes(*bytes.first_chunk()?) ^ (0x30 * ONES);
    Some((word, (word | word.wrapping_add(0x76 * ONES)) & (0x80 * ONES)))
}

/// The number of up to eight digits, without leading zeros, that starts `bytes`, and its length.
#[inline(always)]
pub(super) fn number(bytes: &[u8]) -> Option<(u32, usize)> {
    let (word, others) = digits(bytes)?;
    let len = others.trailing_zeros() as usize / 8;
    if len == 0 || (word as u8 == 0) & (len > 1) {
        return None;
    }
    Some((value(word, len), len))
}

/// Of the first `len` digit values, from 1 to 8.
#[inline(always)]
fn value(word: u64, len: usize) -> u32 {
    let twos = ((word << (64 - 8 * len)).wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32
}

/// The number that is alone on the first line, without leading zeros, and the length with the line end.
#[inline(always)]
pub(crate) fn line_of_digits(bytes: &[u8]) -> Option<(u128, usize)> {
    const POWERS: [u32; 9] =
        [1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    let (mut number, mut at) = (0_u128, 0);
    loop {
        let (word, others) = digits(&bytes[at..])?;
        let len = others.trailing_zeros() as usize / 8;
        if len > 0 {
            (number, at) = (
                number.checked_mul(POWERS[len].into())?.checked_add(value(word, len).into())?,
                at + len,
            );
        }
        if len < 8 {
            return (at > 0 && bytes[at] == b'\n' && (bytes[0] != b'0' || at == 1))
                .then_some((number, at + 1));
        }
    }
}

/// Two numbers with one byte between them, and where each ends.
type Two = ([u32; 2], [usize; 2]);

#[inline(always)]
fn two_numbers(window: &[u8]) -> Option<Two> {
    let (word, others) = digits(window)?;
    let ends =
        [others, others & others.wrapping_sub(1)].map(|flags| flags.trailing_zeros() as usize / 8);
    let (a_len, b_len) = (ends[0], ends[1].wrapping_sub(ends[0] + 1));
    if (a_len.wrapping_sub(1) | b_len.wrapping_sub(1)) > 1 {
        let (a, a_len) = number(window)?;
        let (b, b_len) = number(&window[a_len + 1..])?;
        return Some(([a, b], [a_len, a_len + 1 + b_len]));
    }
    // Both have one or two digits, and a branch on which would often be mispredicted.
    let short = |word: u64, len: usize| {
        let tens_and_ones = (word as u32) << (16 - 8 * len);
        let (tens, ones) = (tens_and_ones & 0xff, tens_and_ones >> 8 & 0xff);
        (10 * tens + ones, tens + 1 < len as u32)
    };
    let ((a, a_is_padded), (b, b_is_padded)) =
        (short(word, a_len), short(word >> (8 * a_len + 8), b_len));
    (!(a_is_padded | b_is_padded)).then_some(([a, b], ends))
}

/// Takes a run of cycles such as `(1 4)(2,3)`, and returns their number.
#[inline]
pub(super) fn cycles(source: &mut Source<impl Read>, draft: &mut Draft) -> usize {
    let (bytes, at) = (source.rest().as_bytes(), source.at());
    let (mut start, before) = (0, draft.atoms.len());
    let mut atoms = std::mem::take(&mut draft.atoms);
    while let Some([b'(', window @ ..]) = bytes[start..].first_chunk::<20>()
        && let Some(([a, b], [middle, end])) = two_numbers(window)
        && matches!((window[middle], window[end]), (b' ' | b',', b')'))
    {
        let atom = |number, offset: usize| {
            Atom::number(number, at.wrapping_add((start + offset) as Offset))
        };
        atoms.extend_from_slice(&[atom(a, 1), atom(b, middle + 2)]);
        start += end + 2;
    }
    draft.atoms = atoms;
    source.advance(start);
    (draft.atoms.len() - before) / 2
}

/// The length of the one space that may follow a comma.
#[inline(always)]
fn gap(bytes: &[u8]) -> usize {
    usize::from(bytes.first() == Some(&b' '))
}

/// Takes a run of numbers that each have a comma after them, such as `4, 3, 2,`.
#[inline]
pub(super) fn listed_points(source: &mut Source<impl Read>, draft: &mut Draft) {
    let (bytes, at, mut taken) = (source.rest().as_bytes(), source.at(), 0);
    while let start = taken + gap(&bytes[taken..])
        && let Some((number, len)) = number(&bytes[start..])
        && bytes.get(start + len) == Some(&b',')
    {
        draft.atoms.push(Atom::number(number, at.wrapping_add(start as Offset)));
        taken = start + len + 1;
    }
    source.advance(taken);
}

/// Takes a run of pairs that each have a comma after them, such as `(1, 4), [2,3],`.
#[inline]
pub(super) fn listed_pairs(source: &mut Source<impl Read>, draft: &mut Draft) {
    let (bytes, at, mut taken) = (source.rest().as_bytes(), source.at(), 0);
    while let start = taken + gap(&bytes[taken..])
        && let Some(window) = bytes[start..].first_chunk::<24>()
        && let Some((a, a_len)) = number(&window[1..])
        && let second = a_len + 2 + gap(&window[a_len + 2..])
        && let Some((b, b_len)) = number(&window[second..])
        && let end = second + b_len
        && matches!((window[0], window[end]), (b'(', b')') | (b'[', b']') | (b'{', b'}'))
        && (window[a_len + 1], window[end + 1]) == (b',', b',')
    {
        let atom = |number, offset: usize| {
            Atom::number(number, at.wrapping_add((start + offset) as Offset))
        };
        draft.atoms.extend_from_slice(&[atom(a, 1), atom(b, second)]);
        taken = start + end + 2;
    }
    source.advance(taken);
}

/// The length of a first line that starts with a digit, and holds only digits and spaces.
#[inline]
pub(crate) fn digits_and_spaces(bytes: &[u8]) -> Option<usize> {
    let len = bytes.iter().position(|&byte| !byte.is_ascii_digit() && byte != b' ')?;
    (bytes[0].is_ascii_digit() && bytes[len] == b'\n').then_some(len)
}

/// Takes a line such as `1 4`, if that is what comes next.
#[inline]
pub(crate) fn edge(source: &mut Source<impl Read>, draft: &mut Draft) -> bool {
    if let Some(window) = source.rest().as_bytes().first_chunk::<20>()
        && let Some(([a, b], [middle, end])) = two_numbers(window)
        && (window[middle], window[end]) == (b' ', b'\n')
    {
        let at = source.at();
        draft
            .atoms
            .extend([Atom::number(a, at), Atom::number(b, at.wrapping_add(middle as Offset + 1))]);
        source.finish_line(end);
        return true;
    }
    false
}
