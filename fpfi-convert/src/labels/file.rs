//! Labels from one column of a file.

use std::io::Read;

use super::{Labels, Names};
use crate::error::quoted;
use crate::input::table::{Row, Table};
use crate::input::text::{folded, whole_number};
use crate::input::vocabulary::{names_a_column, names_people};
use crate::{Error, ErrorKind, ReadOptions};

/// How many rows of titles may stand above a header.
const TITLES_OVER_A_TABLE: usize = 10;
const TITLES_OVER_A_LIST: usize = 3;
const LISTED_COLUMNS: usize = 12;

impl Labels {
    /// Reads a list with one label a line, or the `column` of a table, by its name or its number
    /// from 1. It returns them with notes that say what it assumed.
    ///
    /// Of `options`, the encoding and the header apply. By default the header is the first row
    /// that holds the column's name or a usual heading such as `name`, and rows above it are titles.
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
    pub fn read(
        input: impl Read,
        column: Option<&str>,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<String>), Error> {
        let mut table = Table::new(input, options.encoding);
        let top = table.top(TITLES_OVER_A_TABLE + 2)?;
        let header = find_header(&top, column, options.header);
        let mut notes = Vec::new();
        let mut names = Names::default();
        if let ([only], None, None) = (&top[..], header, column) {
            for (at, label) in only.cells.iter().filter(|(_, label)| !label.is_empty()) {
                names.push(label).map_err(|error| table.locate(*at, error))?;
            }
            notes.push(format!("line {} was read as {} labels", only.line, names.list.len()));
        } else if let Some(first) = top.get(header.unwrap_or(0)) {
            let index = find_column(&top, header, column).map_err(|e| table.locate(first.at, e))?;
            let header_row = header.map(|_| first);
            table.start_at(first, header.is_some() && first.width() == 1 && index == 0);
            read_column(&mut table, header_row, index, &mut names, &mut notes)?;
            notes.extend(assumptions(&top, header, index, column, options.header, &names));
        }
        if names.list.is_empty() {
            let error = Error::new(ErrorKind::Label, "the file holds no labels");
            return Err(error.with_hint("if its one line is a label, use --header no"));
        }
        Ok((names.finish(), table.take_notes().into_iter().chain(notes).collect()))
    }
}

fn find_header(top: &[Row], column: Option<&str>, header: Option<bool>) -> Option<usize> {
    if header == Some(false) {
        return None;
    }
    let width = top.iter().map(Row::width).max().unwrap_or(0);
    let titles = if width > 1 { TITLES_OVER_A_TABLE } else { TITLES_OVER_A_LIST };
    let first_with = |test: &dyn Fn(&str) -> bool| {
        let has = |row: &Row| row.texts().any(test);
        let full = top.iter().take(titles + 1).position(|row| has(row) && row.width() == width);
        full.or_else(|| top.iter().take(titles + 1).position(has))
    };
    if let Some(name) = column.filter(|name| name.parse::<usize>().is_err() || header.is_some())
        && let Some(row) = first_with(&|cell| folded(cell) == folded(name))
    {
        return Some(row);
    }
    let is_numeric = |row: &Row| row.texts().all(|cell| whole_number(cell).is_some());
    let heads_numbers = top.len() > 2 && !is_numeric(&top[0]) && top[1..].iter().all(is_numeric);
    let first_full = top.iter().position(|row| row.width() > 1).unwrap_or(0);
    // Below the first row of full width, a word such as "student" is data.
    let usual = first_with(&names_a_column).filter(|&row| match top[row].width() {
        1 => row == 0 || folded(top[row].text(0)).contains("name"),
        _ => top[..row].iter().all(|title| title.filled() < top[row].filled()),
    });
    // R and pandas leave the heading of their row names empty.
    let has_row_names = top.len() > 1
        && top[0].text(0).is_empty()
        && top[1..].iter().all(|row| whole_number(row.text(0)).is_some());
    usual.or((header.is_some() || heads_numbers || has_row_names).then_some(first_full))
}

