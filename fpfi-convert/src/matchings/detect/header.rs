//! The titles and the header above a table of matchings or rules.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::look::Look;
use super::plan::Frame;
use crate::table::delimiter::Delimiters;
use crate::table::line;
use crate::table::line::{is_r_heading, rank_len};

use super::Note;
use crate::error::quoted;
use crate::input::cells::Fault;
use crate::input::rows::Head;
use crate::input::text::{number, plain_number, trimmed};
use crate::table::known::Known;
use crate::table::own_headers;
use crate::table::row::Row;
use crate::table::vocabulary;
use crate::table::vocabulary::{is_automatic, is_heading, names_people};
use crate::{Format, ReadOptions, Setting};

const MAX_ROWS: usize = 12;
/// Rows of unknown text that may be skipped just because points follow them.
const MAX_UNKNOWN: usize = 3;
/// Only this many headings are looked up among the usual words.
pub(super) const WORDY_COLUMNS: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Header {
    /// With the empty ones at the end.
    pub(super) headings: Vec<String>,
    fingerprint: u64,
    /// Every column has a known meaning, so that nothing is assumed.
    pub(super) is_exact: bool,
    /// It says which columns hold points.
    pub(super) names_points: bool,
    /// The labels are its very words.
    pub(super) is_like_its_rows: bool,
}

pub(super) struct Top {
    pub(super) frame: Option<Frame>,
    pub(super) skipped: usize,
    pub(super) notes: Vec<Note>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Numbers, known labels, or a line in brackets.
    Points,
    Header,
    /// Nothing in it is known to be a point.
    Text,
    /// It could be a matching of unknown labels, or a flawed one.
    Doubtful,
}

fn fingerprint(row: &Row<'_>) -> u64 {
    let mut hasher = DefaultHasher::new();
    row.texts().for_each(|text| text.hash(&mut hasher));
    hasher.finish()
}

impl Header {
    fn new(row: &Row<'_>) -> Self {
        let mut headings: Vec<String> = row.texts().map(str::to_owned).collect();
        headings.resize(row.full_width, String::new());
        let people = row.texts().take(WORDY_COLUMNS).filter(|text| names_people(text)).count();
        let texts: Vec<_> = row.texts().collect();
        Self {
            headings,
            fingerprint: fingerprint(row),
            is_exact: own_headers::is_exact(&texts),
            names_points: own_headers::own_roles(&texts).is_some() || people > 1,
            is_like_its_rows: false,
        }
    }

    pub(super) fn is_repeated_by(&self, row: &Row<'_>, options: &ReadOptions) -> bool {
        !self.is_like_its_rows
            && row.text(0) == self.headings.first().map_or("", |first| first)
            && fingerprint(row) == self.fingerprint
            && !row.texts().all(|text| options.has_label(text))
    }
}

/// Files that were appended to may change their header, to another of ours.
pub(super) fn starts_a_table(row: &Row<'_>, options: &ReadOptions) -> bool {
    options.header != Some(false)
        && !row.text(1).starts_with(|c: char| c.is_ascii_digit())
        && own_headers::is_exact(&row.texts().collect::<Vec<_>>())
        && !row.texts().all(|text| options.has_label(text))
}

