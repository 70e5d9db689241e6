//! The samplers that a restricted family has beside its seeded one.

use fpfi_core::PartialMatching;
use rand_core::Rng;

use super::Restricted;
use super::seeded::ALWAYS_BY_RANK;
use crate::methods::{Plans, frontier};
use crate::random::below;
use crate::rules::Search;
use crate::{Error, Family, Sampler};

/// Counts that take longer wait until chance has had its turn.
const QUICK_SECONDS: f64 = 1.0;
/// The trials of chance take about this long.
const TRIAL_SECONDS: f64 = 0.05;

/// The way that the fastest sampler has chosen.
#[derive(Debug)]
pub(super) enum Fastest {
    /// By rank, among the points in this order.
    Renumbered(Box<Restricted>, Vec<u32>),
    ByRank,
    ByClasses,
    AsSeeded,
}

/// Steps for each point, before and after an approximate sample is completed. Seeds depend on it.
const MIXING_STEPS: usize = 16;

impl Restricted {
    /// A source of members that always succeeds, in polynomial time, but is **not exactly
    /// uniform**. It pairs at random, completes the pairing by augmenting paths, and then swaps
    /// partners at random.
    ///
    /// # Errors
    /// If there are no members.
    pub fn approximate_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        self.some_member()?;
        Ok(Sampler::approximate(self))
    }

    /// A source of exactly uniform members that uses the structure of the rules first. It is much
    /// faster than [`sampler`](Family::sampler) where the points are badly numbered, or lists of pairs spell
    /// out sides or teams, but
    /// what a seed gives **may change between releases**.
    ///
    /// # Errors
    /// If there are no members.
    pub fn fastest_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        self.some_member()?;
        Ok(Sampler::fastest(self))
    }

    fn choose_fastest(&self) -> Fastest {
        if self.points() <= ALWAYS_BY_RANK {
            return Fastest::AsSeeded;
        }
        let (problem, is_sparse) = (&self.problem, self.problem.graph.lists_allowed());
        let seconds = || Plans::new(problem).estimate().seconds();
        let renumbered = |limit: f64| {
            let order = frontier::narrow_order(problem, limit)?;
            let is_narrow = frontier::program_in(problem, &order).ok()?.cost
                * frontier::SECONDS_PER_STATE
                < limit;
            is_narrow.then(|| {
                Fastest::Renumbered(Box::new(Self::of(problem.among(&order, problem.pairs))), order)
            })
        };
        let is_by_classes =
            || self.by_classes().is_some_and(|classes| classes.is_quick(&problem.graph));
        match is_sparse.then(|| renumbered(TRIAL_SECONDS)).flatten() {
            Some(renumbered) => renumbered,
            None if is_sparse
                && problem.graph.listed_pairs() < 6.0 * self.points() as f64
                && seconds() < QUICK_SECONDS =>
            {
                renumbered(4.0 * seconds()).unwrap_or(Fastest::ByRank)
            }
            None if is_by_classes() => Fastest::ByClasses,
            None if self.passes_trial() || seconds() > 60.0 * QUICK_SECONDS => Fastest::AsSeeded,
            None => renumbered(4.0 * seconds()).unwrap_or(Fastest::ByRank),
        }
    }

    pub(crate) fn draw_fastest(
        &self,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<PartialMatching, Error> {
        match self.shared.fastest.get_or_init(|| self.choose_fastest()) {
            Fastest::Renumbered(family, order) => {
                let member = family.by_rank(rng)?;
                let pairs =
                    member.view().pairs().map(|(a, b)| (order[a as usize], order[b as usize]));
                Ok(PartialMatching::from_pairs(self.points(), pairs)?)
            }
            Fastest::ByRank => self.by_rank(rng),
            Fastest::ByClasses => self
                .by_classes()
                .and_then(|way| way.draw(&self.problem.graph, rng))
                .map_or_else(|| self.draw_seeded(rng), Ok),
            Fastest::AsSeeded => self.draw_seeded(rng),
        }
    }

    pub(crate) fn draw_approximate(
        &self,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<PartialMatching, Error> {
        let steps = MIXING_STEPS * self.points();
        let mut matching = PartialMatching::from_pairs(self.points(), [])?;
        let proposals = (0..steps).filter_map(|_| self.propose(rng));
        proposals
            .filter(|&(a, b)| matching.pair(a, b).is_ok())
            .take(self.problem.pairs)
            .for_each(drop);
        Search::new(self.points()).grow(&self.problem.graph, &mut matching, self.problem.pairs);
        for (a, b) in (0..steps).filter_map(|_| self.propose(rng)) {
            let left = matching.view().partner(a).zip(matching.view().partner(b));
            let lost = [a, b].iter().filter_map(|&point| matching.view().partner(point)).count();
            if lost == 1 || left.is_some_and(|(x, y)| x != b && self.problem.graph.allows(x, y)) {
                matching.unpair(a);
                matching.unpair(b);
                [(a, b)].into_iter().chain(left).try_for_each(|(x, y)| matching.pair(x, y))?;
            }
        }
        Ok(matching)
    }

    /// A random allowed pair, or a miss.
    fn propose(&self, rng: &mut (impl Rng + ?Sized)) -> Option<(u32, u32)> {
        let a = below(rng, self.points() as u64) as u32;
        let b = match self.problem.graph.short_list(a) {
            Some([]) => return None,
            Some(list) => list[below(rng, list.len() as u64) as usize],
            None => below(rng, self.points() as u64) as u32,
        };
        self.problem.graph.allows(a, b).then_some((a, b))
    }
}
