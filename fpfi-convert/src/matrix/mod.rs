//! A matrix of weights, from a grid of cells or a graph.

mod detect;
mod grid;
mod headed;

use std::collections::HashMap;
use std::io::Read;
use std::sync::OnceLock;

pub(crate) use detect::is_matrix;

use crate::error::quoted;
use crate::graph;
use crate::graph::Listing;
use crate::input::cells::{Cell, Fault};
use crate::input::rows::Head;
use crate::input::value::value;
use crate::input::{Arrays, Opening, Source, SourceOf};
use crate::{Error, GraphFormat, Note, ReadOptions};
use headed::{Table, entry_fault};

/// A square matrix of numbers, from text, CSV, a workbook, a `.npy` file, a graph with weights,
/// or what NumPy, R, Sage and Mathematica print. Its columns are put in the order of its rows' headings.
///
/// ```
/// use fpfi_convert::{Matrix, ReadOptions};
///
/// let (matrix, _notes) = Matrix::read("[[0 2]\n [2 0]]".as_bytes(), &ReadOptions::new())?;
/// assert_eq!(matrix.integers().unwrap(), ["0", "2", "2", "0"]);
/// # Ok::<(), fpfi_convert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Matrix {
    size: usize,
    /// Those that are not zero, by row and then by column.
    entries: Vec<Entry>,
    are_integers: bool,
    is_complex: bool,
    dense_values: OnceLock<Vec<(f64, f64)>>,
    dense_integers: OnceLock<Vec<String>>,
}

/// An entry of a [`Matrix`] that is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    place: (u32, u32),
    value: (f64, f64),
    integer: Option<Box<str>>,
}

impl Entry {
    /// Its row and its column, from 0.
    pub fn place(&self) -> (u32, u32) {
        self.place
    }

    /// Its real and imaginary parts.
    pub fn value(&self) -> (f64, f64) {
        self.value
    }

    /// Its decimal digits with any sign, if it is written as an integer.
    pub fn integer(&self) -> Option<&str> {
        self.integer.as_deref()
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        (self.size, &self.entries, self.are_integers, self.is_complex)
            == (other.size, &other.entries, other.are_integers, other.is_complex)
    }
}

/// Reads the rest of `source` as a graph in `format`, which may be a matrix.
pub(crate) fn read_graph(
    format: GraphFormat,
    source: &mut Source<'_>,
    options: &ReadOptions,
) -> Result<Listing, Error> {
    if let Some(parsed) = graph::parse(format, source.whole_head()?) {
        return parsed.map_err(|fault| source.locate_fault(fault));
    }
    let is_two_sided = format == GraphFormat::Biadjacency;
    with_table(source, options, is_two_sided, |table| headed::read(table, is_two_sided))
}

/// Runs `read` on the matrix that is the rest of `source`.
fn with_table<T>(
    source: &mut Source<'_>,
    options: &ReadOptions,
    is_two_sided: bool,
    read: impl FnOnce(&Table<'_>) -> Result<T, Fault>,
) -> Result<T, Error> {
    source.skip_to_row(false)?;
    source.whole()?;
    let head = Head { text: source.rest(), is_whole: true, declared: source.declared() };
    let mut titles = Vec::new();
    let table =
        grid::split(head).map(|grid| detect::headed(grid, options, is_two_sided, &mut titles));
    let read = table
        .and_then(|table| table.check_unambiguous().and_then(|()| read(&table)))
        .map_err(|fault| source.locate_fault(fault))?;
    let note = |title: &Cell<'_>| {
        Note::assumption(format!(", {}, was skipped as a title", quoted(&title.text)))
    };
    let notes: Vec<_> = titles.iter().map(|title| (title.offset as usize, note(title))).collect();
    source.note_all(notes);
    Ok(read)
}

impl Matrix {
    /// Reads one, with notes on how. Of `options`, the encoding, the sheet and the format of graphs
    /// apply. An edge without a weight has the weight 1.
    ///
    /// # Errors
    /// If it is not square, or an entry is not a number.
    pub fn read_noted(
        mut input: impl Read,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<Note>), Error> {
        Self::read_any(&mut input, options)
    }

