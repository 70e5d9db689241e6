//! Sorts the rows of a file into tables, under their header and apart from titles and size lines.

use super::meetings::When;
use super::table::{Item, Table};
use crate::error::quoted;
use crate::input::cells::{Cell, Fault, split_words};
use crate::input::text::{number, plain_number, trimmed};
use crate::table::known::Known;
use crate::table::line;
use crate::table::own_headers;
use crate::table::row::r_index_len;
use crate::table::sheet::{Sheet, Split};
use crate::table::vocabulary;
use crate::table::vocabulary::is_heading;
use crate::{Note, ReadOptions, Setting};

/// A row of a file, with its offset.
pub(crate) type Line<'a> = (usize, &'a str);

/// A header stands within so many rows of the top.
const MAX_TITLES: usize = 12;

pub(super) fn tables<'a, 't>(
    lines: &[Line<'t>],
    declared: Option<char>,
    known: &'a Known<'a>,
    options: &ReadOptions,
    notes: &mut Vec<(usize, Note)>,
) -> Result<Vec<Table<'a>>, Fault> {
    // A rank stands before a matching's first row only, unless that is its only row.
    let is_ranked = known.labels.points() == 2
        || known.is_numeric()
            && lines
                .iter()
                .any(|line| line.1.starts_with(char::is_numeric) && !line.1.contains('\t'));
    let bare = |&(offset, text): &Line<'t>| {
        let rank = if declared.is_none() && text.contains('\t') {
            line::rank_len(text, options)
        } else {
            0
        };
        let is_rank = rank > 0
            && split_words(&text[rank..]).is_some()
            && (is_ranked || !known.is_numeric() || text[rank..].contains('-'));
        let skipped = r_index_len(text).unwrap_or(if is_rank { rank } else { 0 });
        (offset + skipped, &text[skipped..])
    };
    let lines: Vec<Line<'_>> = lines.iter().map(bare).collect();
    check_uncommented(&lines, known)?;
    let sheet = Sheet::new(lines.iter().map(|line| line.1), declared, known);
    let mut title = When::default();
    let header = find_header(&lines, &sheet, known, options)?;
    let (mut tables, mut section, mut cells) = (Vec::<Table<'a>>::new(), 0, Vec::new());
    for (index, &(offset, text)) in lines.iter().enumerate() {
        let (split, width) =
            sheet.split(text, &mut cells).map_err(|fault| fault.shifted(offset))?;
        // Below the first row, members who are called as our headings are make no new header.
        let is_repeated = || {
            tables
                .last()
                .is_some_and(|table| cells.iter().map(|cell| &*cell.text).eq(&table.headings))
        };
        let is_own = options.header != Some(false)
            && is_own_header(&cells, known)
            && (tables.is_empty()
                || is_repeated()
                || cells.iter().all(|cell| known.labels.point(&cell.text).is_none()));
        if is_own || Some(index) == header {
            let mut headings: Vec<String> =
                cells.iter().map(|cell| cell.text.to_string()).collect();
            headings.resize(width, String::new());
            section = tables.len();
            tables.push(Table::new(known, split, headings));
        }
        if is_own || Some(index) <= header {
            if options.has_times && (Some(index) < header || !matches!(split, Split::At(_))) {
                When::of_row(&cells, text, &Table::new(known, split, Vec::new()), &mut title);
            }
            notes.extend(
                (!is_own && options.header.is_none()).then(|| (offset, skipped_note(text))),
            );
            continue;
        }
        let fits = |table: &Table<'_>| {
            table.split == split
                || cells.len() == 1
                    && matches!(table.split, Split::At(_))
                    && known.members_in(&cells[0].text) < 2
        };
        let place = tables[section..].iter().position(fits).map_or(tables.len(), |at| section + at);
        if place == tables.len() {
            tables.push(Table::new(known, split, Vec::new()));
        }
        let table = &mut tables[place];
        if !table.headings.is_empty()
            && cells.iter().map(|cell| &*cell.text).eq(table.headings.iter().map(String::as_str))
            && !cells.iter().all(|cell| known.find(&cell.text).is_some())
        {
            continue;
        }
        // R and pandas leave the column that counts the rows out of the header.
        if table.rows.is_empty()
            && table.headings.len() > 1
            && table.headings.len() + 1 == cells.len()
            && (cells[0].is_quoted || split == Split::Words)
            && are_counted(&lines[index..])
        {
            table.headings.insert(0, String::new());
        }
        table.push(offset, text, &cells)?;
        if options.has_times {
            let when = When::of_row(&cells, text, table, &mut title);
            table.times.push(when);
        }
    }
    check_no_aside(&tables, &lines)?;
    Ok(tables)
}

