//! Integers of any size, which cross as bytes.

use fpfi::fpfi_rank::{BigInt, BigUint};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyInt};

pub(crate) fn to_rust(number: &Bound<'_, PyInt>) -> PyResult<BigInt> {
    if let Ok(small) = number.extract::<i64>() {
        return Ok(small.into());
    }
    let len = number.call_method0("bit_length")?.extract::<usize>()? / 8 + 1;
    let signed = [("signed", true)].into_py_dict(number.py())?;
    let bytes = number.call_method("to_bytes", (len, "little"), Some(&signed))?;
    Ok(BigInt::from_signed_bytes_le(bytes.extract()?))
}

pub(crate) fn to_rank(number: &Bound<'_, PyInt>) -> PyResult<BigUint> {
    to_rust(number)?.try_into().map_err(|_| PyValueError::new_err("a rank is never negative"))
}

pub(crate) fn to_python<'py>(py: Python<'py>, number: &BigUint) -> PyResult<Bound<'py, PyAny>> {
    if let Ok(small) = u64::try_from(number) {
        return Ok(PyInt::new(py, small).into_any());
    }
    let bytes = PyBytes::new(py, &number.to_bytes_le());
    py.get_type::<PyInt>().call_method1("from_bytes", (bytes, "little"))
}
