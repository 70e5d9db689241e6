mod counter;
#[cfg(feature = "rand")]
mod multipartite;
mod polynomial;
#[cfg(feature = "rand")]
mod random;
mod sieve;
mod states;
#[cfg(feature = "rand")]
mod structured;
mod sweep;
mod table;
mod walker;

use std::sync::{Arc, OnceLock};

use fpfi_core::{Order, PartialMatching, View};
use num_bigint::BigUint;

use crate::error::check_size;
use crate::families::{Identity, Kind, Ranked, Sealed, Shape};
use crate::rules::{Graph, Search};
#[cfg(feature = "rand")]
use crate::sample::draw::Shuffler;
use crate::walk::{Stepper, Tree};
use crate::watch::{self, UNWATCHED, Watch};
use crate::{Budget, Error, Family, Rules};
use counter::Counter;
use walker::{Masks, Walker};

/// The matchings that use only the pairs that some [`Rules`] permit, in the order of their image
/// arrays.
///
/// Listing and membership work at any size. Counting is hard in general. It uses dynamic
/// programming over the sets of free points, inclusion and exclusion over the forbidden pairs, or
/// a [`hafnian`](crate::hafnian()) on rayon's threads, whichever looks cheapest. It fails with
/// [`Error::OverBudget`] if the first two do not fit the budget and the last would take more than a
/// day. Rank and unrank need one of the first two.
///
/// ```
/// use fpfi_rank::{Family, Restricted, Rules};
///
/// let last_round = [(0, 1), (2, 3), (4, 5)];
/// let family = Restricted::new(6, &Rules::new().forbid(last_round))?;
/// assert_eq!(family.count()?, &8_u32.into());
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Restricted {
    graph: Arc<Graph>,
    pairs: usize,
    budget: Budget,
    some_member: OnceLock<Result<PartialMatching, Error>>,
    count: OnceLock<Result<BigUint, Error>>,
    counter: OnceLock<Result<Counter, Error>>,
    tree: OnceLock<Option<Arc<Tree>>>,
    #[cfg(feature = "rand")]
    samples_by_rank: OnceLock<bool>,
    #[cfg(feature = "rand")]
    structure: OnceLock<Option<structured::Structure>>,
}

/// Follows one path down the tree of members, a smallest free point at a time.
trait Completions {
    fn open(&mut self, opener: u32) -> Result<(), Error>;
    /// The members on this path that give the opener this partner, or none.
    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error>;
    /// Takes the branch that was counted last.
    fn choose(&mut self, partner: Option<u32>) -> Result<(), Error>;
}

impl Restricted {
    /// The perfect matchings of `points` points that keep `rules`. Nothing is counted yet.
    ///
    /// # Errors
    /// Above [`MAX_POINTS`](fpfi_core::MAX_POINTS), or if a rule names a point out of range.
    pub fn new(points: usize, rules: &Rules) -> Result<Self, Error> {
        Self::with_pairs(points, points.div_ceil(2), rules)
    }

    /// The matchings with exactly `pairs` pairs that keep `rules`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_pairs(points: usize, pairs: usize, rules: &Rules) -> Result<Self, Error> {
        check_size(points)?;
        Ok(Self::of(Arc::new(Graph::new(points, rules)?), pairs, rules.budget))
    }

    fn of(graph: Arc<Graph>, pairs: usize, budget: Budget) -> Self {
        Self {
            graph,
            tree: OnceLock::new(),
            pairs,
            budget,
            some_member: OnceLock::new(),
            count: OnceLock::new(),
            counter: OnceLock::new(),
            #[cfg(feature = "rand")]
            samples_by_rank: OnceLock::new(),
            #[cfg(feature = "rand")]
            structure: OnceLock::new(),
        }
    }

    fn some_member(&self) -> Result<&PartialMatching, Error> {
        let find = || {
            let mut matching = PartialMatching::from_pairs(self.points(), [])?;
            let possible = Search::new(self.points()).grow(&self.graph, &mut matching, self.pairs);
            if possible == self.pairs {
                return Ok(matching);
            }
            let is_isolated = |&point: &u32| self.graph.partners(point, 0).next().is_none();
            let isolated = matching.view().unpaired().filter(is_isolated).collect();
            Err(Error::NoPairing { needed: self.pairs, possible, isolated })
        };
        cached(&self.some_member, find)
    }

    fn counter(&self) -> Result<&Counter, Error> {
        cached(&self.counter, || Counter::new(self))
    }

    /// Offers each branch in order, with its number of members, until `accept` takes one.
    fn descend(
        &self,
        mut accept: impl FnMut(u32, Option<u32>, BigUint) -> bool,
    ) -> Result<PartialMatching, Error> {
        let completions: &mut dyn Completions = match self.counter()? {
            Counter::Table(table) => &mut table.descent(),
            Counter::Sieve(sieve) => &mut sieve.descent(self),
        };
        let mut matching = PartialMatching::from_pairs(self.points(), [])?;
        let mut missing = self.pairs;
        for opener in 0..self.points() as u32 {
            if missing == 0 || matching.view().partner(opener).is_some() {
                continue;
            }
            completions.open(opener)?;
            let is_free = |&point: &u32| matching.view().partner(point).is_none();
            let partners = self.graph.partners(opener, opener + 1).filter(is_free).map(Some);
            let mut chosen = None;
            for partner in std::iter::once(None).chain(partners) {
                if accept(opener, partner, completions.count(partner)?) {
                    chosen = partner;
                    break;
                }
            }
            completions.choose(chosen)?;
            if let Some(partner) = chosen {
                matching.pair(opener, partner)?;
                missing -= 1;
            }
        }
        Ok(matching)
    }
}

