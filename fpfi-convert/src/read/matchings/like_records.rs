//! When a record may stand as the model of those after it: the general reader must have ended it in the
//! state in which it began it.

use std::io::Read;

use fpfi_core::Layout;

use super::Reader;
use crate::Position;
use crate::input::Offset;
use crate::layouts::Joins;
use crate::read::drafts::State;
use crate::read::pattern::Pattern;
use crate::read::runs::{Model, Run, Stride};

impl<R: Read> Reader<R> {
    /// Lends the next matchings as rows of bytes, if they are spelled like the last record and list at most
    /// 256 numbered points. That is faster than records. After `None`, read one with
    /// [`next_record`](Self::next_record) and try again.
    pub fn next_run(&mut self, layout: Layout) -> Option<Run<'_>> {
        let ((position, rows), model) = (self.pass_like_records(usize::MAX)?, self.model.as_ref()?);
        let block = self.rows.take(rows, &model.pattern, layout);
        Some(Run { block, labels: &self.resolved.labels, position, stride: model.stride })
    }

    /// Where the reading of the next record begins, and in which state.
    #[inline]
    pub(super) fn boundary(&self) -> Option<(Offset, State)> {
        let state = self.drafts.state()?;
        match self.ahead_outcome {
            None => Some((self.drafts.source.at(), state)),
            Some(_) => {
                self.next_line().zip(self.state_before_ahead.filter(|&before| before == state))
            }
        }
    }

    /// Passes up to `most` records whose rows then wait. Returns the position of the first, and their number.
    #[inline]
    pub(super) fn pass_like_records(&mut self, most: usize) -> Option<(Position, usize)> {
        if self.rows.len() == 0 {
            self.find_like_records()?;
        }
        let (Model { pattern, stride, lead }, source) =
            (self.model.as_ref()?, &mut self.drafts.source);
        let (position, rows) =
            (source.position(source.at().wrapping_add(*lead as Offset)), self.rows.len().min(most));
        source.pass(rows * pattern.len, |start| stride.after(start, rows));
        Some((position, rows))
    }

    fn find_like_records(&mut self) -> Option<()> {
        let (start, is_new) = (self.last_start.take(), self.model.is_none());
        if is_new && (start.is_none() || !self.patience.is_due()) {
            return None;
        }
        let (at, state) = self.boundary()?;
        let model =
            self.model.take().or_else(|| self.learn(start.filter(|start| start.1 == state)?.0, at));
        if let Some(model) = &model {
            self.rows.fill(self.drafts.source.since(at).as_bytes(), &model.pattern);
        }
        if is_new {
            self.patience.learn(self.rows.len() > 0);
        }
        (self.rows.len() > 0).then(|| {
            self.drafts.source.seek(at);
            (self.model, self.ahead_outcome) = (model, None);
        })
    }

    /// From the last record, whose reading took the text from `start` to `end`.
    fn learn(&self, start: Offset, end: Offset) -> Option<Model> {
        let (record, labels, source) = (&self.record, &self.resolved.labels, &self.drafts.source);
        let len = end.wrapping_sub(start) as usize;
        let text = source.since(start).get(..len).filter(|_| source.since(end).len() >= 2 * len)?;
        let first = if record.is_indexed { 0 } else { labels.first_number()? };
        matches!(record.joins, Joins::Never | Joins::UntilRepeat).then_some(())?;
        let pattern = Pattern::learn(text, record, labels.points(), first)?;
        let lead = record.at.wrapping_sub(start) as usize;
        let is_sound = !text.get(..lead)?.contains(|c: char| c.is_ascii_digit())
            && !self.drafts.depends_on_numbers(text);
        is_sound.then_some(Model { pattern, stride: Stride::of(text)?, lead })
    }
}
