//! A graph in rows, with no set to go by. Whatever could be a vertex is taken for a member, the rows
//! are read as rules are, and the vertices are those that the reading used.

use foldhash::HashSet;

use super::Line;
use crate::graph::Listing;
use crate::input::cells::{Cell, Fault, has_delimiter, split_at};
use crate::input::rows::Head;
use crate::input::text::{DELIMITERS, is_space, number, trimmed, whole_number};
use crate::rules;
use crate::table::vocabulary::{is_automatic, is_heading};
use crate::table::words as joined;
use crate::{Error, Format, Labels, Note, ReadOptions, Setting};

pub(super) fn read(
    head: Head<'_>,
    options: &ReadOptions,
    notes: &mut Vec<(usize, Note)>,
) -> Result<Listing, Fault> {
    let all: Vec<Line<'_>> = head.rows().filter(|row| !row.1.starts_with('%')).collect();
    let size = rules::size_line(&all).filter(|_| options.header != Some(false));
    if size.as_ref().is_some_and(|size| size.is_doubtful) && options.header.is_none() {
        return Err(unclear(all[0].0, "this line could be an edge, or the graph's size"));
    }
    let lines = &all[size.as_ref().map_or(0, |size| size.lines)..];
    let mut rows: Vec<Vec<String>> =
        lines.iter().map(|line| words(line.1, head.declared)).collect();
    let has_numbers =
        |row: &&Vec<String>| row.iter().take(2).all(|word| whole_number(word).is_some());
    let is_numeric = 2 * rows.iter().filter(has_numbers).count() >= rows.len()
        && rows.last().as_ref().is_some_and(has_numbers);
    let header = match options.header {
        _ if size.is_some() => None,
        None if !is_numeric => Some(has_header(&rows).map_err(|cause| unclear(lines[0].0, cause))?),
        stated => stated,
    };
    let skipped = usize::from(header == Some(true)).min(rows.len());
    rows.drain(..skipped);
    // With no set, nobody can have left, so a row that is not an edge cannot be passed over.
    let mut has_begun = false;
    let is_stray = |row: &Vec<String>| {
        has_begun |= row.iter().take(2).any(|word| whole_number(word).is_some());
        has_begun && !has_numbers(&row)
    };
    if let Some(at) = rows.iter().position(is_stray).filter(|_| is_numeric) {
        let error = Error::syntax("the other rows are edges between numbers, and this is not");
        return Err(Fault {
            offset: lines[skipped + at].0,
            error: error.with_hint("number every vertex, or put \"# \" before the row"),
        });
    }
    let labels = if is_numeric { numbers(&rows) } else { names(&rows) };
    let labels = Labels::new(labels).map_err(|error| Fault { offset: 0, error })?;
    let found =
        rules::read_lines(lines, head.declared, &labels, &options.clone().header(header), notes)?;
    let found = if size.is_some() { found } else { found.check_not_idle()? };
    let mut listing = Listing::named("list of edges");
    if let Some(size) = size {
        let first = u32::from(!found.members.iter().any(|&point| labels.point("0") == Some(point)));
        Listing::counted("", size.vertices.into(), 0)?;
        (first..first + size.vertices)
            .try_for_each(|vertex| listing.vertex(&vertex.to_string(), 0).map(drop))?;
        notes.push((all[0].0, Note::explanation(" gives the graph's size")));
    }
    let mut vertex_of = vec![0; labels.points()];
    for &point in &found.members {
        vertex_of[point as usize] = listing.vertex(&labels.label(point).unwrap_or_default(), 0)?;
    }
    found
        .pairs
        .iter()
        .for_each(|&(a, b)| listing.join([a, b].map(|point| vertex_of[point as usize]), 0, None));
    Ok(listing)
}

fn unclear(offset: usize, cause: &str) -> Fault {
    let advice = "if it is an edge, use {}; if it is not, use {}";
    Fault {
        offset,
        error: Error::syntax(cause).advising(advice, [false, true].map(Setting::Header)),
    }
}

