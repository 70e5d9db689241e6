//! When a record may stand as the model of those after it: the general reader must have ended it in the
//! state in which it began it.

use fpfi_core::{Layout, View};

use crate::matchings::records::Records;

use super::pattern::Pattern;
use super::runs::{Model, Run, Stride};
use crate::input::Offset;
use crate::matchings::drafts::State;
use crate::matchings::layouts::Joins;

impl Records<'_> {
    pub(crate) fn next_run(&mut self, layout: Layout) -> Option<Run<'_>> {
        let model =
            (self.has_like_records().then_some(&self.model)?.as_ref()?, &self.resolved.labels);
        Some(self.rows.take(usize::MAX, model, layout, &mut self.drafts.source))
    }

    /// Where the reading of the next record begins, and in which state.
    #[inline]
    pub(crate) fn boundary(&self) -> Option<(Offset, State)> {
        let (at, detections) = self.before_ahead;
        let at = match self.ahead_outcome {
            None => self.drafts.source.at(),
            // A draft is read ahead only from the start of a line, and can be read again if it left no trace.
            Some(Ok(true))
                if self.drafts.is_between_lines() && detections == self.drafts.detections =>
            {
                at
            }
            Some(_) => return None,
        };
        Some((at, self.drafts.state()?))
    }

    #[inline]
    pub(crate) fn has_like_records(&mut self) -> bool {
        self.rows.len() > 0 || self.find_like_records().is_some()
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
            self.rows.fill(self.drafts.source.since(at).as_bytes(), model);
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
        let lead = text.get(..record.at.wrapping_sub(start) as usize)?;
        let rank_len = lead.bytes().take_while(u8::is_ascii_digit).count();
        let (text, lead, has_ranks) = (&text[rank_len..], &lead[rank_len..], rank_len > 0);
        let pattern = Pattern::learn(text, record, View::trusted(&self.resolved.images), first)?;
        let is_sound = !lead.contains(|c: char| c.is_ascii_digit() || has_ranks && c == '\n')
            && (!has_ranks || self.drafts.is_between_lines())
            && !self.drafts.depends_on_numbers(text);
        is_sound.then_some(Model {
            pattern,
            stride: Stride::of(text)?,
            has_ranks,
            lead: lead.into(),
        })
    }
}
