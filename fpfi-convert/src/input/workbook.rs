//! One sheet of a workbook, as the CSV text that a spreadsheet would save.

use std::io::{self, Cursor, Read};

use calamine::{Data, Reader, SheetVisible, Sheets};

use super::text::caseless;
use crate::error::{listed, quoted};
use crate::{Error, ErrorKind};

/// Of the file, of its parts once they are unpacked, and of the sheet as text.
const MAX_BYTES: u64 = 256 << 20;
/// A spreadsheet keeps 15 digits of a number.
const EXACT_BELOW: f64 = 1e15;

type Workbook<'a> = Sheets<Cursor<&'a [u8]>>;
/// A row, a column and a value.
type Filled = (u32, u32, Data);

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Encoding, format!("this is not a readable workbook: {cause}"))
        .with_hint("save it as xlsx, xls, ods or CSV, without a password")
}

fn check_size(bytes: u64) -> Result<(), Error> {
    if bytes > MAX_BYTES {
        let cause = format!("the workbook is past the limit of {} MiB unpacked", MAX_BYTES >> 20);
        return Err(Error::new(ErrorKind::Limit, cause).with_hint("save the sheet as CSV"));
    }
    Ok(())
}

pub(super) fn sheet(
    input: &mut impl Read,
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    let mut bytes = Vec::new();
    check_size(input.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64)?;
    if bytes.starts_with(b"PK") {
        check_unpacked_size(&bytes)?;
    }
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(&bytes[..])).map_err(unreadable)?;
    let name = choose(&workbook, wanted, notes)?;
    as_csv(cells(&mut workbook, &name).map_err(unreadable)?)
}

/// The sizes that an archive declares may be false, so it is unpacked to nowhere first.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Error> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(unreadable)?.take(MAX_BYTES + 1 - total);
        total += io::copy(&mut part, &mut io::sink()).map_err(unreadable)?;
        check_size(total)?;
    }
    Ok(())
}

fn choose(
    workbook: &Workbook<'_>,
    wanted: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    let sheets = workbook.sheets_metadata();
    let names = || listed(sheets.iter().map(|sheet| quoted(&sheet.name)));
    let Some(wanted) = wanted else {
        let first = sheets.iter().find(|sheet| sheet.visible == SheetVisible::Visible);
        let name = first.ok_or_else(|| unreadable("it shows no sheet"))?.name.clone();
        if sheets.len() > 1 {
            notes.push(format!(
                "of {}, {} was read; --sheet names another",
                names(),
                quoted(&name)
            ));
        }
        return Ok(name);
    };
    let found = sheets.iter().find(|sheet| caseless(&sheet.name) == caseless(wanted));
    found.map(|sheet| sheet.name.clone()).ok_or_else(|| {
        Error::syntax(format!("there is no sheet {}; the sheets are {}", quoted(wanted), names()))
    })
}

fn cells(workbook: &mut Workbook<'_>, name: &str) -> Result<Vec<Filled>, calamine::Error> {
    // A range is dense, and one stray cell far away would make it huge.
    if let Sheets::Xlsx(workbook) = workbook {
        let (mut reader, mut cells) = (workbook.worksheet_cells_reader(name)?, Vec::new());
        while let Some(cell) = reader.next_cell()? {
            let ((row, column), value) = (cell.get_position(), cell.get_value().clone().into());
            cells.extend((value != Data::Empty).then_some((row, column, value)));
        }
        cells.sort_by_key(|cell| (cell.0, cell.1));
        return Ok(cells);
    }
    let range = workbook.worksheet_range(name)?;
    let (top, left) = range.start().unwrap_or_default();
    let placed =
        range.used_cells().map(|(r, c, value)| (top + r as u32, left + c as u32, value.clone()));
    Ok(placed.collect())
}

/// Each row is a line, so that messages name the row.
fn as_csv(cells: Vec<Filled>) -> Result<String, Error> {
    let columns = || cells.iter().map(|cell| cell.1);
    let (left, right) = (columns().min().unwrap_or(0), columns().max().unwrap_or(0));
    let (mut text, mut line) = (String::new(), 0);
    for row in cells.chunk_by(|a, b| a.0 == b.0) {
        check_size(text.len() as u64 + u64::from(row[0].0 - line) + u64::from(right - left))?;
        text.extend((line..row[0].0).map(|_| '\n'));
        let mut at = left;
        for (_, column, value) in row {
            text.extend((at..*column).map(|_| ','));
            let shown = shown(value).replace("\r\n", "\n").replace(['\r', '\0'], " ");
            match shown.contains(['\t', ';', ',', '"', '\n']) {
                true => text.extend(["\"", &shown.replace('"', "\"\""), "\""]),
                false => text.push_str(&shown),
            }
            at = *column;
        }
        text.extend((at..right).map(|_| ',').chain(['\n']));
        line = row[0].0.saturating_add(1);
    }
    Ok(text)
}

fn shown(value: &Data) -> String {
    match value {
        Data::Float(number) if number.abs() >= EXACT_BELOW => format!("{number:e}"),
        Data::Bool(truth) => truth.to_string().to_uppercase(),
        Data::DateTime(time) if time.is_datetime() => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, _) => format!("{year:04}-{month:02}-{day:02}"),
            (year, month, day, hour, minute, second, _) => {
                format!("{year:04}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
            }
        },
        _ => value.to_string(),
    }
}
