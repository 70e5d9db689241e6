//! A table with a row for every possible pair is a matrix in long form. Its last column then says which
//! of the pairs are meant.

use foldhash::HashSet;

use super::Rows;
use super::groups::Groups;
use crate::error::quoted;
use crate::input::cells::Fault;
use crate::input::text::number;
use crate::table::vocabulary::{names_other_things, names_weights};
use crate::{Error, Setting};

/// Fewer rows hold every possible pair by chance.
const TELLING_PAIRS: usize = 6;

pub(super) fn check(rows: &Rows<'_, '_>, groups: &Groups) -> Result<(), Fault> {
    let Some([first, second]) = groups.iter().next() else { return Ok(()) };
    let column = first.column.max(second.column) as usize + 1;
    let heading = rows.heading(column);
    let is_last = (rows.cells)(rows.lines[rows.row_at(first.offset)].1).len() == column + 1;
    if !is_last || names_other_things(heading) && !names_weights(heading) {
        return Ok(());
    }
    if !holds_every_pair(groups) {
        return Ok(());
    }
    let mut denials = Vec::new();
    let mut others = 0;
    for group in groups.iter().filter(|group| group[0].who != group[1].who) {
        let (offset, text) = rows.lines[rows.row_at(group[0].offset)];
        match (rows.cells)(text).get(column).filter(|cell| is_denial(&cell.text)) {
            Some(cell) => denials.push((offset + cell.offset as usize, quoted(&cell.text))),
            None => others += 1,
        }
    }
    let Some((offset, denial)) = denials.first().filter(|_| others > 0) else { return Ok(()) };
    let cause = format!("every possible pair has a row, so {denial} could mean that this is none");
    let advice = "delete the rows that are no pairs; or, if all are pairs, use {}";
    let columns = format!("{},{}", first.column + 1, second.column + 1);
    let error = if first.column == second.column {
        Error::syntax(cause).with_hint("delete the rows that are no pairs, or the last column")
    } else {
        Error::syntax(cause).advising(advice, [Setting::PairColumns(Some(columns))])
    };
    Err(Fault { offset: *offset, error })
}

/// Whether the groups are all the pairs among their members, or between their firsts and their seconds.
fn holds_every_pair(groups: &Groups) -> bool {
    if groups.iter().any(|group| group.len() != 2) {
        return false;
    }
    let ends = || groups.iter().filter_map(|group| Some((group[0].point()?, group[1].point()?)));
    let firsts: HashSet<u32> = ends().map(|(first, _)| first).collect();
    let seconds: HashSet<u32> = ends().map(|(_, second)| second).collect();
    let members = firsts.union(&seconds).count();
    let possible = if firsts.is_disjoint(&seconds) {
        firsts.len() * seconds.len()
    } else {
        members * (members - 1) / 2
    };
    if possible < TELLING_PAIRS || ends().count() < possible || firsts.len().min(seconds.len()) < 2
    {
        return false;
    }
    let pairs = ends().filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b)));
    pairs.collect::<HashSet<_>>().len() == possible
}

fn is_denial(cell: &str) -> bool {
    number(cell) == Some(0.0) || ["false", "no"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}
