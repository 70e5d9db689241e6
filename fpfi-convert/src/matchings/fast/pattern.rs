//! The spelling of one record, learnt from how the general reader took it. Text that differs from it only
//! in the order of the numbers, and in which points are unpaired, is read the same way.

use std::hint::select_unpredictable;

use fpfi_core::{Blocks, View};

use super::mark::Mark;
use super::squeeze::NUMBER;
use super::tokens::Tokens;
use crate::input::text::plain_number;
use crate::matchings::layouts::{Draft, Shape};

const CHUNK: usize = 16;
/// What may be written after a row.
pub(crate) const SLACK: usize = CHUNK;
const UNSET: u16 = u16::MAX;

/// An image for any byte, so that no index needs a check.
type Images = [u16; Blocks::MAX_POINTS];

pub(crate) struct Pattern {
    /// The bytes of a record. All hold the same numbers, so all have one length.
    pub(crate) len: usize,
    pub(crate) points: usize,
    pub(crate) pairs: usize,
    pub(crate) first: u32,
    /// The tokens before the first item that varies, or else all of them.
    start: Vec<Mark>,
    form: Form,
}

enum Form {
    /// Where the numbers stand among the tokens.
    Images(Vec<u32>),
    Pairs(Vec<[u32; 2]>),
    Mixed(Items),
}

/// Pairs and unpaired points in any order.
struct Items {
    /// From a pair's first number to its second.
    second: usize,
    /// A pair and an unpaired point, up to the next number, and up to the end.
    usual: [Mark; 2],
    last: [Mark; 2],
    end: Vec<Mark>,
}

impl Pattern {
    /// `text` gave `draft`, which is `matching` on the numbers from `first` on. `None` unless those are
    /// all its digits.
    pub(crate) fn learn(text: &str, draft: &Draft, matching: View<'_>, first: u32) -> Option<Self> {
        let points = matching.points();
        let is_digit = |c: char| c.is_ascii_digit();
        let numbers = text.split(|c| !is_digit(c)).filter(|digits| !digits.is_empty());
        let is_plain = (3..=Blocks::MAX_POINTS).contains(&points)
            && draft.points().count() == points
            && !draft.has_text()
            && text.bytes().all(|byte| byte.is_ascii() && byte != 0)
            && !text.ends_with(is_digit)
            && numbers.map(plain_number).eq(draft.points().map(|atom| atom.as_number()));
        is_plain.then_some(())?;
        let mut tokens = text.as_bytes().to_vec();
        tokens.iter_mut().filter(|byte| byte.is_ascii_digit()).for_each(|byte| *byte = NUMBER);
        tokens.dedup_by(|a, b| *a == NUMBER && *b == NUMBER);
        let places: Vec<u32> =
            (0..).zip(&tokens).filter(|token| *token.1 == NUMBER).map(|token| token.0).collect();
        let (form, fixed) = match draft.shape {
            Shape::Images => (Form::Images(places), tokens.len()),
            Shape::Pairs | Shape::Flat if draft.atoms.len() == points => {
                (Form::Pairs(places.as_chunks().0.to_vec()), tokens.len())
            }
            Shape::Pairs => (Form::Mixed(Items::learn(&tokens, draft)?), places[0] as usize),
            _ => return None,
        };
        Some(Self {
            len: text.len(),
            points,
            pairs: matching.pair_count(),
            first,
            start: Mark::all(&tokens[..fixed]),
            form,
        })
    }

    /// Writes the image arrays of the first records of `tokens` that fit, and returns their number.
    pub(crate) fn read(&self, tokens: &Tokens, most: usize, rows: &mut [u8]) -> usize {
        let (mut images, mut at) = ([UNSET; _], 0);
        for row in 0..most {
            let Some(end) = self.record(tokens, at, &mut images, &mut rows[row * self.points..])
            else {
                return row;
            };
            at = end;
        }
        most
    }