/// The cells of a row, or else its words, with joined pairs and a leading `Ada:` taken apart.
fn words(row: &str, declared: Option<char>) -> Vec<String> {
    let row = row.split_once(" {").filter(|_| row.ends_with('}')).map_or(row, |parts| parts.0);
    let lead = [": ", " -> "]
        .iter()
        .find_map(|mark| row.split_once(mark))
        .or(row.strip_suffix(':').map(|lead| (lead, "")));
    let (lead, rest) = lead
        .filter(|parts| !parts.0.contains(DELIMITERS) && !parts.0.contains('"'))
        .unwrap_or(("", row));
    let options = ReadOptions::new().format(Format::Matching);
    let cells = match declared
        .into_iter()
        .chain(DELIMITERS)
        .find(|&delimiter| has_delimiter(rest, delimiter))
    {
        Some(delimiter) => split_at(rest, delimiter).ok(),
        None if lead.contains(is_space) => Some(vec![Cell::bare(trimmed(rest), 0)]),
        None => joined::words(rest, &options),
    };
    let (cells, mut words) = (cells.unwrap_or_default(), vec![trimmed(lead).to_owned()]);
    for cell in &cells {
        let is_joined = |sides: &Vec<Cell<'_>>| {
            cells.len() == 1 && lead.is_empty()
                || sides.iter().all(|side| whole_number(&side.text).is_some())
                || cell.text.contains(" & ")
        };
        match joined::sides(cell, &options).filter(is_joined) {
            Some(sides) => words.extend(sides.iter().map(|side| side.text.to_string())),
            None => words.push(cell.text.to_string()),
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

/// A first row of usual headings is a header. One whose words stand nowhere else may be.
fn has_header(rows: &[Vec<String>]) -> Result<bool, &'static str> {
    let [first, rest @ ..] = rows else { return Ok(false) };
    let mut seen = HashSet::default();
    let repeats =
        rest.iter().flat_map(|row| row.iter().take(2)).filter(|word| !seen.insert(*word)).count();
    if rest.is_empty() || first.iter().any(|word| seen.contains(word) || number(word).is_some()) {
        return Ok(false);
    }
    let texts: Vec<&str> = first.iter().map(String::as_str).collect();
    let is_over_numbers = rest[0].iter().take(first.len()).any(|word| number(word).is_some());
    match () {
        () if is_over_numbers
            || is_automatic(&texts)
            || texts.iter().any(|text| is_heading(text)) =>
        {
            Ok(true)
        }
        () if repeats > 0 && first.len() > 1 => {
            Err("this row's names stand nowhere else, so it could be an edge or a header")
        }
        () => Ok(false),
    }
}

/// Each whole number once, as it is first spelled.
fn numbers(rows: &[Vec<String>]) -> Vec<String> {
    let mut seen = HashSet::default();
    let parts = rows.iter().flatten().flat_map(|word| word.split([',', ';', ' ']));
    let spelled = |part: &str| {
        let value = whole_number(part).filter(|&value| seen.insert(value))?;
        Some(if part.bytes().all(|byte| byte.is_ascii_digit()) {
            part.to_owned()
        } else {
            value.to_string()
        })
    };
    parts.filter_map(spelled).collect()
}

/// Numbers are weights, unless a row needs them for its pair. A cell that lists others is no vertex.
fn names(rows: &[Vec<String>]) -> Vec<String> {
    let mut all = HashSet::default();
    for row in rows {
        let words = row.iter().filter(|word| number(word).is_none()).count();
        let is_name =
            |(place, word): &(usize, &String)| number(word).is_none() || words < 2 && *place < 2;
        all.extend(
            row.iter()
                .enumerate()
                .filter(is_name)
                .map(|word| crate::input::text::normalized(word.1)),
        );
    }
    let parts = |word: &str| {
        word.split([',', ';', '|']).map(|part| trimmed(part).to_owned()).collect::<Vec<_>>()
    };
    let heads: HashSet<&str> = rows.iter().filter_map(|row| Some(&**row.first()?)).collect();
    let spread = |word: &str| match parts(word) {
        _ if word.starts_with('(') => vec![word.to_owned()],
        parts if !heads.contains(word) && parts.iter().any(|part| heads.contains(&**part)) => parts,
        _ => vec![word.to_owned()],
    };
    let names: HashSet<String> =
        all.iter().flat_map(|word| spread(word)).filter(|name| !name.is_empty()).collect();
    names.into_iter().collect()
}
