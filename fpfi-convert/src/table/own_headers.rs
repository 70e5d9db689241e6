//! The headers that fpfi and RcppAlgos write, and what they say about columns and rows.

use crate::input::text::plain_number;

/// What a column is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Its cells go to the layout, in the order of the columns.
    Point,
    /// Its cells go to this place among the layout's.
    Place(u32),
    /// A rank or a row name, under a header that says so.
    Index,
    /// Not used, and its heading says that it holds no points.
    Remark,
    /// Not used, though it might hold points.
    Unused,
}

/// Which rows make up one matching.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    /// As the layout says.
    ByLayout,
    /// Those with the same cell in the column that numbers the matchings.
    ByNumber,
    /// The same, but a rank may come twice in a row.
    ByRank,
    /// The whole table, which lists each pair from both sides.
    BothSides,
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

/// Whether `word` is one of those that make a row such a header.
pub(crate) fn is_own_heading(word: &str) -> bool {
    numbered_heading(word).is_some()
        || ["matching", "round", "rank"].iter().any(|key| key.eq_ignore_ascii_case(word))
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

/// The columns `d`, `e` and so on that somebody added to `round,a,b,c`.
pub(crate) fn later_members(headings: &[&str]) -> Vec<usize> {
    let column = |letter: char| {
        headings.iter().position(|h| h.eq_ignore_ascii_case(letter.encode_utf8(&mut [0; 4])))
    };
    ('c'..='z').map_while(column).skip(1).collect()
}

/// The numbers of leading ranks, of paired cells and of all cells under `rank,a1,b1,unpaired1`.
pub(crate) fn csv_header(line: &str) -> Option<[usize; 3]> {
    let cells: Vec<&str> = line.split(',').collect();
    let ranks = usize::from(cells[0] == "rank");
    let is_paired = |(place, cell): &(usize, &&str)| {
        **cell == format!("{}{}", ["a", "b"][place % 2], place / 2 + 1)
    };
    let paired = cells[ranks..].iter().enumerate().take_while(is_paired).count();
    let is_own = cells[ranks + paired..]
        .iter()
        .zip(1..)
        .all(|(cell, place)| *cell == format!("unpaired{place}"));
    (is_own && paired > 0 && paired % 2 == 0).then_some([ranks, paired, cells.len()])
}
