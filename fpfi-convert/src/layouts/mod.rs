//! Step 3 of reading: cells become a [`Draft`], the points as they were written. A layout is told
//! which cells hold points, and never guesses.

mod adjacency;
pub(crate) mod brackets;
pub(crate) mod dot_bracket;
mod draft;
pub(crate) mod graph6;
mod groups;
pub(crate) mod joined;
pub(crate) mod matrix;
mod pairs_in_columns;
pub(crate) mod plain;
mod points_in_a_row;
mod sink;
mod wiring;

pub(crate) use draft::{Atom, Draft, Joins, Shape};
pub(crate) use sink::Sink;

use crate::input::cells::{Cell, Fault};
use crate::{Format, GraphFormat, ReadOptions};

/// Reads the cells of one row that hold points.
pub(crate) type Layout = fn(&[Cell<'_>], &mut Sink<'_>) -> Result<(), Fault>;

pub(crate) const PAIRS: Layout = pairs_in_columns::read;
pub(crate) const POINTS: Layout = points_in_a_row::read;
pub(crate) const JOINED: Layout = joined::read;
pub(crate) const WIRING: Layout = wiring::read;
pub(crate) const GROUPS: Layout = groups::read;
pub(crate) const ADJACENCY: Layout = adjacency::read;

/// The layout of rows that `options` names, if it leaves nothing to detect.
pub(crate) fn stated(options: &ReadOptions) -> Option<Layout> {
    Some(match (options.graph, options.format) {
        (Some(GraphFormat::Groups), _) => GROUPS,
        (Some(GraphFormat::Adjacency), _) => ADJACENCY,
        (_, None | Some(Format::Edges | Format::Table | Format::Npy)) => return None,
        (_, Some(Format::Csv)) => PAIRS,
        (_, Some(Format::Matching)) => JOINED,
        (_, Some(Format::Wiring)) => WIRING,
        (_, Some(Format::Involution | Format::Flat | Format::TArray | Format::Word)) => POINTS,
        (_, Some(_)) => refuse,
    })
}

/// For formats that have no rows.
fn refuse(_: &[Cell<'_>], sink: &mut Sink<'_>) -> Result<(), Fault> {
    let format = sink.options.format.unwrap_or_default();
    let error = crate::Error::syntax(format!("expected {format}, such as {}", format.summary()));
    Err(Fault { offset: 0, error: error.with_hint("without --from, the format is detected") })
}
