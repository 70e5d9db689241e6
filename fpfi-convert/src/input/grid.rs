//! The cells of a printed matrix: plain text, CSV, nested brackets, or R's print with its indices.

use super::cells::{Cell, Fault, has_delimiter, split_at, split_words};
use super::rows::Head;
use super::text::{DELIMITERS, is_ellipsis, is_space, plain_number, trimmed};
use crate::Error;
use crate::error::quoted;

/// Rows of cells, each with its offset in the whole text. Headings are among them.
pub(crate) type Grid<'a> = Vec<Vec<Cell<'a>>>;

pub(crate) fn split(head: Head<'_>) -> Result<Grid<'_>, Fault> {
    let Some((start, first)) = head.rows().next() else { return Ok(Vec::new()) };
    let is_r = |row: &str| r_index(row.split_whitespace().next().unwrap_or_default()).is_some();
    let name = trimmed(first).split(['(', '[', '{']).next().unwrap_or_default();
    let is_nested = name.len() < trimmed(first).len()
        && name.chars().all(|c| c.is_ascii_alphabetic() || c == '.')
        && !is_r(first)
        && !first.split(')').next().is_some_and(|entry| {
            entry.ends_with('j') && name.is_empty() && trimmed(entry).starts_with('(')
        });
    let mut grid = match is_nested {
        true => nested(head.text, start)?,
        false => lines(head, is_r(first) || head.rows().nth(1).is_some_and(|row| is_r(row.1)))?,
    };
    if let Some(cell) = grid.iter().flatten().find(|cell| is_ellipsis(&cell.text)) {
        return Err(Fault { offset: cell.offset as usize, error: Error::cut_short() });
    }
    grid.iter_mut().for_each(join_complex);
    Ok(grid)
}

/// For R's `[7,]` the row, and 0 for its `[,7]`.
fn r_index(word: &str) -> Option<usize> {
    match word.strip_prefix('[')?.strip_suffix(']')?.split_once(',')? {
        ("", column) => plain_number(column).map(|_| 0),
        (row, "") => plain_number(row).map(|row| row as usize),
        _ => None,
    }
}

/// The runs of text between `is_gap`s.
fn words(text: &str, offset: usize, is_gap: fn(char) -> bool) -> impl Iterator<Item = Cell<'_>> {
    let at = move |word: &str| offset + word.as_ptr().addr() - text.as_ptr().addr();
    text.split(is_gap).filter(|word| !word.is_empty()).map(move |word| Cell::bare(word, at(word)))
}

fn lines(head: Head<'_>, is_r: bool) -> Result<Grid<'_>, Fault> {
    let is_everywhere =
        |&delimiter: &char| head.rows().take(2).all(|row| has_delimiter(row.1, delimiter));
    let delimiter = head.declared.or(DELIMITERS.into_iter().find(is_everywhere));
    let mut grid: Grid<'_> = Vec::new();
    for (offset, row) in head.rows() {
        if is_r {
            // R prints a wide matrix in blocks of columns, and numbers the rows in each.
            let mut cells = words(row, offset, is_space);
            match cells.next().and_then(|cell| r_index(&cell.text)).unwrap_or(0) {
                0 => {}
                number if number <= grid.len() => grid[number - 1].extend(cells),
                _ => grid.push(cells.collect()),
            }
            continue;
        }
        let mut cells = match delimiter {
            Some(delimiter) => split_at(row, delimiter).map_err(|fault| fault.shifted(offset))?,
            None => split_words(row).unwrap_or_else(|| words(row, 0, is_space).collect()),
        };
        cells.iter_mut().for_each(|cell| cell.offset += offset as u32);
        grid.push(cells);
    }
    Ok(grid)
}

/// Whether `name(…)` only says what type its contents have.
fn is_wrapper(name: &str) -> bool {
    let name = name.rsplit('.').next().unwrap_or_default().to_lowercase();
    let number = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    ["array", "matrix", "matrixform", "tensor"].iter().any(|kind| name.ends_with(kind))
        || matches!(
            number,
            "mat" | "list" | "rbind" | "c" | "integer" | "int" | "uint" | "float" | "bool"
        )
        || number == "complex" && number != name
}

/// A row ends at a closing bracket or a semicolon. Parentheses around one entry mean nothing.
fn nested(text: &str, start: usize) -> Result<Grid<'_>, Fault> {
    let (mut grid, mut row, mut open, mut from) = (Vec::new(), Vec::new(), Vec::new(), start);
    for (within, mark) in text[start..].match_indices(['(', '[', '{', ')', ']', '}', ';']) {
        let at = start + within;
        let mut cells: Vec<_> = words(&text[from..at], from, |c| is_space(c) || c == ',').collect();
        let is_name = |cell: &mut Cell<'_>| cell.offset as usize + cell.text.len() == at;
        match mark {
            "(" | "[" | "{" => {
                if let Some(name) = cells.pop_if(is_name).filter(|name| !is_wrapper(&name.text)) {
                    let cause = format!(
                        "{} before a bracket is not known; write each entry as a number",
                        quoted(&name.text)
                    );
                    return Err(name.fault(Error::syntax(cause)));
                }
                row.extend(cells);
                open.push((mark, row.len()));
            }
            _ => {
                row.extend(cells.into_iter().filter(|cell| !cell.text.starts_with("dtype=")));
                let opened = if mark == ";" { open.last().copied() } else { open.pop() };
                let Some((opener, before)) = opened.filter(|opened| {
                    matches!((opened.0, mark), ("(", ")") | ("[", "]") | ("{", "}") | (_, ";"))
                }) else {
                    if mark == ";" && row.is_empty() {
                        from = at + 1;
                        continue;
                    }
                    return Err(Fault::syntax(at, format!("this {mark} matches no open bracket")));
                };
                if !(row.is_empty() || opener == "(" && row.len() == before + 1) {
                    grid.push(std::mem::take(&mut row));
                }
            }
        }
        from = at + 1;
    }
    match (open.is_empty(), row.is_empty() && trimmed(&text[from..]).is_empty()) {
        (true, true) => Ok(grid),
        (true, false) => Err(Fault::syntax(from, "text stands outside the brackets")),
        (false, _) => Err(Fault::syntax(from, "a bracket is not closed")),
    }
}

/// NumPy and MATLAB may print space within a complex number. They print both parts of every one.
fn join_complex(row: &mut Vec<Cell<'_>>) {
    let ends = |cell: &Cell<'_>| {
        cell.text
            .strip_suffix(['i', 'j'])
            .is_some_and(|rest| rest.ends_with(|c: char| c.is_ascii_digit() || c == '.'))
    };
    let goes_on = |a: &Cell<'_>, b: &Cell<'_>| {
        !ends(a)
            && (b.text.starts_with(['+', '-'])
                || a.text.ends_with(['+', '-'])
                || ends(b) && b.text.len() == 1)
    };
    if row.iter().any(ends) && row.chunk_by(goes_on).all(|parts| parts.last().is_some_and(ends)) {
        let joined = |parts: &[Cell<'_>]| {
            Cell::bare(
                parts.iter().map(|part| &*part.text).collect::<String>(),
                parts[0].offset as usize,
            )
        };
        *row = row.chunk_by(goes_on).map(joined).collect();
    }
}
