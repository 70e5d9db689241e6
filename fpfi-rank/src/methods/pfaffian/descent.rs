//! Ranks on a planar graph. With K the Kasteleyn matrix, the share of the matchings that hold the pair
//! (a, b) is K[a][b]·K⁻¹[b][a], and fixing a pair changes the inverse by two outer products. Only the
//! entries that are asked for are made, and primes are dropped as the count falls. O(n³) for each prime.

use num_bigint::BigUint;

use super::elimination::{Factors, Pattern};
use crate::Error;
use crate::methods::{Completions, Problem};
use crate::modular::{Prime, from_remainders};

#[derive(Clone, Debug)]
pub(crate) struct Inverse {
    pattern: Pattern,
    factors: Vec<Factors>,
    /// Ascending.
    arcs: Vec<[u32; 2]>,
    count: BigUint,
}

/// The inverse modulo one prime, after the pairs that have been fixed.
struct Updated<'a> {
    factors: &'a Factors,
    count: u64,
    /// For each fixed pair, 1 over its entry; for each of its points, the place and the weights.
    scales: Vec<u64>,
    fixed: Vec<(u32, Vec<u64>)>,
    rows: Vec<Row>,
}

/// Of a free point: its column of the first inverse, and its entries with each fixed point just before
/// that was fixed.
#[derive(Clone, Default)]
struct Row {
    column: Vec<u64>,
    history: Vec<u64>,
}

pub(crate) struct Descent<'a> {
    inverse: &'a Inverse,
    updated: Vec<Updated<'a>>,
    opener: u32,
    last: BigUint,
    /// For each prime, the opener's weights and its entry with the last partner.
    pending: Vec<(Vec<u64>, u64)>,
}

impl Inverse {
    /// `None` unless the graph is planar and the factors fit the budget.
    pub(crate) fn new(problem: &Problem, count: &BigUint) -> Option<Self> {
        let pattern = super::pattern(problem)?;
        let primes = Prime::enough(1 << pattern.prime_bits(), 2, count.bits() as f64).ok()?;
        problem
            .budget
            .check(
                primes.len() as f64 * (pattern.bytes() + 6.0 * (problem.points() as f64).powi(2)),
            )
            .ok()?;
        let factors =
            primes.iter().map(|&prime| pattern.factor(problem, prime)).collect::<Option<_>>()?;
        let mut arcs: Vec<_> = pattern.arcs().collect();
        arcs.sort_unstable();
        Some(Self { pattern, factors, arcs, count: count.clone() })
    }

    pub(crate) fn seconds(&self) -> f64 {
        let points = self.pattern.place.len() as f64;
        self.factors.len() as f64 * points * (points * points * 4e-11 + points * 5e-8)
    }

    pub(crate) fn descent(&self) -> Descent<'_> {
        let rows = vec![Row::default(); self.pattern.place.len()];
        let pfaffian = |factors: &Factors| factors.pfaffian;
        let start = |factors| Updated {
            factors,
            count: pfaffian(factors),
            scales: Vec::new(),
            fixed: Vec::new(),
            rows: rows.clone(),
        };
        let updated = self.factors.iter().map(start).collect();
        Descent { inverse: self, updated, opener: 0, last: self.count.clone(), pending: Vec::new() }
    }
}

impl Updated<'_> {
    /// The entry of `point` with the point that has this place and these weights.
    fn entry(&self, row: &Row, place: u32, weights: &[u64]) -> u64 {
        let field = self.factors.field;
        field.dot(field.negated(row.column[place as usize]), &row.history, weights)
    }

    fn catch_up(&mut self, pattern: &Pattern, point: u32) {
        let mut row = std::mem::take(&mut self.rows[point as usize]);
        if row.column.is_empty() {
            row.column = pattern.solve(self.factors, point);
        }
        for (place, weights) in &self.fixed[row.history.len()..] {
            let entry = self.entry(&row, *place, weights);
            row.history.push(entry);
        }
        self.rows[point as usize] = row;
    }

    /// What another point's history is multiplied by, to update its entry with `point`.
    fn weights(&self, point: u32) -> Vec<u64> {
        let (field, history) = (self.factors.field, &self.rows[point as usize].history);
        let turned = |(two, &scale): (&[u64], &u64)| {
            [field.negated(two[1]), two[0]].map(|x| field.product(x, scale))
        };
        history.chunks_exact(2).zip(&self.scales).flat_map(turned).collect()
    }
}

impl Completions for Descent<'_> {
    fn open(&mut self, opener: u32) -> Result<(), Error> {
        let pattern = &self.inverse.pattern;
        self.updated.truncate(self.last.bits() as usize / (pattern.prime_bits() as usize - 1) + 1);
        self.updated.iter_mut().for_each(|updated| updated.catch_up(pattern, opener));
        self.pending = self.updated.iter().map(|updated| (updated.weights(opener), 0)).collect();
        self.opener = opener;
        Ok(())
    }

    fn count(&mut self, partner: Option<u32>) -> Result<BigUint, Error> {
        let Some(partner) = partner else { return Ok(BigUint::ZERO) };
        let (pattern, is_tail) = (
            &self.inverse.pattern,
            self.inverse.arcs.binary_search(&[self.opener, partner]).is_ok(),
        );
        let remainder = |(updated, (weights, entry)): (&mut Updated<'_>, &mut (Vec<u64>, u64))| {
            updated.catch_up(pattern, partner);
            *entry = updated.entry(
                &updated.rows[partner as usize],
                pattern.place[self.opener as usize],
                weights,
            );
            let field = updated.factors.field;
            (
                field.prime(),
                field.product(updated.count, if is_tail { *entry } else { field.negated(*entry) }),
            )
        };
        self.last =
            from_remainders(self.updated.iter_mut().zip(&mut self.pending).map(remainder)).0;
        Ok(self.last.clone())
    }

    /// It fails with `Stopped` if a prime divides the count that is left.
    fn choose(&mut self, partner: Option<u32>) -> Result<(), Error> {
        let Some(partner) = partner else { return Ok(()) };
        let place = |point: u32| self.inverse.pattern.place[point as usize];
        for (updated, (weights, entry)) in self.updated.iter_mut().zip(self.pending.drain(..)) {
            let field = updated.factors.field;
            updated.count = Some(field.prime().of(&self.last))
                .filter(|&count| count != 0)
                .ok_or(Error::Stopped)?;
            let second = updated.weights(partner);
            updated.fixed.extend([(place(self.opener), weights), (place(partner), second)]);
            updated.scales.push(field.inverse(field.negated(entry)));
            [self.opener, partner]
                .iter()
                .for_each(|&point| updated.rows[point as usize] = Row::default());
        }
        Ok(())
    }
}
