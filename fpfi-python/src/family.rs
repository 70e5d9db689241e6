//! A family of matchings, by the positions of its items.

use std::sync::Arc;

use fpfi::{
    AnyFamily, BigUint, Budget, Choice, Family as _, Order, Pairs as PairCount, PartialMatching,
    RankError as Error, RankRange, Rules, Sampling,
};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyTuple};

use crate::batches::{self, Images, Ranks};
use crate::draws::Request;
use crate::errors::{refused, refused_among};
use crate::long_call::{self, Pace};
use crate::number::{to_python, to_rank};
use crate::rows::{Rows, Run};
use crate::selection::statistics;
use crate::stream::{Stream, spell};
use crate::weighted::probabilities;

/// Without rules, any call on so few points takes less than a moment.
const QUICK_POINTS: usize = 256;
/// Under rules, listing so many points in all is safer than a count, which may be out of reach.
const LISTED_POINTS: u64 = 1 << 26;

pub(crate) type Pairs = Vec<(u32, u32)>;

#[derive(FromPyObject)]
enum Wanted {
    Number(usize),
    Word(String),
}

/// The allowed and the forbidden pairs, if either are given.
pub(crate) fn rules_of((allow, forbid): (Option<Pairs>, Option<Pairs>)) -> Option<Rules> {
    (allow.is_some() || forbid.is_some()).then(|| {
        allow.into_iter().fold(Rules::new().forbid(forbid.unwrap_or_default()), Rules::allow)
    })
}

/// It holds no Python object, so each call that needs the items is given them.
#[pyclass(frozen, module = "fpfi._native")]
pub(crate) struct Family {
    pub(crate) family: Arc<AnyFamily>,
    pub(crate) budget: Budget,
    has_rules: bool,
    is_small: bool,
    counting: Pace,
    ranking: Pace,
    starting: Pace,
    sampling: Pace,
}

