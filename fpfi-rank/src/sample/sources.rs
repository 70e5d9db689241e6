//! The samplers that types have beside [`Family::sampler`].

use fpfi_core::PartialMatching;

use super::{Method, Sampler};
use crate::{AnyFamily, Classes, Error, Family, Restricted, Selection, Weighted};

impl Restricted {
    /// A source of members that always succeeds, in polynomial time, but is **not exactly
    /// uniform**. It pairs at random, completes the pairing by augmenting paths, and then swaps
    /// partners at random.
    ///
    /// # Errors
    /// If there are no members.
    pub fn approximate_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        Ok(self.sampler()?.by(Method::Approximate))
    }

    /// A source of exactly uniform members that takes the cheapest method. It can be much faster than
    /// [`sampler`](Family::sampler), but what a seed gives **may change between releases**.
    ///
    /// # Errors
    /// If there are no members.
    pub fn fastest_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        Ok(self.sampler()?.by(Method::Fastest))
    }
}

impl AnyFamily {
    /// As [`Restricted::fastest_sampler`]. Families without rules have only one sampler.
    ///
    /// # Errors
    /// If there are no members.
    pub fn fastest_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        self.sampler_under_rules(Method::Fastest)
    }

    /// As [`Restricted::approximate_sampler`]. Families without rules are sampled exactly.
    ///
    /// # Errors
    /// If there are no members.
    pub fn approximate_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        self.sampler_under_rules(Method::Approximate)
    }

    fn sampler_under_rules<'a>(
        &'a self,
        method: Method<'a>,
    ) -> Result<Sampler<'a, PartialMatching>, Error> {
        let sampler = self.sampler()?;
        let own = if let Self::Requiring(family) = self { family.rest() } else { self };
        Ok(if let Self::Restricted(_) = own { sampler.by(method) } else { sampler })
    }
}

impl Classes {
    /// A source of representatives, exactly uniform over the classes and not over the matchings.
    ///
    /// # Errors
    /// If there are none, or as for [`count`](Self::count).
    pub fn sampler(&self) -> Result<Sampler<'_, fpfi_core::Involution>, Error> {
        self.count()?;
        Ok(self.all.sampler()?.by(Method::Class(self)))
    }
}

impl Weighted {
    /// A source of members, each with a chance in proportion to its weight: exactly so for integers. What a
    /// seed gives may change between releases.
    ///
    /// # Errors
    /// If a weight is negative or complex, or the total is zero.
    pub fn sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        let sampler = self.family().sampler()?;
        self.check_samples()?;
        Ok(sampler.by(Method::Weighted(self)))
    }
}

impl Selection {
    /// A source of exactly uniform members of the selection. What a seed gives may change between releases.
    ///
    /// # Errors
    /// If it is empty, or its members can be neither built, met by chance nor visited.
    pub fn sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        let sampler = self.family().sampler()?;
        self.check_samples()?;
        Ok(sampler.by(Method::Selected(self)))
    }
}