    #[inline(always)]
    fn record(
        &self,
        tokens: &Tokens,
        at: usize,
        images: &mut Images,
        row: &mut [u8],
    ) -> Option<usize> {
        let mut end = tokens.pass(&self.start, at)?;
        let (values, offset) = tokens.values(at);
        let point = |place: u32| values[place as usize].wrapping_sub(offset);
        if let Form::Images(places) = &self.form {
            places
                .iter()
                .zip(&mut *images)
                .for_each(|(&place, image)| *image = point(place).into());
            let (mut faults, mut pairs) = (0, 0);
            for ((point, &image), byte) in (0..self.points as u16).zip(&*images).zip(row) {
                (faults, pairs) = (
                    faults | images[usize::from(image as u8)] ^ point,
                    pairs + usize::from(image > point),
                );
                *byte = image as u8;
            }
            return (faults == 0 && pairs == self.pairs).then_some(end);
        }
        let chunks = self.points.div_ceil(CHUNK);
        images.as_chunks_mut::<CHUNK>().0[..chunks]
            .iter_mut()
            .for_each(|chunk| *chunk = [UNSET; _]);
        match &self.form {
            Form::Mixed(items) => {
                end = items.read(tokens, end, self.points - self.pairs, self.pairs, images)?
            }
            Form::Pairs(places) => {
                places.iter().for_each(|&[a, b]| join(point(a), point(b), images))
            }
            Form::Images(_) => {}
        }
        for (bytes, chunk) in
            row.as_chunks_mut().0.iter_mut().zip(&images.as_chunks::<CHUNK>().0[..chunks])
        {
            *bytes = chunk.map(|image| image as u8);
        }
        // A point that is repeated or out of range leaves another without its image.
        (images[..self.points].iter().fold(0, |bits, image| bits | image) != UNSET).then_some(end)
    }
}

#[inline(always)]
fn join(a: u8, b: u8, images: &mut Images) {
    (images[usize::from(a)], images[usize::from(b)]) = (b.into(), a.into());
}

impl Items {
    /// One record shows only some orders of the two kinds. The others follow if both stand in the same
    /// brackets, and differ at most by a comma after the last number.
    fn learn(tokens: &[u8], draft: &Draft) -> Option<Self> {
        let mut gaps = tokens.split(|&token| token == NUMBER).skip(1);
        let (mut within, mut after, mut end) = (None, [None; 2], (0, &[][..]));
        for (index, item) in draft.atoms.chunks(2).enumerate() {
            let kind = usize::from(!item[1].is_point());
            if kind == 0 {
                gaps.next().filter(|gap| within.get_or_insert(*gap) == gap)?;
            }
            let is_last = 2 * index + 2 == draft.atoms.len();
            end = (
                kind,
                gaps.next().filter(|gap| is_last || after[kind].get_or_insert(*gap) == gap)?,
            );
        }
        let (within, between) = (within?, after[0]?);
        let comma = after[1]?.strip_suffix(between).filter(|comma| matches!(comma, [] | [b',']))?;
        let end = if end.0 == 1 { end.1.strip_prefix(comma)? } else { end.1 };
        let is_bracketed =
            matches!(between, [b')', .., b'('] | [b']', .., b'['] | [b'}', .., b'{']);
        (is_bracketed && !within.contains(&b'\n') && !between.contains(&b'\n')).then_some(())?;
        let marks = |gap: &[u8]| {
            Some([
                Mark::new(&[&[NUMBER], within, &[NUMBER], gap].concat())?,
                Mark::new(&[&[NUMBER], comma, gap].concat())?,
            ])
        };
        Some(Self {
            second: 1 + within.len(),
            usual: marks(between)?,
            last: marks(&[])?,
            end: Mark::all(end),
        })
    }

    /// An item fits a word with what follows it, and no branch depends on its kind.
    #[inline(always)]
    fn read(
        &self,
        tokens: &Tokens,
        mut at: usize,
        items: usize,
        pairs: usize,
        images: &mut Images,
    ) -> Option<usize> {
        let ((values, offset), mut found, mut is_sound) = (tokens.values(0), 0, true);
        let mut item = |[pair, single]: [Mark; 2]| {
            let word = tokens.word(at)?;
            let is_pair = pair.starts(word);
            let [a, b] = [at, select_unpredictable(is_pair, at + self.second, at)];
            join(values[a].wrapping_sub(offset), values[b].wrapping_sub(offset), images);
            (is_sound, found) =
                (is_sound & (is_pair | single.starts(word)), found + usize::from(is_pair));
            at += select_unpredictable(is_pair, pair.len(), single.len());
            Some(())
        };
        (1..items).try_for_each(|_| item(self.usual))?;
        item(self.last)?;
        tokens.pass(&self.end, at).filter(|_| is_sound && found == pairs)
    }
}
