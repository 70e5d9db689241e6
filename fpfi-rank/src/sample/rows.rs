//! Samples as rows of bytes. They take the same random words as samples one at a time.

use fpfi_core::lanes::LANES;
use fpfi_core::{Layout, Order};
use num_traits::ToPrimitive;
use rand_core::Rng;

use super::draw::subset_bits;
use super::{Method, Sampler};
use crate::Error;
use crate::batch::{IDENTITY, check_rows};
use crate::families::LaneRanks;

/// So many ranks wait to be decoded together.
const WAITING: usize = 8 * LANES;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum QuickDraw {
    /// The paired points, and then a perfect matching of them.
    SubsetAndShuffle,
    /// The paired points, and then the cycle lemma.
    Noncrossing,
}

impl<M> Sampler<'_, M> {
    /// Draws as many members as fill `out`, one row of [`Layout::row_len`] bytes each. They are those
    /// that [`draw`](Self::draw) would give.
    ///
    /// # Errors
    /// Above 256 points, if `out` is not a whole number of rows, or as for `draw`.
    pub fn fill<R: Rng + ?Sized>(
        &mut self,
        rng: &mut R,
        layout: Layout,
        out: &mut [u8],
    ) -> Result<(), Error> {
        self.fill_with(rng, |_| {}, layout, out).map(drop)
    }

    /// `prepare` sees the generator before each draw. Returns the number of rows.
    #[inline]
    pub(super) fn fill_with<R: Rng + ?Sized>(
        &mut self,
        rng: &mut R,
        mut prepare: impl FnMut(&mut R),
        layout: Layout,
        out: &mut [u8],
    ) -> Result<usize, Error> {
        let (kind, len) = (self.kind, layout.row_len(self.kind.points(), self.kind.pairs()).max(1));
        let rows = out.len() / len;
        check_rows(kind, layout, rows, out.len())?;
        if let (Method::Shuffle, Some(_)) = (self.method, kind.family.lanes()) {
            let (lanes, mut ranks) = (
                self.lanes.get_or_insert_with(|| LaneRanks::new(kind.pairs(), Order::Lex)),
                [0; WAITING],
            );
            for part in out.chunks_mut(WAITING * len) {
                let ranks = &mut ranks[..part.len() / len];
                for rank in ranks.iter_mut() {
                    prepare(rng);
                    *rank = self.shuffler.draw_lex_rank(rng, kind.pairs());
                }
                lanes.unrank(ranks, layout, part);
            }
            return Ok(rows);
        }
        let (points, pairs) = (kind.points(), kind.pairs());
        let quick = kind.family.quick_draw().filter(|_| matches!(self.method, Method::Family));
        if quick == Some(QuickDraw::SubsetAndShuffle) {
            let lanes = self.lanes.get_or_insert_with(|| LaneRanks::new(pairs, Order::Lex));
            let (mut ranks, mut paired, mut inner) =
                ([0; WAITING], [0; WAITING], [0; WAITING * 64]);
            for part in out.chunks_mut(WAITING * len) {
                let ranks = &mut ranks[..part.len() / len];
                for (rank, paired) in ranks.iter_mut().zip(&mut paired) {
                    prepare(rng);
                    *paired = subset_bits(rng, points, 2 * pairs);
                    *rank = self.shuffler.draw_lex_rank(rng, pairs);
                }
                lanes.unrank(ranks, Layout::Images, &mut inner[..ranks.len() * 2 * pairs]);
                for ((row, inner), paired) in
                    part.chunks_exact_mut(len).zip(inner.chunks_exact(2 * pairs)).zip(paired)
                {
                    layout.respell(&spread(inner, paired)[..points], row);
                }
            }
            return Ok(rows);
        }
        let by_rank = match self.method {
            Method::Family if kind.family.draws_by_rank() => kind.family.word_ranks(rows),
            Method::Fastest(_) if kind.family.draws_by_rank_quickly() => {
                kind.family.word_ranks(rows)
            }
            _ => None,
        };
        let by_rank = by_rank.zip(by_rank.and_then(|_| kind.count().ok()?.to_u128()));
        for row in out.chunks_exact_mut(len) {
            let mut images = IDENTITY;
            prepare(rng);
            match by_rank {
                Some((words, count)) => {
                    words.unrank(super::draw::wide_below(rng, count), &mut images)
                }
                None if quick.is_some() => {
                    let paired = subset_bits(rng, points, 2 * pairs);
                    let inner = noncrossing(subset_bits(rng, 2 * pairs + 1, pairs), pairs);
                    images[..64].copy_from_slice(&if 2 * pairs == points {
                        inner
                    } else {
                        spread(&inner[..2 * pairs], paired)
                    });
                }
                None => Layout::Images.spell(self.draw(rng)?, &mut images),
            }
            layout.respell(&images[..kind.points()], row);
        }
        Ok(rows)
    }
}

/// The images of a perfect matching whose points have moved to the bits of `paired`.
#[inline]
fn spread(inner: &[u8], mut paired: u64) -> [u8; 64] {
    let (mut places, mut images) = ([0; 64], std::array::from_fn(|point| point as u8));
    for place in &mut places[..inner.len()] {
        (*place, paired) = (paired.trailing_zeros() as u8, paired & (paired - 1));
    }
    for (&place, &image) in places.iter().zip(inner) {
        images[usize::from(place) % 64] = places[usize::from(image) % 64];
    }
    images
}

/// The images of the balanced rotation of `pairs` openers among `2 * pairs + 1` places. It starts after the
/// first lowest point.
#[inline]
fn noncrossing(openers: u64, pairs: usize) -> [u8; 64] {
    let (places, mut rest) = (2 * pairs as u32 + 1, openers);
    // Heights are taken before each opener and at the end, and are raised above 0.
    let mut lowest = 63 << 8 | places;
    for opened in 0..pairs as u32 {
        let place = rest.trailing_zeros();
        (lowest, rest) = (lowest.min((64 + 2 * opened - place) << 8 | place), rest & (rest - 1));
    }
    let (start, points) = (lowest & 255, (1 << (2 * pairs)) - 1);
    let mut openers = (openers >> start | openers << (places - start)) & points;
    let (mut closers, mut images) = (!openers & points, [0; 64]);
    while closers != 0 {
        let closer = closers.trailing_zeros();
        let opener = (openers & ((1 << closer) - 1) | 1).ilog2();
        (images[opener as usize % 64], images[closer as usize % 64]) = (closer as u8, opener as u8);
        (openers, closers) = (openers ^ 1 << opener, closers & (closers - 1));
    }
    images
}
