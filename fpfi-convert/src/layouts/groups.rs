//! `Ada,Bo,Cy`: everyone in the row with everyone else.

use super::{Joins, Sink};
use crate::input::cells::{Cell, Fault};

pub(super) fn read(cells: &[Cell<'_>], sink: &mut Sink<'_>) -> Result<(), Fault> {
    sink.draft.joins = Joins::UntilRepeat;
    sink.group(cells)
}
