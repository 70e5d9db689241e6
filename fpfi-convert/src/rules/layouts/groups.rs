//! `Ada,Bo,Cy`: everyone in a row with everyone else.

use foldhash::{HashMap, HashSet};

use super::{Fit, Reading, are_distinct, people, points};
use crate::rules::table::{Item, Table};
use crate::table::mentions::Joint;

/// Whether the rows fall into runs in which nobody comes twice, and which each hold most people.
fn are_rounds(table: &Table<'_>) -> bool {
    let (people, mut round, mut rows) = (people(table), HashSet::default(), 0);
    let mut rounds = 0;
    for names in table.lists() {
        if points(names).any(|point| round.contains(&point)) {
            if rows < 2 || 3 * round.len() < 2 * people {
                return false;
            }
            (round, rows, rounds) = (HashSet::default(), 0, rounds + 1);
        }
        round.extend(points(names));
        rows += 1;
    }
    rows > 1 || rounds > 1
}

/// Pairs with some trios are a history. Lists of neighbours would start each row with another name.
pub(super) fn fit(table: &Table<'_>) -> Option<Fit> {
    let is_plain_trio = |names: &[Item]| {
        let is_listed = names[1].joint == names[2].joint && names[1].joint >= Joint::Space;
        are_distinct(points(names)) && !names.iter().any(|name| name.is_annotated) && is_listed
    };
    let is_small =
        table.lists().all(|names| names.len() < 3 || names.len() == 3 && is_plain_trio(names));
    if table.lists().all(|names| names.len() < 3) || !is_small {
        return Some(Fit::Possible);
    }
    if table.known.is_numeric() {
        let has_only_members = table.lists().all(|names| points(names).count() == names.len());
        return Some(if has_only_members && are_rounds(table) {
            Fit::Rival
        } else {
            Fit::Possible
        });
    }
    let is_headed = table.headings.is_empty()
        || table.point_columns().iter().all(|&c| c < table.headings.len());
    let is_history =
        !are_distinct(table.lists().filter_map(|names| names[0].point())) || are_rounds(table);
    let is_evident = is_headed && is_history && table.lists().any(|names| names.len() == 2);
    Some(if is_evident { Fit::Evident } else { Fit::Possible })
}

pub(super) fn read(table: &Table<'_>) -> Reading {
    let mut reading = Reading::of(table);
    table.lists().for_each(|names| reading.group(names));
    reading
}

/// The members of each value, where every row is one member and one value.
fn by_key(table: &Table<'_>) -> Option<HashMap<String, Vec<Item>>> {
    let mut groups: HashMap<String, Vec<Item>> = HashMap::default();
    let mut column = None;
    for names in table.lists() {
        let (member, key) = match names {
            [a, b] if b.point().is_none() => (a, b),
            [a, b] if a.point().is_none() => (b, a),
            _ => return None,
        };
        (*column.get_or_insert(member.column) == member.column).then_some(())?;
        groups.entry(table.text(key)?.to_owned()).or_default().push(*member);
    }
    Some(groups)
}

/// `red,Ada`, `red,Bo`, `blue,Cy`, `blue,Di`: teams, and not partners who have all left.
pub(super) fn fit_keyed(table: &Table<'_>) -> Option<Fit> {
    let groups = by_key(table)?;
    (groups.len() > 1 && groups.values().all(|members| members.len() > 1)).then_some(Fit::Rival)
}

pub(super) fn read_keyed(table: &Table<'_>) -> Reading {
    let mut reading = Reading::of(table);
    by_key(table).iter().flat_map(HashMap::values).for_each(|members| reading.spread(members, 1));
    reading
}
