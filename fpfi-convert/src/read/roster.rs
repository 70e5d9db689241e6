//! Labels, and what else is known about them, from the rows of a file.

use std::collections::HashMap;
use std::io::Read;

use crate::detect::lists::Top;
use crate::error::{listed, quoted};
use crate::input::cells::{Cell, split_at};
use crate::input::text::{caseless, folded, number};
use crate::input::{Arrays, Offset, Opening, Source};
use crate::labels::{Names, check_unbracketed, nearest};
use crate::{Error, ErrorKind, Labels, ReadOptions};

const TOTALS: &[&str] = &["total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal", "totale", "итого", "всего", "合计", "合計"];

/// Which rows and columns of a file make a [`Roster`]. A column is named by its heading, regardless
/// of case, or by its number from 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct RosterOptions {
    columns: Vec<String>,
    only: Vec<(String, String)>,
    groupings: Vec<String>,
}

impl RosterOptions {
    /// Every row, with the labels from the only column, or the only one whose heading names people.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the labels from `column`. The cells of several are joined by a space.
    #[must_use]
    pub fn column(mut self, column: &str) -> Self {
        self.columns.push(column.to_owned());
        self
    }

    /// Keeps the rows that have `value` in `column`, regardless of case. Of several values for one
    /// column, a row needs any; of several columns, all.
    #[must_use]
    pub fn only(mut self, column: &str, value: &str) -> Self {
        self.only.push((column.to_owned(), value.to_owned()));
        self
    }

    /// Keeps `column` for [`Roster::groups`].
    #[must_use]
    pub fn group_by(mut self, column: &str) -> Self {
        self.groupings.push(column.to_owned());
        self
    }
}

/// People from a list or a table, with the groups that they are in.
///
/// ```
/// use fpfi_convert::{ReadOptions, Roster, RosterOptions};
///
/// let file = "name,team,active\nAnn,red,yes\nBob,Red,yes\nCy,blue,no\nDi,,yes\n";
/// let wanted = RosterOptions::new().only("active", "yes").group_by("team");
/// let (roster, _notes) = Roster::read(file.as_bytes(), &wanted, &ReadOptions::new())?;
/// assert_eq!(roster.labels().points(), 3);
/// assert_eq!(roster.groups("team").unwrap(), [Some(0), Some(0), None]);
/// # Ok::<(), fpfi_convert::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roster {
    labels: Labels,
    groups: Vec<(String, Vec<Option<u32>>)>,
    is_workbook: bool,
}

/// Where everything is in the file.
#[derive(Default)]
struct Columns {
    delimiter: char,
    /// With the empty ones at the end.
    headings: Option<Vec<String>>,
    labels: Vec<usize>,
    only: Vec<(usize, String)>,
    groupings: Vec<usize>,
}

struct Entry {
    line: u64,
    label: String,
}

impl Roster {
    /// Reads a list with one label a line, a single line of labels, or a table. It returns notes
    /// that say what it assumed.
    ///
    /// Of `options`, the encoding, the sheet and the header apply. By default the header is the
    /// first row that holds a wanted column's name or a usual heading such as `name`, and rows above
    /// it are titles.
    ///
    /// # Errors
    /// If a column or a wanted value is unknown, a label is missing or repeated, or there is none.
    pub fn read(input: impl Read, wanted: &RosterOptions, options: &ReadOptions) -> Result<(Self, Vec<String>), Error> {
        let mut source = Source::new(input, Opening { arrays: Arrays::Column, ..options.opening.clone() });
        source.skip_to_row(true)?;
        let mut names = Names::default();
        let mut groups = vec![Vec::new(); wanted.groupings.len()];
        if let Some(columns) = find_columns(&mut source, wanted, options.header, &mut names)? {
            groups = read_rows(&mut source, &columns, &mut names)?;
        }
        let labels = names.finish();
        if labels.points() == 0 {
            source.whole()?;
            let error = Error::new(ErrorKind::Label, "the file holds no labels");
            return Err(error.with_hint("if its one line is a label, use --header no"));
        }
        let groups = wanted.groupings.iter().cloned().zip(groups).collect();
        Ok((Self { labels, groups, is_workbook: source.is_workbook() }, source.notes))
    }

    /// The labels, in the order of the rows.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// For each point, a number that it shares with those who have the same value in `column`, or
    /// `None` for an empty cell. `column` is spelled as it was for [`RosterOptions::group_by`].
    pub fn groups(&self, column: &str) -> Option<&[Option<u32>]> {
        self.groups.iter().find(|grouping| grouping.0 == column).map(|grouping| &grouping.1[..])
    }

    /// Whether it came from a workbook.
    pub fn is_workbook(&self) -> bool {
        self.is_workbook
    }

    /// The roster less some people.
    ///
    /// # Errors
    /// As for [`Labels::without`].
    pub fn without(mut self, labels: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let kept = self.labels.without(labels)?;
        for (_, groups) in &mut self.groups {
            *groups = kept.iter().filter_map(|label| Some(groups[self.labels.point(&label)? as usize])).collect();
        }
        Ok(Self { labels: kept, ..self })
    }
}

