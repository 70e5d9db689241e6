use fpfi_core::{PartialMatching, View};

use super::augment::Search;
use super::{Graph, Restricted};

/// Lists a restricted family without entering a dead end. The current matching is always a
/// member, so it proves that each of its prefixes can be completed; a prefix changes only if one
/// augmenting path can mend the rest.
#[derive(Clone, Debug)]
pub(crate) struct Walker<'a> {
    graph: &'a Graph,
    has_unpaired: bool,
    current: PartialMatching,
    search: Search<'a>,
}

impl<'a> Walker<'a> {
    pub(crate) fn first(family: &'a Restricted) -> Option<Self> {
        let mut walker = Self::at(family, family.some_member().ok()?.clone());
        walker.minimize_from(0);
        Some(walker)
    }

    pub(crate) fn at(family: &'a Restricted, current: PartialMatching) -> Self {
        let (graph, has_unpaired) = (&family.graph, !current.view().is_perfect());
        Self { graph, has_unpaired, current, search: Search::new(graph) }
    }

    pub(crate) fn view(&self) -> View<'_> {
        self.current.view()
    }

    pub(crate) fn advance(&mut self) -> bool {
        let graph = self.graph;
        for opener in (0..graph.points() as u32).rev() {
            let old = self.image(opener);
            if old >= opener && graph.partners(opener, old + 1).any(|new| self.remap(opener, new)) {
                self.minimize_from(opener + 1);
                return true;
            }
        }
        false
    }

    fn minimize_from(&mut self, first: u32) {
        let graph = self.graph;
        for opener in first..graph.points() as u32 {
            let old = self.image(opener);
            if old > opener && !(self.has_unpaired && self.remap(opener, opener)) {
                let mut smaller = graph.partners(opener, opener + 1).take_while(|&new| new < old);
                smaller.any(|new| self.remap(opener, new));
            }
        }
    }

    fn image(&self, point: u32) -> u32 {
        self.current.images()[point as usize]
    }

    /// Maps `opener` to `new` if some member does so and agrees on all earlier points.
    fn remap(&mut self, opener: u32, new: u32) -> bool {
        if self.image(new) < opener {
            return false;
        }
        let later = opener + 1..self.graph.points() as u32;
        let (old, other) = (self.current.unpair(opener), self.current.unpair(new));
        let gained = self.current.pair(opener, new).is_ok();
        let mended = match (old, other) {
            (None, None) => {
                let surplus = later.rev().find(|&point| self.image(point) > point);
                surplus.and_then(|point| self.current.unpair(point)).is_some()
            }
            (Some(_), None) | (None, Some(_)) if gained => true,
            (Some(a), Some(b)) if self.graph.allows(a, b) => self.current.pair(a, b).is_ok(),
            _ => {
                let roots = old.into_iter().chain(later.take_while(|_| self.has_unpaired));
                self.search.augment(&mut self.current, opener + 1, roots)
            }
        };
        if !mended {
            self.current.unpair(opener);
            for (point, partner) in [(opener, old), (new, other)] {
                let restored = partner.map(|partner| self.current.pair(point, partner));
                debug_assert!(restored.is_none_or(|result| result.is_ok()));
            }
        }
        mended
    }
}
