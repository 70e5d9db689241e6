//! Inclusion and exclusion over the forbidden pairs.
//!
//! If m(j) sets of j forbidden pairs are disjoint, and T(n, k) matchings have k pairs among n
//! points, then the sum of (-1)^j m(j) T(n - 2j, k - j) avoid them all. The polynomial m is a
//! product over the components of the forbidden graph, so it is cheap where those are small or cliques.

mod polynomial;

use std::collections::HashMap;

use num_bigint::BigUint;
use num_traits::One;

use super::frontier::SECONDS_PER_STATE;
use super::frontier::program::{Polynomial, Program};
use super::{Completions, Plan, Problem};
use crate::Error;
use crate::watch::UNWATCHED;
pub(crate) use polynomial::clique;
use polynomial::{avoiding, divide, multiply, power};

pub(super) fn plan(problem: &Problem, rival: f64) -> Option<Plan> {
    let forbidden = problem.weights.is_none().then(|| problem.graph.pairs(false) as f64)?;
    // Finding the forbidden pairs among groups takes a few passes over all pairs.
    let passes = if problem.graph.has_groups() { problem.graph.listed_pairs() * 6e-7 } else { 0.0 };
    let parts = (forbidden * 1e-7 + passes < rival).then(|| Parts::new(problem).ok())??;
    // Unlike components are multiplied term by term, and like ones are raised to a power.
    let mut sizes: Vec<usize> = parts.0.iter().map(Part::points).collect();
    let degree = (sizes.iter().sum::<usize>() / 2).min(problem.pairs) as f64;
    sizes.sort_unstable();
    sizes.dedup();
    let words = 1.0 + degree * (problem.points() as f64).log2() / 128.0;
    let products = degree
        * if sizes.len() > 1 {
            degree / 2.0
        } else {
            sizes.iter().sum::<usize>() as f64 / 2.0 + 1.0
        };
    let seconds = SECONDS_PER_STATE * parts.cost() + products * (5e-8 + 1e-9 * words.powf(1.6));
    Plan::new(seconds, move |problem, _| Ok(parts.run(problem)?.count(problem).into()))
}

/// The matching polynomial of the forbidden pairs.
#[derive(Clone, Debug)]
pub(crate) struct Forbidden {
    polynomial: Polynomial,
}

/// How one component of the forbidden graph is counted.
enum Part {
    Clique(usize),
    Frontier(Program),
}

pub(crate) struct Parts(Vec<Part>);

impl Part {
    fn points(&self) -> usize {
        match self {
            Self::Clique(points) => *points,
            Self::Frontier(program) => program.steps.len(),
        }
    }

    fn new(problem: &Problem, points: &[u32], is_clique: bool) -> Self {
        if is_clique {
            return Self::Clique(points.len());
        }
        let pairs = problem.pairs.min(points.len() / 2);
        Self::Frontier(Program::new((&problem.graph, false), points, pairs, points.len()))
    }

    fn count(&self, problem: &Problem) -> Result<Polynomial, Error> {
        match self {
            Self::Clique(points) => Ok(clique(*points, problem.pairs)),
            Self::Frontier(program) => program.count(problem.budget, UNWATCHED),
        }
    }
}

/// Whether all pairs of `points` are forbidden. No other `is_present` point is their neighbour.
fn is_clique(problem: &Problem, points: &[u32], is_present: impl Fn(u32) -> bool) -> bool {
    let degree = |point| problem.graph.side(false, point, 0).filter(|&p| is_present(p)).count();
    points.iter().all(|&point| degree(point) + 1 == points.len())
}

impl Parts {
    pub(crate) fn new(problem: &Problem) -> Result<Self, Error> {
        let forbidden = problem.graph.pairs(false) as f64;
        let degree = forbidden.min(problem.pairs as f64);
        let coefficient_bytes = degree * (2.0 + 2.0 * forbidden / (degree + 1.0)).log2() / 8.0;
        problem.budget.check(16.0 * forbidden + 2.0 * degree * coefficient_bytes)?;
        let mut parts = Vec::new();
        for points in problem.graph.components(false).iter().filter(|points| points.len() > 1) {
            let part = Part::new(problem, points, is_clique(problem, points, |_| true));
            if let Part::Frontier(program) = &part {
                problem.budget.check(16.0 * program.least_states())?;
            }
            parts.push(part);
        }
        Ok(Self(parts))
    }

    pub(crate) fn cost(&self) -> f64 {
        let cost = |part: &Part| match part {
            Part::Clique(points) => *points as f64,
            Part::Frontier(program) => program.cost,
        };
        self.0.iter().map(cost).sum()
    }

    pub(crate) fn run(&self, problem: &Problem) -> Result<Forbidden, Error> {
        let mut factors: HashMap<Polynomial, usize> = HashMap::new();
        for part in &self.0 {
            *factors.entry(part.count(problem)?).or_default() += 1;
        }
        let mut polynomial = vec![BigUint::one()];
        for (factor, times) in factors {
            polynomial =
                multiply(&polynomial, &power(&factor, times, problem.pairs), problem.pairs);
        }
        Ok(Forbidden { polynomial })
    }
}

impl Forbidden {
    pub(crate) fn count(&self, problem: &Problem) -> BigUint {
        avoiding(&self.polynomial, problem.graph.points(), problem.pairs)
    }

    pub(crate) fn descent<'a>(&self, problem: &'a Problem) -> Descent<'a> {
        let (points, pairs) = (problem.graph.points(), problem.pairs);
        let polynomial = self.polynomial.clone();
        Descent {
            problem,
            polynomial,
            free: vec![true; points],
            points,
            pairs,
            known: <_>::default(),
        }
    }
}

pub(crate) struct Descent<'a> {
    problem: &'a Problem,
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
        let problem = self.problem;
        let points = problem.graph.component(false, point, &mut self.free);
        points.iter().for_each(|&point| self.free[point as usize] = true);
        let is_clique = is_clique(problem, &points, |point| self.free[point as usize]);
        let count = |points| Part::new(problem, points, is_clique).count(problem);
        Ok([count(&points)?, count(&points[1..])?])
    }

    fn replaced(&self, [old, new]: &[Polynomial; 2]) -> Polynomial {
        multiply(&divide(&self.polynomial, old), new, self.problem.pairs)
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