fn find_column(top: &[Row], header: Option<usize>, column: Option<&str>) -> Result<usize, Error> {
    let rows = &top[header.unwrap_or(0)..];
    let headings = || header.iter().flat_map(|&row| top[row].texts()).enumerate();
    let choices = || {
        let names: Vec<_> = rows[0].texts().take(LISTED_COLUMNS).map(quoted).collect();
        names.join(", ")
    };
    let only = |found: Vec<usize>| (found.len() == 1).then(|| found[0]);
    let having =
        |test: &dyn Fn(&str) -> bool| headings().filter(|h| test(h.1)).map(|h| h.0).collect();
    let width = rows.iter().map(Row::width).max().unwrap_or(0);
    if let Some(name) = column {
        let number = name.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        return only(having(&|heading| folded(heading) == folded(name)))
            .or(number.map(|number| number - 1))
            .ok_or_else(|| {
                let cause =
                    format!("not exactly one of {} is the column {}", choices(), quoted(name));
                Error::syntax(cause).with_hint("give --column a heading, or a number from 1")
            });
    }
    let in_use = |&index: &usize| rows.iter().any(|row| !row.text(index).is_empty());
    only(having(&|heading| !heading.is_empty()))
        .or_else(|| only((0..width).filter(in_use).collect()))
        .or_else(|| only(having(&|heading| matches!(&*folded(heading), "name" | "fullname"))))
        .or_else(|| only(having(&names_people)))
        .ok_or_else(|| {
            Error::syntax(format!("the file has several columns: {}", choices())).with_hint(
                "choose one with --column, by its heading or its number from 1; to take whole \
                 lines as labels, put the line \"name\" above them",
            )
        })
}

fn read_column(
    table: &mut Table<impl Read>,
    header: Option<&Row>,
    index: usize,
    names: &mut Names,
    notes: &mut Vec<String>,
) -> Result<(), Error> {
    while let Some(row) = table.next_row()? {
        if let Some(header) = header.filter(|header| header.texts().eq(row.texts())) {
            if row.line != header.line {
                notes.push(format!("line {} repeats the header, and was skipped", row.line));
            }
            continue;
        }
        let at = row.cells.get(index).map_or(row.at, |cell| cell.0);
        if header.is_some_and(|header| row.width() > header.cells.len()) {
            let error = Error::syntax("this row has more cells than the header");
            return Err(
                table.locate(row.at, error.with_hint("quote cells that hold the separator"))
            );
        }
        names.push(row.text(index)).map_err(|error| table.locate(at, error))?;
    }
    Ok(())
}

fn assumptions(
    top: &[Row],
    header: Option<usize>,
    index: usize,
    column: Option<&str>,
    stated: Option<bool>,
    names: &Names,
) -> Vec<String> {
    let title =
        |row: &Row| format!("line {}, {}, was skipped as a title", row.line, quoted(row.text(0)));
    let mut notes: Vec<String> = top[..header.unwrap_or(0)].iter().map(title).collect();
    let row = &top[header.unwrap_or(0)];
    let (line, cell) = (row.line, quoted(row.text(index)));
    let first = names.list.first().map(|first| quoted(first)).unwrap_or_default();
    let is_named = column.is_some_and(|name| folded(name) == folded(row.text(index)));
    match (header, stated) {
        (None, None) => notes.push(format!(
            "line {line}, {cell}, was taken as a label; if it is a header, use --header yes"
        )),
        (Some(_), None) if !is_named => notes.push(format!(
            "line {line} was taken as a header, and the {} labels under {cell} start with {first}; \
             if it is not one, use --header no",
            names.list.len()
        )),
        (Some(_), _) if column.is_none() && row.filled() > 1 => {
            notes.push(format!("the labels are from the column {cell}; --column chooses another"));
        }
        _ => {}
    }
    notes
}
