//! Cuts a range of ranks into parts that threads list on their own.

use fpfi_core::{Cursor, Involution, Order, PartialMatching, View};
use fpfi_rank::{AnyFamily, Family, Members, RankRange};

use crate::failure::Result;
use crate::records::Records;

pub(super) struct Parts<'a> {
    family: &'a AnyFamily,
    members: Members<'a, PartialMatching>,
    rows: usize,
    offset: u64,
    end: u64,
}

/// Consecutive members.
pub(super) struct Part {
    order: Order,
    /// Of the first member, within the range.
    offset: u64,
    len: usize,
    /// Among all matchings the first stands for the rest. Other families' members are copied.
    first: Option<Involution>,
    copies: Records<()>,
}

impl<'a> Parts<'a> {
    pub(super) fn new(family: &'a AnyFamily, ranks: &RankRange, rows: usize) -> Result<Self> {
        let end = ranks.end().and_then(|end| u64::try_from(end - ranks.start()).ok());
        let members = family.members(ranks.clone())?;
        Ok(Self { family, members, rows, offset: 0, end: end.unwrap_or(u64::MAX) })
    }

    /// How many members remain, if that is known without a long count.
    pub(super) fn known_len(&self) -> Option<u64> {
        let (least, most) = self.members.size_hint();
        (Some(least) == most).then_some(least as u64)
    }

    /// Makes `part` the next one, and says whether more may follow.
    pub(super) fn take(&mut self, part: &mut Part) -> Result<bool> {
        part.copies.clear();
        if let AnyFamily::All(_) = self.family {
            let first = self.members.nth(if self.offset == 0 { 0 } else { self.rows - 1 });
            part.first = first.map(Involution::try_from).transpose()?;
            let rest = if part.first.is_some() { self.end - self.offset } else { 0 };
            part.len = rest.min(self.rows as u64) as usize;
        } else {
            while part.copies.len() < self.rows
                && let Some(view) = self.members.next_view()
            {
                part.copies.push(view, ());
            }
            part.len = part.copies.len();
        }
        part.offset = self.offset;
        self.offset += part.len as u64;
        Ok(part.len == self.rows && self.offset < self.end)
    }
}

impl Part {
    pub(super) fn new(order: Order) -> Self {
        Self { order, offset: 0, len: 0, first: None, copies: Records::new() }
    }

    /// The family's last part may have fewer members than this.
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn first(&self) -> Option<&Involution> {
        self.first.as_ref()
    }

    /// Lends each member, with its offset in the range.
    pub(super) fn drain(&mut self, mut visit: impl FnMut(View<'_>, u64) -> Result) -> Result {
        let offsets = self.offset..self.offset + self.len as u64;
        let Some(first) = self.first.take() else {
            return self
                .copies
                .iter()
                .zip(offsets)
                .try_for_each(|((view, ()), at)| visit(view, at));
        };
        let mut cursor = Cursor::starting_at(first, self.order);
        for offset in offsets {
            visit(cursor.current().view(), offset)?;
            if !cursor.advance() {
                break;
            }
        }
        Ok(())
    }
}
