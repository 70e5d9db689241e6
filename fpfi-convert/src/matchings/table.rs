//! Takes rows through a table's plan, and accounts for every cell.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::detect::Plan;
use super::layouts::{Draft, Joins, Sink};
use crate::error::quoted;
use crate::input::Offset;
use crate::input::cells::{Cell, Fault};
use crate::input::text::{is_ellipsis, whole_number};
use crate::labels::describe;
use crate::table::own_headers::{Grouping, Role};
use crate::table::row::Row;
use crate::{Error, Note, ReadOptions};

const MAX_NOTED_COLUMNS: usize = 24;
/// How many numbers of matchings are remembered, to notice one that comes back.
const MAX_KEYS: usize = 1 << 20;

pub(super) struct Table {
    plan: Plan,
    /// A table without a header was detected at its first row, so that row is always admitted.
    awaits_first_row: bool,
    /// Not before that row, which `admit` must see.
    pub(super) takes_plain_edges: bool,
    /// Where it was detected, or its header was last repeated.
    at: Offset,
    /// Each column that a note has named, and whether for holding a member.
    noted: HashSet<(usize, bool)>,
    key_column: usize,
    has_number_keys: Option<bool>,
    keys: HashSet<u64>,
    last_key: Option<u64>,
}

impl Table {
    /// What has been noted about the table `before` is not said again.
    pub(super) fn new(plan: Plan, at: Offset, before: Option<Self>) -> Self {
        let noted =
            before.filter(|_| !plan.has_header()).map(|table| table.noted).unwrap_or_default();
        Self {
            awaits_first_row: !plan.has_header(),
            takes_plain_edges: false,
            key_column: plan.key_column(),
            has_number_keys: None,
            plan,
            at,
            noted,
            keys: HashSet::new(),
            last_key: None,
        }
    }

    pub(super) fn headings(&self) -> &[String] {
        self.plan.header_cells()
    }

    /// The cells of the line at `at`, unless it starts another table.
    pub(super) fn admit<'a>(
        &mut self,
        line: &'a str,
        at: Offset,
        options: &ReadOptions,
    ) -> Result<Option<Row<'a>>, Fault> {
        if std::mem::take(&mut self.awaits_first_row) {
            (self.at, self.takes_plain_edges) = (at, self.plan.takes_plain_edges());
            return self.plan.split(line, options).map(Some);
        }
        self.plan.admit(line, options)
    }

    /// Returns whether `row` gave a draft.
    pub(super) fn read(
        &mut self,
        row: Row<'_>,
        options: &ReadOptions,
        draft: &mut Draft,
        notes: &mut Vec<Note>,
    ) -> Result<bool, Fault> {
        if self.plan.is_header(&row, options) {
            (self.at, self.keys, self.last_key) = (draft.at, HashSet::new(), None);
            self.has_number_keys = None;
            return Ok(false);
        }
        if let Some(cell) = row.cells.iter().find(|cell| !cell.is_quoted && is_ellipsis(&cell.text))
        {
            return Err(cell.fault(Error::cut_short()));
        }
        self.plan.check_width(&row)?;
        let joins = self.joins(&row)?;
        let mut cells = row.cells;
        let (mut places, mut column) = (vec![Cell::bare("", 0); self.plan.places], 0);
        cells.retain_mut(|cell| {
            let role = self.plan.role(column);
            match role {
                Role::Place(place) => std::mem::swap(&mut places[place as usize], cell),
                Role::Remark | Role::Unused if !cell.text.is_empty() => {
                    let is_member = role == Role::Unused && options.has_member(&cell.text);

                    notes.extend(self.note(column, cell, is_member));
                }
                _ => {}
            }
            column += 1;
            role == Role::Point
        });
        let mut sink = Sink::new(draft, options, self.plan.is_delimited(), self.plan.is_exact());
        (self.plan.layout.read)(if places.is_empty() { &cells } else { &places }, &mut sink)?;
        draft.joins = joins.unwrap_or(draft.joins);
        Ok(!draft.atoms.is_empty()
            || matches!(joins, Some(Joins::Key { .. }))
                && places.iter().all(|cell| cell.text.is_empty()))
    }

    fn note(&mut self, column: usize, cell: &Cell<'_>, is_member: bool) -> Option<Note> {
        if self.noted.len() >= MAX_NOTED_COLUMNS && !is_member
            || self.noted.contains(&(column, true))
            || !self.noted.insert((column, is_member))
        {
            return None;
        }
        let name = self.plan.heading(column).map_or((column + 1).to_string(), quoted);
        Some(match is_member {
            true => Note::warning(format!(
                ", column {name} was not used, though {} in it is in the set",
                describe(&cell.text)
            )),
            false => Note::assumption(format!(", column {name} was not used")),
        })
    }

    /// A key that is missing or spoilt would cut its matching in two.
    fn check_key(&mut self, text: &str) -> Result<(), Fault> {
        let is_number = whole_number(text).is_some();
        let cause = match self.has_number_keys.replace(is_number) {
            _ if text.is_empty() => "this row does not say which matching it belongs to".to_owned(),
            Some(before) if before != is_number => {
                format!("{} and the row above name their matchings in different ways", quoted(text))
            }
            _ => return Ok(()),
        };
        let error = Error::syntax(cause).with_hint("give each row the number of its matching");
        Err(Fault { offset: 0, error })
    }

    /// Which rows make up a matching, if the table says so and not the layout.
    fn joins(&mut self, row: &Row<'_>) -> Result<Option<Joins>, Fault> {
        let (mut hasher, text) = (DefaultHasher::new(), row.text(self.key_column));
        (self.at, whole_number(text).filter(|&number| number < 1 << 53).ok_or(text))
            .hash(&mut hasher);
        let key = hasher.finish();
        Ok(match self.plan.grouping {
            Grouping::ByLayout => None,
            Grouping::BothSides => Some(Joins::BothSides { table: self.at }),
            Grouping::ByRank => Some(Joins::Key { key, until_repeat: true }),
            Grouping::ByNumber => {
                self.check_key(text)?;
                let is_new = self.last_key.replace(key) != Some(key);
                if is_new && self.keys.len() < MAX_KEYS && !self.keys.insert(key) {
                    let error =
                        Error::syntax(format!("the rows of {} are not together", describe(text)));
                    return Err(Fault {
                        offset: 0,
                        error: error.with_hint("sort the table by that column"),
                    });
                }
                Some(Joins::Key { key, until_repeat: false })
            }
        })
    }
}
