//! Text in which each number is one token, so that the places in a record follow from its spelling.

use super::mark::{Mark, WORD};
use super::squeeze::{NUMBER, squeeze};

#[derive(Default)]
pub(crate) struct Tokens {
    /// ASCII as it is, [`NUMBER`] and above for a number, and 0 for what fits no pattern.
    kinds: Vec<u8>,
    /// The point at each number, unless `kinds` holds the numbers.
    points: Vec<u8>,
    offset: u8,
}

impl Tokens {
    /// Takes `text`, whose points are the `points` numbers from `first` on. A number that is not canonical,
    /// or that a byte would mistake for another point, fits no pattern.
    pub(crate) fn set(&mut self, text: &[u8], points: usize, first: u32) {
        self.points.clear();
        if u64::from(first) + points as u64 <= 100 {
            self.offset = NUMBER + first as u8;
            squeeze(text, &mut self.kinds);
        } else {
            self.offset = 0;
            self.kinds.clear();
            for token in text.chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
                let number = token
                    .iter()
                    .take(11)
                    .fold(0, |number, digit| 10 * number + u64::from(digit & 15));
                let point = u8::try_from(number.wrapping_sub(first.into())).ok();
                self.kinds.push(match (token, point) {
                    ([b'1'..=b'9', ..] | [b'0'], Some(_)) => NUMBER,
                    ([b'0'..=b'9' | NUMBER.., ..], _) => 0,
                    _ => token[0],
                });
                self.points.push(point.unwrap_or(0));
            }
        }
        self.kinds.extend([0; WORD]);
    }

    /// From `at` on, bytes that exceed each number's point by the offset.
    #[inline(always)]
    pub(crate) fn values(&self, at: usize) -> (&[u8], u8) {
        (&(if self.points.is_empty() { &self.kinds } else { &self.points })[at..], self.offset)
    }

    #[inline(always)]
    pub(crate) fn word(&self, at: usize) -> Option<u64> {
        Some(u64::from_le_bytes(*self.kinds.get(at..)?.first_chunk()?))
    }

    /// The end of `marks`, if they start at `at`. All but the last are whole words.
    #[inline(always)]
    pub(crate) fn pass(&self, marks: &[Mark], at: usize) -> Option<usize> {
        let words = self.kinds.get(at..at + WORD * marks.len())?.as_chunks().0;
        let faults = marks
            .iter()
            .zip(words)
            .fold(0, |faults, (mark, &word)| faults | mark.faults(u64::from_le_bytes(word)));
        (faults == 0)
            .then(|| at + marks.last().map_or(0, |last| WORD * (marks.len() - 1) + last.len()))
    }
}
