//! The rules for rows of three or more members, which only files of rules can have.

use std::collections::{HashMap, HashSet};

use super::columns::{Columns, Reading, Table};
use super::look::lists_points;
use super::vocabulary::names_people;
use crate::input::cells::Fault;
use crate::input::text::{caseless, whole_number};
use crate::{Error, layouts};

const AS_ADJACENCY: &str = "and the rows after it, were read as adjacency: the first with each of the \
    others; if everyone in a row has met everyone else, use --rules-from groups";
const AS_GROUPS: &str = "and the rows after it, were read as groups: everyone in a row with everyone \
    else; if it is the first with each of the others, use --rules-from adjacency";

/// Each row's points, if some row has three members or more.
fn wide_rows<'a>(table: &Table<'a>) -> Option<Vec<Vec<&'a str>>> {
    let rows: Vec<_> = table
        .rows
        .iter()
        .take_while(|_| table.options.is_rules)
        .map(|row| table.points(row))
        .collect();
    let is_wide = |row: &Vec<&str>| row.iter().skip(2).any(|text| table.options.has_member(text));
    rows.iter().any(is_wide).then_some(rows)
}

fn are_distinct<'a>(mut texts: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    texts.all(|text| seen.insert(caseless(text)))
}

/// `Ada: Bo, Cy`.
pub(super) fn leads(table: &Table<'_>) -> Option<Reading> {
    table
        .frame
        .has_leads
        .then(|| Reading::new(layouts::ADJACENCY, Columns::All).noting(AS_ADJACENCY))
}

/// `Name,Week 1,Week 2`: a row for each person, with that person's partners.
pub(super) fn a_person_and_partners(table: &Table<'_>) -> Option<Reading> {
    wide_rows(table)?;
    let first = table.candidates[0];
    let is_series = |&column: &usize| table.heading(column).ends_with(|c: char| c.is_ascii_digit());
    let heads_each_row = names_people(table.heading(first)) && are_distinct(table.column(first));
    (heads_each_row && (table.has_names() || table.candidates[1..].iter().all(is_series)))
        .then(|| Reading::new(layouts::ADJACENCY, Columns::Candidates).noting(AS_ADJACENCY))
}

/// `1 2 6`, `2 1 3`, …: each row's neighbours have rows of their own, which name it back.
pub(super) fn mutual_neighbours(table: &Table<'_>) -> Option<Reading> {
    let rows = wide_rows(table)?;
    let lists: HashMap<&str, HashSet<&str>> = rows
        .iter()
        .filter_map(|row| row.split_first())
        .map(|(first, rest)| (*first, rest.iter().copied().collect()))
        .collect();
    let names_back = |first: &str, other: &str| {
        lists.get(other).map_or(!table.is_whole, |back| first != other && back.contains(first))
    };
    let is_mutual =
        lists.iter().all(|(first, others)| others.iter().all(|other| names_back(first, other)));
    let is_witnessed = lists.values().flatten().any(|other| lists.contains_key(other));
    (lists.len() == rows.len() && is_mutual && is_witnessed)
        .then(|| Reading::new(layouts::ADJACENCY, Columns::Candidates).noting(AS_ADJACENCY))
}

/// Names in pairs and some trios. Lists of neighbours would start each row with another name, and
/// name people again.
pub(super) fn pairs_and_trios(table: &Table<'_>) -> Option<Reading> {
    let rows = wide_rows(table).filter(|_| table.has_names())?;
    let is_history = !are_distinct(rows.iter().filter_map(|row| row.first().copied()))
        || are_distinct(rows.iter().flatten().copied());
    (rows.iter().all(|row| row.len() <= 3) && rows.iter().any(|row| row.len() == 2) && is_history)
        .then(|| Reading::new(layouts::GROUPS, Columns::Candidates).noting(AS_GROUPS))
}

/// What is left is an edge list, whose third column could only be a weight in every row.
pub(super) fn check_unambiguous(table: &Table<'_>) -> Result<(), Fault> {
    let Some(rows) = wide_rows(table) else { return Ok(()) };
    let rows: Vec<_> =
        rows.iter().zip(table.rows).filter(|row| !lists_points(row.0, table.options)).collect();
    let is_wide = |row: &[&str]| row.iter().skip(2).any(|text| table.options.has_member(text));
    let Some((_, wide)) = rows.iter().find(|row| is_wide(row.0)) else { return Ok(()) };
    let is_weighted = |row: &Vec<&str>| {
        row.len() > 2 && row.iter().skip(3).all(|text| whole_number(text).is_none())
    };
    let hint = match () {
        () if is_numbered_by_rounds(rows.iter().map(|row| &row.0[..])) => {
            "if the first column numbers the rounds, put the header round,a,b above the rows"
        }
        () if !table.has_names() && rows.iter().all(|row| is_weighted(row.0)) => return Ok(()),
        () => {
            "say what a row means with --rules-from: groups (everyone with everyone else), adjacency \
               (the first with each of the others), or flat (pairs side by side); or head two columns \
               \"person 1\" and \"person 2\""
        }
    };
    let error = Error::syntax("this row has more than two members, and could mean several things");
    Err(Fault { offset: wide.offset, error: error.with_hint(hint) })
}

/// Whether the first number is shared by runs of one length, in which no other number repeats.
fn is_numbered_by_rounds<'a>(rows: impl Iterator<Item = &'a [&'a str]>) -> bool {
    let rows: Vec<_> = rows.collect();
    let rounds: Vec<_> = rows.chunk_by(|a, b| a.first() == b.first()).collect();
    rounds.iter().all(|round| {
        round.len() > 1
            && round.len() == rounds[0].len()
            && round.iter().all(|row| row.len() == 3)
            && are_distinct(round.iter().flat_map(|row| &row[1..]).copied())
    })
}
