//! Many ranks or samples at once, as flat NumPy arrays: of bytes through 256 points, and else of words.

use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use fpfi::fpfi_rank::{AnyFamily, BigUint, Error, Family, Layout, View};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList};

use crate::errors::{refused, refused_among};
use crate::integer::{to_python, to_rank};
use crate::long_call::{self, MOMENT, Stop};

const BYTE_POINTS: usize = fpfi::fpfi_core::Blocks::MAX_POINTS;
/// A part stays in the cache between being cleared and being written.
const MOST_ROWS: usize = 1 << 11;

#[derive(FromPyObject)]
pub(crate) enum Ranks {
    Words(#[pyo3(from_py_with = copied)] Vec<u64>),
    Big(#[pyo3(from_py_with = big_ranks)] Vec<BigUint>),
}

#[derive(FromPyObject)]
pub(crate) enum Images {
    Bytes(#[pyo3(from_py_with = copied)] Vec<u8>),
    Words(#[pyo3(from_py_with = copied)] Vec<u32>),
}

fn copied<T: Element + Copy>(array: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    Ok(array.extract::<PyReadonlyArray1<'_, T>>()?.as_slice()?.to_vec())
}

fn big_ranks(list: &Bound<'_, PyAny>) -> PyResult<Vec<BigUint>> {
    list.extract::<Vec<Bound<'_, PyInt>>>()?.iter().map(to_rank).collect()
}

/// Works through `rows` in parts, which grow while they are quick, and heeds `stop` between them.
fn in_parts<E: From<Error>>(
    rows: usize,
    stop: &Stop,
    mut work: impl FnMut(Range<usize>) -> Result<(), E>,
) -> Result<(), E> {
    let (mut done, mut len) = (0, 1);
    while done < rows {
        let (start, end) = (Instant::now(), rows.min(done + len));
        stop.check()?;
        work(done..end)?;
        (done, len) = (end, if start.elapsed() < MOMENT { MOST_ROWS.min(4 * len) } else { len });
    }
    Ok(())
}

fn room<T>(rows: usize, width: usize) -> PyResult<Vec<T>> {
    let mut cells = Vec::new();
    let reserved = cells.try_reserve_exact(rows.saturating_mul(width));
    reserved
        .map(|()| cells)
        .map_err(|_| PyMemoryError::new_err("the array is too large for the memory"))
}

fn more_bytes(cells: &mut Vec<u8>, len: usize) -> &mut [u8] {
    let start = cells.len();
    cells.resize(start + len, 0);
    &mut cells[start..]
}

fn array<'py, T: Element + Send + 'static>(
    py: Python<'py>,
    (rows, width): (usize, usize),
    fill: impl FnOnce(&mut Vec<T>, &Stop) -> Result<(), Error> + Send + 'static,
) -> PyResult<Result<Bound<'py, PyAny>, Error>> {
    let mut cells = room(rows, width)?;
    let cells = long_call::run(py, move |stop| fill(&mut cells, stop).map(|()| cells))?;
    Ok(cells.map(|cells| PyArray1::from_vec(py, cells).into_any()))
}

pub(crate) fn take(
    py: Python<'_>,
    family: Arc<AnyFamily>,
    ranks: Ranks,
) -> PyResult<Bound<'_, PyAny>> {
    let points = family.points();
    let ranks: Vec<BigUint> = match ranks {
        Ranks::Words(ranks) if points <= BYTE_POINTS => return take_words(py, family, ranks),
        Ranks::Words(ranks) => ranks.into_iter().map(BigUint::from).collect(),
        Ranks::Big(ranks) => match ranks.iter().map(u128::try_from).collect() {
            Ok::<Vec<u128>, _>(ranks) if points <= BYTE_POINTS => {
                return take_words(py, family, ranks);
            }
            _ => ranks,
        },
    };
    let rows = array(py, (ranks.len(), points), move |cells: &mut Vec<u32>, stop| {
        ranks.iter().try_for_each(|rank| {
            cells.extend(family.unrank(rank)?.images());
            stop.check()
        })
    });
    rows?.map_err(refused)
}

fn take_words<T: Copy + Into<u128> + Send + 'static>(
    py: Python<'_>,
    family: Arc<AnyFamily>,
    ranks: Vec<T>,
) -> PyResult<Bound<'_, PyAny>> {
    let points = family.points();
    let rows = array(py, (ranks.len(), points), move |cells, stop| {
        in_parts(ranks.len(), stop, |part| {
            let words: Vec<u128> = ranks[part].iter().map(|&rank| rank.into()).collect();
            family.unrank_rows(&words, Layout::Images, more_bytes(cells, words.len() * points))
        })
    });
    rows?.map_err(refused)
}

pub(crate) fn samples<'py>(
    family: Arc<AnyFamily>,
    rows: usize,
    seed: Option<u64>,
    items: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, points) = (items.py(), family.points());
    let drawn = match points <= BYTE_POINTS {
        true => array(py, (rows, points), move |cells, stop| {
            let mut samples = crate::family::samples(&family, seed)?;
            in_parts(rows, stop, |part| {
                samples.fill(Layout::Images, more_bytes(cells, part.len() * points))
            })
        }),
        false => array(py, (rows, points), move |cells: &mut Vec<u32>, stop| {
            let mut samples = crate::family::samples(&family, seed)?;
            (0..rows).try_for_each(|_| {
                cells.extend(samples.next_view()?.images());
                stop.check()
            })
        }),
    };
    drawn?.map_err(|error| refused_among(error, items))
}

