//! Step 2 of reading, and all of its guessing: the head of a table gives one [`Plan`].
//!
//! A table is a run of rows with one delimiter and one look. Lines in brackets describe themselves
//! and stand between tables. docs/formats.md states these rules for users.

mod columns;
mod delimiter;
mod header;
pub(crate) mod line;
pub(crate) mod lists;
mod look;
mod overlapping;
mod plan;
mod readings;
mod row;
mod vocabulary;
pub(crate) mod whole_file;

pub(crate) use plan::{Grouping, Plan, Role};
pub(crate) use row::Row;

use crate::ReadOptions;
use crate::input::cells::Fault;
use crate::input::rows::Head;
use columns::Table;

/// What was assumed about the row at an offset of the head, in words that follow `line 3, `.
pub(crate) type Note = (usize, String);

pub(crate) struct Detected {
    /// `None` if only titles come before a line in brackets, or the end.
    pub(crate) plan: Option<Plan>,
    /// The bytes of titles and header.
    pub(crate) skipped: usize,
    pub(crate) notes: Vec<Note>,
}

/// Detects the table that starts `head`. Titles can stand only at the start of a file.
pub(crate) fn table(
    head: Head<'_>,
    is_start: bool,
    options: &ReadOptions,
) -> Result<Detected, Fault> {
    let top = header::find(head, is_start, options)?;
    let (skipped, mut notes) = (top.skipped, top.notes);
    let Some(frame) = top.frame else { return Ok(Detected { plan: None, skipped, notes }) };
    let (mut rows, mut is_whole) = (Vec::new(), head.is_whole);
    for (offset, text) in head.rows().skip_while(|row| row.0 < skipped) {
        let row = match rows.is_empty() && frame.header.is_none() {
            true => Some(frame.split(text, options).map_err(|fault| fault.shifted(offset))?),
            false if line::kind(text, options).is_some() => None,
            false => frame.admit(text, options).ok().flatten(),
        };
        match row {
            Some(row) if !frame.is_repeated_by(&row, options) => rows.push(Row { offset, ..row }),
            _ => {
                is_whole = true;
                break;
            }
        }
        // Our own headers need no more evidence than one row.
        if frame.is_exact() {
            break;
        }
    }
    let table = Table::new(&frame, &rows, is_whole, options);
    let reading = readings::choose(&table)?;
    notes.extend(reading.note.clone().map(|note| (rows.first().map_or(0, |row| row.offset), note)));
    let plan = table.plan(reading);
    Ok(Detected { plan: Some(plan), skipped, notes })
}