/// Whether the first rows start with their numbers, from 0 or 1.
fn are_counted(lines: &[Line<'_>]) -> bool {
    let number = |line: &Line<'_>| {
        plain_number(
            line.1.trim_start_matches([' ', '"']).split(|c: char| !c.is_ascii_digit()).next()?,
        )
    };
    let numbers: Vec<u32> = lines.iter().take(MAX_TITLES).map_while(number).collect();
    numbers.first().is_some_and(|&first| first <= 1)
        && numbers.windows(2).all(|two| two[0] < two[1])
}

/// A few rows behind `#` may have been struck out, and a comment is known only by the space after it.
fn check_uncommented(lines: &[Line<'_>], known: &Known<'_>) -> Result<(), Fault> {
    let is_marked = |line: &&Line<'_>| {
        line.1.starts_with('#') && !known.labels.iter().any(|label| label.starts_with('#'))
    };
    let has_pair = |line: &&Line<'_>| known.members_in(line.1) > 1;
    let marked =
        lines.iter().filter(|line| line.1.starts_with('#')).find(has_pair).filter(is_marked);
    match marked.filter(|_| {
        lines.iter().filter(|line| !line.1.starts_with('#')).any(|line| has_pair(&line))
    }) {
        Some(line) => {
            let error = crate::Error::syntax("this row could be a pair or a comment");
            Err(Fault { offset: line.0, error: error.with_hint("a comment has a space after #") })
        }
        None => Ok(()),
    }
}

/// Among plain rows, `Absent: Ed, Flo` could be a group or could list those who are in none.
fn check_no_aside(tables: &[Table<'_>], lines: &[Line<'_>]) -> Result<(), Fault> {
    let has_pairs = |table: &Table<'_>| table.lists().any(|names| names.len() > 1);
    if !tables.iter().any(|table| table.split != Split::Lead && has_pairs(table)) {
        return Ok(());
    }
    let is_in_lead = |name: &Item| name.column == 0 && name.point().is_some();
    for table in tables
        .iter()
        .filter(|table| table.split == Split::Lead && !table.lists().flatten().any(is_in_lead))
    {
        for row in table
            .rows
            .iter()
            .filter(|row| table.names(row).iter().filter_map(Item::point).count() > 1)
        {
            let text = lines[lines.partition_point(|line| line.0 < row.offset)].1;
            if let Some((lead, _)) =
                text.split_once(':').filter(|parts| !parts.0.contains(char::is_numeric))
            {
                let error = crate::Error::syntax(format!(
                    "those after {} may have met or not",
                    quoted(lead)
                ));
                return Err(Fault {
                    offset: row.offset,
                    error: error.with_hint(
                        "write them as the other rows are written, or put \"# \" before the row",
                    ),
                });
            }
        }
    }
    Ok(())
}

fn skipped_note(text: &str) -> Note {
    Note::assumption(format!(
        ", {}, names no member, and was skipped as a title or header",
        quoted(trimmed(text))
    ))
    .advising("if it is data, use {}", Setting::Header(false))
}

fn is_own_header(cells: &[Cell<'_>], known: &Known<'_>) -> bool {
    let is_short = |cell: &Cell<'_>| match cell.text.as_bytes() {
        [b'a' | b'A' | b'g' | b'G', rest @ ..] => rest.is_empty() || rest.ends_with(b"1"),
        _ => false,
    };
    cells.len() > 1
        && cells.iter().any(is_short)
        && own_headers::own_roles(&cells.iter().map(|cell| &*cell.text).collect::<Vec<_>>())
            .is_some()
        && !cells.iter().all(|cell| known.labels.point(&cell.text).is_some())
}

