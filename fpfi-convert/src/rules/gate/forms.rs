//! A row that is written unlike the others may mean something else than they do.

use super::groups::{Groups, Name};
use super::{Rows, plain_refusal};
use crate::Error;
use crate::error::quoted;
use crate::input::cells::Fault;
use crate::input::rows::Line;
use crate::table::known::Known;
use crate::table::sheet::Split;

/// The ways in which the rows with pairs have been written so far.
#[derive(Default)]
pub(super) struct Forms {
    first_split: Option<Split>,
    has_plain_pairs: bool,
    /// The offset and the first words of a row such as `Absent: Ed, Flo`.
    aside: Option<(usize, String)>,
}

impl Forms {
    /// Among plain rows, the members after a word and a colon could be a group, or those who are in none.
    pub(super) fn take(&mut self, rows: &Rows<'_, '_>, groups: &Groups) -> Result<(), Fault> {
        let mut pairs =
            groups.iter().filter(|group| group.iter().filter_map(Name::point).count() > 1);
        if rows.split != Split::Lead {
            self.has_plain_pairs |= groups.iter().any(|group| group.len() > 1);
        } else if self.aside.is_none()
            && groups.names.iter().all(|name| name.column > 0 || name.point().is_none())
        {
            self.aside = pairs.find_map(|group| {
                let (offset, text) = rows.lines[rows.row_at(group[0].offset)];
                let (lead, _) = text.split_once(':')?;
                (!lead.contains(char::is_numeric)).then(|| (offset, quoted(lead)))
            });
        }
        match &self.aside {
            Some((offset, lead)) if self.has_plain_pairs => {
                let error = Error::syntax(format!("those after {lead} may have met or not"));
                let hint = "write them as the other rows are written, or put \"# \" before the row";
                Err(Fault { offset: *offset, error: error.with_hint(hint) })
            }
            _ => Ok(()),
        }
    }

    /// Without a set, only its form tells a title from an edge.
    pub(super) fn check_one(&mut self, rows: &Rows<'_, '_>, groups: &Groups) -> Result<(), Fault> {
        match groups.iter().find(|group| group.len() > 1) {
            Some(edge) if *self.first_split.get_or_insert(rows.split) != rows.split => {
                let cause =
                    "this row is not written as the first edge is, so one of them is no edge";
                Err(plain_refusal(edge[0].offset as usize, cause.to_owned()))
            }
            _ => Ok(()),
        }
    }
}

/// A few rows behind `#` may have been struck out, and a comment is known only by the space after it.
pub(super) fn check_not_struck_out(lines: &[Line<'_>], known: &Known<'_>) -> Result<(), Fault> {
    let has_pair = |text: &str| known.members_in(text) > 1;
    let Some(&(offset, _)) = lines.iter().find(|(_, text)| text.starts_with('#') && has_pair(text))
    else {
        return Ok(());
    };
    let has_plain_pair = lines.iter().any(|(_, text)| !text.starts_with('#') && has_pair(text));
    if !has_plain_pair || known.labels.iter().any(|label| label.starts_with('#')) {
        return Ok(());
    }
    let error = Error::syntax("this row could be a pair or a comment");
    Err(Fault { offset, error: error.with_hint("a comment has a space after #") })
}
