//! Inclusion and exclusion over the forbidden pairs.
//!
//! If m(j) sets of j forbidden pairs are disjoint, and T(n, k) matchings have k pairs among n
//! points, then the sum of (-1)^j m(j) T(n - 2j, k - j) avoid them all. The polynomial m is a
//! product over the components of the forbidden graph.

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::One;

use super::polynomial::{avoiding, clique, divide, multiply, power};
use super::sweep::{Polynomial, Sweep, component, components};
use super::{Completions, Restricted};
use crate::Error;

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    polynomial: Polynomial,
}

/// How one component of the forbidden graph is counted.
enum Part {
    Clique(usize),
    Swept(Sweep),
}

pub(super) struct Plan(Vec<Part>);

impl Part {
    fn new(family: &Restricted, points: &[u32], is_clique: bool) -> Self {
        if is_clique {
            return Self::Clique(points.len());
        }
        let pairs = family.pairs.min(points.len() / 2);
        Self::Swept(Sweep::new((&family.graph, false), points, pairs, points.len()))
    }

    fn count(&self, family: &Restricted) -> Result<Polynomial, Error> {
        match self {
            Self::Clique(points) => Ok(clique(*points, family.pairs)),
            Self::Swept(sweep) => sweep.count(family.budget),
        }
    }
}

/// Whether all pairs of `points` are forbidden. No other `is_present` point is their neighbour.
fn is_clique(family: &Restricted, points: &[u32], is_present: impl Fn(u32) -> bool) -> bool {
    let degree = |point| family.graph.side(false, point, 0).filter(|&p| is_present(p)).count();
    points.iter().all(|&point| degree(point) + 1 == points.len())
}

impl Plan {
    pub(super) fn new(family: &Restricted) -> Result<Self, Error> {
        let forbidden = family.graph.pairs(false) as f64;
        let degree = forbidden.min(family.pairs as f64);
        let coefficient_bytes = degree * (2.0 + 2.0 * forbidden / (degree + 1.0)).log2() / 8.0;
        family.budget.check(16.0 * forbidden + 2.0 * degree * coefficient_bytes)?;
        let mut parts = Vec::new();
        for points in components((&family.graph, false)).iter().filter(|points| points.len() > 1) {
            let part = Part::new(family, points, is_clique(family, points, |_| true));
            if let Part::Swept(sweep) = &part {
                family.budget.check(16.0 * sweep.least_states())?;
            }
            parts.push(part);
        }
        Ok(Self(parts))
    }

    pub(super) fn cost(&self) -> f64 {
        let cost = |part: &Part| match part {
            Part::Clique(points) => *points as f64,
            Part::Swept(sweep) => sweep.cost,
        };
        self.0.iter().map(cost).sum()
    }

    pub(super) fn run(&self, family: &Restricted) -> Result<Sieve, Error> {
        let mut factors: HashMap<Polynomial, usize> = HashMap::new();
        for part in &self.0 {
            *factors.entry(part.count(family)?).or_default() += 1;
        }
        let mut polynomial = vec![BigUint::one()];
        for (factor, times) in factors {
            polynomial = multiply(&polynomial, &power(&factor, times, family.pairs), family.pairs);
        }
        Ok(Sieve { polynomial })
    }
}

impl Sieve {
    pub(super) fn count(&self, family: &Restricted) -> BigUint {
        avoiding(&self.polynomial, family.graph.points(), family.pairs)
    }

    pub(super) fn descent<'a>(&self, family: &'a Restricted) -> Descent<'a> {
        let (points, pairs) = (family.graph.points(), family.pairs);
        let polynomial = self.polynomial.clone();
        Descent {
            family,
            polynomial,
            free: vec![true; points],
            points,
            pairs,
            known: <_>::default(),
        }
    }
}

pub(super) struct Descent<'a> {
    family: &'a Restricted,
    /// Of the forbidden pairs among the free points.
    polynomial: Polynomial,
    free: Vec<bool>,
    points: usize,
    pairs: usize,
    /// Partners whose removal changes the polynomial alike have the same count.
    known: HashMap<[Polynomial; 2], BigUint>,
}

impl Descent<'_> {
    /// The polynomials of the component of `point`, with it and without it.
    fn factors(&mut self, point: u32) -> Result<[Polynomial; 2], Error> {
        let family = self.family;
        let points = component((&family.graph, false), point, &mut self.free);
        points.iter().for_each(|&point| self.free[point as usize] = true);
        let is_clique = is_clique(family, &points, |point| self.free[point as usize]);
        let count = |points| Part::new(family, points, is_clique).count(family);
        Ok([count(&points)?, count(&points[1..])?])
    }

    fn replaced(&self, [old, new]: &[Polynomial; 2]) -> Polynomial {
        multiply(&divide(&self.polynomial, old), new, self.family.pairs)
    }

    fn remove(&mut self, point: u32) -> Result<(), Error> {
        let factors = self.factors(point)?;
        self.polynomial = self.replaced(&factors);
        self.free[point as usize] = false;
        self.points -= 1;
        self.known.clear();
        Ok(())
    }
}

impl Completions for Descent<'_> {
    fn open(&mut self, opener: u32) -> Result<(), Error> {
        self.remove(opener)
    }

    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error> {
        let Some(partner) = partner else {
            return Ok(avoiding(&self.polynomial, self.points, self.pairs));
        };
        let factors = self.factors(partner)?;
        if let Some(count) = self.known.get(&factors) {
            return Ok(count.clone());
        }
        let count = avoiding(&self.replaced(&factors), self.points - 1, self.pairs - 1);
        self.known.insert(factors, count.clone());
        Ok(count)
    }

    fn choose(&mut self, partner: Option<u32>) -> Result<(), Error> {
        self.pairs -= usize::from(partner.is_some());
        partner.map_or(Ok(()), |partner| self.remove(partner))
    }
}
