//! The private side of `Family`.

use fpfi_core::{Order, PartialMatching, View};
use num_bigint::BigUint;

use crate::{AllMatchings, Error, KPairs, MAX_RANKED_POINTS, Restricted};

pub trait Sealed {
    #[doc(hidden)]
    fn kind(&self) -> Kind<'_>;
}

/// What all families share is written once, here, over what each does its own way.
#[derive(Clone, Copy, Debug)]
pub enum Kind<'a> {
    All(&'a AllMatchings),
    KPairs(&'a KPairs),
    Restricted(&'a Restricted),
}

impl<'a> Kind<'a> {
    pub(crate) fn points(self) -> usize {
        match self {
            Self::All(family) => family.points,
            Self::KPairs(family) => family.points,
            Self::Restricted(family) => family.graph.points(),
        }
    }

    pub(crate) fn pairs(self) -> usize {
        match self {
            Self::All(family) => family.points.div_ceil(2),
            Self::KPairs(family) => family.pairs,
            Self::Restricted(family) => family.pairs,
        }
    }

    pub(crate) fn order(self) -> Order {
        match self {
            Self::All(family) => family.order,
            Self::KPairs(_) | Self::Restricted(_) => Order::Lex,
        }
    }

    /// Whether there are too few points for the pairs.
    pub(crate) fn is_overfull(self) -> bool {
        self.pairs() > self.points() / 2
    }

    fn check_rankable(self) -> Result<(), Error> {
        if self.points() > MAX_RANKED_POINTS {
            return Err(Error::TooManyToRank { points: self.points() });
        }
        Ok(())
    }

    pub(crate) fn count(self) -> Result<&'a BigUint, Error> {
        static NONE: BigUint = BigUint::ZERO;
        self.check_rankable()?;
        match self {
            _ if self.is_overfull() => Ok(&NONE),
            Self::All(family) => Ok(family.total()),
            Self::KPairs(family) => Ok(family.total()),
            Self::Restricted(family) => family.total(),
        }
    }

    pub(crate) fn check(self, view: View<'_>) -> Result<(), Error> {
        if view.points() != self.points() {
            let (expected, found) = (self.points(), view.points());
            return Err(fpfi_core::Error::SizeMismatch { expected, found }.into());
        }
        if view.pair_count() != self.pairs() {
            return Err(Error::WrongPairCount { expected: self.pairs(), found: view.pair_count() });
        }
        match self {
            Self::Restricted(family) => family.check_rules(view),
            Self::All(_) | Self::KPairs(_) => Ok(()),
        }
    }

    pub(crate) fn rank(self, view: View<'_>) -> Result<BigUint, Error> {
        self.check_rankable()?;
        self.check(view)?;
        match self {
            Self::All(family) => family.position(view),
            Self::KPairs(family) => Ok(family.position(view)),
            Self::Restricted(family) => family.position(view),
        }
    }

    pub(crate) fn unrank(self, rank: &BigUint) -> Result<PartialMatching, Error> {
        let count = self.count()?;
        if rank >= count {
            return Err(Error::RankOutOfRange { count: count.clone() });
        }
        match self {
            Self::All(family) => Ok(family.member_at(rank)?.into()),
            Self::KPairs(family) => family.member_at(rank),
            Self::Restricted(family) => family.member_at(rank),
        }
    }
}
