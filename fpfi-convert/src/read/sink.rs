//! Turns the cells of a row into the points of a draft.

use super::ReadOptions;
use super::draft::{Draft, Shape};
use super::rows::{DASHES, dash};
use crate::Error;
use crate::input::Offset;
use crate::input::cells::{Cell, Fault};
use crate::input::text::{is_formula, normalized};

pub(super) struct Sink<'a> {
    pub(super) draft: &'a mut Draft,
    options: &'a ReadOptions,
    start: Offset,
    is_csv: bool,
}

impl<'a> Sink<'a> {
    pub(super) fn new(draft: &'a mut Draft, options: &'a ReadOptions, is_csv: bool) -> Self {
        Self { start: draft.at, draft, options, is_csv }
    }

    pub(super) fn point(
        &mut self,
        cell: &Cell<'_>,
        text: &str,
        within: usize,
    ) -> Result<(), Fault> {
        let offset = cell.offset as usize + within;
        // Takes off the apostrophe that keeps a spreadsheet from running the label.
        let unguarded = text.strip_prefix('\'').filter(|rest| {
            self.is_csv
                && is_formula(rest)
                && (self.options.has_label(rest) || !self.options.has_label(text))
        });
        let at = self.start.wrapping_add(offset as Offset);
        self.draft.push(unguarded.unwrap_or(text), at).map_err(|error| Fault { offset, error })
    }

    pub(super) fn pair(&mut self, a: &Cell<'_>, b: Option<&Cell<'_>>) -> Result<(), Fault> {
        let mut cells = [Some(a), b].into_iter().flatten().filter(|cell| !cell.text.is_empty());
        cells.try_for_each(|cell| self.point(cell, &cell.text, 0))?;
        self.end_pair();
        Ok(())
    }

    fn end_pair(&mut self) {
        if self.draft.atoms.len() % 2 == 1 {
            self.draft.leave_unpaired();
        }
    }

    pub(super) fn dashed(&mut self, cells: &[Cell<'_>]) -> Result<(), Fault> {
        let is_chain = |cell: &Cell<'_>| {
            !cell.is_quoted
                && cell.text.contains(DASHES)
                && !self.options.is_lenient
                && !self.options.has_label(&cell.text)
        };
        match (cells, dash(&cells[0], self.options)) {
            ([a, b], _) => self.pair(a, Some(b)),
            ([cell], Some((a, b))) => {
                self.point(cell, a, 0)?;
                self.point(cell, b, cell.text.len() - b.len())
            }
            ([cell], None) if !is_chain(cell) => self.pair(cell, None),
            _ => Err(Fault {
                offset: cells[0].offset as usize,
                error: Error::syntax("this is not two points joined by a dash")
                    .with_hint("quote labels that hold dashes"),
            }),
        }
    }

    pub(super) fn letters(&mut self, cell: &Cell<'_>, is_pair: bool) -> Result<(), Fault> {
        let text = normalized(&cell.text);
        if is_pair && text.chars().count() > 2 {
            return Err(Fault::syntax(
                cell.offset as usize,
                "a wiring is one word, or pairs of letters",
            ));
        }
        for (within, letter) in text.char_indices() {
            let within = if text == cell.text { within } else { 0 };
            self.point(cell, letter.encode_utf8(&mut [0; 4]), within)?;
        }
        match is_pair {
            true => self.end_pair(),
            false => self.draft.shape = Shape::Sequence,
        }
        Ok(())
    }
}
