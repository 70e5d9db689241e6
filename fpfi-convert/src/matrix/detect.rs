//! Whether a file of rules is a matrix, and which of its cells are headings.

use std::collections::HashSet;

use super::grid;
use super::grid::Grid;
use crate::input::cells::Cell;
use crate::input::rows::Head;
use crate::input::text::plain_number;
use crate::table::line;
use crate::table::line::Kind;
use crate::table::vocabulary::is_automatic;

use super::headed::HeadedTable;
use crate::ReadOptions;
use crate::input::value::value;

/// So many rows of a matrix cannot all be short.
const TELLING_ROWS: usize = 64;

pub(crate) fn is_matrix(head: Head<'_>, options: &ReadOptions) -> bool {
    let is_dot_bracket =
        |row: (usize, &str)| matches!(line::kind(row.1, options), Some((Kind::DotBracket, _)));
    let top = || head.rows().take(TELLING_ROWS);
    let is_long_list = top().count() == TELLING_ROWS
        && top().all(|row| row.1.len() < TELLING_ROWS / 2 && !row.1.contains('['));
    let is_own = |row: (usize, &str)| {
        crate::table::own_headers::csv_header(row.1).is_some() && !options.has_label("a1")
    };
    if is_long_list || head.rows().next().is_some_and(|row| is_dot_bracket(row) || is_own(row)) {
        return false;
    }
    let Ok(grid) = grid::split(head) else { return false };
    // In the matching `"Ann Lee"-0`, the dash is no minus sign.
    if grid.iter().flatten().any(|cell| cell.is_linked) {
        return false;
    }
    let HeadedTable { top, side, body, .. } = headed(grid, options, false, &mut Vec::new());
    let values =
        |row: &Vec<Cell<'_>>| row.iter().map(|cell| value(&cell.text)).collect::<Option<Vec<_>>>();
    let Some(rows) = body.iter().map(values).collect::<Option<Vec<_>>>() else { return false };
    let (size, all) = (rows.len(), || rows.iter().flatten().copied());
    let has_members = |cells: &Option<Vec<Cell<'_>>>| {
        cells.iter().flatten().any(|cell| options.has_member(&cell.text))
    };
    let has_names = match options.labels {
        Some(_) => options.has_names() && has_members(&top) && has_members(&side),
        None => {
            [&top, &side]
                .iter()
                .all(|cells| cells.iter().flatten().any(|cell| value(&cell.text).is_none()))
                && top
                    .iter()
                    .flatten()
                    .any(|cell| !crate::table::vocabulary::is_heading(&cell.text))
                && side.iter().flatten().map(|cell| &cell.text).collect::<HashSet<_>>().len()
                    == size
        }
    };
    if size > 1 && rows[0].len() > 1 && has_names {
        return true;
    }
    let is_binary = all().all(|value| value == (0.0, 0.0) || value == (1.0, 0.0));
    let width = rows.first().map_or(0, Vec::len);
    let is_square = size > 0 && rows.iter().all(|row| row.len() == size);
    // An image array, or an edge between 0 and 1, repeats no value.
    let repeats = |row: &Vec<(f64, f64)>| (1..row.len()).any(|at| row[..at].contains(&row[at]));
    let is_each =
        |test: &dyn Fn(usize, usize) -> bool| (0..size).all(|a| (0..a).all(|b| test(a, b)));
    let is_shaped = || {
        is_each(&|a, b| rows[a][b] == rows[b][a])
            || is_each(&|a, b| rows[a][b] == (0.0, 0.0))
            || is_each(&|a, b| rows[b][a] == (0.0, 0.0))
    };
    match width {
        _ if options.has_names()
            && body.iter().flatten().any(|cell| options.has_member(&cell.text)) =>
        {
            false
        }
        0 | 1 => false,
        2 => is_square && is_binary && !options.has_member("0"),
        _ if is_binary => is_square || width > 3 && size > 1,
        _ => {
            is_square
                && is_shaped()
                && (rows.iter().any(repeats) || (0..size).all(|at| rows[at][at] == (0.0, 0.0)))
        }
    }
}

