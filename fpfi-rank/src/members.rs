use std::iter::FusedIterator;
use std::marker::PhantomData;

use fpfi_core::{Cursor, PartialMatching, View};
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::kind::Kind;
use crate::member::Member;
use crate::restricted::Walker;
use crate::{Error, RankRange, k_pairs};

/// Shorter skips are cheaper by stepping than by unranking.
const LONG_SKIP: usize = 256;

/// A run of a family's members, from [`Family::members`](crate::Family::members).
///
/// [`next_view`](Self::next_view) lends each without allocating. As an `Iterator` it copies each,
/// and `nth` jumps.
#[derive(Clone, Debug)]
pub struct Members<'a, M> {
    kind: Kind<'a>,
    ranks: RankRange,
    /// Saturated: nobody takes 2^128 steps.
    len: u128,
    taken: u128,
    /// On the member that was lent last, or on the first. `None` after the end.
    stepper: Option<Stepper<'a>>,
    member: PhantomData<M>,
}

#[derive(Clone, Debug)]
enum Stepper<'a> {
    All(Cursor),
    KPairs(PartialMatching),
    Restricted(Box<Walker<'a>>),
}

impl<'a> Stepper<'a> {
    fn first(kind: Kind<'a>) -> Result<Option<Self>, Error> {
        Ok(match kind {
            _ if kind.is_overfull() => None,
            Kind::All(_) => Some(Self::All(Cursor::new(kind.points(), kind.order())?)),
            Kind::KPairs(family) => Some(Self::KPairs(family.first()?)),
            Kind::Restricted(family) => Walker::first(family).map(Box::new).map(Self::Restricted),
        })
    }

    fn at(kind: Kind<'a>, rank: &BigUint) -> Result<Option<Self>, Error> {
        if rank.is_zero() {
            return Self::first(kind);
        }
        if rank == kind.count()? {
            return Ok(None);
        }
        let start = kind.unrank(rank)?;
        Ok(Some(match kind {
            Kind::All(_) => Self::All(Cursor::starting_at(start.try_into()?, kind.order())),
            Kind::KPairs(_) => Self::KPairs(start),
            Kind::Restricted(family) => Self::Restricted(Box::new(Walker::at(family, start))),
        }))
    }

    #[inline]
    fn advance(&mut self) -> bool {
        match self {
            Self::All(cursor) => cursor.advance(),
            Self::KPairs(current) => k_pairs::advance(current),
            Self::Restricted(walker) => walker.advance(),
        }
    }

    #[inline]
    fn view(&self) -> View<'_> {
        match self {
            Self::All(cursor) => cursor.current().view(),
            Self::KPairs(current) => current.view(),
            Self::Restricted(walker) => walker.view(),
        }
    }
}

impl<'a, M> Members<'a, M> {
    pub(crate) fn new(kind: Kind<'a>, ranks: RankRange) -> Result<Self, Error> {
        let len = ranks.end().and_then(|end| (end - ranks.start()).to_u128()).unwrap_or(u128::MAX);
        let stepper = if len == 0 { None } else { Stepper::at(kind, ranks.start())? };
        Ok(Self { kind, ranks, len, taken: 0, stepper, member: PhantomData })
    }

    /// Lends the next member.
    #[inline]
    pub fn next_view(&mut self) -> Option<View<'_>> {
        let stepper = self.stepper.as_mut()?;
        if self.taken == self.len || (self.taken > 0 && !stepper.advance()) {
            self.stepper = None;
        }
        self.taken += 1;
        self.stepper.as_ref().map(Stepper::view)
    }

    /// Folds the remaining members without copying them.
    pub fn fold_views<T>(mut self, mut folded: T, mut fold: impl FnMut(T, View<'_>) -> T) -> T {
        while let Some(view) = self.next_view() {
            folded = fold(folded, view);
        }
        folded
    }

    fn rest(&self, skipped: usize) -> RankRange {
        self.ranks.clone().intersect(self.ranks.start() + self.taken + skipped..)
    }
}

impl<M: Member> Iterator for Members<'_, M> {
    type Item = M;

    fn next(&mut self) -> Option<M> {
        M::adopt(self.next_view()?.into()).ok()
    }

    fn nth(&mut self, n: usize) -> Option<M> {
        if n >= LONG_SKIP && self.stepper.is_some() {
            match Self::new(self.kind, self.rest(n)) {
                Ok(rest) => {
                    *self = rest;
                    return self.next();
                }
                Err(Error::RankOutOfRange { .. }) => self.stepper = None,
                Err(_) => {}
            }
        }
        for _ in 0..n {
            self.next_view()?;
        }
        self.next()
    }

    /// Exact through 64 points without rules; elsewhere a count could take long.
    fn size_hint(&self) -> (usize, Option<usize>) {
        if self.stepper.is_none() {
            return (0, Some(0));
        }
        let is_quick = self.kind.points() <= 64 && !matches!(self.kind, Kind::Restricted(_));
        let Some(count) = is_quick.then(|| self.kind.count().ok()).flatten() else {
            return (0, usize::try_from(self.len - self.taken).ok());
        };
        let remaining = self.rest(0).len_within(count).to_usize();
        (remaining.unwrap_or(usize::MAX), remaining)
    }
}

impl<M: Member> FusedIterator for Members<'_, M> {}