    fn read_any(input: &mut dyn Read, options: &ReadOptions) -> Result<(Self, Vec<Note>), Error> {
        let source: &mut Source<'_> = &mut SourceOf::new(
            input,
            Opening { arrays: Arrays::Bracketed, ..options.opening.clone() },
        );
        let options = ReadOptions::new().graph_format(options.graph);
        source.skip_to_row(false)?;
        let format =
            graph::format(source.head(), &options).map_err(|fault| source.locate_fault(fault))?;
        let (matrix, has_headings) = match format {
            Some(GraphFormat::Groups | GraphFormat::Adjacency) => {
                return Err(Error::new(
                    crate::ErrorKind::Unsupported,
                    "groups and adjacency have no weights",
                ));
            }
            None | Some(GraphFormat::Matrix) => with_table(source, &options, false, |table| {
                Ok((Self::of(table)?, table.top.is_some() || table.side.is_some()))
            })?,
            Some(format) => {
                let listing = read_graph(format, source, &options)?;
                source.notes.push(Note::explanation(format!("it is a {}", listing.kind)));
                (Self::of_graph(&listing).map_err(|fault| source.locate_fault(fault))?, false)
            }
        };
        let size = format!("apart from any headings, the matrix is {0} by {0}", matrix.size);
        source.notes.push(if has_headings || matrix.size == 0 {
            Note::assumption(size)
        } else {
            Note::explanation(size)
        });
        Ok((matrix, std::mem::take(&mut source.notes)))
    }

    /// [`read_noted`](Self::read_noted), with the notes as strings.
    ///
    /// # Errors
    /// The same.
    pub fn read(input: impl Read, options: &ReadOptions) -> Result<(Self, Vec<String>), Error> {
        Self::read_noted(input, options)
            .map(|(matrix, notes)| (matrix, crate::note::strings(notes)))
    }

    fn empty(size: usize) -> Self {
        let (entries, dense_values, dense_integers) = Default::default();
        Self { size, entries, are_integers: true, is_complex: false, dense_values, dense_integers }
    }

    /// `None` if `text` is no number.
    fn push(&mut self, place: (u32, u32), text: &str) -> Option<()> {
        // A cross marks a pair in a table of rules, but here it would be a variable.
        let value = value(text).filter(|_| !text.eq_ignore_ascii_case("x"))?;
        // Tables of correlations and distances often leave the diagonal undefined.
        if place.0 == place.1 && !text.contains(char::is_numeric) && !value.0.is_finite() {
            return Some(());
        }
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let integer = match () {
            () if !text.contains(|c: char| c.is_ascii_digit()) && value.0.is_finite() => {
                Some(value.0.to_string().into())
            }
            () => digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.into()),
        };
        self.are_integers &= integer.is_some();
        self.is_complex |= text.trim_end_matches(')').ends_with(['i', 'j']);
        self.entries.extend((value != (0.0, 0.0)).then_some(Entry { place, value, integer }));
        Some(())
    }

    /// An edge may be listed from both of its ends, with one weight.
    fn of_graph(listing: &Listing) -> Result<Self, Fault> {
        let (mut matrix, mut weights) = (Self::empty(listing.len()), HashMap::new());
        for edge in &listing.edges {
            let ([a, b], weight) = (edge.ends, edge.weight.as_deref().unwrap_or("1"));
            let mirror = weights.get(&(b, a)).copied().filter(|_| a != b);
            let is_general = listing.kind == graph::GENERAL;
            if weights.insert((a, b), weight).is_some()
                || !is_general && mirror.is_some_and(|mirror| value(mirror) != value(weight))
            {
                return Err(Fault::syntax(
                    edge.offset,
                    "this edge has been listed before, so its weight is unclear",
                ));
            }
            let places =
                [(a, b), (b, a)].into_iter().take(if is_general || a == b { 1 } else { 2 });
            let pushed = places
                .filter(|_| is_general || mirror.is_none())
                .try_for_each(|place| matrix.push(place, weight));
            pushed.ok_or_else(|| {
                Fault::syntax(edge.offset, format!("the weight {} is not a number", quoted(weight)))
            })?;
        }
        matrix.entries.sort_by_key(Entry::place);
        Ok(matrix)
    }

    fn of(table: &Table<'_>) -> Result<Self, Fault> {
        let (size, row_of) = (table.body.len(), table.row_of_each_column()?);
        table.check_width(size)?;
        check_one_decimal_mark(table)?;
        let column_of = |row| {
            let found =
                row_of.iter().position(|&other| other == Some(row)).filter(|&column| column < size);
            found.ok_or_else(|| {
                Fault::syntax(0, format!("no column has the heading of row {}", row + 1))
            })
        };
        let columns = (0..size).map(column_of).collect::<Result<Vec<_>, _>>()?;
        let mut matrix = Self::empty(size);
        for (row, cells) in table.body.iter().enumerate() {
            for (place, &column) in (0..).zip(&columns) {
                let pushed = matrix.push((row as u32, place), &cells[column].text);
                pushed
                    .ok_or_else(|| entry_fault(&cells[column], row, column, "is not a number"))?;
            }
        }
        Ok(matrix)
    }

    /// The number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The entries that are not zero, row by row.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// Whether every entry is written as an integer.
    pub fn has_only_integers(&self) -> bool {
        self.are_integers
    }

    /// Whether some entry is written as a complex number.
    pub fn is_complex(&self) -> bool {
        self.is_complex
    }

    fn dense<T: Clone>(&self, zero: T, of: impl Fn(&Entry) -> T) -> Vec<T> {
        let mut all = vec![zero; self.size * self.size];
        self.entries.iter().for_each(|entry| {
            all[entry.place.0 as usize * self.size + entry.place.1 as usize] = of(entry)
        });
        all
    }

    /// All entries row by row, in decimal with any sign, if all are written as integers.
    pub fn integers(&self) -> Option<&[String]> {
        let dense =
            || self.dense("0".to_owned(), |entry| entry.integer().unwrap_or_default().to_owned());
        self.are_integers.then(|| &self.dense_integers.get_or_init(dense)[..])
    }

    /// All entries row by row, unless one is written as a complex number.
    pub fn reals(&self) -> Option<Vec<f64>> {
        (!self.is_complex).then(|| self.dense(0.0, |entry| entry.value.0))
    }

    /// The real and imaginary parts of all entries, row by row.
    pub fn complexes(&self) -> &[(f64, f64)] {
        self.dense_values.get_or_init(|| self.dense((0.0, 0.0), Entry::value))
    }
}

/// Beside decimal commas, a point separates thousands.
fn check_one_decimal_mark(table: &Table<'_>) -> Result<(), Fault> {
    let with = |mark: char| {
        let has_mark =
            |cell: &&Cell<'_>| cell.text.contains(mark) && cell.text.contains(char::is_numeric);
        table.body.iter().flatten().find(has_mark)
    };
    let Some((comma, point)) = with(',').zip(with('.')) else { return Ok(()) };
    let cause =
        format!("{} and {} have different decimal marks", quoted(&comma.text), quoted(&point.text));
    Err(point
        .fault(Error::syntax(cause).with_hint("write the numbers without marks between thousands")))
}
