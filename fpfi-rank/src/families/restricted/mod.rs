//! The family of the matchings that keep some rules.

#[cfg(feature = "rand")]
mod random;
mod ranker;
#[cfg(feature = "rand")]
mod seeded;
mod steps;

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};

use fpfi_core::{Order, PartialMatching, View};
use num_bigint::BigUint;

use crate::batch::WordRanks;
use crate::error::check_size;
use crate::families::{Identity, Kind, Ranked, Sealed, Shape};
use crate::methods::{self, Completions, Plans, Problem, frontier};
#[cfg(feature = "rand")]
use crate::random::Shuffler;
use crate::rules::Graph;
use crate::walk::{LazyDiagram, Stepper, Tree};
use crate::watch::{self, UNWATCHED, Watch};
use crate::{Error, Estimate, Family, Rules};
use ranker::Ranker;
use steps::{Masks, Steps};

/// The matchings that use only the pairs that some [`Rules`] permit, in the order of their image
/// arrays.
///
/// Listing and membership work at any size. Counting is hard in general. It takes the cheapest
/// [`Method`](crate::Method) that the graph's structure allows, and fails with [`Error::OverBudget`] if
/// none fits both the budget and a day. Whatever can be counted can be ranked and sampled.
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
    problem: Problem,
    shared: Arc<Shared>,
}