/// Whether `row` is a header by its words, or by how it differs from the `next`.
fn is_evident(row: &Row<'_>, next: Option<&Row<'_>>, options: &ReadOptions) -> bool {
    let texts: Vec<_> = row.texts().collect();
    let is_whole_set = row.delimiter.is_some()
        && options.labels.as_ref().is_some_and(|labels| labels.points() <= texts.len());
    if texts.iter().all(|text| options.has_label(text))
        && !(is_whole_set && own_headers::is_exact(&texts))
        && options.has_names()
    {
        return false;
    }
    let counts_from_0 =
        row.filled().zip(0..).all(|(text, index)| plain_number(text) == Some(index));
    let next_is = |test: &dyn Fn(&Row<'_>) -> bool| next.is_some_and(test);
    let has_row_names = texts.len() > 2
        && texts[0].is_empty()
        && (counts_from_0
            || next_is(&|next| number(next.text(0)).is_some())
                && !row.filled().any(|text| options.is_point(text)));
    let is_numbered_over_names = counts_from_0
        && row.delimiter.is_some()
        && next_is(&|next| {
            next.cells.len() == texts.len() && next.texts().all(|text| number(text).is_none())
        });
    let is_default =
        is_automatic(&texts) && next_is(&|next| !next.texts().any(vocabulary::is_automatic_name));
    let usual = || row.filled().take(WORDY_COLUMNS).filter(|text| !options.has_label(text));
    let is_worded = match row.delimiter {
        Some(_) => usual().filter(|text| is_heading(text)).count() > 1,
        None => usual().filter(|text| names_people(text)).count() > 1 && usual().all(is_heading),
    };
    has_row_names
        || is_numbered_over_names
        || is_default
        || is_worded
        || own_headers::own_roles(&texts).is_some()
}

fn classify(row: &Row<'_>, next: Option<&Row<'_>>, line: &str, options: &ReadOptions) -> Kind {
    let look = Look::of(row, options);
    let points = row.texts().filter(|text| options.is_point(text)).take(2).count();
    let names = options.labels.as_ref().filter(|_| options.has_names());
    // A word in one case could be a wiring; a capitalized one is a title.
    let is_wiring =
        look == Look::Wiring && (options.labels.is_some() || !line.contains(char::is_lowercase));
    match () {
        () if look != Look::Joined && is_evident(row, next, options) => Kind::Header,
        () if options.format == Some(Format::Word)
            && row.texts().all(|text| number(text).is_some()) =>
        {
            Kind::Points
        }
        () if points == row.cells.len() || points > 1 => Kind::Points,
        () if look == Look::Joined && (options.labels.is_some() || options.format.is_some()) => {
            Kind::Doubtful
        }
        () if row.cells.len() == 1 && is_heading(row.text(0)) => Kind::Text,
        () if row.texts().take(2).any(|text| options.is_point(text)) => Kind::Doubtful,
        () if look == Look::Joined || is_wiring => Kind::Doubtful,
        () if names.is_some_and(|names| Known::of(names).members_in(line) > 1) => Kind::Doubtful,
        () => Kind::Text,
    }
}

struct Seen<'a> {
    offset: usize,
    line: &'a str,
    /// `None` for a line in brackets, or one that cannot be split.
    row: Option<Row<'a>>,
    kind: Kind,
}

