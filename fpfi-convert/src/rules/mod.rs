//! Files of rules. A file that says what it is goes to its parser, in `graphs` or `layouts::brackets`.
//! Any other is a sheet whose cells give `mentions`; `layouts` give their pairs, and `audit` fails a
//! reading that lost a member.

mod audit;
mod columns;
mod edge_list;
mod graph;
mod layouts;
mod meetings;
mod one_graph;
mod own;
mod pairs;
mod sections;
mod table;

use std::io::Read;

pub use graph::{Graph, GraphReader};
pub use meetings::Meeting;
pub(crate) use sections::{Line, size_line};

use crate::error::listed;
use crate::input::cells::Fault;
use crate::input::{Offset, Source};
use crate::matchings::drafts::{Drafts, DraftsOf};
use crate::matchings::layouts::Draft;
use crate::table::known::Known;
use crate::table::mentions::Who;
use crate::table::own_headers;
use crate::{
    Advice, Error, ErrorKind, Format, GraphFormat, Labels, Level, Note, ReadOptions, Setting,
};
use pairs::Pairs;

type Timed = (meetings::When, (u32, u32));

impl Labels {
    /// Reads pairs of these labels in any notation: an edge list, a table, a graph, or any number of
    /// matchings. Points may repeat, and numbers are never shifted to fit.
    ///
    /// It returns each pair once, ascending. A pair with an unknown label is skipped, and a warning
    /// names the label. If a text that is not blank gives no pair, the last note says so. Of `options`,
    /// the labels and the number of pairs do not apply.
    ///
    /// ```
    /// use fpfi_convert::{Labels, Level, ReadOptions};
    ///
    /// let labels = Labels::new(["ann", "bob", "cy"])?;
    /// let history = "week,who\n1,ann & bob\n2,cy & di\n3,cy & ann\n";
    /// let (pairs, notes) = labels.read_pairs_noted(history.as_bytes(), &ReadOptions::new())?;
    /// assert_eq!(pairs, [(0, 1), (0, 2)]);
    /// assert!(notes.iter().any(|note| note.level() == Level::Warning && note.line() == Some(3)));
    /// # Ok::<(), fpfi_convert::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file has two readings, names a member that its reading does not use, or does not fit
    /// these labels.
    #[allow(clippy::type_complexity, reason = "a name for the tuple would hide more than it tells")]
    pub fn read_pairs_noted(
        &self,
        input: impl Read,
        options: &ReadOptions,
    ) -> Result<(Vec<(u32, u32)>, Vec<Note>), Error> {
        self.read_rules(&mut { input }, options, false).map(|(pairs, _, notes)| (pairs, notes))
    }

    /// The meetings of an old history in any layout of rules.
    ///
    /// # Errors
    /// As for [`read_pairs_noted`](Self::read_pairs_noted), or if the dates have two orders.
    pub fn read_meetings(
        &self,
        input: impl Read,
        options: &ReadOptions,
    ) -> Result<(Vec<Meeting>, Vec<Note>), Error> {
        let (_, meetings, notes) = self.read_rules(&mut { input }, options, true)?;
        Ok((meetings::in_order(meetings)?, notes))
    }

    #[allow(clippy::type_complexity, reason = "it serves two callers, which each take a part")]
    fn read_rules(
        &self,
        input: &mut dyn Read,
        options: &ReadOptions,
        has_times: bool,
    ) -> Result<(Vec<(u32, u32)>, Vec<Timed>, Vec<Note>), Error> {
        let options = ReadOptions {
            is_rules: true,
            has_times,
            ..options.clone().labels(self.clone()).pairs(None)
        };
        let drafts: &mut Drafts<'_> = &mut DraftsOf::new(input, options);
        let mut pairs = Pairs::new(self);
        pairs.meetings = has_times.then(Vec::new);
        let is_blank = drafts.source.skip_to_row(false)?.is_none();
        read(drafts, &mut pairs, self).map_err(about_rules)?;
        let meetings = pairs.meetings.take().unwrap_or_default();
        let (pairs, mut notes) = (pairs.finish()?, std::mem::take(&mut drafts.source.notes));
        let found = pairs.len() + meetings.len();
        notes.push(Note::explanation(format!("it gives {found} pairs")));
        notes.extend(
            (found == 0 && !is_blank)
                .then(|| Note::new(Level::NoEffect, "it gives no pair of the set")),
        );
        Ok((pairs, meetings, notes))
    }

