//! The libraries' errors as Python's.

use fpfi::{Cause, ConvertError, RankError as Error, Setting};
use pyo3::exceptions::{PyIndexError, PyOSError, PyValueError};
use pyo3::prelude::*;

pub(crate) fn refused(error: impl Into<Error>) -> PyErr {
    worded(&error.into(), |point| point.to_string())
}

/// Names points by the `repr` of their items.
pub(crate) fn refused_among(error: impl Into<Error>, items: &Bound<'_, PyAny>) -> PyErr {
    let repr = |point: u32| items.get_item(point)?.repr();
    worded(&error.into(), |point| repr(point).map_or(point.to_string(), |text| text.to_string()))
}

/// The refusal of a family within an error of the batches.
pub(crate) fn rank_error(error: fpfi::Error) -> Error {
    match error.cause() {
        Cause::Rank(error) => error.clone(),
        _ => unreachable!("only a family fails to fill an array: {error}"),
    }
}

fn worded(error: &Error, name: impl Fn(u32) -> String) -> PyErr {
    let message = error.describe(name);
    match error {
        Error::RankOutOfRange { .. } => PyIndexError::new_err(message),
        Error::NoEntropy { .. } => PyOSError::new_err(message),
        Error::OverBudget { .. } | Error::SamplingGaveUp { .. } => {
            PyValueError::new_err(message + "; memory= raises it")
        }
        _ => PyValueError::new_err(message),
    }
}

pub(crate) fn bad_text(error: ConvertError) -> PyErr {
    PyValueError::new_err(match error.advice().and_then(|advice| advice.worded(keyword)) {
        Some(advice) => format!("{error}; {advice}"),
        None => error.to_string(),
    })
}

/// A setting as `parse` spells it, if it has one.
pub(crate) fn keyword(setting: &Setting) -> Option<String> {
    Some(match setting {
        Setting::Format(Some(format)) => format!("format={:?}", format.name()),
        Setting::Format(None) => "format=".to_owned(),
        Setting::Set => "items=".to_owned(),
        Setting::Pairs => "pairs=K".to_owned(),
        _ => return None,
    })
}
