//! Uniform members of a family.

mod distinct;

mod rows;
mod seeded;
mod sources;

use std::marker::PhantomData;

use fpfi_core::{PartialMatching, View};
use rand_core::Rng;

use crate::families::Kind;
use crate::random::{Seed, Shuffler};
use crate::{Classes, Error, Selection, Weighted};
pub use distinct::Distinct;

pub use seeded::Samples;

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
    method: Method<'a>,
    shuffler: Shuffler,
    partial: PartialMatching,
    lanes: Option<crate::families::PerfectLanes>,
    member: PhantomData<M>,
}

#[derive(Clone, Copy, Debug)]
enum Method<'a> {
    /// The family's own way among all matchings, without the call and the copy.
    Shuffle,
    Family,
    Fastest,
    Approximate,
    Class(&'a Classes),
    Weighted(&'a Weighted),
    Selected(&'a Selection),
}

impl<'a, M> Sampler<'a, M> {
    pub(crate) fn exact(kind: Kind<'a>) -> Result<Self, Error> {
        kind.family.check_inhabited()?;
        if kind.is_overfull() {
            return Err(Error::NoPairing {
                needed: kind.pairs(),
                possible: kind.points() / 2,
                isolated: Vec::new(),
            });
        }
        Ok(Self::new(kind, if kind.family.is_all() { Method::Shuffle } else { Method::Family }))
    }

    fn by(self, method: Method<'a>) -> Self {
        Self { method, ..self }
    }

    fn new(kind: Kind<'a>, method: Method<'a>) -> Self {
        let (shuffler, partial) = Default::default();
        Self { kind, method, shuffler, partial, lanes: None, member: PhantomData }
    }

    fn is_exact(&self) -> bool {
        !matches!(self.method, Method::Approximate)
    }

    /// Draws a member with the caller's generator, and lends it.
    ///
    /// # Errors
    /// Only with rules: if they can be neither counted nor met by chance in bounded effort.
    #[inline]
    pub fn draw(&mut self, mut rng: &mut (impl Rng + ?Sized)) -> Result<View<'_>, Error> {
        self.partial = match self.method {
            Method::Shuffle => return Ok(self.shuffler.draw(rng, self.kind.pairs())?),
            Method::Family => self.kind.family.draw(&mut rng, &mut self.shuffler)?,
            Method::Class(classes) => classes.draw(&mut rng)?.into(),
            Method::Fastest => self.kind.family.draw_fastest(&mut rng, &mut self.shuffler)?,
            Method::Approximate => {
                self.kind.family.draw_approximate(&mut rng, &mut self.shuffler)?
            }
            Method::Weighted(weighted) => weighted.draw(&mut rng)?,
            Method::Selected(selection) => selection.draw(&mut rng, &mut self.shuffler)?,
        };
        Ok(self.partial.view())
    }

    #[inline]
    fn last(&self) -> View<'_> {
        if let Method::Shuffle = self.method { self.shuffler.last() } else { self.partial.view() }
    }

    /// The endless sequence of samples that `seed` stands for.
    pub fn seeded(self, seed: impl Into<Seed>) -> Samples<'a, M> {
        Samples::new(self, seed.into())
    }
}