#[pymethods]
impl Family {
    #[new]
    fn new(
        items: &Bound<'_, PyAny>,
        pairs: Option<Wanted>,
        rules: (Option<Pairs>, Option<Pairs>),
        noncrossing: bool,
        order: Option<&str>,
        memory: Option<u64>,
        required: Option<Pairs>,
    ) -> PyResult<Self> {
        let (py, points) = (items.py(), items.len()?);
        let order: Option<Order> = order.map(str::parse).transpose().map_err(refused)?;
        let budget = memory.map_or_else(Budget::default, Budget::from_bytes);
        let pairs = match pairs {
            None => PairCount::All,
            Some(Wanted::Number(pairs)) => PairCount::Exactly(pairs),
            Some(Wanted::Word(word)) => word.parse().map_err(|error: fpfi::Error| {
                pyo3::exceptions::PyValueError::new_err(error.to_string())
            })?,
        };
        let (choice, rules) = (
            Choice::new().pairs(pairs).noncrossing(noncrossing).order(order),
            rules_of(rules).map(|rules| rules.with_budget(budget).with_clock(long_call::clock())),
        );
        let has_rules = rules.is_some() || required.is_some();
        let family = Pace::new(points <= QUICK_POINTS || !has_rules && !noncrossing)
            .run(py, move |_| match &required {
                Some(required) => choice.family_requiring(points, rules.as_ref(), required),
                None => choice.family(points, rules.as_ref()),
            })?
            .map_err(|error| refused_among(error, items))?;
        let is_small = !has_rules && points <= QUICK_POINTS;
        let [counting, ranking, starting, sampling] = [is_small; 4].map(Pace::new);
        let family = Arc::new(family);
        Ok(Self { family, budget, has_rules, is_small, counting, ranking, starting, sampling })
    }

    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let family = Arc::clone(&self.family);
        let count = self.counting.run(py, move |stop| family.count_with(stop.watch()).cloned())?;
        to_python(py, &count.map_err(refused)?)
    }

    fn counts_by_pairs<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let family = Arc::clone(&self.family);
        let counts = long_call::run(py, move |stop| family.counts_by_pairs(stop.watch()))?;
        counts.map_err(refused)?.iter().map(|count| to_python(py, count)).collect()
    }

    fn take<'py>(&self, py: Python<'py>, ranks: Ranks) -> PyResult<Bound<'py, PyAny>> {
        batches::take(py, Arc::clone(&self.family), ranks)
    }

    fn ranks<'py>(
        &self,
        images: Images,
        rows: usize,
        items: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        batches::ranks(Arc::clone(&self.family), images, rows, items)
    }

    fn sample_array<'py>(
        &self,
        rows: usize,
        seed: Option<u64>,
        is_fastest: bool,
        items: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        batches::samples(
            Arc::clone(&self.family),
            rows,
            Sampling::new().seed(seed).fastest(is_fastest),
            items,
        )
    }

    /// The lesser of the count and `limit`.
    fn count_up_to<'py>(&self, limit: &Bound<'py, PyInt>) -> PyResult<Bound<'py, PyAny>> {
        let (py, family) = (limit.py(), Arc::clone(&self.family));
        let most_listed =
            if self.has_rules { LISTED_POINTS / family.points().max(1) as u64 } else { 1 };
        let Some(limit) = limit.extract::<u64>().ok().filter(|&limit| limit <= most_listed) else {
            let count = self.count(py)?;
            return Ok(if count.lt(limit)? { count } else { limit.clone().into_any() });
        };
        let listed = Pace::new(self.is_small).run(py, move |_| {
            Ok::<_, Error>(family.members(0..limit)?.fold_views(0_u64, |len, _| len + 1))
        })?;
        to_python(py, &listed.map_err(refused)?.into())
    }

    fn check(&self, pairs: Pairs, items: &Bound<'_, PyAny>) -> PyResult<()> {
        self.member(pairs).map(drop).map_err(|error| refused_among(error, items))
    }

    fn rank<'py>(&self, pairs: Pairs, items: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let member = self.member(pairs).map_err(|error| refused_among(error, items))?;
        let family = Arc::clone(&self.family);
        let rank = self.ranking.run(items.py(), move |_| family.rank(&member))?;
        to_python(items.py(), &rank.map_err(refused)?)
    }

    fn unrank<'py>(
        &self,
        rank: &Bound<'py, PyInt>,
        items: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let (family, rank) = (Arc::clone(&self.family), to_rank(rank)?);
        let member = self.pace_at(&rank).run(items.py(), move |_| {
            let first = if rank == BigUint::ZERO { family.members(..)?.next() } else { None };
            first.map_or_else(|| family.unrank(&rank), Ok)
        })?;
        spell(items, member.map_err(refused)?.pairs())
    }

    fn members(
        &self,
        start: &Bound<'_, PyInt>,
        stop: Option<&Bound<'_, PyInt>>,
        items: &Bound<'_, PyAny>,
    ) -> PyResult<Stream> {
        let mut run = self.run(start, stop)?;
        Stream::new(items, self.is_small, move |chunk| {
            Ok(run.with_next(|view| chunk.push(view.pairs())))
        })
    }

    fn rows(&self, start: &Bound<'_, PyInt>, stop: Option<&Bound<'_, PyInt>>) -> PyResult<Rows> {
        Ok(Rows::new(self.run(start, stop)?))
    }

    fn tally(
        &self,
        by: Vec<String>,
        start: &Bound<'_, PyInt>,
        stop: Option<&Bound<'_, PyInt>>,
    ) -> PyResult<Vec<(Vec<i64>, u64)>> {
        let (by, ranks, family) = (statistics(&by)?, ranks(start, stop)?, Arc::clone(&self.family));
        let tally = long_call::run(start.py(), move |stop| {
            family.tally_ranks(&by, &[], ranks, stop.watch())
        })?;
        Ok(tally.map_err(refused)?.rows().map(|(values, count)| (values.to_vec(), count)).collect())
    }

    fn sample<'py>(
        &self,
        seed: Option<u64>,
        is_fastest: bool,
        items: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let family = Arc::clone(&self.family);
        let sample = self.sampling.run(items.py(), move |_| {
            Ok::<PartialMatching, Error>(
                Sampling::new().seed(seed).fastest(is_fastest).of(&family)?.next_view()?.into(),
            )
        })?;
        spell(items, sample.map_err(|error| refused_among(error, items))?.pairs())
    }

    fn samples(
        &self,
        len: u64,
        seed: Option<u64>,
        is_fastest: bool,
        distinct: bool,
        items: &Bound<'_, PyAny>,
    ) -> PyResult<Stream> {
        let sampling = Sampling::new().seed(seed).fastest(is_fastest);
        Request {
            len,
            sampling,
            distinct: distinct.then_some(self.budget),
            is_quick: self.is_small,
        }
        .stream(self.family.clone(), items)
    }

    fn marginals<'py>(&self, items: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyDict>> {
        let family = Arc::clone(&self.family);
        probabilities(
            long_call::run(items.py(), move |stop| family.marginals_with(stop.watch()))?,
            items,
        )
    }
}

impl Family {
    fn member(&self, pairs: Pairs) -> Result<PartialMatching, Error> {
        let matching = PartialMatching::from_pairs(self.family.points(), pairs)?;
        self.family.check(&matching).map(|()| matching)
    }

    /// Rank 0 needs no count, so its speed says nothing about the others'.
    fn pace_at(&self, rank: &BigUint) -> &Pace {
        if *rank == BigUint::ZERO { &self.starting } else { &self.ranking }
    }

    fn run(&self, start: &Bound<'_, PyInt>, stop: Option<&Bound<'_, PyInt>>) -> PyResult<Run> {
        let (family, ranks) = (Arc::clone(&self.family), ranks(start, stop)?);
        // An empty run is no guide either.
        if ranks.is_empty() {
            return Run::of(family, ranks).map_err(refused);
        }
        self.pace_at(ranks.start())
            .run(start.py(), move |_| Run::of(family, ranks))?
            .map_err(refused)
    }
}

fn ranks(start: &Bound<'_, PyInt>, stop: Option<&Bound<'_, PyInt>>) -> PyResult<RankRange> {
    Ok(match stop {
        Some(stop) => (to_rank(start)?..to_rank(stop)?).into(),
        None => (to_rank(start)?..).into(),
    })
}
