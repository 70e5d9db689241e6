//! The methods that count matchings under rules. A count is a hafnian whose weights are 0 and 1, so
//! they serve both. Each says whether it applies and what it costs, and `METHODS` lists them all.

pub(crate) mod bjorklund;
#[cfg(feature = "rand")]
pub(crate) mod chance;
mod components;
pub(crate) mod frontier;
pub(crate) mod inclusion_exclusion;
mod permanent;
pub(crate) mod pfaffian;
mod problem;
pub(crate) mod recount;
#[cfg(test)]
mod tests;
mod twins;

use std::fmt;

use num_bigint::{BigInt, BigUint};

use crate::watch::{Watch, check_time};
use crate::{Budget, Error};
pub(crate) use problem::{Problem, Weights};

/// A way to count under rules, or to sum a hafnian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// A product over the parts of a graph that falls apart.
    Components,
    /// Kan's formula, for points of a few kinds with equal rows.
    Twins,
    /// Dynamic programming along an order in which the graph is narrow.
    Frontier,
    /// Inclusion and exclusion over a few forbidden pairs.
    InclusionExclusion,
    /// Kasteleyn's Pfaffian, for a planar graph with every point paired.
    Pfaffian,
    /// Glynn's formula, for two sides with every point paired.
    Permanent,
    /// Björklund's algorithm, for anything.
    Bjorklund,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Components => "components",
            Self::Twins => "twins",
            Self::Frontier => "frontier",
            Self::InclusionExclusion => "inclusion and exclusion",
            Self::Pfaffian => "Pfaffian",
            Self::Permanent => "permanent",
            Self::Bjorklund => "Björklund",
        })
    }
}

/// The cheapest method for some work, and what it should cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub(crate) method: Method,
    pub(crate) seconds: f64,
}

impl Estimate {
    /// The method.
    pub fn method(self) -> Method {
        self.method
    }

    /// Its rough time on one core. For [`Method::Frontier`] it is an upper bound, and may be far too high.
    pub fn seconds(self) -> f64 {
        self.seconds
    }
}

type Run = Box<dyn Fn(&Problem, Watch<'_>) -> Result<BigInt, Error>>;

/// What a method has found out about a problem that it applies to.
pub(crate) struct Plan {
    seconds: f64,
    run: Run,
}

impl Plan {
    fn new(
        seconds: f64,
        run: impl Fn(&Problem, Watch<'_>) -> Result<BigInt, Error> + 'static,
    ) -> Option<Self> {
        Some(Self { seconds, run: Box::new(run) })
    }
}

/// A planner is told the seconds to beat, and may give up at once if it cannot.
type Planner = fn(&Problem, f64) -> Option<Plan>;

/// From the quickest to plan.
const METHODS: [(Method, Planner); 7] = [
    (Method::Bjorklund, bjorklund::plan),
    (Method::Twins, twins::plan),
    (Method::Components, components::plan),
    (Method::Permanent, permanent::plan),
    (Method::Pfaffian, pfaffian::plan),
    (Method::InclusionExclusion, inclusion_exclusion::plan),
    (Method::Frontier, frontier::plan),
];

/// No further planning can repay itself once the work takes less than this for each pair of points.
const PLANNING_SECONDS: f64 = 2e-8;
/// The frontier's cost is only a bound, so it gets a try with the memory that it fills in about a
/// tenth of the cheapest method's time.
const TRIAL_BYTES_PER_SECOND: f64 = 4e6;

/// The plans for a problem that has a matching, from the cheapest.
pub(crate) struct Plans(Vec<(Method, Plan)>);

impl Plans {
    pub(crate) fn new(problem: &Problem) -> Self {
        let (mut plans, mut best) = (Vec::new(), f64::INFINITY);
        let planning =
            PLANNING_SECONDS * (problem.graph.listed_pairs() + 50.0 * problem.points() as f64);
        for (method, planner) in METHODS {
            if let Some(plan) = (best > planning).then(|| planner(problem, best)).flatten() {
                best = best.min(plan.seconds);
                plans.push((method, plan));
            }
        }
        plans.sort_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        Self(plans)
    }

    pub(crate) fn estimate(&self) -> Estimate {
        Estimate { method: self.0[0].0, seconds: self.0[0].1.seconds }
    }

    /// A method that runs out of memory or of luck leaves the work to the next.
    pub(crate) fn run(&self, problem: &Problem, watch: Watch<'_>) -> Result<BigInt, Error> {
        let (cheapest, mut refusal) =
            (self.estimate(), Error::OverBudget { budget: problem.budget });
        let trial = match check_time(cheapest.seconds) {
            Ok(()) => Budget::from_bytes((cheapest.seconds * TRIAL_BYTES_PER_SECOND) as u64),
            Err(_) => problem.budget,
        };
        let trial = Problem { budget: trial.min(problem.budget), ..problem.clone() };
        let is_bounded = |method: Method| {
            matches!(method, Method::Frontier | Method::InclusionExclusion | Method::Components)
        };
        let tried =
            self.0[1..].iter().filter(|plan| plan.0 == Method::Frontier && cheapest.seconds > 0.05);
        for ((method, plan), problem) in
            tried.map(|plan| (plan, &trial)).chain(self.0.iter().map(|plan| (plan, problem)))
        {
            let allowed = if is_bounded(*method) { Ok(()) } else { check_time(plan.seconds) };
            match allowed.and_then(|()| (plan.run)(problem, watch)) {
                Err(Error::OverBudget { .. }) => {}
                Err(error @ Error::TooSlow { .. }) if !matches!(refusal, Error::TooSlow { .. }) => {
                    refusal = error
                }
                Err(Error::TooSlow { .. }) => {}
                outcome => return outcome,
            }
        }
        Err(refusal)
    }
}

/// The sum over the matchings, by the cheapest method.
pub(crate) fn sum(problem: &Problem, watch: Watch<'_>) -> Result<BigInt, Error> {
    match problem.some_matching() {
        Some(_) if problem.pairs == 0 => Ok(1.into()),
        Some(_) => Plans::new(problem).run(problem, watch),
        None => Ok(BigInt::ZERO),
    }
}

/// Follows one path down the tree of members, a smallest free point at a time.
pub(crate) trait Completions {
    fn open(&mut self, opener: u32) -> Result<(), Error>;
    /// The members on this path that give the opener this partner, or none.
    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error>;
    /// Takes the branch that was counted last.
    fn choose(&mut self, partner: Option<u32>) -> Result<(), Error>;
}
