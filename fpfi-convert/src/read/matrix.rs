use std::io::Read;

use crate::detect::whole_file;
use crate::error::quoted;
use crate::input::cells::{Cell, Fault};
use crate::input::rows::Head;
use crate::input::{Arrays, Opening, Source, grid};
use crate::layouts::matrix::{Table, entry_fault, value};
use crate::{Error, ReadOptions};

/// A square matrix of numbers, from text, CSV, a workbook, a `.npy` file, or what NumPy, R, Sage and
/// Mathematica print. Its columns are put in the order of its rows' headings.
///
/// ```
/// use fpfi_convert::{Matrix, ReadOptions};
///
/// let (matrix, _notes) = Matrix::read("[[0 2]\n [2 0]]".as_bytes(), &ReadOptions::new())?;
/// assert_eq!(matrix.integers().unwrap(), ["0", "2", "2", "0"]);
/// # Ok::<(), fpfi_convert::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    size: usize,
    values: Vec<(f64, f64)>,
    integers: Option<Vec<String>>,
    is_complex: bool,
}

/// Runs `read` on the matrix that is the rest of `source`.
pub(super) fn with_table<T>(
    source: &mut Source<impl Read>,
    options: &ReadOptions,
    read: impl FnOnce(&Table<'_>) -> Result<T, Fault>,
) -> Result<T, Error> {
    source.skip_to_row(false)?;
    source.whole()?;
    let head = Head { text: source.rest(), is_whole: true, declared: source.declared() };
    let mut titles = Vec::new();
    let table = grid::split(head).map(|grid| whole_file::headed(grid, options, &mut titles));
    let read = table
        .and_then(|table| table.check_unambiguous().and_then(|()| read(&table)))
        .map_err(|fault| source.locate_fault(fault))?;
    let titles: Vec<_> = titles.iter().map(|title| (title.offset, quoted(&title.text))).collect();
    for (offset, title) in titles {
        source.note(source.at().wrapping_add(offset), &format!("{title}, was skipped as a title"));
    }
    Ok(read)
}

impl Matrix {
    /// Reads one, with notes on what was assumed. Of `options`, the encoding and the sheet apply.
    ///
    /// # Errors
    /// If it is not square, or an entry is not a number.
    pub fn read(input: impl Read, options: &ReadOptions) -> Result<(Self, Vec<String>), Error> {
        let mut source =
            Source::new(input, Opening { arrays: Arrays::Bracketed, ..options.opening.clone() });
        let read =
            |table: &Table<'_>| Ok((Self::of(table)?, table.top.is_some() || table.side.is_some()));
        let (matrix, has_headings) = with_table(&mut source, &ReadOptions::new(), read)?;
        let size = matrix.size;
        source.notes.extend(
            (has_headings || size == 0)
                .then(|| format!("apart from any headings, the matrix is {size} by {size}")),
        );
        Ok((matrix, source.notes))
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
        let mut matrix =
            Self { size, values: Vec::new(), integers: Some(Vec::new()), is_complex: false };
        for (row, cells) in table.body.iter().enumerate() {
            for &column in &columns {
                let (cell, text) = (&cells[column], &*cells[column].text);
                let value =
                    // A cross marks a pair in a table of rules, but here it would be a variable.
                    value(text).filter(|_| !text.eq_ignore_ascii_case("x")).ok_or_else(|| entry_fault(cell, row, column, "is not a number"))?;
                let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
                let is_word = !text.contains(|c: char| c.is_ascii_digit()) && value.0.is_finite();
                match &mut matrix.integers {
                    Some(all) if is_word => all.push(value.0.to_string()),
                    Some(all) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                        all.push(text.to_owned())
                    }
                    _ => matrix.integers = None,
                }
                matrix.is_complex |= text.trim_end_matches(')').ends_with(['i', 'j']);
                matrix.values.push(value);
            }
        }
        Ok(matrix)
    }

    /// The number of rows, and of columns.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The entries row by row, in decimal with any sign, if all are written as integers.
    pub fn integers(&self) -> Option<&[String]> {
        self.integers.as_deref()
    }

    /// The entries row by row, unless one is written as a complex number.
    pub fn reals(&self) -> Option<Vec<f64>> {
        (!self.is_complex).then(|| self.values.iter().map(|value| value.0).collect())
    }

    /// The real and imaginary parts of the entries, row by row.
    pub fn complexes(&self) -> &[(f64, f64)] {
        &self.values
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
