//! The top of a roster: its titles, its header and the columns that are wanted.

use super::RosterOptions;
use super::filter::Test;
use crate::error::{listed, quoted};
use crate::input::Source;
use crate::input::cells::Fault;
use crate::input::text::folded;
use crate::labels::{Names, check_unbracketed};
use crate::table::lists::Top;
use crate::{Error, Note, Setting};

/// Where everything is in the file.
#[derive(Default)]
pub(super) struct Columns {
    pub(super) delimiter: char,
    /// With the empty ones at the end.
    pub(super) headings: Option<Vec<String>>,
    pub(super) labels: Vec<usize>,
    pub(super) only: Vec<Test>,
    /// Those of the groupings, and then the others that are wanted.
    pub(super) kept: Vec<usize>,
}

/// Passes the titles and the header. A single line of labels goes straight into `names`.
pub(super) fn find_columns(
    source: &mut Source<'_>,
    wanted: &RosterOptions,
    stated: Option<bool>,
    names: &mut Names,
) -> Result<Option<Columns>, Error> {
    let named = wanted
        .columns
        .iter()
        .chain(wanted.only.iter().map(|only| &only.column))
        .chain(&wanted.groupings)
        .chain(&wanted.kept);
    let named: Vec<&str> = named.map(String::as_str).collect();
    // A single line of labels may be longer than the head.
    let is_one_row = source.head().rows().nth(1).is_none();
    let head = if is_one_row { source.whole_head()? } else { source.head() };
    let mut notes = Vec::new();
    let mut find = || {
        let top = Top::new(head, &named)?;
        let header = top.header_of_labels(&named, stated);
        let start = header.unwrap_or(0);
        let Some((first, offset)) = top.rows.get(start).zip(top.offset(start)) else {
            return Ok(None);
        };
        let placed = |error| Fault { offset, error };
        if let (1, None, [], true) =
            (top.rows.len(), header, &named[..], head.rows().count() == 1 && head.is_whole)
        {
            check_unbracketed(&first.cells).map_err(placed)?;
            let labels = || first.cells.iter().filter(|cell| !cell.text.is_empty());
            labels()
                .try_for_each(|cell| names.push(&cell.text).map_err(|error| cell.fault(error)))?;
            notes.push((
                offset,
                Note::assumption(format!(" was read as {} labels", labels().count())),
            ));
            return Ok(None);
        }
        let find_all = |names: &mut dyn Iterator<Item = &String>| {
            names
                .map(|name| top.column(header, name).map_err(placed))
                .collect::<Result<Vec<_>, _>>()
        };
        let mut labels = find_all(&mut wanted.columns.iter())?;
        if labels.is_empty() {
            labels.push(top.column_of_labels(header).map_err(placed)?);
        }
        let test = |wish: &super::Wish| {
            let (name, is_equal) = wish.resolve(first.texts())?;
            Ok(Test::new(top.column(header, name)?, &wish.value, is_equal))
        };
        let only: Vec<Test> =
            wanted.only.iter().map(test).collect::<Result<_, _>>().map_err(placed)?;
        let kept = find_all(&mut wanted.groupings.iter().chain(&wanted.kept))?;
        for row in 0..start {
            notes.push((
                top.offset(row).unwrap_or(0),
                Note::assumption(format!(
                    ", {}, was skipped as a title",
                    quoted(top.rows[row].filled().next().unwrap_or_default())
                )),
            ));
        }
        let cell = quoted(first.text(labels[0]));
        let is_used = |column| {
            labels.contains(&column)
                || kept.contains(&column)
                || only.iter().any(|only| only.column == column)
        };
        let unused = listed(
            (0..)
                .zip(&first.cells)
                .filter(|(column, cell)| !is_used(*column) && !cell.text.is_empty())
                .map(|(_, cell)| quoted(&cell.text)),
        );
        let unused = if unused.is_empty() { unused } else { format!(", not {unused}") };
        let is_named = named
            .iter()
            .any(|name| first.cells.iter().any(|cell| folded(name) == folded(&cell.text)));
        let note = match (header, stated) {
            (None, None) => Note::assumption(format!(", {cell}, was taken as a label"))
                .advising("if it is a header, use {}", Setting::RosterHeader(true)),
            (Some(_), None) if !is_named => Note::assumption(format!(
                " was taken as a header, with the labels under {cell}{unused}"
            ))
            .advising("if it is not one, use {}", Setting::RosterHeader(false)),
            (Some(_), _) if wanted.columns.is_empty() && !unused.is_empty() => {
                Note::assumption(format!(": the labels are under {cell}{unused}"))
                    .advising("{} chooses another", Setting::Column)
            }
            (Some(_), _) => {
                Note::explanation(format!(" is the header, with the labels under {cell}{unused}"))
            }
            (None, Some(_)) => Note::explanation(format!(", {cell}, is the first label")),
        };
        notes.push((offset, note));
        let headings = header.map(|row| {
            (0..top.full_width(row)).map(|column| first.text(column).to_owned()).collect()
        });
        let delimiter = top.delimiter(start, header.is_some());
        Ok(Some((Columns { delimiter, headings, labels, only, kept }, offset)))
    };
    let found = find().map_err(|fault| source.locate_fault(fault))?;
    source.note_all(notes);
    let Some((columns, offset)) = found else { return Ok(None) };
    source.advance(offset);
    if columns.headings.is_some() {
        source.row_len().map(|len| source.finish_line(len))?;
    }
    Ok(Some(columns))
}
