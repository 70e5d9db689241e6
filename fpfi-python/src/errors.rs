//! The libraries' errors as Python's.

use fpfi_rank::Error;
use pyo3::exceptions::{PyIndexError, PyOSError, PyValueError};
use pyo3::prelude::*;

/// The libraries' hints name the command's flags.
const KEYWORDS: [(&str, &str); 3] =
    [("--from ", "format="), ("--set", "items="), ("--pairs", "pairs=")];

pub(crate) fn refused(error: impl Into<Error>) -> PyErr {
    worded(&error.into(), |point| point.to_string())
}

/// Names points by the `repr` of their items.
pub(crate) fn refused_among(error: impl Into<Error>, items: &Bound<'_, PyAny>) -> PyErr {
    let repr = |point: u32| items.get_item(point)?.repr();
    worded(&error.into(), |point| repr(point).map_or(point.to_string(), |text| text.to_string()))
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

pub(crate) fn bad_text(error: fpfi_convert::Error) -> PyErr {
    PyValueError::new_err(match error.hint().map(with_keywords) {
        Some(hint) if !hint.contains("--") => format!("{error}; {hint}"),
        _ => error.to_string(),
    })
}

pub(crate) fn with_keywords(text: &str) -> String {
    KEYWORDS.iter().fold(text.to_owned(), |text, (flag, keyword)| text.replace(flag, keyword))
}
