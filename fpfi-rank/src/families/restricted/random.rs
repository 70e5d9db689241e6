//! Random members of a restricted family. Every constant here shapes seeded samples.

use fpfi_core::PartialMatching;
use rand_core::Rng;

use super::structured::Structure;
use super::{Restricted, counter};
use crate::families::Ranked;
use crate::rules::Search;
use crate::sample::draw::{below, big_below};
use crate::{Error, Family, Sampler, Seed};

/// Through this size the table is always small.
const ALWAYS_BY_RANK: usize = 20;
/// Above this size ranks take too long under rules by group.
const MOST_GROUPED_BY_RANK: usize = 256;
/// Rejection is the method if it finds so many members in so many draws. Each draw makes a pair.
const PILOT_MEMBERS: usize = 4;
const PILOT_DRAWS: u64 = 1 << 24;
const MOST_DRAWS: u64 = 1 << 28;
/// Steps for each point, before and after an approximate sample is completed.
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
    /// faster than [`sampler`](Family::sampler) where lists of pairs spell out sides or teams, but
    /// what a seed gives **may change between releases**.
    ///
    /// # Errors
    /// If there are no members.
    pub fn fastest_sampler(&self) -> Result<Sampler<'_, PartialMatching>, Error> {
        self.some_member()?;
        Ok(Sampler::fastest(self))
    }

    /// Each method is uniform when it succeeds, so any sequence of them is.
    pub(crate) fn draw_exact(
        &self,
        rng: &mut (impl Rng + ?Sized),
        structure_first: bool,
    ) -> Result<PartialMatching, Error> {
        let structure =
            || self.structure.get_or_init(|| Structure::new(&self.graph, self.pairs)).as_ref();
        let quick = (structure_first && self.points() > ALWAYS_BY_RANK).then(structure).flatten();
        if let Some(member) = quick
            .filter(|structure| structure.is_quick)
            .and_then(|quick| quick.draw(&self.graph, rng))
        {
            return Ok(member);
        }
        self.draw_plain(rng)
            .or_else(|error| structure().and_then(|last| last.draw(&self.graph, rng)).ok_or(error))
    }

    fn draw_plain(&self, rng: &mut (impl Rng + ?Sized)) -> Result<PartialMatching, Error> {
        if self.graph.has_groups() && self.points() > MOST_GROUPED_BY_RANK {
            return Err(Error::SamplingGaveUp { budget: self.budget });
        }
        if self.samples_by_rank() {
            return self.member_at(&big_below(rng, self.total()?));
        }
        // Large families get as many attempts as small ones.
        let mut draws = MOST_DRAWS.max(1024 * self.pairs as u64);
        self.by_rejection(rng, &mut draws).ok_or(Error::SamplingGaveUp { budget: self.budget })
    }

    /// The pilot has a fixed seed, so the method depends on the family alone.
    fn samples_by_rank(&self) -> bool {
        *self.samples_by_rank.get_or_init(|| {
            let mut rng = Seed::from(0).generator();
            let mut draws = PILOT_DRAWS.max(64 * self.pairs as u64);
            let rejection_works = self.points() > ALWAYS_BY_RANK
                && (0..PILOT_MEMBERS).all(|_| self.by_rejection(&mut rng, &mut draws).is_some());
            // Not `count`, whose other methods would change what a seed gives.
            let count = || {
                counter::by_states(self, f64::INFINITY)
                    .map(|count| self.count.get_or_init(|| Ok(count)))
            };
            !rejection_works && self.counter().is_ok() && count().is_ok()
        })
    }

    /// Shuffles the points into pairs, and starts again at the first pair that breaks a rule.
    fn by_rejection(
        &self,
        rng: &mut (impl Rng + ?Sized),
        draws: &mut u64,
    ) -> Option<PartialMatching> {
        let points = self.points();
        let mut pool: Vec<u32> = (0..points as u32).collect();
        let mut placed = 0;
        while placed < 2 * self.pairs {
            *draws = draws.checked_sub(1)?;
            for at in [placed, placed + 1] {
                pool.swap(at, at + below(rng, (points - at) as u64) as usize);
            }
            placed = if self.graph.allows(pool[placed], pool[placed + 1]) { placed + 2 } else { 0 };
        }
        let pairs = pool[..placed].chunks_exact(2).map(|pair| (pair[0], pair[1]));
        PartialMatching::from_pairs(points, pairs).ok()
    }

    pub(crate) fn draw_approximate(
        &self,
        rng: &mut (impl Rng + ?Sized),
    ) -> Result<PartialMatching, Error> {
        let steps = MIXING_STEPS * self.points();
        let mut matching = PartialMatching::from_pairs(self.points(), [])?;
        let proposals = (0..steps).filter_map(|_| self.propose(rng));
        proposals.filter(|&(a, b)| matching.pair(a, b).is_ok()).take(self.pairs).for_each(drop);
        Search::new(self.points()).grow(&self.graph, &mut matching, self.pairs);
        for (a, b) in (0..steps).filter_map(|_| self.propose(rng)) {
            let left = matching.view().partner(a).zip(matching.view().partner(b));
            let lost = [a, b].iter().filter_map(|&point| matching.view().partner(point)).count();
            if lost == 1 || left.is_some_and(|(x, y)| x != b && self.graph.allows(x, y)) {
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
        let b = match self.graph.short_list(a) {
            Some([]) => return None,
            Some(list) => list[below(rng, list.len() as u64) as usize],
            None => below(rng, self.points() as u64) as u32,
        };
        self.graph.allows(a, b).then_some((a, b))
    }
}