/// A refusal, and the row that it is about.
struct Refusal(Option<usize>, Error);

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(None, error)
    }
}

/// An array if every rank of the family fits a word, and else a list.
pub(crate) fn ranks<'py>(
    family: Arc<AnyFamily>,
    images: Images,
    rows: usize,
    items: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyAny>> {
    let (py, points) = (items.py(), family.points());
    let ranked = long_call::run(py, move |stop| {
        let bits = family.count_for_ranks(stop.watch())?.bits();
        let mut ranks = if bits <= 64 { Ranks::Words(Vec::new()) } else { Ranks::Big(Vec::new()) };
        let mut found = [0; MOST_ROWS];
        in_parts(rows, stop, |part| {
            let found = &mut found[..part.len()];
            if let Images::Bytes(bytes) = &images
                && bits <= 128
                && family.rank_rows(&bytes[part.start * points..part.end * points], found).is_ok()
            {
                match &mut ranks {
                    Ranks::Words(words) => words.extend(found.iter().map(|&rank| rank as u64)),
                    Ranks::Big(big) => big.extend(found.iter().copied().map(BigUint::from)),
                }
                return Ok(());
            }
            for row in part {
                let images: Vec<u32> = match &images {
                    Images::Bytes(bytes) => {
                        bytes[row * points..][..points].iter().map(|&image| image.into()).collect()
                    }
                    Images::Words(words) => words[row * points..][..points].to_vec(),
                };
                let rank =
                    View::new(&images).map_err(Error::from).and_then(|view| family.rank(view));
                let rank = rank.map_err(|error| Refusal(Some(row), error))?;
                match &mut ranks {
                    Ranks::Words(words) => words.push(rank.iter_u64_digits().next().unwrap_or(0)),
                    Ranks::Big(big) => big.push(rank),
                }
            }
            Ok::<_, Refusal>(())
        })?;
        Ok(ranks)
    })?;
    match ranked {
        Ok(Ranks::Words(words)) => Ok(PyArray1::from_vec(py, words).into_any()),
        Ok(Ranks::Big(big)) => Ok(PyList::new(
            py,
            big.iter().map(|rank| to_python(py, rank)).collect::<PyResult<Vec<_>>>()?,
        )?
        .into_any()),
        Err(Refusal(None, error)) => Err(refused(error)),
        Err(Refusal(Some(row), error)) => Err(PyValueError::new_err(format!(
            "row {row}: {}",
            refused_among(error, items).value(py)
        ))),
    }
}
