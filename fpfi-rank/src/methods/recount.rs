//! Ranks from any method that counts: each branch is counted again, with the points so far removed.

use num_bigint::BigUint;

use super::{Completions, Problem};
use crate::Error;
use crate::watch::UNWATCHED;

pub(crate) struct Descent<'a> {
    problem: &'a Problem,
    free: Vec<u32>,
    pairs: usize,
    /// The members on this path, less those of the opener's branches that have been counted.
    left: BigUint,
    last: BigUint,
    opener: u32,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(problem: &'a Problem, count: BigUint) -> Self {
        let free = (0..problem.points() as u32).collect();
        Self { problem, free, pairs: problem.pairs, left: BigUint::ZERO, last: count, opener: 0 }
    }
}

impl Completions for Descent<'_> {
    fn open(&mut self, opener: u32) -> Result<(), Error> {
        self.free.retain(|&point| point != opener);
        (self.left, self.opener) = (self.last.clone(), opener);
        Ok(())
    }

    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error> {
        let pairs = self.pairs - usize::from(partner.is_some());
        let mut later =
            self.problem.graph.partners(self.opener, partner.unwrap_or(self.opener) + 1);
        let rest: Vec<u32> =
            self.free.iter().copied().filter(|&point| Some(point) != partner).collect();
        self.last = match () {
            () if 2 * pairs > rest.len() => BigUint::ZERO,
            () if !later.any(|point| self.free.binary_search(&point).is_ok()) => self.left.clone(),
            () => super::sum(&self.problem.among(&rest, pairs), UNWATCHED)?.into_parts().1,
        };
        self.left -= &self.last;
        Ok(self.last.clone())
    }

    fn choose(&mut self, partner: Option<u32>) -> Result<(), Error> {
        self.free.retain(|&point| Some(point) != partner);
        self.pairs -= usize::from(partner.is_some());
        Ok(())
    }
}
