mod distinct;
pub(crate) mod draw;
mod seeded;

use std::marker::PhantomData;

use fpfi_core::{Involution, PartialMatching, View};
use rand_core::Rng;

use crate::kind::Kind;
use crate::{Error, Restricted};
pub use distinct::Distinct;
use draw::{DigitSource, below};
pub use seeded::{Samples, Seed};

/// Draws members of a family into one buffer, from [`Family::sampler`](crate::Family::sampler).
///
/// A uniform rank is uniform digits, so without rules it draws the digits, several from each random
/// word, and decodes them. That needs no big integer, and the family's order plays no part.
///
/// ```
/// use fpfi_rank::{AllMatchings, Family, Order};
///
/// let family = AllMatchings::new(26, Order::default())?;
/// let mut sampler = family.sampler()?;
/// assert!(sampler.draw(&mut rand::rng())?.is_perfect());
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Sampler<'a, M> {
    kind: Kind<'a>,
    is_exact: bool,
    digits: DigitSource,
    perfect: Involution,
    partial: PartialMatching,
    member: PhantomData<M>,
}

impl<'a, M> Sampler<'a, M> {
    pub(crate) fn exact(kind: Kind<'a>) -> Result<Self, Error> {
        match kind {
            Kind::Restricted(family) => family.some_member().map(|_| Self::new(kind, true, 0)),
            _ if kind.is_overfull() => Err(Error::NoPairing {
                needed: kind.pairs(),
                possible: kind.points() / 2,
                isolated: Vec::new(),
            }),
            _ => Ok(Self::new(kind, true, kind.pairs())),
        }
    }

    pub(crate) fn approximate(family: &'a Restricted) -> Self {
        Self::new(Kind::Restricted(family), false, 0)
    }

    fn new(kind: Kind<'a>, is_exact: bool, digits: usize) -> Self {
        let (perfect, partial) = Default::default();
        let digits = DigitSource::new(digits);
        Self { kind, is_exact, digits, perfect, partial, member: PhantomData }
    }

    /// Draws a member with the caller's generator, and lends it.
    ///
    /// # Errors
    /// Only with rules: if they can be neither counted nor met by chance in bounded effort.
    #[inline]
    pub fn draw(&mut self, rng: &mut (impl Rng + ?Sized)) -> Result<View<'_>, Error> {
        match self.kind {
            Kind::All(_) => self.digits.draw(rng, &mut self.perfect)?,
            Kind::KPairs(family) => self.draw_partial(rng, family.points, family.pairs)?,
            Kind::Restricted(family) if self.is_exact => self.partial = family.draw_exact(rng)?,
            Kind::Restricted(family) => self.partial = family.draw_approximate(rng)?,
        }
        Ok(self.last())
    }

    #[inline]
    fn last(&self) -> View<'_> {
        if let Kind::All(_) = self.kind { self.perfect.view() } else { self.partial.view() }
    }

    fn draw_partial(
        &mut self,
        rng: &mut (impl Rng + ?Sized),
        points: usize,
        pairs: usize,
    ) -> Result<(), Error> {
        // Floyd's uniform subset.
        let mut is_unpaired = vec![false; points];
        for last in 2 * pairs..points {
            let point = below(rng, last as u64 + 1) as usize;
            let point = if is_unpaired[point] { last } else { point };
            is_unpaired[point] = true;
        }
        let paired: Vec<u32> = (0..points as u32).filter(|&p| !is_unpaired[p as usize]).collect();
        self.digits.draw(rng, &mut self.perfect)?;
        let pairs = self.perfect.view().pairs_of(&paired)?.map(|(&a, &b)| (a, b));
        self.partial = PartialMatching::from_pairs(points, pairs)?;
        Ok(())
    }

    /// The endless sequence of samples that `seed` stands for.
    pub fn seeded(self, seed: impl Into<Seed>) -> Samples<'a, M> {
        Samples::new(self, seed.into())
    }
}