impl From<Labels> for Roster {
    /// People who are in no groups.
    fn from(labels: Labels) -> Self {
        Self { labels, groups: Vec::new(), is_workbook: false }
    }
}

impl Labels {
    /// [`Roster::read`] for the labels alone, from `column` if it is given.
    ///
    /// ```
    /// use fpfi_convert::{Labels, ReadOptions};
    ///
    /// let file = "team;name\nred;Ann\nblue;Bob\n";
    /// let (labels, _notes) = Labels::read(file.as_bytes(), Some("name"), &ReadOptions::new())?;
    /// assert_eq!(labels, Labels::new(["Ann", "Bob"])?);
    /// # Ok::<(), fpfi_convert::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the column is unclear, a label is missing or repeated, or there is none.
    pub fn read(input: impl Read, column: Option<&str>, options: &ReadOptions) -> Result<(Self, Vec<String>), Error> {
        let wanted = column.into_iter().fold(RosterOptions::new(), RosterOptions::column);
        Roster::read(input, &wanted, options).map(|(roster, notes)| (roster.labels, notes))
    }
}

/// Passes the titles and the header. A single line of labels goes straight into `names`.
fn find_columns(source: &mut Source<impl Read>, wanted: &RosterOptions, stated: Option<bool>, names: &mut Names) -> Result<Option<Columns>, Error> {
    let at = source.at();
    let named = wanted.columns.iter().chain(wanted.only.iter().map(|only| &only.0)).chain(&wanted.groupings);
    let named: Vec<&str> = named.map(String::as_str).collect();
    let head = source.head();
    let mut notes = Vec::new();
    let mut find = || {
        let top = Top::new(head, &named)?;
        let header = top.header_of_labels(&named, stated);
        let start = header.unwrap_or(0);
        let Some((first, offset)) = top.rows.get(start).zip(top.offset(start)) else { return Ok(None) };
        let placed = |error| crate::input::cells::Fault { offset, error };
        if let (1, None, [], true) = (top.rows.len(), header, &named[..], head.rows().count() == 1 && head.is_whole) {
            check_unbracketed(&first.cells).map_err(placed)?;
            let labels = || first.cells.iter().filter(|cell| !cell.text.is_empty());
            labels().try_for_each(|cell| names.push(&cell.text).map_err(|error| cell.fault(error)))?;
            notes.push((offset, format!("was read as {} labels", labels().count())));
            return Ok(None);
        }
        let find_all = |names: &mut dyn Iterator<Item = &String>| names.map(|name| top.column(header, name).map_err(placed)).collect::<Result<Vec<_>, _>>();
        let mut labels = find_all(&mut wanted.columns.iter())?;
        if labels.is_empty() {
            labels.push(top.column_of_labels(header).map_err(placed)?);
        }
        let only = find_all(&mut wanted.only.iter().map(|only| &only.0))?;
        let only: Vec<_> = only.into_iter().zip(wanted.only.iter().map(|only| caseless(&only.1))).collect();
        let groupings = find_all(&mut wanted.groupings.iter())?;

        for row in 0..start {
            notes.push((top.offset(row).unwrap_or(0), format!("{}, was skipped as a title", quoted(top.rows[row].text(0)))));
        }
        let cell = quoted(first.text(labels[0]));
        let is_used = |column| labels.contains(&column) || groupings.contains(&column) || only.iter().any(|only| only.0 == column);
        let unused = listed((0..).zip(&first.cells).filter(|(column, cell)| !is_used(*column) && !cell.text.is_empty()).map(|(_, cell)| quoted(&cell.text)));
        let unused = if unused.is_empty() { unused } else { format!(", not {unused}") };
        let is_named = named.iter().any(|name| first.cells.iter().any(|cell| folded(name) == folded(&cell.text)));
        let note = match (header, stated) {
            (None, None) => format!(", {cell}, was taken as a label; if it is a header, use --header yes"),
            (Some(_), None) if !is_named => format!(" was taken as a header, with the labels under {cell}{unused}; if it is not one, use --header no"),
            (Some(_), _) if wanted.columns.is_empty() && !unused.is_empty() => format!(": the labels are under {cell}{unused}; --column chooses another"),
            _ => String::new(),
        };
        notes.extend((!note.is_empty()).then_some((offset, note)));
        let headings = header.map(|row| (0..top.full_width(row)).map(|column| first.text(column).to_owned()).collect());
        let delimiter = top.delimiter(start, header.is_some());
        Ok(Some((Columns { delimiter, headings, labels, only, groupings }, offset)))
    };
    let found = find().map_err(|fault| source.locate_fault(fault))?;
    for (offset, note) in notes {
        let line = source.position(at.wrapping_add(offset as Offset)).line();
        let gap = if note.starts_with('"') { ", " } else if note.starts_with("was") { " " } else { "" };
        source.notes.push(format!("line {line}{gap}{note}"));
    }
    let Some((columns, offset)) = found else { return Ok(None) };
    source.advance(offset);
    if columns.headings.is_some() {
        source.row_len().map(|len| source.finish_line(len))?;
    }
    Ok(Some(columns))
}

