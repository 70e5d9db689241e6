//! The iterator that turns pairs of points into tuples of the caller's objects.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use fpfi::{BigUint, RankError as Error};
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use pyo3::{PyTraverseError, PyVisit};

use crate::errors::refused_among;
use crate::long_call::{MOMENT, Pace, epoch, lock};
use crate::number;

/// On so few items, each pair's tuple is made once.
const MOST_SHARED_ITEMS: usize = 64;
const CHUNK_PAIRS: usize = 1 << 12;

/// Matchings or terms, a few at a time.
#[derive(Default)]
pub(crate) struct Chunk {
    pairs: Vec<(u32, u32)>,
    ends: Vec<usize>,
    /// Only terms have them, each with whether it is negative.
    pub(crate) coefficients: Vec<(BigUint, bool)>,
}

impl Chunk {
    pub(crate) fn push(&mut self, pairs: impl Iterator<Item = (u32, u32)>) {
        self.pairs.extend(pairs);
        self.ends.push(self.pairs.len());
    }

    fn clear(&mut self) {
        self.pairs.clear();
        self.ends.clear();
        self.coefficients.clear();
    }
}

/// Adds one more to a chunk, and says whether there was one.
type Source = Box<dyn FnMut(&mut Chunk) -> Result<bool, Error> + Send>;

/// It outlives an interrupt, so that the stream then goes on where it was.
struct Producer {
    source: Option<Source>,
    ready: Chunk,
    failure: Option<Error>,
    /// It doubles while chunks come fast, so that a short run does not pay for a long one.
    chunk_len: usize,
}

impl Producer {
    fn produce(&mut self) -> Result<(), Error> {
        let start = Instant::now();
        while self.ready.ends.len() < self.chunk_len && self.ready.pairs.len() < CHUNK_PAIRS {
            let Some(source) = &mut self.source else { break };
            let outcome = source(&mut self.ready);
            if outcome != Ok(true) {
                (self.source, self.failure) = (None, outcome.err());
            }
        }
        let is_fast = start.elapsed() < MOMENT / 4;
        self.chunk_len = if is_fast { CHUNK_PAIRS.min(2 * self.chunk_len) } else { 1 };
        match &self.failure {
            Some(failure) if self.ready.ends.is_empty() => Err(failure.clone()),
            _ => Ok(()),
        }
    }
}

#[pyclass(module = "fpfi._native")]
pub(crate) struct Stream {
    items: Py<PyAny>,
    /// By a * `row_len` + b, or empty if there are too many items.
    shared_pairs: Vec<Option<Py<PyTuple>>>,
    row_len: usize,
    producer: Arc<Mutex<Producer>>,
    pace: Pace,
    /// Unless its work is always quick, the epoch in which it was made.
    epoch: Option<usize>,
    chunk: Chunk,
    next: usize,
}

impl Stream {
    pub(crate) fn new(
        items: &Bound<'_, PyAny>,
        is_quick: bool,
        source: impl FnMut(&mut Chunk) -> Result<bool, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let row_len = Some(items.len()?).filter(|&len| len <= MOST_SHARED_ITEMS).unwrap_or(0);
        let source: Option<Source> = Some(Box::new(source));
        let producer = Producer { source, ready: Chunk::default(), failure: None, chunk_len: 1 };
        Ok(Self {
            items: items.clone().unbind(),
            shared_pairs: (0..row_len * row_len).map(|_| None).collect(),
            row_len,
            producer: Arc::new(Mutex::new(producer)),
            pace: Pace::new(is_quick),
            epoch: (!is_quick).then(epoch),
            chunk: Chunk::default(),
            next: 0,
        })
    }

    #[cold]
    fn refill(&mut self, py: Python<'_>) -> PyResult<()> {
        // list() and its kin never look for Ctrl-C themselves.
        py.check_signals()?;
        if self.epoch.is_some_and(|made| made != epoch()) {
            let cause = "this process was forked during a long call, so it needs a new iterator";
            return Err(pyo3::exceptions::PyRuntimeError::new_err(cause));
        }
        let producer = Arc::clone(&self.producer);
        let outcome = self.pace.run(py, move |_| lock(&producer).produce())?;
        outcome.map_err(|error| refused_among(error, self.items.bind(py)))?;
        self.chunk.clear();
        std::mem::swap(&mut self.chunk, &mut lock(&self.producer).ready);
        self.next = 0;
        if self.row_len > 0 {
            for &(a, b) in &self.chunk.pairs {
                let shared = &mut self.shared_pairs[a as usize * self.row_len + b as usize];
                if shared.is_none() {
                    *shared = Some(pair(self.items.bind(py), (a, b))?.unbind());
                }
            }
        }
        Ok(())
    }
}

#[pymethods]
impl Stream {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        if self.next == self.chunk.ends.len() {
            self.refill(py)?;
        }
        let (index, chunk) = (self.next, &self.chunk);
        let Some(&end) = chunk.ends.get(index) else { return Ok(None) };
        let pairs = &chunk.pairs[index.checked_sub(1).map_or(0, |last| chunk.ends[last])..end];
        let shared =
            |&(a, b): &(u32, u32)| &self.shared_pairs[a as usize * self.row_len + b as usize];
        let tuple = match self.row_len {
            0 => spell(self.items.bind(py), pairs.iter().copied())?,
            _ => PyTuple::new(py, pairs.iter().map(shared))?,
        };
        self.next += 1;
        let Some((magnitude, is_negative)) = chunk.coefficients.get(index) else {
            return Ok(Some(tuple));
        };
        Ok(Some((number::signed(py, magnitude, *is_negative)?, tuple).into_pyobject(py)?))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.items)?;
        self.shared_pairs.iter().flatten().try_for_each(|pair| visit.call(pair))
    }
}

pub(crate) fn pair<'py>(
    items: &Bound<'py, PyAny>,
    (a, b): (u32, u32),
) -> PyResult<Bound<'py, PyTuple>> {
    (items.get_item(a)?, items.get_item(b)?).into_pyobject(items.py())
}

pub(crate) fn spell<'py>(
    items: &Bound<'py, PyAny>,
    pairs: impl Iterator<Item = (u32, u32)>,
) -> PyResult<Bound<'py, PyTuple>> {
    PyTuple::new(items.py(), pairs.map(|points| pair(items, points)).collect::<PyResult<Vec<_>>>()?)
}