/// How many of the rows are titles or the header. Once there is a header, nothing below it is.
fn skipped(seen: &[Seen<'_>], is_start: bool, options: &ReadOptions) -> usize {
    let is = |index: usize, kind: Kind| seen.get(index).is_some_and(|row| row.kind == kind);
    if !is_start || options.header == Some(false) {
        return usize::from(is(0, Kind::Header) && options.header != Some(false));
    }
    let above_points = seen.iter().take_while(|row| row.kind != Kind::Points);
    let headers = || above_points.clone().enumerate().filter(|row| row.1.kind == Kind::Header);
    let names_points =
        |row: &Seen<'_>| row.row.as_ref().is_some_and(|row| Header::new(row).names_points);
    let header =
        headers().find(|row| names_points(row.1)).or(headers().next()).map(|row| row.0 + 1);
    let unknown = seen.iter().take_while(|row| row.kind == Kind::Text).count();
    let is_lone_heading = |row: &Seen<'_>| row.kind == Kind::Text && is_heading(trimmed(row.line));
    let titles = match is(unknown, Kind::Points) && unknown <= MAX_UNKNOWN {
        true => unknown,
        false => seen[..unknown].iter().rposition(is_lone_heading).map_or(0, |at| at + 1),
    };
    header.unwrap_or(titles).max(usize::from(options.header == Some(true))).min(seen.len())
}

pub(super) fn find(head: Head<'_>, is_start: bool, options: &ReadOptions) -> Result<Top, Fault> {
    let mut lines = Vec::new();
    for (offset, text) in head.rows().filter(|row| !is_r_heading(row.1)).take(MAX_ROWS) {
        lines.push((offset, text));
        let is_forced = lines.len() == 1 && is_start && options.header == Some(true);
        if !is_forced
            && line::kind(text, options).is_some()
            && options.format != Some(Format::DotBracket)
        {
            break;
        }
    }
    let unranked = |line: &'_ str| -> usize {
        if head.declared == Some('\t') { 0 } else { rank_len(line, options) }
    };
    let rows: Vec<&str> = lines
        .iter()
        .filter(|l| line::kind(l.1, options).is_none())
        .map(|l| &l.1[unranked(l.1)..])
        .collect();
    let delimiters = Delimiters::new(head, rows.iter().copied(), |text| {
        options.has_names() && options.has_member(text)
    });
    let is_csv = matches!(options.format, Some(Format::Csv | Format::Table));
    let split = |line| -> Result<Row<'_>, Fault> {
        let delimiter = delimiters.of(str::get(line, unranked(line)..).unwrap_or_default());
        let is_table = is_csv
            || delimiter.is_some_and(|d| {
                head.declared == Some(d)
                    || line.trim_end().ends_with(d) && delimiters.is_padding(d, &rows)
            });
        let words = if is_table { None } else { Row::split(line, None, options)? };
        match words {
            Some(words) => Ok(words),
            None => Row::split(line, delimiter.or(Some(',')), options)?
                .ok_or_else(|| Fault::syntax(0, "this is not a row")),
        }
    };

    let mut seen: Vec<Seen<'_>> = Vec::new();
    for (index, &(offset, line)) in lines.iter().enumerate() {
        let is_notation = line::kind(line, options).is_some()
            && !(options.format == Some(Format::DotBracket) && is_heading(trimmed(line)));
        let row = split(line).ok().filter(|_| !is_notation);
        let next = lines.get(index + 1).and_then(|next| split(next.1).ok());
        let kind =
            row.as_ref().map_or(Kind::Points, |row| classify(row, next.as_ref(), line, options));
        seen.push(Seen { offset, line, row, kind });
        if kind == Kind::Points && !(index == 0 && options.header == Some(true)) {
            break;
        }
    }
    let (above, below) = seen.split_at(skipped(&seen, is_start, options));
    let first = below.first();
    let heading_row = above.last().and_then(|seen| seen.row.as_ref()).filter(|row| {
        let next = first.and_then(|first| first.row.as_ref());
        above.last().is_some_and(|seen| seen.kind == Kind::Header)
            || row.cells.len() > 1
                && next.is_some_and(|next| {
                    next.delimiter == row.delimiter
                        && (row.delimiter.is_some()
                            || next.cells.len().abs_diff(row.cells.len()) <= 1
                                && row.texts().any(is_heading))
                })
    });
    let mut header = heading_row.map(Header::new);
    if let (Some(header), Some(row), None) =
        (&mut header, first.and_then(|first| first.row.as_ref()), &options.labels)
    {
        header.is_like_its_rows =
            header.is_repeated_by(row, options) || starts_a_table(row, options);
    }

    let mut notes = Vec::new();
    let mut note = |seen: &Seen<'_>, what: &str, advice, is_header| {
        let note = crate::Note::assumption(format!(", {}, {what}", quoted(trimmed(seen.line))));
        notes.push((seen.offset, note.advising(advice, Setting::Header(is_header))));
    };
    let is_exact = header.as_ref().is_some_and(|header| header.is_exact);
    for seen in
        above[..above.len() - usize::from(is_exact)].iter().filter(|_| options.header.is_none())
    {
        note(seen, "was skipped as a title or header", "if it is data, use {}", false);
    }
    if let ([], [first, _, ..], true, None) = (above, below, is_start, options.header)
        && first.kind == Kind::Text
        && first.row.as_ref().is_some_and(|row| row.delimiter.is_some())
    {
        note(first, "was read as data", "if it is a header, use {}", true);
    }

    let first_row = first.filter(|first| line::kind(first.line, options).is_none());
    let first_row =
        first_row.map(|first| split(first.line).map_err(|fault| fault.shifted(first.offset)));
    let first_row =
        if header.is_some() { first_row.and_then(Result::ok) } else { first_row.transpose()? };
    let look =
        first_row.as_ref().filter(|_| !header.as_ref().is_some_and(|header| header.names_points));
    let look = look.map_or(Look::Cells, |row| Look::of(row, options));
    let delimiter = heading_row.or(first_row.as_ref()).map(|row| row.delimiter);
    Ok(Top {
        frame: delimiter.map(|delimiter| Frame { delimiter, header, look }),
        skipped: above
            .last()
            .map_or(0, |last| (last.offset + last.line.len() + 1).min(head.text.len())),
        notes,
    })
}
