use std::fmt::Debug;

use fpfi_core::{Condition, Involution, Order, PartialMatching, Statistic, View};
use num_bigint::BigUint;

#[cfg(feature = "rand")]
use crate::Sampler;
use crate::{
    AllMatchings, Error, KPairs, MAX_RANKED_POINTS, Members, RankRange, Restricted, Shard,
    ShardTally,
};

/// An ordered set of matchings with the same numbers of points and of pairs.
///
/// A rank is a position in the order, from 0. The trait is sealed, so that it can grow.
///
/// ```
/// use fpfi_rank::{AllMatchings, Family, Order};
///
/// let family = AllMatchings::new(6, Order::Lex)?;
/// for (index, member) in family.members(..)?.enumerate() {
///     assert_eq!(family.rank(&member)?, index.into());
///     assert_eq!(family.unrank(&index.into())?, member);
/// }
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
pub trait Family: Sealed + Debug + Send + Sync {
    /// [`Involution`] if every member is perfect by its type, else [`PartialMatching`].
    type Member: Member;

    /// The number of points.
    fn points(&self) -> usize {
        self.kind().points()
    }

    /// The number of pairs in each member. All matchings of an odd number of points would need
    /// half of it, rounded up.
    fn pairs(&self) -> usize {
        self.kind().pairs()
    }

    /// The order of the members.
    fn order(&self) -> Order {
        self.kind().order()
    }

    /// The exact number of members, computed once.
    ///
    /// # Errors
    /// Past [`MAX_RANKED_POINTS`] or the memory budget.
    fn count(&self) -> Result<&BigUint, Error> {
        self.kind().count()
    }

    /// Says why `matching` is not a member, if it is not. O(n), without counting.
    ///
    /// # Errors
    /// If it has other numbers of points or pairs, or breaks a rule.
    fn check<'a>(&self, matching: impl Into<View<'a>>) -> Result<(), Error> {
        self.kind().check(matching.into())
    }

    /// Whether `matching` is a member. O(n).
    fn contains<'a>(&self, matching: impl Into<View<'a>>) -> bool {
        self.check(matching).is_ok()
    }

    /// The position of `matching`.
    ///
    /// # Errors
    /// If it is not a member, or as for [`count`](Self::count).
    fn rank<'a>(&self, matching: impl Into<View<'a>>) -> Result<BigUint, Error> {
        self.kind().rank(matching.into())
    }

    /// The member at `rank`.
    ///
    /// # Errors
    /// If `rank` is not below the count, or as for [`count`](Self::count).
    fn unrank(&self, rank: &BigUint) -> Result<Self::Member, Error> {
        Self::Member::adopt(self.kind().unrank(rank)?)
    }

    /// The members whose ranks are in `ranks`, in order. From rank 0 this does not count.
    ///
    /// # Errors
    /// If the range starts past the count, or starts after 0 and counting fails.
    fn members(&self, ranks: impl Into<RankRange>) -> Result<Members<'_, Self::Member>, Error> {
        Members::new(self.kind(), ranks.into())
    }

    /// Folds the members in `ranks` on rayon's threads.
    ///
    /// The range is cut into runs, each folded from `identity()`, and neighbouring results are
    /// joined by `reduce`. The cuts do not depend on the number of threads, so neither does a
    /// floating-point sum.
    ///
    /// ```
    /// use fpfi_rank::{AllMatchings, Family, Order};
    ///
    /// let family = AllMatchings::new(12, Order::Prissette)?;
    /// let count = |n, m: fpfi_rank::View| n + u32::from(m.partner(0) == Some(1));
    /// assert_eq!(family.par_fold(.., || 0, count, |a, b| a + b)?, 945);
    /// # Ok::<(), fpfi_rank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range holds 2^64 members or more, or as for [`members`](Self::members).
    #[cfg(feature = "rayon")]
    fn par_fold<T: Send>(
        &self,
        ranks: impl Into<RankRange>,
        identity: impl Fn() -> T + Sync,
        fold: impl Fn(T, View<'_>) -> T + Sync,
        reduce: impl Fn(T, T) -> T + Sync,
    ) -> Result<T, Error> {
        let run = |start: BigUint, len: u64| {
            let end = &start + len;
            Ok(self.members(start..end)?.fold_views(identity(), &fold))
        };
        crate::fold::by_runs(self.kind(), &ranks.into(), &run, &|a, b| Ok(reduce(a, b)))
    }

    /// Counts the members of `shard` that meet all `conditions`, by the statistics `by`.
    ///
    /// It visits each of them, on rayon's threads if that feature is on, and now and then tells
    /// `progress` how many more it has visited.
    ///
    /// ```
    /// use fpfi_rank::{AllMatchings, Family, Order, Shard, Statistic};
    ///
    /// let family = AllMatchings::new(8, Order::Prissette)?;
    /// let result = family.tally(&[Statistic::Genus], &[], Shard::default(), |_| {})?;
    /// assert_eq!(result.tally().to_string(), "genus,count\n0,14\n1,70\n2,21\n");
    /// # Ok::<(), fpfi_rank::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a statistic is undefined on the members, the shard holds 2^64 members or more, or as
    /// for [`count`](Self::count).
    fn tally(
        &self,
        by: &[Statistic],
        conditions: &[Condition],
        shard: Shard,
        progress: impl Fn(u64) + Sync,
    ) -> Result<ShardTally, Error> {
        ShardTally::compute(self.kind(), by, conditions, shard, &progress)
    }

    /// A source of exactly uniform members.
    ///
    /// # Errors
    /// If there are none.
    #[cfg(feature = "rand")]
    fn sampler(&self) -> Result<Sampler<'_, Self::Member>, Error> {
        Sampler::exact(self.kind())
    }

    /// One exactly uniform member. For many, keep a [`sampler`](Self::sampler).
    ///
    /// # Errors
    /// If there are none, or as for [`Sampler::draw`].
    #[cfg(feature = "rand")]
    fn sample(&self, rng: &mut (impl rand_core::Rng + ?Sized)) -> Result<Self::Member, Error> {
        Self::Member::adopt(self.sampler()?.draw(rng)?.into())
    }
}

pub trait Sealed {
    #[doc(hidden)]
    fn kind(&self) -> Kind<'_>;
}

pub trait Member:
    Clone + Debug + Ord + std::hash::Hash + Send + Sync + Into<PartialMatching>
{
    #[doc(hidden)]
    fn adopt(matching: PartialMatching) -> Result<Self, Error>;
}

impl Member for Involution {
    fn adopt(matching: PartialMatching) -> Result<Self, Error> {
        Ok(matching.try_into()?)
    }
}

impl Member for PartialMatching {
    fn adopt(matching: PartialMatching) -> Result<Self, Error> {
        Ok(matching)
    }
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

    fn check(self, view: View<'_>) -> Result<(), Error> {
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

    fn rank(self, view: View<'_>) -> Result<BigUint, Error> {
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
