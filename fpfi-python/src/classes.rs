//! Chord diagrams up to a symmetry.

use std::sync::Arc;

use fpfi::fpfi_rank::{Error, Involution, Samples};
use pyo3::prelude::*;

use crate::errors::refused;
use crate::family::seed_of;
use crate::integer::to_python;
use crate::long_call::Pace;
use crate::stream::Stream;

/// On so few points, a count or a sample takes less than a moment.
const QUICK_POINTS: usize = 256;

type Borrowed<'a> = Samples<'a, Involution>;

self_cell::self_cell!(
    /// Samples that keep their classes alive.
    struct Draws {
        owner: Arc<fpfi::fpfi_rank::Classes>,
        #[not_covariant]
        dependent: Borrowed,
    }
);

#[pyclass(frozen, module = "fpfi._native")]
pub(crate) struct Classes(Arc<fpfi::fpfi_rank::Classes>);

#[pymethods]
impl Classes {
    #[new]
    fn new(points: usize, symmetry: &str) -> PyResult<Self> {
        let classes = fpfi::fpfi_rank::Classes::new(points, symmetry.parse().map_err(refused)?);
        Ok(Self(Arc::new(classes.map_err(refused)?)))
    }

    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let classes = Arc::clone(&self.0);
        let count = Pace::new(self.is_small()).run(py, move |_| classes.count().cloned())?;
        to_python(py, &count.map_err(refused)?)
    }

    fn members(&self, items: &Bound<'_, PyAny>) -> PyResult<Stream> {
        let mut least = self.0.representatives().map_err(refused)?;
        Stream::new(items, false, move |chunk| {
            Ok(least.next_view().map(|view| chunk.push(view.pairs())).is_some())
        })
    }

    fn samples(&self, len: u64, seed: Option<u64>, items: &Bound<'_, PyAny>) -> PyResult<Stream> {
        let (classes, mut left) = (Arc::clone(&self.0), 0..len);
        let draws = Pace::new(self.is_small()).run(items.py(), move |_| {
            Draws::try_new(classes, |classes| {
                Ok::<_, Error>(classes.sampler()?.seeded(seed_of(seed)?))
            })
        })?;
        let mut draws = draws.map_err(refused)?;
        Stream::new(items, self.is_small(), move |chunk| {
            let mut draw = |_| {
                draws.with_dependent_mut(|_, samples| {
                    samples.next_view().map(|view| chunk.push(view.pairs()))
                })
            };
            Ok(left.next().map(&mut draw).transpose()?.is_some())
        })
    }
}

impl Classes {
    fn is_small(&self) -> bool {
        self.0.points() <= QUICK_POINTS
    }
}
