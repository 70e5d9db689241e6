//! From drafts to the pairs of a file of rules.

use std::collections::HashSet;
use std::io::Read;

use fpfi_core::View;

use super::naming::check_notation;
use super::{Flaw, Resolved};
use crate::input::{Offset, Source};
use crate::labels::describe;
use crate::layouts::{Atom, Draft, Shape};
use crate::{Error, Labels, ReadOptions};

const NAMED_STRANGERS: usize = 100;

pub(crate) struct Pairs<'a> {
    labels: &'a Labels,
    pairs: Vec<(u32, u32)>,
    strangers: HashSet<String>,
    has_noted_case: bool,
}

impl<'a> Pairs<'a> {
    pub(crate) fn new(labels: &'a Labels) -> Self {
        Self { labels, pairs: Vec::new(), strangers: HashSet::new(), has_noted_case: false }
    }

    pub(crate) fn add(
        &mut self,
        draft: &mut Draft,
        source: &mut Source<impl Read>,
        options: &ReadOptions,
    ) -> Result<(), Error> {
        source.release(draft.at);
        draft.flaw.take().map_or(Ok(()), Err)?;
        let mut notes = Vec::new();
        let added = check_notation(draft, options).and_then(|()| match draft.shape {
            Shape::Pairs => self.add_named(draft, &mut notes),
            Shape::Flat if draft.atoms.len().is_multiple_of(2) => self.add_named(draft, &mut notes),
            _ => self.add_by_position(draft, options, &mut notes),
        });
        for (at, note) in notes {
            source.notes.push(format!("line {}: {note}", source.position(at).line()));
        }
        added.map_err(|(at, error)| source.locate(at, error))
    }

    fn add_named(&mut self, draft: &Draft, notes: &mut Vec<(Offset, String)>) -> Result<(), Flaw> {
        for pair in draft.atoms.chunks_exact(2) {
            let is_lone = !pair[1].is_point();
            let a = self.member(draft, pair[0], is_lone, notes)?;
            let b = if is_lone { None } else { self.member(draft, pair[1], is_lone, notes)? };
            a.zip(b).into_iter().for_each(|(a, b)| self.push(a, b));
        }
        Ok(())
    }

    /// `None` for somebody who has left. Text that hides members' names is refused.
    fn member(
        &mut self,
        draft: &Draft,
        atom: Atom,
        is_lone: bool,
        notes: &mut Vec<(Offset, String)>,
    ) -> Result<Option<u32>, Flaw> {
        if let Some(point) = draft.point(atom, self.labels) {
            if !self.has_noted_case
                && atom.as_number().is_none()
                && self.labels.point(&draft.text(atom)).is_none()
            {
                let (typed, label) = (describe(&draft.text(atom)), self.labels.describe(point));
                notes.push((atom.at, format!("{typed} was taken for {label}, regardless of case")));
                self.has_noted_case = true;
            }
            return Ok(Some(point));
        }
        let name = draft.text(atom);
        if !self.strangers.contains(&*name) {
            self.labels.ambiguity(&name).map_or(Ok(()), |error| Err((atom.at, error)))?;
            let (members, rest) = self.labels.names_within(&name);
            let is_name =
                rest.chars().all(|c| c.is_alphanumeric() || " .,'’-_".contains(c) || !c.is_ascii());
            let is_list_item = name.starts_with(['-', '•'])
                || rest.split_once(". ").is_some_and(|(number, _)| number.parse::<u32>().is_ok());
            if members > 0 && (!is_name || is_list_item) || members > 1 && is_lone {
                let error = Error::syntax(format!(
                    "{} holds a member's name, but is not one",
                    describe(&name)
                ));
                return Err((
                    atom.at,
                    error.with_hint(
                        "write each name as the set has it, with a comma between the two of a pair",
                    ),
                ));
            }
            self.note_stranger(&name, atom.at, notes);
        }
        Ok(None)
    }

    fn note_stranger(&mut self, name: &str, at: Offset, notes: &mut Vec<(Offset, String)>) {
        if self.strangers.len() <= NAMED_STRANGERS && self.strangers.insert(name.to_owned()) {
            notes.push((
                at,
                match self.strangers.len() {
                    ..=NAMED_STRANGERS => {
                        format!("{} is not in the set, so its pairs were skipped", describe(name))
                    }
                    _ => "more names are not in the set".to_owned(),
                },
            ));
        }
    }

    /// Reads a notation in which places stand for points. Numbered points may have been fewer or
    /// more then; names must be the same.
    fn add_by_position(
        &mut self,
        draft: &Draft,
        options: &ReadOptions,
        notes: &mut Vec<(Offset, String)>,
    ) -> Result<(), Flaw> {
        let placed = |error| (draft.at, error);
        let labels = match self.labels.first_number() {
            Some(first) => Labels::counting_from(first, draft.atoms.len()).map_err(placed)?,
            None => self.labels.clone(),
        };
        // `1 3 2 4` is likelier two pairs than an array with two unpaired points.
        let is_rules = !draft.is_bare || options.format.is_some();
        let mut resolved = Resolved::default();
        resolved.resolve(draft, &ReadOptions { is_rules, ..options.clone().labels(labels) })?;
        for (a, b) in View::new(&resolved.images).map_err(|error| placed(error.into()))?.pairs() {
            for stranger in
                [a, b].into_iter().filter(|&point| point as usize >= self.labels.points())
            {
                self.note_stranger(
                    &resolved.labels.label(stranger).unwrap_or_default(),
                    draft.at,
                    notes,
                );
            }
            if (b as usize) < self.labels.points() {
                self.push(a, b);
            }
        }
        Ok(())
    }

    fn push(&mut self, a: u32, b: u32) {
        // Repeats go before the list grows, so it stays near the number of distinct pairs.
        if self.pairs.len() == self.pairs.capacity() {
            self.sort();
            self.pairs.reserve(self.pairs.len());
        }
        self.pairs.extend((a != b).then_some((a.min(b), a.max(b))));
    }

    fn sort(&mut self) {
        self.pairs.sort_unstable();
        self.pairs.dedup();
    }

    /// Each pair once, ascending.
    pub(crate) fn finish(mut self) -> Vec<(u32, u32)> {
        self.sort();
        self.pairs
    }
}