/// The header is the row of several cells that stands above the first member. A row that is like the
/// rows below it, but for naming people who have left, is none.
fn find_header(
    lines: &[Line<'_>],
    sheet: &Sheet<'_, Known<'_>>,
    known: &Known<'_>,
    options: &ReadOptions,
) -> Result<Option<usize>, Fault> {
    if options.header == Some(false) {
        return Ok(None);
    }
    let (mut cells, mut above) = (Vec::new(), Vec::new());
    for (index, &(offset, text)) in lines.iter().enumerate().take(MAX_TITLES) {
        let (split, _) = sheet.split(text, &mut cells).map_err(|fault| fault.shifted(offset))?;
        let texts = || cells.iter().map(|cell| &*cell.text);
        // pandas numbers its columns from 0, after a blank over the index.
        let is_numbering = cells.len() > 2
            && texts().zip(-1..).all(|(text, count)| text.parse().unwrap_or(-1) == count)
            && cells[0].text.is_empty();
        let has_points = texts().any(|text| match known.is_numeric() {
            true => {
                number(text).is_some()
                    || text.starts_with(char::is_numeric) && known.members_in(text) > 1
            }
            false => known.members_in(text) > 0,
        }) || known.is_numeric()
            && split == Split::Lead
            && texts().any(|text| known.members_in(text) > 1);
        let is_stated = index == 0 && options.header.is_some();
        if has_points && !is_numbering && !is_stated || is_own_header(&cells, known) {
            break;
        }
        let words =
            texts().filter(|text| is_heading(text) || vocabulary::is_automatic_name(text)).count();
        let is_unlike = texts().any(|text| !known.could_be_name(text) || known.is_prose(text));
        let is_row = cells.len() > 1 && split != Split::Lead;
        let is_header = is_stated
            || is_row
                && (words > 0 || is_unlike && split != Split::Words && lines.len() > index + 1);
        above.push((is_header && is_row && words > 0, is_header, cells.len()));
    }
    // Of several, the widest with a usual heading; titles are narrower, and leavers come later.
    let best = above
        .iter()
        .enumerate()
        .filter(|row| row.1.1)
        .min_by_key(|(_, row)| (!row.0, std::cmp::Reverse(row.2)));
    Ok(best.map(|row| row.0))
}

/// What the first lines of an edge list say about its size.
pub(crate) struct SizeLine {
    pub(crate) vertices: u32,
    pub(crate) lines: usize,
    /// It could as well be an edge.
    pub(crate) is_doubtful: bool,
}

/// Finds `N M`, `N`, or `N` and then `M`, above M rows of numbers up to N.
pub(crate) fn size_line(lines: &[Line<'_>]) -> Option<SizeLine> {
    let numbers = |line: &Line<'_>| {
        let words = line.1.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty());
        words.take(3).map(plain_number).collect::<Vec<_>>()
    };
    let (first, second) = (numbers(lines.first()?), numbers(lines.get(1)?));
    let (vertices, edges, skipped) = match (&first[..], &second[..]) {
        (&[Some(n)], &[Some(m)]) => (n, Some(m), 2),
        (&[Some(n)], _) => (n, None, 1),
        (&[Some(n), Some(m)], _) => (n, Some(m), 1),
        _ => return None,
    };
    let rest = &lines[skipped..];
    let is_edge = |line: &Line<'_>| matches!(numbers(line)[..], [Some(a), Some(b), ..] if a.max(b) <= vertices);
    let fits = edges.is_none_or(|edges| edges as usize == rest.len()) && rest.iter().all(is_edge);
    let is_listed_again =
        || rest.iter().any(|line| numbers(line).iter().take(2).all(|end| first.contains(end)));
    let is_doubtful =
        || first.len() == 2 && edges < Some(vertices) && !is_listed_again() && second.len() == 2;
    fits.then(|| SizeLine { vertices, lines: skipped, is_doubtful: is_doubtful() })
}