/// Separates the entries from titles, and from headings that are words or repeat each other.
/// Headings that only count, and are not members, are dropped.
pub(crate) fn headed<'a>(
    mut grid: Grid<'a>,
    options: &ReadOptions,
    is_two_sided: bool,
    titles: &mut Vec<Cell<'a>>,
) -> HeadedTable<'a> {
    let is_word = |cell: &Cell<'_>| {
        // 1/2 and 5% are entries that we cannot read, and not headings.
        let is_numeral =
            !cell.text.contains(char::is_alphabetic) && cell.text.contains(char::is_numeric);
        value(&cell.text).is_none()
            && !is_numeral
            && crate::input::text::check_known(&cell.text).is_ok()
            || options.has_names() && options.has_member(&cell.text)
    };
    let filled = |row: &Vec<Cell<'_>>| {
        row.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1)
    };
    let width = grid.last().map_or(0, Vec::len);
    while grid.len() > 2
        && grid[0].first().is_some_and(is_word)
        && (filled(&grid[0]) == 1 && width > 2 || grid[0].len() + 1 < width)
    {
        titles.extend(grid.remove(0).into_iter().take(1));
    }
    // A spreadsheet may pad every row.
    let used = grid.iter().map(filled).max().unwrap_or(0);
    let (height, width) =
        (grid.len(), width.min(used.max(if is_two_sided { 0 } else { grid.len() })));
    grid.iter_mut().for_each(|row| row.truncate(width.max(filled(row))));

    let ends_in_name = |row: &Vec<Cell<'_>>| {
        row.len() == width
            && matches!(&row[..], [first, .., last] if !is_word(first) && is_word(last))
    };
    if height > 2 && grid[1..].iter().all(ends_in_name) {
        grid.iter_mut().filter(|row| row.len() == width).for_each(|row| row.rotate_right(1));
    }

    let [first, rest @ ..] = &grid[..] else { return HeadedTable::default() };
    let side_texts: HashSet<&str> =
        rest.iter().filter_map(|row| Some(&*row.first()?.text)).collect();
    let is_side_worded =
        !rest.is_empty() && rest.iter().all(|row| row.first().is_some_and(is_word));
    let has_corner = first.len() == width;
    let top = &first[usize::from(has_corner).min(first.len())..];
    let repeats_side = top.len() > 1
        && side_texts.len() == top.len()
        && top.iter().all(|cell| side_texts.contains(&*cell.text))
        && top.iter().all(|cell| {
            is_word(cell) || cell.text.parse::<i64>().is_ok() || options.has_member(&cell.text)
        });
    let is_top_worded = !rest.is_empty()
        && !top.is_empty()
        && 2 * top.iter().filter(|cell| is_word(cell)).count() > top.len();
    let corner = first.first().filter(|_| has_corner);
    let is_cornered = corner.is_none_or(|corner| corner.text.is_empty() || is_word(corner));
    let counts = |cells: &[Cell<'_>]| {
        let from = |start| {
            cells.iter().zip(start..).all(|(cell, count)| plain_number(&cell.text) == Some(count))
        };
        from(0)
            || from(1)
            || is_automatic(&cells.iter().map(|cell| &*cell.text).collect::<Vec<_>>())
    };
    // pandas heads rows and columns with their numbers, and leaves the corner empty.
    let side_cells: Vec<Cell<'_>> = rest.iter().filter_map(|row| row.first().cloned()).collect();
    let is_indexed = is_two_sided
        && !rest.is_empty()
        && !top.is_empty()
        && corner.is_some_and(|corner| corner.text.is_empty())
        && (is_run(top) || is_top_worded)
        && is_run(&side_cells);
    let has_top = is_indexed
        || is_top_worded && (is_cornered || height != width)
        || repeats_side && is_cornered
        || height == width + 1 && width > 2 && counts(first) && !is_two_sided;
    let has_side = is_indexed || is_side_worded || has_top && height == width && !is_two_sided;
    // The first row of any symmetric matrix repeats its first column.
    let fills_diagonal = |corner: &Cell<'_>| {
        grid.iter()
            .enumerate()
            .all(|(at, row)| row.get(at).is_none_or(|cell| cell.text == corner.text))
    };
    let could_be_entry = |corner: &&Cell<'_>| {
        has_top
            && height == width
            && !top.iter().any(is_word)
            && options.labels.as_ref().is_none_or(|labels| labels.points() == height)
            && (!counts(top) && !is_run(top) || fills_diagonal(corner))
    };
    let doubtful_corner = corner.filter(could_be_entry).cloned();

    let top = has_top.then(|| grid.remove(0).split_off(usize::from(has_corner && has_side)));
    let side = has_side
        .then(|| grid.iter_mut().filter(|row| !row.is_empty()).map(|row| row.remove(0)).collect());
    let names = |cells: &Vec<Cell<'_>>| {
        !counts(cells) || cells.iter().all(|cell| options.has_member(&cell.text))
    };
    HeadedTable { top: top.filter(names), side: side.filter(names), body: grid, doubtful_corner }
}

/// Whether the cells are consecutive integers.
fn is_run(cells: &[Cell<'_>]) -> bool {
    let numbers: Option<Vec<i32>> = cells.iter().map(|cell| cell.text.parse().ok()).collect();
    numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a.checked_add(1) == Some(*b)))
}
