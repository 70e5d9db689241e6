//! Words that head columns. Single letters and given names are left out: they are likelier labels.

use crate::input::text::{folded, plain_number};
use crate::matchings::detect::{Grouping, Role};

const PEOPLE: &[&str] = &[
    "name",
    "fullname",
    "firstname",
    "lastname",
    "givenname",
    "surname",
    "displayname",
    "username",
    "nickname",
    "person",
    "people",
    "student",
    "pupil",
    "participant",
    "attendee",
    "member",
    "employee",
    "staff",
    "player",
    "label",
    "item",
    "point",
    "node",
    "vertex",
    "partner",
    "buddy",
    "mentor",
    "mentee",
    "source",
    "target",
    "from",
    "to",
    "first",
    "second",
    "left",
    "right",
    "nom",
    "prénom",
    "nombre",
    "nome",
    "naam",
    "vorname",
    "nachname",
    "teilnehmer",
];

/// These head the two sides of a pair, but not a list of people.
const SIDES: &[&str] =
    &["white", "black", "home", "away", "opponent", "giver", "receiver", "neighbor", "neighbour"];

/// These could hold points.
const KEYS: &[&str] = &["id", "email", "emailaddress"];

const OTHERS: &[&str] = &[
    "index",
    "rank",
    "board",
    "table",
    "room",
    "game",
    "score",
    "result",
    "cost",
    "length",
    "distance",
    "time",
    "day",
    "month",
    "year",
    "session",
    "team",
    "group",
    "department",
    "role",
    "week",
    "round",
    "date",
    "weight",
    "note",
    "remark",
    "comment",
    "pair",
    "pairing",
    "matching",
];

/// `cell` without the number or the letter that tells columns apart.
fn without_count(cell: &str) -> &str {
    let lettered = cell
        .strip_suffix(['a', 'b', 'c', 'd', 'A', 'B', 'C', 'D'])
        .filter(|rest| rest.ends_with([' ', '_']));
    lettered.unwrap_or_else(|| cell.trim_end_matches(|c: char| c.is_ascii_digit()))
}

/// What `Person 1` and `person_2` share.
pub(crate) fn stem(cell: &str) -> String {
    folded(without_count(cell))
}

fn is_among(words: &[&str], cell: &str) -> bool {
    let word = stem(cell);
    words.contains(&&*word) || word.strip_suffix('s').is_some_and(|one| words.contains(&one))
}

/// Whether it heads a list of people.
pub(crate) fn names_person(cell: &str) -> bool {
    is_among(PEOPLE, cell)
        || stem(cell).strip_suffix("name").is_some_and(|rest| is_among(PEOPLE, rest))
}

/// Whether it heads a column of points.
pub(crate) fn names_people(cell: &str) -> bool {
    names_person(cell) || is_among(SIDES, cell)
}

/// Whether it heads a column of something else, unless that holds members' names. `Week 1` could
/// head partners.
pub(crate) fn names_no_points(cell: &str) -> bool {
    without_count(cell) == cell && is_among(OTHERS, cell)
}

/// Whether it is a usual heading of a list. `Player 1` is not: lists of such labels are common.
pub(crate) fn names_a_column(cell: &str) -> bool {
    without_count(cell) == cell && is_heading(cell) && !is_among(SIDES, cell)
}

pub(crate) fn is_heading(cell: &str) -> bool {
    cell.len() < 40
        && !cell.starts_with(|c: char| c.is_ascii_digit())
        && (names_people(cell) || is_among(KEYS, cell) || is_among(OTHERS, cell))
}

/// Whether it is a name that R, pandas or a spreadsheet gives a column, such as `V1`.
pub(crate) fn is_automatic_name(cell: &str) -> bool {
    without_count(cell) != cell && matches!(&*stem(cell), "v" | "x" | "col" | "column" | "var")
}

