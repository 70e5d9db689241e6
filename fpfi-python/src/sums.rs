//! Wick terms and hafnians.

use fpfi::fpfi_convert::Multiset;
use fpfi::fpfi_rank::num_bigint::Sign;
use fpfi::fpfi_rank::{Complex64, SymmetricMatrix, Weight, Wick};
use pyo3::prelude::*;
use pyo3::types::PyInt;

use crate::errors::{bad_text, refused};
use crate::stream::Stream;
use crate::{integer, long_call};

#[pyfunction]
pub(crate) fn parse_multiset(text: &str) -> PyResult<Vec<(String, usize)>> {
    let multiset: Multiset = text.parse().map_err(bad_text)?;
    Ok(multiset.labels().iter().map(String::from).zip(multiset.powers().iter().copied()).collect())
}

#[pyfunction]
pub(crate) fn wick(
    labels: &Bound<'_, PyAny>,
    powers: Vec<usize>,
    connected: bool,
    normal_ordered: bool,
) -> PyResult<Stream> {
    let wick = Wick::new(powers).map_err(refused)?;
    let mut terms = wick.connected(connected).normal_ordered(normal_ordered).terms();
    Stream::new(labels, false, move |chunk| {
        let Some(term) = terms.next_term() else { return Ok(false) };
        chunk.coefficients.push(term.coefficient().clone());
        chunk.push(term.pairs());
        Ok(true)
    })
}

/// Each entry that is not zero, after its row and column.
type Entries<T> = Vec<((u32, u32), T)>;

fn hafnian<T: Weight + Send + 'static>(
    py: Python<'_>,
    size: usize,
    entries: Entries<T>,
) -> PyResult<T> {
    long_call::run(py, move |stop| SymmetricMatrix::new(size, entries)?.hafnian_with(stop.watch()))?
        .map_err(refused)
}

#[pyfunction]
pub(crate) fn integer_hafnian<'py>(
    py: Python<'py>,
    size: usize,
    entries: Entries<Bound<'py, PyInt>>,
) -> PyResult<Bound<'py, PyAny>> {
    let entries = entries.iter().map(|(place, entry)| Ok((*place, integer::to_rust(entry)?)));
    let sum = hafnian(py, size, entries.collect::<PyResult<_>>()?)?;
    let magnitude = integer::to_python(py, sum.magnitude())?;
    if sum.sign() == Sign::Minus { magnitude.neg() } else { Ok(magnitude) }
}

#[pyfunction]
pub(crate) fn real_hafnian(py: Python<'_>, size: usize, entries: Entries<f64>) -> PyResult<f64> {
    hafnian(py, size, entries)
}

#[pyfunction]
pub(crate) fn complex_hafnian(
    py: Python<'_>,
    size: usize,
    entries: Entries<(f64, f64)>,
) -> PyResult<(f64, f64)> {
    let entries = entries.into_iter().map(|(place, (re, im))| (place, Complex64::new(re, im)));
    hafnian(py, size, entries.collect()).map(|sum| (sum.re, sum.im))
}
