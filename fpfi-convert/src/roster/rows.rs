//! The rows of a roster: which are kept, and their labels and groups.

use super::columns::Columns;
use super::filter;
use crate::error::quoted;
use crate::input::Source;
use crate::input::cells::{Cell, split_at};
use crate::input::text::{caseless, check_known, folded, number};
use crate::labels::Names;
use crate::{Error, ErrorKind, Note, Setting};

const TOTALS: &[&str] = &[
    "total",
    "totals",
    "grandtotal",
    "sum",
    "summe",
    "gesamt",
    "totaal",
    "totale",
    "итого",
    "всего",
    "合计",
    "合計",
];

struct Entry {
    line: u64,
    label: String,
}

/// What is known of the rows, beside their labels.
#[derive(Default)]
pub(super) struct RosterRows {
    /// For each kept column.
    pub(super) cells: Vec<Vec<String>>,
    /// For each label, its line and a bit for each column that it fills with more than a tick.
    pub(super) shapes: Vec<(u64, u64)>,
    /// Without case.
    pub(super) passed_over: Vec<String>,
}

pub(super) fn read_rows(
    source: &mut Source<'_>,
    columns: &mut Columns,
    names: &mut Names,
) -> Result<RosterRows, Error> {
    let mut rows =
        RosterRows { cells: vec![Vec::new(); columns.kept.len()], ..RosterRows::default() };
    let mut sums = Sums::default();
    let mut last_total = None;
    let mut variety = Variety::default();
    while source.skip_to_row(true)?.is_some() {
        let line = source.release(source.at()).line();
        let len = source.row_len()?;
        let cells = split_at(&source.rest()[..len], columns.delimiter)
            .map_err(|f| source.locate_fault(f))?;
        let text = |column: usize| cells.get(column).map_or("", |cell| &*cell.text);
        let parts: Vec<&str> = columns
            .labels
            .iter()
            .map(|&column| text(column))
            .filter(|part| !part.is_empty())
            .collect();
        let entry = Entry { line, label: parts.join(" ") };
        let width = cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        let is_total = TOTALS.contains(&&*folded(&entry.label));
        let check = |&column: &usize| {
            let known = cells
                .get(column)
                .map(|cell| check_known(&cell.text).map_err(|error| cell.fault(error)));
            known.unwrap_or(Ok(())).map_err(|fault| source.locate_fault(fault))
        };
        columns.only.iter().try_for_each(|test| check(&test.column))?;
        let mut note = None;
        match &columns.headings {
            Some(headings) if width > headings.len() => {
                let error = Error::syntax("this row has more cells than the header");
                return Err(source
                    .locate(source.at(), error.with_hint("quote cells that hold the separator")));
            }
            Some(headings)
                if (0..).zip(headings).all(|(column, heading)| text(column) == heading) =>
            {
                note = Some(Note::assumption(" repeats the header, and was skipped"));
            }
            // A heading that is merged over two rows stands in both.
            Some(headings)
                if source.is_workbook()
                    && rows.shapes.is_empty()
                    && columns.labels.iter().all(|&column| {
                        headings.get(column).is_some_and(|heading| heading == text(column))
                    }) =>
            {
                note = Some(Note::assumption(" continues the header, and was skipped"));
            }
            _ if is_total && sums.are_in(&cells, rows.shapes.len()) => {
                note = Some(Note::assumption(format!(
                    ", {}, sums the rows above it, and was skipped",
                    quoted(&entry.label)
                )));
            }
            _ if filter::keeps(&mut columns.only, &text) => {
                columns.labels.iter().chain(&columns.kept).try_for_each(check)?;
                let at = cells.get(columns.labels[0]).map_or(0, |cell| cell.offset);
                add(names, &rows.shapes, &entry)
                    .map_err(|error| source.locate(source.at().wrapping_add(at), error))?;
                rows.cells
                    .iter_mut()
                    .zip(&columns.kept)
                    .for_each(|(cells, &column)| cells.push(text(column).to_owned()));
                let filled = (0..width.min(64)).filter(|&column| !text(column).is_empty());
                rows.shapes.push((line, filled.fold(0, |bits, column| bits | 1 << column)));
                variety.add(&cells);
                last_total = is_total.then_some(entry);
            }
            _ => rows.passed_over.push(caseless(&entry.label)),
        }
        sums.add(&cells);
        source.notes.extend(note.map(|note| note.on_line(line)));
        source.finish_line(len);
    }
    for (_, filled) in &mut rows.shapes {
        *filled &= variety.varying;
    }
    if let Some(Entry { line, label }) = last_total {
        let note = Note::warning(format!(", {}, was taken as a label", quoted(&label)));
        source
            .notes
            .push(note.advising("if it is a total, use {}", Setting::Without(label)).on_line(line));
    }
    for test in &columns.only {
        let heading = columns.headings.as_ref().and_then(|headings| headings.get(test.column));
        source.notes.extend(test.check_seen(
            &heading.map_or((test.column + 1).to_string(), |heading| quoted(heading)),
        )?);
    }
    Ok(rows)
}

fn add(names: &mut Names, shapes: &[(u64, u64)], entry: &Entry) -> Result<(), Error> {
    if let Some(earlier) = names.position(&entry.label) {
        let cause = format!(
            "the label {} occurs twice, here and on line {}",
            quoted(&entry.label),
            shapes[earlier].0
        );
        return Err(Error::new(ErrorKind::Label, cause).advising(
            "make each label unique; or join two columns by giving {} twice",
            [Setting::Column],
        ));
    }

    names.push(&entry.label)
}

/// The sum of the numbers in each column.
#[derive(Default)]
struct Sums(Vec<f64>);

impl Sums {
    fn add(&mut self, cells: &[Cell<'_>]) {
        self.0.resize(self.0.len().max(cells.len()), 0.0);
        self.0
            .iter_mut()
            .zip(cells)
            .for_each(|(sum, cell)| *sum += number(&cell.text).unwrap_or(0.0));
    }

    /// Whether one of `cells` is its column's sum, or counts the `rows`.
    fn are_in(&self, cells: &[Cell<'_>], rows: usize) -> bool {
        let is_sum = |(cell, &sum): (&Cell<'_>, &f64)| {
            number(&cell.text).is_some_and(|x| {
                (x - sum).abs() <= 1e-6 * sum.abs() || sum == 0.0 && x == rows as f64
            })
        };
        cells.iter().zip(&self.0).any(is_sum)
    }
}

/// Which of the first columns hold different values. The others hold ticks, which anybody may lack.
#[derive(Default)]
struct Variety {
    first_values: Vec<String>,
    varying: u64,
}

impl Variety {
    fn add(&mut self, cells: &[Cell<'_>]) {
        self.first_values.resize(self.first_values.len().max(cells.len().min(64)), String::new());
        for (column, (first, cell)) in self.first_values.iter_mut().zip(cells).enumerate() {
            if first.is_empty() {
                *first = cell.text.to_string();
            } else if !cell.text.is_empty() && *first != cell.text {
                self.varying |= 1 << column;
            }
        }
    }
}
