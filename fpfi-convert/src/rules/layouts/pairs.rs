//! `Ada,Bo`: a pair in each row. Among numbers, a weight may follow it.

use super::{Fit, Reading, are_distinct, points};
use crate::rules::table::{Item, Table};

fn is_three_columns(names: &[Item]) -> bool {
    matches!(names, [a, b, c] if a.column < b.column && b.column < c.column)
}

/// Whether every row is three numbers in columns.
fn is_weighted(table: &Table<'_>) -> bool {
    let mut rows = table.rows.iter().map(|row| table.names(row)).filter(|names| !names.is_empty());
    table.known.is_numeric() && table.point_columns().len() == 3 && rows.all(is_three_columns)
}

pub(super) fn fit(table: &Table<'_>) -> Option<Fit> {
    (table.lists().all(|names| names.len() <= 2) || is_weighted(table)).then_some(Fit::Evident)
}

pub(super) fn read(table: &Table<'_>) -> Reading {
    let mut reading = Reading::of(table);
    if table.lists().any(|names| names.len() > 2) {
        reading.dropped = table.point_columns().into_iter().skip(2).collect();
    }
    let end = reading.dropped.first().map_or(u32::MAX, |&column| column as u32);
    for names in table.lists() {
        reading.group(&names[..names.partition_point(|name| name.column < end).min(2)]);
    }
    reading
}

/// The first of three numbers may count the rounds or the rows. Sorted edges start that way too, but
/// there the second is the greater, and the runs have any lengths.
pub(super) fn fit_numbered(table: &Table<'_>) -> Option<Fit> {
    let rows: Vec<&[Item]> = is_weighted(table).then(|| table.lists().collect())?;
    let runs: Vec<_> = rows.chunk_by(|a, b| a[0].point() == b[0].point()).collect();
    let is_numbered = runs
        .windows(2)
        .all(|two| two[0][0][0].point() < two[1][0][0].point() || two[1][0][0].point().is_none());
    let pairs = || rows.iter().map(|names| &names[1..]);
    let is_sound =
        runs.iter().all(|run| are_distinct(run.iter().flat_map(|names| points(&names[1..]))))
            && 2 * pairs().filter(|pair| points(pair).count() == 2).count() > rows.len();
    let is_even = runs.iter().all(|run| run.len() > 1 && run.len() == runs[0].len());
    let is_unsorted = rows.iter().filter(|names| names[1].point() <= names[0].point()).count()
        > usize::from(runs.len() == rows.len());
    let is_path =
        2 * rows.iter().filter(|names| names[1].point() == names[0].point().map(|p| p + 1)).count()
            > rows.len();
    let is_counting = runs.len() == rows.len() && rows.len() > 2 && !is_path;
    (is_numbered && is_sound && (is_even || is_unsorted || is_counting)).then_some(Fit::Rival)
}

pub(super) fn read_numbered(table: &Table<'_>) -> Reading {
    let mut reading = Reading::of(table);
    table.lists().for_each(|names| reading.group(&names[1..]));
    reading
}