fn cached<T>(
    cell: &OnceLock<Result<T, Error>>,
    compute: impl FnOnce() -> Result<T, Error>,
) -> Result<&T, Error> {
    cell.get_or_init(compute).as_ref().map_err(Error::clone)
}

impl Family for Restricted {
    type Member = PartialMatching;
}

impl Sealed for Restricted {
    fn kind(&self) -> Kind<'_> {
        Kind::of(self)
    }
}

impl Ranked for Restricted {
    fn shape(&self) -> Shape {
        Shape { points: self.graph.points(), pairs: self.pairs, order: Order::Lex }
    }

    fn identity(&self) -> Identity {
        Identity { rules: Some(self.graph.digest()), ..Identity::default() }
    }

    fn has_formula(&self) -> bool {
        false
    }

    fn check_pairs(&self, view: View<'_>) -> Result<(), Error> {
        let broken = view.pairs().find(|&(a, b)| !self.graph.allows(a, b));
        broken.map_or(Ok(()), |(a, b)| Err(Error::ForbiddenPair { a, b }))
    }

    fn total(&self) -> Result<&BigUint, Error> {
        let over_budget = |error| match error {
            Error::TooSlow { .. } => Error::OverBudget { budget: self.budget },
            _ => error,
        };
        self.watched_total(UNWATCHED).map_err(over_budget)
    }

    fn watched_total(&self, watch: Watch<'_>) -> Result<&BigUint, Error> {
        watch::cached(&self.count, || match self.some_member() {
            Ok(_) => counter::count(self, watch),
            Err(_) => Ok(BigUint::ZERO),
        })
    }

    fn position(&self, view: View<'_>) -> Result<BigUint, Error> {
        let mut rank = BigUint::ZERO;
        self.descend(|opener, partner, count| {
            let is_chosen = view.partner(opener) == partner;
            if !is_chosen {
                rank += count;
            }
            is_chosen
        })?;
        Ok(rank)
    }

    fn member_at(&self, rank: &BigUint) -> Result<PartialMatching, Error> {
        let mut rest = rank.clone();
        self.descend(|_, _, count| {
            let is_chosen = rest < count;
            if !is_chosen {
                rest -= count;
            }
            is_chosen
        })
    }

    fn first(&self) -> Result<PartialMatching, Error> {
        Ok(Walker::first(&self.graph, self.some_member()?.clone()))
    }

    #[cfg(feature = "rand")]
    fn check_inhabited(&self) -> Result<(), Error> {
        self.some_member().map(drop)
    }

    fn stepper(&self, start: PartialMatching) -> Box<dyn Stepper> {
        Box::new(Walker::at(&self.graph, start))
    }

    fn tree(&self) -> Option<&Arc<Tree>> {
        self.tree
            .get_or_init(|| Tree::new(self.points(), self.pairs, || Masks::new(&self.graph)))
            .as_ref()
    }

    #[cfg(feature = "rand")]
    fn draw(
        &self,
        rng: &mut dyn rand_core::Rng,
        _: &mut Shuffler,
    ) -> Result<PartialMatching, Error> {
        self.draw_exact(rng, self.graph.has_groups())
    }
}
