//! Wick terms and hafnians.

use fpfi_convert::Multiset;
use fpfi_rank::num_bigint::Sign;
use fpfi_rank::{Complex64, Weight, Wick, hafnian_with};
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

fn hafnian<T: Weight + Send + 'static>(py: Python<'_>, rows: Vec<Vec<T>>) -> PyResult<T> {
    long_call::run(py, move |stop| hafnian_with(&rows, stop.watch()))?.map_err(refused)
}

#[pyfunction]
pub(crate) fn integer_hafnian<'py>(
    py: Python<'py>,
    rows: Vec<Vec<Bound<'py, PyInt>>>,
) -> PyResult<Bound<'py, PyAny>> {
    let rows = rows.iter().map(|row| row.iter().map(integer::to_rust).collect());
    let sum = hafnian(py, rows.collect::<PyResult<_>>()?)?;
    let magnitude = integer::to_python(py, sum.magnitude())?;
    if sum.sign() == Sign::Minus { magnitude.neg() } else { Ok(magnitude) }
}

#[pyfunction]
pub(crate) fn real_hafnian(py: Python<'_>, rows: Vec<Vec<f64>>) -> PyResult<f64> {
    hafnian(py, rows)
}

#[pyfunction]
pub(crate) fn complex_hafnian(py: Python<'_>, rows: Vec<Vec<(f64, f64)>>) -> PyResult<(f64, f64)> {
    let entries = |row: Vec<_>| row.into_iter().map(|(re, im)| Complex64::new(re, im)).collect();
    hafnian(py, rows.into_iter().map(entries).collect()).map(|sum| (sum.re, sum.im))
}