    /// [`read_pairs_noted`](Self::read_pairs_noted), with the notes as strings.
    ///
    /// # Errors
    /// The same.
    #[allow(clippy::type_complexity, reason = "a name for the tuple would hide more than it tells")]
    pub fn read_pairs(
        &self,
        input: impl Read,
        options: &ReadOptions,
    ) -> Result<(Vec<(u32, u32)>, Vec<String>), Error> {
        self.read_pairs_noted(input, options)
            .map(|(pairs, notes)| (pairs, crate::note::strings(notes)))
    }
}

/// Advice about matchings could cut a row of rules short.
fn about_rules(error: Error) -> Error {
    let advice = match error.kind() {
        ErrorKind::NotAMatching => Advice::new(
            "for everyone with everyone else, use {}; for the first with each other, use {}; for pairs side by side, use {}",
            [
                Setting::GraphFormat(GraphFormat::Groups),
                Setting::GraphFormat(GraphFormat::Adjacency),
                Setting::RuleFormat(Format::Flat),
            ],
        ),
        _ => error.advice().cloned().unwrap_or_default().about_rules(),
    };
    error.with_advice(advice)
}

fn read(drafts: &mut Drafts<'_>, pairs: &mut Pairs<'_>, labels: &Labels) -> Result<(), Error> {
    let start = drafts.source.at();
    if let Some(listing) = one_graph::read(&mut drafts.source, &drafts.options)? {
        let added = pairs.add_listing(&listing, start);
        return settle(added, pairs, &mut drafts.source);
    }
    // Where places stand for points, the cells need not name anybody.
    let has_names = matches!(
        drafts.options.format,
        None | Some(
            Format::Csv
                | Format::Table
                | Format::Edges
                | Format::Matching
                | Format::Flat
                | Format::Npy
        )
    );
    drafts.set_aside = has_names.then(Vec::new);
    let (mut draft, mut has_drafts) = (Draft::default(), false);
    while drafts.next(&mut draft)? {
        has_drafts = true;
        if drafts.set_aside.as_ref().is_none_or(Vec::is_empty) {
            drafts.source.release(draft.at);
        }
        draft.flaw.take().map_or(Ok(()), Err)?;
        pairs.when.place.1 = draft.at.into();
        let added = pairs.add_draft(&draft, &drafts.options);
        settle(added, pairs, &mut drafts.source)?;
    }
    let (source, rows) = (&mut drafts.source, drafts.set_aside.take().unwrap_or_default());
    let Some(&(start, _)) = rows.first() else { return Ok(()) };
    source.seek(start);
    let line = |&(at, len): &(Offset, usize)| {
        let offset = at.wrapping_sub(start) as usize;
        (offset, &source.rest()[offset..offset + len])
    };
    let (lines, mut notes) = (rows.iter().map(line).collect::<Vec<Line<'_>>>(), Vec::new());
    let skipped = skip_size_line(&lines, labels, &drafts.options, &mut notes);
    let options = drafts.options.clone().header(drafts.options.header.filter(|_| skipped == 0));
    let found = read_lines(&lines[skipped..], source.declared(), labels, &options, &mut notes);
    let found = found.and_then(|found| if has_drafts { Ok(found) } else { found.check_not_idle() });
    let found = found.map_err(|fault| source.locate_fault(fault))?;
    source.note_all(notes);
    found.members.into_iter().for_each(|point| _ = pairs.seen(point));
    for (when, pair) in found.meetings {
        pairs.when = when;
        pairs.when.place.1 += u64::from(start);
        pairs.extend([pair]);
    }
    pairs.extend(found.pairs.into_iter().filter(|_| !options.has_times));
    for (name, offset, is_member) in found.spellings {
        let at = start.wrapping_add(offset);
        match is_member {
            true => drop(pairs.named(&name, at)),
            false => pairs.note_stranger(&name, at),
        }
    }
    settle(Ok(()), pairs, source)
}

/// Gives lines to what `pairs` has found.
fn settle(
    added: Result<(), (Offset, Error)>,
    pairs: &mut Pairs<'_>,
    source: &mut Source<'_>,
) -> Result<(), Error> {
    pairs.notes.drain(..).for_each(|(at, note)| source.note(at, note));
    pairs.locate_zero(|at, error| source.locate(at, error));
    added.map_err(|(at, error)| source.locate(at, error))
}

fn skip_size_line(
    lines: &[Line<'_>],
    labels: &Labels,
    options: &ReadOptions,
    notes: &mut Vec<(usize, Note)>,
) -> usize {
    let Some(size) = size_line(lines).filter(|_| options.header != Some(false)) else { return 0 };
    if size.is_doubtful && options.header.is_none() {
        let note = Note::warning(" was read as a pair, but could give the graph's size");
        notes.extend(
            (size.vertices as usize == labels.points())
                .then(|| (0, note.advising("if it does, use {}", Setting::Header(true)))),
        );
        return 0;
    }
    let is_a_pair = size.lines == 1
        && size.vertices as usize != labels.points()
        && Known::of(labels).members_in(lines[0].1) > 1;
    notes.extend((!is_a_pair).then(|| (0, Note::explanation(" gives the graph's size"))));
    if is_a_pair && options.header.is_none() { 0 } else { size.lines }
}

/// What the tables of a file say.
#[derive(Default)]
pub(crate) struct Found {
    pub(crate) pairs: Vec<(u32, u32)>,
    meetings: Vec<Timed>,
    /// Those who were used, as they stand in the file.
    pub(crate) members: Vec<u32>,
    /// Names that are not the set's own, each with its offset and whether it stands for a member.
    spellings: Vec<(String, u32, bool)>,
    /// Some row has two things that could be names, or a header that promises them.
    has_rules: bool,
}

impl Found {
    pub(crate) fn check_not_idle(self) -> Result<Self, Fault> {
        let error =
            Error::new(ErrorKind::Label, "no row holds two things that could be points of the set");
        let hint = "write the two of a pair in one row, as the set spells them";
        if self.has_rules {
            Ok(self)
        } else {
            Err(Fault { offset: 0, error: error.with_hint(hint) })
        }
    }
}

pub(crate) fn read_lines(
    lines: &[Line<'_>],
    declared: Option<char>,
    labels: &Labels,
    options: &ReadOptions,
    notes: &mut Vec<(usize, Note)>,
) -> Result<Found, Fault> {
    if let Some(found) = own::read(lines, labels, options).filter(|_| declared.is_none()) {
        notes.push((lines[0].0, Note::explanation(" starts pairs as fpfi writes them")));
        return Ok(found);
    }
    let (known, mut found) = (Known::of(labels), Found::default());
    for mut table in sections::tables(lines, declared, &known, options, notes)? {
        let headings: Vec<&str> = table.headings.iter().map(String::as_str).collect();
        let is_own = own_headers::own_roles(&headings).is_some();
        found.has_rules |= is_own || table.rows.is_empty() && headings.len() > 1;
        columns::assign(&mut table, options.graph == Some(GraphFormat::Adjacency));
        table.keep_points();
        let (layout, mut reading) = layouts::choose(&table, options)?;
        reading.made.sort_by_key(|made| made.0.offset);
        audit::check(&mut table, &mut reading, is_own, notes)?;
        let columns = table.point_columns();
        if let Some(row) = table.rows.iter().find(|row| table.names(row).len() > 1) {
            found.has_rules = true;
            let columns = listed(columns.iter().map(|&column| table.column_name(column)));
            let first =
                lines[lines.partition_point(|line| line.0 <= row.offset).saturating_sub(1)].1;
            let first = crate::error::quoted(first.trim());
            notes.push((
                row.offset,
                Note::explanation(format!(
                    ", {first}, starts a table that was read as {}, in columns {columns}",
                    layout.name
                )),
            ));
        }
        let names =
            table.rows.iter().map(|row| table.names(row)).filter(|names| names.len() > 1 || is_own);
        for name in
            names.flatten().filter(|name| columns.binary_search(&(name.column as usize)).is_ok())
        {
            found.spellings.extend(
                table
                    .text(name)
                    .map(|text| (text.to_owned(), name.offset, matches!(name.who, Who::Member(_)))),
            );
        }
        for (row, when) in table.rows.iter().zip(&table.times) {
            let end = table.names(row).iter().map(|name| name.offset).max().unwrap_or(0);
            let made = &reading.made
                [reading.made.partition_point(|made| (made.0.offset as usize) < row.offset)..];
            let made = &made[..made.partition_point(|made| made.0.offset <= end)];
            let has_rounds = layout.has_rounds_in_columns();
            found.meetings.extend(made.iter().map(|(name, pair)| {
                (
                    when.in_column(
                        &table,
                        has_rounds.then_some(name.column + 1),
                        row.offset as u32,
                    ),
                    *pair,
                )
            }));
        }
        found.members.extend(reading.used.iter().filter_map(|used| used.1));
        found.pairs.append(&mut reading.pairs);
    }
    Ok(found)
}
