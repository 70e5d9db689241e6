//! What the methods are asked.

use std::sync::{Arc, LazyLock, OnceLock};

use foldhash::HashMap;
use fpfi_core::PartialMatching;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::Budget;
use crate::families::k_pairs;
use crate::rules::{Graph, Search};

/// The weight of each allowed pair, the smaller point first. None is zero.
pub(crate) type Weights = HashMap<(u32, u32), BigInt>;

/// The sum, over the matchings with so many pairs in a graph, of the products of their weights.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) graph: Arc<Graph>,
    /// Without them, each is 1. With them, every point is paired.
    pub(crate) weights: Option<Arc<Weights>>,
    pub(crate) pairs: usize,
    pub(crate) budget: Budget,
    pub(super) largest: Arc<OnceLock<PartialMatching>>,
}

impl Problem {
    pub(crate) fn new(graph: Graph, pairs: usize, budget: Budget) -> Self {
        Self { graph: Arc::new(graph), weights: None, pairs, budget, largest: Arc::default() }
    }

    pub(crate) fn with_weights(self, weights: Weights) -> Self {
        Self { weights: Some(Arc::new(weights)), ..self }
    }

    pub(crate) fn with_pairs(&self, pairs: usize) -> Self {
        Self { pairs, largest: Arc::default(), ..self.clone() }
    }

    pub(crate) fn points(&self) -> usize {
        self.graph.points()
    }

    pub(crate) fn is_perfect(&self) -> bool {
        2 * self.pairs == self.points()
    }

    /// A matching with as many of the pairs as can be made.
    pub(crate) fn largest(&self) -> &PartialMatching {
        self.largest.get_or_init(|| {
            let start = self.graph.pairs_across_groups().into_iter().take(self.pairs);
            let mut matching =
                PartialMatching::from_pairs(self.points(), start).unwrap_or_default();
            Search::new(self.points()).grow(&self.graph, &mut matching, self.pairs);
            matching
        })
    }

    pub(crate) fn some_matching(&self) -> Option<&PartialMatching> {
        Some(self.largest()).filter(|matching| matching.view().pair_count() == self.pairs)
    }

    pub(super) fn weight(&self, a: u32, b: u32) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        static ONE: LazyLock<BigInt> = LazyLock::new(|| 1.into());
        match &self.weights {
            Some(weights) => weights.get(&(a.min(b), a.max(b))).unwrap_or(&ZERO),
            None if self.graph.allows(a, b) => &ONE,
            None => &ZERO,
        }
    }

    /// The same among some points alone, which are numbered in the order given.
    pub(crate) fn among(&self, points: &[u32], pairs: usize) -> Self {
        let part = Self::new(self.graph.among(points), pairs, self.budget);
        let weighted = |a: u32| {
            let weight =
                move |b: u32| ((a, b), self.weight(points[a as usize], points[b as usize]).clone());
            part.graph.partners(a, a + 1).map(weight)
        };
        let weights = self
            .weights
            .as_ref()
            .map(|_| Arc::new((0..points.len() as u32).flat_map(weighted).collect()));
        Self { weights, ..part }
    }

    /// A bound on log2 of the sum's size.
    pub(crate) fn bits(&self) -> f64 {
        let row = |a: u32| self.graph.partners(a, 0).map(|b| log2(self.weight(a, b))).collect();
        match self.is_perfect() {
            true => bits_bound((0..self.points() as u32).map(row)),
            false => k_pairs::count(self.points(), self.pairs).bits() as f64,
        }
    }
}

pub(crate) fn log2(number: &BigInt) -> f64 {
    let dropped = number.bits().saturating_sub(64);
    let top = if dropped == 0 {
        number.magnitude().to_f64()
    } else {
        (number.magnitude() >> dropped).to_f64()
    };
    top.unwrap_or(0.0).log2() + dropped as f64
}

/// A bound on log2 of a hafnian's size, given log2 of each entry's in each row. The square of a hafnian
/// is at most the permanent (Gibson), which is at most Soules' extension of Bregman's bound to weights.
pub(super) fn bits_bound(rows: impl Iterator<Item = Vec<f64>>) -> f64 {
    let row_bound = |mut row: Vec<f64>| {
        row.sort_unstable_by(|x, y| y.total_cmp(x));
        let top = row.first().copied().filter(|top| top.is_finite())?;
        let (mut log_factorial, mut last_mean, mut sum) = (0.0, 0.0, 0.0);
        for (rank, entry) in (1..).map(f64::from).zip(row) {
            log_factorial += rank.log2();
            let mean = (log_factorial / rank).exp2();
            (sum, last_mean) = (sum + (entry - top).exp2() * (mean - last_mean), mean);
        }
        Some(top + sum.log2())
    };
    // The margin is for rounding.
    rows.map(row_bound).sum::<Option<f64>>().map_or(0.0, |bits| bits / 2.0 + 0.01)
}
