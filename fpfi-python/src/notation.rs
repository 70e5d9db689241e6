//! One matching as text and as a picture.

use fpfi::{Base, Drawing, Format, Labels, PartialMatching, Positions, ReadOptions, Reader, Style};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{bad_text, keyword, refused};
use crate::long_call::Pace;

/// So many points, or bytes of text, take less than a moment.
const QUICK_SIZE: usize = 1 << 14;

type Pairs = Vec<(u32, u32)>;

#[derive(FromPyObject)]
pub(crate) enum Points {
    /// How many, and whether they count from 1.
    Numbered(usize, bool),
    Named(Vec<String>),
}

impl Points {
    fn labels(&self) -> PyResult<Labels> {
        match *self {
            Self::Numbered(points, true) => Labels::numbered(points, Base::One),
            Self::Numbered(points, false) => Labels::numbered(points, Base::Zero),
            Self::Named(ref names) => Labels::new(names),
        }
        .map_err(bad_text)
    }
}

fn matching(points: usize, pairs: Pairs) -> PyResult<PartialMatching> {
    PartialMatching::from_pairs(points, pairs).map_err(refused)
}

/// The pairs, the labels, and what was assumed.
type Parsed = (Pairs, Vec<String>, Vec<String>);

#[pyfunction]
pub(crate) fn parse(
    py: Python<'_>,
    text: String,
    format: Option<&str>,
    points: Option<Points>,
    pairs: Option<usize>,
) -> PyResult<Parsed> {
    let format: Option<Format> = format.map(str::parse).transpose().map_err(bad_text)?;
    let labels = points.as_ref().map(Points::labels).transpose()?;
    let options = ReadOptions::new().format(format).labels(labels).pairs(pairs).byes(true);
    Pace::new(text.len() <= QUICK_SIZE).run(py, move |_| {
        let mut reader = Reader::new(text.as_bytes(), &options);
        let found = reader.by_ref().take(2).collect::<Result<Vec<_>, _>>().map_err(bad_text)?;
        let [(matching, labels)] = &found[..] else {
            let number = if found.is_empty() { "no" } else { "more than one" };
            return Err(PyValueError::new_err(format!("there is {number} matching")));
        };
        let names = labels.iter().map(String::from).collect();
        let notes =
            reader.take_noted().into_iter().filter(|note| note.level() > fpfi::Level::Explanation);
        let notes = notes.map(|note| note.worded(keyword)).collect();
        Ok((matching.pairs().collect(), names, notes))
    })?
}

#[pyfunction]
pub(crate) fn format(
    py: Python<'_>,
    pairs: Pairs,
    points: Points,
    format: &str,
) -> PyResult<String> {
    let (format, labels): (Format, _) = (format.parse().map_err(bad_text)?, points.labels()?);
    Pace::new(labels.points() <= QUICK_SIZE).run(py, move |_| {
        format.render(&matching(labels.points(), pairs)?, &labels).map_err(bad_text)
    })?
}

/// The SVG and the TikZ.
#[pyfunction]
pub(crate) fn draw(
    matchings: &Bound<'_, PyAny>,
    style: &str,
    positions: Option<Vec<(String, [f64; 2])>>,
) -> PyResult<(String, String)> {
    let style = match style {
        "circle" => Style::Circle,
        "arcs" => Style::Arcs,
        _ => {
            let message = format!("{style:?} is not a style; choose from circle, arcs");
            return Err(PyValueError::new_err(message));
        }
    };
    let mut drawing = match positions {
        Some(positions) => Drawing::at(Positions::new(positions).map_err(bad_text)?),
        None => Drawing::new(style),
    };
    for placed in matchings.try_iter()? {
        let (pairs, points): (Pairs, Points) = placed?.extract()?;
        let labels = points.labels()?;
        drawing.push(&matching(labels.points(), pairs)?, &labels).map_err(bad_text)?;
    }
    if drawing.is_empty() {
        return Err(PyValueError::new_err("there is no matching to draw"));
    }
    Ok((drawing.to_svg(), drawing.to_tikz()))
}
