//! Samples as rows of bytes. They take the same random words as samples one at a time.

use fpfi_core::lanes::LANES;
use fpfi_core::{Layout, Order};
use num_traits::ToPrimitive;
use rand_core::Rng;

use super::{Method, Sampler};
use crate::Error;
use crate::batch::{IDENTITY, check_rows};
use crate::families::LaneRanks;

/// So many ranks wait to be decoded together.
const WAITING: usize = 8 * LANES;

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
        mut rng: &mut R,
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
                None if matches!(self.method, Method::Family)
                    && kind.family.draw_images(&mut rng, &mut self.shuffler, &mut images) => {}
                None => Layout::Images.spell(self.draw(rng)?, &mut images),
            }
            layout.respell(&images[..kind.points()], row);
        }
        Ok(rows)
    }
}