/// Collects the labels, and returns the groups of each grouping.
fn read_rows(source: &mut Source<impl Read>, columns: &Columns, names: &mut Names) -> Result<Vec<Vec<Option<u32>>>, Error> {
    let mut groups = vec![Vec::new(); columns.groupings.len()];
    let mut numbers: HashMap<String, u32> = HashMap::new();
    let mut seen_values: Vec<Vec<String>> = vec![Vec::new(); columns.only.len()];
    let (mut lines, mut sums, mut last_total) = (Vec::new(), Sums::default(), None);
    while source.skip_to_row(true)?.is_some() {
        let line = source.release(source.at()).line();
        let len = source.row_len()?;
        let cells = split_at(&source.rest()[..len], columns.delimiter).map_err(|f| source.locate_fault(f))?;
        let text = |column: usize| cells.get(column).map_or("", |cell| &*cell.text);
        let parts: Vec<&str> = columns.labels.iter().map(|&column| text(column)).filter(|part| !part.is_empty()).collect();
        let entry = Entry { line, label: parts.join(" ") };
        let width = cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        let is_total = TOTALS.contains(&&*folded(&entry.label));
        let mut note = None;
        match &columns.headings {
            Some(headings) if width > headings.len() => {
                let error = Error::syntax("this row has more cells than the header");
                return Err(source.locate(source.at(), error.with_hint("quote cells that hold the separator")));
            }
            Some(headings) if (0..).zip(headings).all(|(column, heading)| text(column) == heading) => {
                note = Some(format!("line {line} repeats the header, and was skipped"));
            }
            _ if is_total && sums.are_in(&cells, lines.len()) => {
                note = Some(format!("line {line}, {}, sums the rows above it, and was skipped", quoted(&entry.label)));
            }
            _ if columns.keeps(&text, &mut seen_values) => {
                let at = cells.get(columns.labels[0]).map_or(0, |cell| cell.offset);
                add(names, &mut lines, &entry).map_err(|error| source.locate(source.at().wrapping_add(at), error))?;
                for (groups, &column) in groups.iter_mut().zip(&columns.groupings) {
                    let next = numbers.len() as u32;
                    groups.push(Some(caseless(text(column))).filter(|value| !value.is_empty()).map(|value| *numbers.entry(value).or_insert(next)));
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
        source.notes.push(format!("line {line}, {0}, was taken as a label; if it is a total, use --without {0}", quoted(&label)));
    }
    columns.check_values(&seen_values)?;
    Ok(groups)
}

fn add(names: &mut Names, lines: &mut Vec<u64>, entry: &Entry) -> Result<(), Error> {
    if let Some(earlier) = names.position(&entry.label) {
        let cause = format!("the label {} occurs twice, here and on line {}", quoted(&entry.label), lines[earlier]);
        return Err(Error::new(ErrorKind::Label, cause).with_hint("make each label unique, or join two columns by giving --column twice"));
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
        let passes = |column| self.only.iter().any(|only| only.0 == column && only.1 == caseless(text(column)));
        self.only.iter().all(|only| passes(only.0))
    }

    fn check_values(&self, seen_values: &[Vec<String>]) -> Result<(), Error> {
        let Some(((column, wanted), seen)) = self.only.iter().zip(seen_values).find(|(only, seen)| !seen.contains(&only.1)) else {
            return Ok(());
        };
        let heading = self.headings.as_ref().and_then(|headings| headings.get(*column));
        let name = heading.map_or((column + 1).to_string(), |heading| quoted(heading));
        let cause = format!("no row has {} in column {name}, which has {}", quoted(wanted), listed(seen.iter().map(|value| quoted(value))));
        let error = Error::new(ErrorKind::Label, cause);
        Err(nearest(wanted, seen.iter()).into_iter().fold(error, |error, near| error.with_hint(format!("did you mean {}?", quoted(near)))))
    }
}

/// The sum of the numbers in each column.
#[derive(Default)]
struct Sums(Vec<f64>);

impl Sums {
    fn add(&mut self, cells: &[Cell<'_>]) {
        self.0.resize(self.0.len().max(cells.len()), 0.0);
        self.0.iter_mut().zip(cells).for_each(|(sum, cell)| *sum += number(&cell.text).unwrap_or(0.0));
    }

    /// Whether one of `cells` is its column's sum, or counts the `rows`.
    fn are_in(&self, cells: &[Cell<'_>], rows: usize) -> bool {
        let is_sum = |(cell, &sum): (&Cell<'_>, &f64)| number(&cell.text).is_some_and(|x| (x - sum).abs() <= 1e-6 * sum.abs() || sum == 0.0 && x == rows as f64);
        cells.iter().zip(&self.0).any(is_sum)
    }
}
