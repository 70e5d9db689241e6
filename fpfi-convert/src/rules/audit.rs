//! Every member that a table names was used, or reading fails. The audit knows no layout.

use super::columns::Role;
use super::layouts::Reading;
use super::table::{Item, Row, Table};
use crate::input::cells::Fault;
use crate::input::text::folded;
use crate::labels::describe;
use crate::table::mentions::Who;
use crate::{Error, Note};

const NOTED_COLUMNS: usize = 24;

/// With `is_vouched`, the header is ours, so a name that is like a member's is still another's.
pub(super) fn check(
    table: &mut Table<'_>,
    reading: &mut Reading,
    is_vouched: bool,
    notes: &mut Vec<(usize, Note)>,
) -> Result<(), Fault> {
    reading.dropped.iter().for_each(|&column| table.columns[column].role = Role::Other);
    reading.used.sort_unstable();
    let unknown = std::mem::take(&mut table.unknown);
    let table = &*table;
    let is_used = |name: &Item| reading.used.binary_search(&(name.offset, name.point())).is_ok();
    let is_in_use = |column: usize| table.columns[column].role == Role::Points;
    let named =
        |row: &Row| table.names(row).iter().filter(|name| is_in_use(name.column as usize)).count();
    if let Some(cell) =
        unknown.into_iter().find(|cell| is_in_use(cell.1) || named(&table.rows[cell.0]) < 2)
    {
        return Err(cell.2);
    }
    let is_key = |column| {
        is_vouched && ["matching", "round", "rank"].contains(&&*folded(table.heading(column)))
    };
    let is_key: Vec<bool> = (0..table.columns.len()).map(is_key).collect();
    let mut unused: Vec<Option<&Item>> = vec![None; table.columns.len()];
    let (mut members, mut namesakes) = (0, Vec::new());
    let is_whole = reading.used.len() == table.lists().map(<[Item]>::len).sum::<usize>();
    for row in &table.rows {
        let (names, aside) = (table.names(row), table.set_aside(row));
        for name in names.iter().filter(|name| is_in_use(name.column as usize)) {
            members += usize::from(name.point().is_some());
            namesakes.extend((name.who == Who::Namesake).then_some(name));
            if name.point().is_some() && !is_whole && !is_used(name) {
                return Err(lost(table, name, "is in the set, but no reading of this row uses it"));
            }
        }
        let dropped = names.iter().filter(|name| !is_in_use(name.column as usize));
        let mut left = aside
            .iter()
            .chain(dropped)
            .filter(|name| member(name).is_some() && !is_key[name.column as usize])
            .peekable();
        let Some(&first) = left.peek() else { continue };
        // Among numbers, a column is accounted for as a whole.
        let is_text = |name: &&Item| !table.known.is_numeric() || is_in_use(name.column as usize);
        let remarks = left.clone().filter(is_text).count();
        if remarks > 0
            && named(row) < 2
            && remarks + names.iter().filter_map(Item::point).count() > 1
        {
            return Err(lost(table, first, "stands in text that is more than a name"));
        }
        left.filter(is_text).for_each(|name| _ = unused[name.column as usize].get_or_insert(name));
    }
    if let Some(first) = namesakes.first().filter(|_| namesakes.len() > members && !is_vouched) {
        return Err(lost(table, first, "holds a member's name, but is not one"));
    }
    notes.extend(on_columns(table, &unused).take(NOTED_COLUMNS));
    Ok(())
}

fn member(name: &Item) -> Option<u32> {
    if let Who::Member(point) | Who::Remark(point) = name.who { Some(point) } else { None }
}

fn shown(table: &Table<'_>, name: &Item) -> String {
    member(name).map_or_else(
        || describe(table.text(name).unwrap_or_default()),
        |point| table.known.labels.describe(point),
    )
}

fn lost(table: &Table<'_>, name: &Item, what: &str) -> Fault {
    let error = Error::syntax(format!("{} {what}", shown(table, name)));
    let hint = "write each name as the set has it, with a comma between the two of a pair";
    Fault { offset: name.offset as usize, error: error.with_hint(hint) }
}

/// `unused` has, for each column, the first member in it that was not used.
fn on_columns<'a>(
    table: &'a Table<'_>,
    unused: &'a [Option<&Item>],
) -> impl Iterator<Item = (usize, Note)> {
    table.columns.iter().zip(unused).enumerate().filter_map(|(index, (column, unused))| {
        let name = table.column_name(index);
        match unused {
            Some(item) if item.point().is_some() && !item.is_annotated => {
                let text = format!(
                    ", column {name} was not used, though {} in it is in the set",
                    shown(table, item)
                );
                Some((item.offset as usize, Note::warning(text)))
            }
            Some(item) => {
                let text = format!(", {} stands in a remark, and was not used", shown(table, item));
                Some((item.offset as usize, Note::assumption(text)))
            }
            None if column.role == Role::Other
                && column.filled > 0
                && table.lists().next().is_some() =>
            {
                Some((
                    table.rows[0].offset,
                    Note::assumption(format!(", column {name} was not used")),
                ))
            }
            None => None,
        }
    })
}
