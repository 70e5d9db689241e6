//! `1 2 6`: the first with each of the others.

use super::Sink;
use crate::input::cells::{Cell, Fault};

pub(super) fn read(cells: &[Cell<'_>], sink: &mut Sink<'_>) -> Result<(), Fault> {
    let Some((first, others)) = cells.split_first() else { return Ok(()) };
    if first.text.is_empty() {
        return Err(Fault::syntax(0, "this row has partners, but nobody in its first cell"));
    }
    sink.pair(first, None)?;
    others.iter().try_for_each(|other| sink.pair(first, Some(other)))
}