/// Whether they are such names, counted from 1 or 0.
pub(crate) fn is_automatic(headings: &[&str]) -> bool {
    let named = || headings.iter().skip_while(|heading| heading.is_empty());
    let count = |cell: &str| {
        plain_number(&cell[without_count(cell).len()..]).filter(|_| is_automatic_name(cell))
    };
    named().count() > 1
        && (0..2)
            .any(|first| named().zip(first..).all(|(cell, number)| count(cell) == Some(number)))
}

/// The role of each column under a header that fpfi or RcppAlgos writes, with any added columns.
pub(crate) fn own_roles(headings: &[&str]) -> Option<Vec<Role>> {
    keyed_roles(headings).or_else(|| numbered_roles(headings))
}

/// Whether it is such a header, with nothing added.
pub(crate) fn is_exact(headings: &[&str]) -> bool {
    own_roles(headings).is_some_and(|roles| {
        roles
            .iter()
            .zip(headings)
            .all(|(role, heading)| *role != Role::Unused || heading.is_empty())
    })
}

/// How `matching,a,b`, `round,a,b,c` or `rank,a,b` says which rows belong together.
pub(crate) fn grouping(headings: &[&str]) -> Option<Grouping> {
    key(headings).map(|key| key.1)
}

fn key(headings: &[&str]) -> Option<(usize, Grouping)> {
    let column =
        |name: &str| headings.iter().position(|heading| heading.eq_ignore_ascii_case(name));
    column("a").and(column("b"))?;
    // After the pair, a rank may be a weight.
    let by_rank = (column("rank") == Some(0)).then_some((0, Grouping::ByRank));
    let number = || column("matching").into_iter().chain(column("round")).min();
    by_rank.or_else(|| Some((number()?, Grouping::ByNumber)))
}

fn keyed_roles(headings: &[&str]) -> Option<Vec<Role>> {
    let (key, _) = key(headings)?;
    let role = |(column, heading): (usize, &&str)| match ["a", "b", "c"]
        .iter()
        .position(|name| heading.eq_ignore_ascii_case(name))
    {
        Some(place)
            if !headings[..column].iter().any(|earlier| earlier.eq_ignore_ascii_case(heading)) =>
        {
            Role::Place(place as u32)
        }
        _ if column == key => Role::Index,
        _ => Role::Unused,
    };
    Some(headings.iter().enumerate().map(role).collect())
}

/// For `a7`, `b7` or `Grp7` the pair, and `None` within for `unpaired7`.
fn numbered_heading(text: &str) -> Option<Option<usize>> {
    let word = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = plain_number(&text[word.len()..])? as usize;
    let is = |known: &&str| word.trim_end_matches([' ', '_']).eq_ignore_ascii_case(known);
    match ["a", "b", "grp", "unpaired"].iter().position(is)? {
        3 => Some(None),
        _ => number.checked_sub(1).map(Some),
    }
}

/// `a1,b1,a2,b2,unpaired1`, in any order. An unpaired point gets a pair's two places.
pub(crate) fn numbered_roles(headings: &[&str]) -> Option<Vec<Role>> {
    headings.iter().take(8).find_map(|heading| numbered_heading(heading))?;
    let numbers = || headings.iter().map(|heading| numbered_heading(heading));
    let pairs = numbers().flatten().flatten().max().map_or(0, |last| last + 1);
    let (mut filled, mut singles) = (vec![0; pairs.min(headings.len())], 0);
    let mut roles = Vec::new();
    for (heading, number) in headings.iter().zip(numbers()) {
        roles.push(match number {
            Some(Some(pair)) => {
                *filled.get_mut(pair)? += 1;
                Role::Place(2 * pair as u32 + filled[pair] - 1)
            }
            Some(None) => {
                singles += 1;
                Role::Place(2 * (pairs + singles - 1) as u32)
            }
            None if roles.is_empty() && heading.is_empty()
                || heading.eq_ignore_ascii_case("rank") =>
            {
                Role::Index
            }
            None => Role::Unused,
        });
    }
    filled.iter().all(|&count| count == 2).then_some(roles)
}
