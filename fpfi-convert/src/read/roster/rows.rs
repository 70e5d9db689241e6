//! The rows of a roster: which are kept, and their labels and groups.

use std::collections::HashMap;
use std::io::Read;

use super::columns::Columns;
use crate::error::{listed, quoted};
use crate::input::Source;
use crate::input::cells::{Cell, split_at};
use crate::input::text::{caseless, folded, number};
use crate::labels::{Names, nearest};
use crate::{Error, ErrorKind};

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

/// Collects the labels, and returns the groups of each grouping.
pub(super) fn read_rows(
    source: &mut Source<impl Read>,
    columns: &Columns,
    names: &mut Names,
) -> Result<Vec<Vec<Option<u32>>>, Error> {
    let mut groups = vec![Vec::new(); columns.groupings.len()];
    let mut numbers: HashMap<String, u32> = HashMap::new();
    let mut seen_values: Vec<Vec<String>> = vec![Vec::new(); columns.only.len()];
    let (mut lines, mut sums, mut last_total) = (Vec::new(), Sums::default(), None);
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
                note = Some(format!("line {line} repeats the header, and was skipped"));
            }
            _ if is_total && sums.are_in(&cells, lines.len()) => {
                note = Some(format!(
                    "line {line}, {}, sums the rows above it, and was skipped",
                    quoted(&entry.label)
                ));
            }
            _ if columns.keeps(&text, &mut seen_values) => {
                let at = cells.get(columns.labels[0]).map_or(0, |cell| cell.offset);
                add(names, &mut lines, &entry)
                    .map_err(|error| source.locate(source.at().wrapping_add(at), error))?;
                for (groups, &column) in groups.iter_mut().zip(&columns.groupings) {
                    let next = numbers.len() as u32;
                    groups.push(
                        Some(caseless(text(column)))
                            .filter(|value| !value.is_empty())
                            .map(|value| *numbers.entry(value).or_insert(next)),
                    );
                }
                last_total = is_total.then_some(entry);
            }
            _ => {}
        }
        sums.add(&cells);
        source.notes.extend(note);
        source.finish_line(len);
    }
    if let Some(Entry { line, label }) = last_total {
        source.notes.push(format!(
            "line {line}, {0}, was taken as a label; if it is a total, use --without {0}",
            quoted(&label)
        ));
    }
    columns.check_values(&seen_values)?;
    Ok(groups)
}

fn add(names: &mut Names, lines: &mut Vec<u64>, entry: &Entry) -> Result<(), Error> {
    if let Some(earlier) = names.position(&entry.label) {
        let cause = format!(
            "the label {} occurs twice, here and on line {}",
            quoted(&entry.label),
            lines[earlier]
        );
        return Err(Error::new(ErrorKind::Label, cause)
            .with_hint("make each label unique, or join two columns by giving --column twice; `fpfi wick` pairs labels that repeat"));
    }
    lines.push(entry.line);
    names.push(&entry.label)
}

impl Columns {
    /// Whether a row passes `only`. It also collects the values that those columns have.
    fn keeps<'a>(&self, text: &dyn Fn(usize) -> &'a str, seen_values: &mut [Vec<String>]) -> bool {
        for ((column, wanted), seen) in self.only.iter().zip(seen_values) {
            let value = caseless(text(*column));
            if (seen.len() < 100 || value == *wanted) && !seen.contains(&value) {
                seen.push(value);
            }
        }
        let passes = |column| {
            self.only.iter().any(|only| only.0 == column && only.1 == caseless(text(column)))
        };
        self.only.iter().all(|only| passes(only.0))
    }

    fn check_values(&self, seen_values: &[Vec<String>]) -> Result<(), Error> {
        let Some(((column, wanted), seen)) =
            self.only.iter().zip(seen_values).find(|(only, seen)| !seen.contains(&only.1))
        else {
            return Ok(());
        };
        let heading = self.headings.as_ref().and_then(|headings| headings.get(*column));
        let name = heading.map_or((column + 1).to_string(), |heading| quoted(heading));
        let cause = format!(
            "no row has {} in column {name}, which has {}",
            quoted(wanted),
            listed(seen.iter().map(|value| quoted(value)))
        );
        let error = Error::new(ErrorKind::Label, cause);
        Err(nearest(wanted, seen.iter())
            .into_iter()
            .fold(error, |error, near| error.with_hint(format!("did you mean {}?", quoted(near)))))
    }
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
