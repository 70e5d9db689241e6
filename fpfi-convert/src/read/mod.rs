//! Text becomes drafts (`lines`, through `brackets` or `rows`), drafts are joined into records
//! here, and records are checked (`resolve`).

mod brackets;
mod columns;
mod draft;
mod lines;
mod naming;
mod options;
mod overlap;
mod plain;
mod preamble;
mod ranks;
mod resolve;
mod rows;
mod rules;
mod sink;
mod tokens;

use std::fmt;
use std::io::Read;

use fpfi_core::{PartialMatching, View};

use crate::{Error, ErrorKind, Labels, Position};
use draft::Draft;
use lines::Lines;
pub use options::ReadOptions;
use overlap::Overlap;
pub use ranks::RankReader;
use resolve::Resolved;

/// Reads a stream of matchings in any text [`Format`](crate::Format), or as Sage, GAP, sympy, NumPy,
/// networkx, R and spreadsheets print them. Memory follows one matching, not the stream.
///
/// After an error it goes on with the next record, where it can. It buffers its input.
///
/// ```
/// use fpfi_convert::{ReadOptions, Reader};
///
/// let text = "[ (1,2)(3,4), (1,4)(2,3) ]\n(1 2)(2 3)\n";
/// let mut reader = Reader::new(text.as_bytes(), &ReadOptions::new());
/// assert_eq!(reader.next_record()?.unwrap().view().images(), [1, 0, 3, 2]);
/// assert_eq!(reader.next_record()?.unwrap().view().images(), [3, 2, 1, 0]);
/// let error = reader.next_record().unwrap_err();
/// assert_eq!(error.to_string(), "line 2, column 7: point 2 is in two pairs");
/// # Ok::<(), fpfi_convert::Error>(())
/// ```
pub struct Reader<R> {
    lines: Lines<R>,
    record: Draft,
    /// The draft after the record, and how reading it ended.
    ahead: Draft,
    ahead_outcome: Option<Result<bool, Error>>,
    overlap: Overlap,
    resolved: Resolved,
    has_noted_mixture: bool,
}

/// A matching that a [`Reader`] lends.
#[derive(Clone, Copy, Debug)]
pub struct Record<'a> {
    view: View<'a>,
    labels: &'a Labels,
    position: Position,
}

impl<'a> Record<'a> {
    /// The matching.
    pub fn view(self) -> View<'a> {
        self.view
    }

    /// Its labels or numbering.
    pub fn labels(self) -> &'a Labels {
        self.labels
    }

    /// Where it starts.
    pub fn position(self) -> Position {
        self.position
    }
}

impl<R: Read> Reader<R> {
    /// A reader of `input`.
    pub fn new(input: R, options: &ReadOptions) -> Self {
        Self {
            lines: Lines::new(input, options.clone()),
            record: Draft::default(),
            ahead: Draft::default(),
            ahead_outcome: None,
            overlap: Overlap::default(),
            resolved: Resolved::default(),
            has_noted_mixture: false,
        }
    }

    /// Lends the next matching, or gives `None` at the end.
    ///
    /// # Errors
    /// If the next record is not a valid matching, or the input fails.
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>, Error> {
        let has_record = match self.ahead_outcome.take() {
            Some(outcome) => {
                std::mem::swap(&mut self.record, &mut self.ahead);
                outcome?
            }
            None => self.lines.next(&mut self.record)?,
        };
        if !has_record {
            return Ok(None);
        }
        let position = self.lines.source.release(self.record.at);
        let was_cut_off = self.gather()?;
        let flaw = self.record.flaw.take().or_else(|| {
            let (at, error) = self.resolved.resolve(&self.record, &self.lines.options).err()?;
            Some(self.lines.source.locate(at, error))
        });
        if let Some(flaw) = flaw {
            // What broke the record off explains it better than the points that it lacks.
            return Err(self
                .ahead_outcome
                .take_if(|_| was_cut_off)
                .and_then(Result::err)
                .unwrap_or(flaw));
        }
        if self.resolved.is_mixed && !std::mem::replace(&mut self.has_noted_mixture, true) {
            let note = format!(
                "line {} mixes numbers and words, so all were taken as labels",
                position.line()
            );
            self.lines.source.notes.push(note);
        }
        Ok(Some(Record {
            view: View::new(&self.resolved.images)?,
            labels: &self.resolved.labels,
            position,
        }))
    }

    /// What has been assumed about the input since the last call, such as a skipped header.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.lines.source.notes)
    }

    /// Adds the lines that go on with the record. Returns whether one of them could not be read.
    #[inline]
    fn gather(&mut self) -> Result<bool, Error> {
        self.overlap.clear();
        let pairs_in = |draft: &Draft| draft.points().count() - draft.atoms.len() / 2;
        let mut room =
            self.lines.options.pairs.map(|pairs| pairs.saturating_sub(pairs_in(&self.record)));
        let whole =
            self.lines.options.labels.as_ref().filter(|_| room.is_none()).map(Labels::points);
        while self.record.is_open && whole != Some(self.record.atoms.len()) {
            let outcome = self.lines.next(&mut self.ahead);
            let is_new = |overlap: &mut Overlap| {
                !overlap.repeats(&self.record, &self.ahead, self.lines.options.labels.as_ref())
            };
            let is_cut_off = outcome.as_ref().is_err_and(|error| {
                error.kind() == ErrorKind::CutShort
                    || self.lines.source.has_failed()
                    || !self.ahead.atoms.is_empty()
            }) && is_new(&mut self.overlap);
            let goes_on = matches!(outcome, Ok(true))
                && self.ahead.is_open
                && self.ahead.shape == self.record.shape
                && room
                    .is_none_or(|room| !self.lines.follows_blank && pairs_in(&self.ahead) <= room)
                && is_new(&mut self.overlap);
            if !goes_on {
                self.ahead_outcome = Some(outcome);
                return Ok(is_cut_off);
            }
            room = room.map(|room| room - pairs_in(&self.ahead));
            self.record.append(&mut self.ahead);
            if let Err(error) = self.record.check_size() {
                self.lines.source.abandon();
                return Err(self.lines.source.locate(self.ahead.at, error));
            }
        }
        Ok(false)
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<(PartialMatching, Labels), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let record = self.next_record().transpose()?;
        Some(record.map(|record| (record.view.into(), record.labels.clone())))
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("options", &self.lines.options).finish_non_exhaustive()
    }
}