/// What has been worked out so far. Clones share it.
#[derive(Debug, Default)]
struct Shared {
    count: OnceLock<Result<BigUint, Error>>,
    ranker: Ranker,
    diagram: LazyDiagram,
    tree: OnceLock<Option<Arc<Tree>>>,
    #[cfg(feature = "rand")]
    passes_trial: OnceLock<bool>,
    #[cfg(feature = "rand")]
    starts_by_rank: OnceLock<bool>,
    #[cfg(feature = "rand")]
    by_classes: OnceLock<Option<methods::chance::ByClasses>>,
    #[cfg(feature = "rand")]
    fastest: OnceLock<random::Fastest>,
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
        Ok(Self::of(Problem::new(Graph::new(points, rules)?, pairs, rules.budget)))
    }

    fn of(problem: Problem) -> Self {
        Self { problem, shared: Arc::default() }
    }

    /// The method that a count starts with, unless there is nothing to count.
    pub fn estimate(&self) -> Option<Estimate> {
        self.problem
            .some_matching()
            .filter(|_| self.problem.pairs > 0)
            .map(|_| Plans::new(&self.problem).estimate())
    }

    /// The counts for 0 pairs up to the most that the rules allow.
    pub(crate) fn counts_by_pairs(&self, watch: Watch<'_>) -> Result<Vec<BigUint>, Error> {
        let whole = self.problem.with_pairs(self.most_pairs());
        let each = Self::of(whole.with_pairs(whole.pairs.div_ceil(2)))
            .estimate()
            .map_or(0.0, Estimate::seconds);
        match frontier::polynomial(&whole, 4.0 * each * whole.pairs as f64, watch) {
            None | Some(Err(Error::OverBudget { .. })) => {}
            Some(outcome) => return outcome,
        }
        let count = |pairs: usize| {
            let watch = |share: f64| -> ControlFlow<()> {
                watch((pairs as f64 + share) / (whole.pairs + 1) as f64)
            };
            Ok(methods::sum(&whole.with_pairs(pairs), &watch)?.into_parts().1)
        };
        (0..=whole.pairs).map(count).collect()
    }

    pub(crate) fn most_pairs(&self) -> usize {
        self.problem.with_pairs(self.points() / 2).largest().view().pair_count()
    }

    fn some_member(&self) -> Result<&PartialMatching, Error> {
        self.problem.some_matching().ok_or_else(|| {
            let largest = self.problem.largest().view();
            let is_isolated = |&point: &u32| self.problem.graph.partners(point, 0).next().is_none();
            let isolated = largest.unpaired().filter(is_isolated).collect();
            Error::NoPairing {
                needed: self.problem.pairs,
                possible: largest.pair_count(),
                isolated,
            }
        })
    }

    /// Offers each branch in order, with its number of members, until `accept` takes one. It may take
    /// several tries, each from a copy of `state`.
    fn descend<S: Clone>(
        &self,
        state: S,
        accept: impl Fn(&mut S, u32, Option<u32>, BigUint) -> bool,
    ) -> Result<(PartialMatching, S), Error> {
        self.shared.ranker.with(
            &self.problem,
            || self.total(),
            |completions| {
                let mut state = state.clone();
                let member = self.follow(completions, |opener, partner, count| {
                    accept(&mut state, opener, partner, count)
                })?;
                Ok((member, state))
            },
        )
    }

    fn follow(
        &self,
        completions: &mut dyn Completions,
        mut accept: impl FnMut(u32, Option<u32>, BigUint) -> bool,
    ) -> Result<PartialMatching, Error> {
        let mut matching = PartialMatching::from_pairs(self.points(), [])?;
        let mut missing = self.problem.pairs;
        for opener in 0..self.points() as u32 {
            if missing == 0 || matching.view().partner(opener).is_some() {
                continue;
            }
            completions.open(opener)?;
            let is_free = |&point: &u32| matching.view().partner(point).is_none();
            let partners =
                self.problem.graph.partners(opener, opener + 1).filter(is_free).map(Some);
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
        Shape { points: self.problem.graph.points(), pairs: self.problem.pairs, order: Order::Lex }
    }

    fn identity(&self) -> Identity {
        Identity { rules: Some(self.problem.graph.digest()), ..Identity::default() }
    }

    fn has_formula(&self) -> bool {
        false
    }

    fn check_pairs(&self, view: View<'_>) -> Result<(), Error> {
        let broken = view.pairs().find(|&(a, b)| !self.problem.graph.allows(a, b));
        broken.map_or(Ok(()), |(a, b)| Err(Error::ForbiddenPair { a, b }))
    }

    fn total(&self) -> Result<&BigUint, Error> {
        let over_budget = |error| match error {
            Error::TooSlow { .. } => Error::OverBudget { budget: self.problem.budget },
            _ => error,
        };
        self.watched_total(UNWATCHED).map_err(over_budget)
    }

    fn watched_total(&self, watch: Watch<'_>) -> Result<&BigUint, Error> {
        watch::cached(&self.shared.count, || Ok(methods::sum(&self.problem, watch)?.into_parts().1))
    }

    fn position(&self, view: View<'_>) -> Result<BigUint, Error> {
        let add = |rank: &mut BigUint, opener, partner, count| {
            let is_chosen = view.partner(opener) == partner;
            if !is_chosen {
                *rank += count;
            }
            is_chosen
        };
        Ok(self.descend(BigUint::ZERO, add)?.1)
    }

    fn member_at(&self, rank: &BigUint) -> Result<PartialMatching, Error> {
        let take = |rest: &mut BigUint, _, _, count| {
            let is_chosen = *rest < count;
            if !is_chosen {
                *rest -= count;
            }
            is_chosen
        };
        Ok(self.descend(rank.clone(), take)?.0)
    }

    fn check_ranks(&self) -> Result<(), Error> {
        self.shared.ranker.check(&self.problem)
    }

    fn word_ranks(&self, ranks: usize) -> Option<&dyn WordRanks> {
        let partners = |opener, later: [u64; 4]| {
            let mut found = [0; 4];
            self.problem
                .graph
                .partners(opener, opener)
                .for_each(|other| found[other as usize / 64] |= 1 << (other % 64));
            std::array::from_fn(|word| found[word] & later[word])
        };
        self.shared.diagram.get(ranks, self.points(), self.problem.pairs, &partners)
    }

    #[cfg(feature = "rand")]
    fn draws_by_rank(&self) -> bool {
        self.is_always_by_rank()
    }

    #[cfg(feature = "rand")]
    fn draws_by_rank_quickly(&self) -> bool {
        self.shared.ranker.is_quick_to_prepare(&self.problem)
    }

    fn first(&self) -> Result<PartialMatching, Error> {
        Ok(Steps::first(&self.problem.graph, self.some_member()?.clone()))
    }

    #[cfg(feature = "rand")]
    fn check_inhabited(&self) -> Result<(), Error> {
        self.some_member().map(drop)
    }

    fn stepper(&self, start: PartialMatching) -> Box<dyn Stepper> {
        Box::new(Steps::at(&self.problem.graph, start))
    }

    fn tree(&self) -> Option<&Arc<Tree>> {
        self.shared
            .tree
            .get_or_init(|| {
                Tree::new(self.points(), self.problem.pairs, || Masks::new(&self.problem.graph))
            })
            .as_ref()
    }

    #[cfg(feature = "rand")]
    fn draw(
        &self,
        rng: &mut dyn rand_core::Rng,
        _: &mut Shuffler,
    ) -> Result<PartialMatching, Error> {
        self.draw_seeded(rng)
    }
}
