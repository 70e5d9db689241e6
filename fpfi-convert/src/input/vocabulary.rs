//! Words that head columns. Single letters and given names are left out: they are likelier labels.

use super::text::folded;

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

const OTHERS: &[&str] = &[
    "id",
    "index",
    "rank",
    "email",
    "emailaddress",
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

/// `cell` without the `1`, `2`, `A` or `B` that tells two columns apart.
fn stem(cell: &str) -> &str {
    let lettered =
        cell.strip_suffix(['a', 'b', 'A', 'B']).filter(|rest| rest.ends_with([' ', '_']));
    lettered.or(cell.strip_suffix(['1', '2'])).unwrap_or(cell)
}

fn is_among(words: &[&str], cell: &str) -> bool {
    let word = folded(stem(cell));
    words.contains(&&*word) || word.strip_suffix('s').is_some_and(|one| words.contains(&one))
}

/// Whether it heads a column of points.
pub(crate) fn names_people(cell: &str) -> bool {
    is_among(PEOPLE, cell)
        || folded(cell).strip_suffix("name").is_some_and(|rest| is_among(PEOPLE, rest))
}

/// Whether it is a usual heading. `Player 1` is not: lists of such labels are common.
pub(crate) fn names_a_column(cell: &str) -> bool {
    stem(cell) == cell && is_heading(cell)
}

pub(crate) fn is_heading(cell: &str) -> bool {
    names_people(cell) || is_among(OTHERS, cell)
}
