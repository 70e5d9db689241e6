//! Pairs that may repeat and overlap, such as those of earlier rounds.

use std::collections::HashSet;
use std::io::Read;

use fpfi_core::View;

use super::ReadOptions;
use super::draft::{Draft, Shape};
use super::lines::Lines;
use super::resolve::Resolved;
use crate::labels::describe;
use crate::{Error, Format, Labels};

const NAMED_STRANGERS: usize = 100;

impl Labels {
    /// Reads pairs of these labels in any notation: an edge list, a table, or any number of
    /// matchings. Points may repeat, and numbers are never shifted to fit.
    ///
    /// It returns each pair once, ascending, with notes on what was assumed. A pair with an unknown
    /// label is skipped, and a note names the label. Of `options`, the format, the encoding and the
    /// header apply.
    ///
    /// ```
    /// use fpfi_convert::{Labels, ReadOptions};
    ///
    /// let labels = Labels::new(["ann", "bob", "cy"])?;
    /// let history = "(ann bob)(cy di)\ncy,ann\n";
    /// let (pairs, notes) = labels.read_pairs(history.as_bytes(), &ReadOptions::new())?;
    /// assert_eq!(pairs, [(0, 1), (0, 2)]);
    /// assert!(notes[0].contains("di"));
    /// # Ok::<(), fpfi_convert::Error>(())
    /// ```
    ///
    /// # Errors
    /// At the first line that is not pairs.
    #[allow(clippy::type_complexity, reason = "a name for the tuple would hide more than it tells")]
    pub fn read_pairs(
        &self,
        input: impl Read,
        options: &ReadOptions,
    ) -> Result<(Vec<(u32, u32)>, Vec<String>), Error> {
        let options =
            ReadOptions { is_lenient: true, ..options.clone().labels(self.clone()).pairs(None) };
        let mut lines = Lines::new(input, options);
        let (mut draft, mut pairs, mut strangers) = (Draft::default(), Vec::new(), HashSet::new());
        let mut has_points = false;
        while lines.next(&mut draft)? {
            has_points |= !draft.atoms.is_empty();
            let line = lines.source.release(draft.at).line();
            draft.flaw.take().map_or(Ok(()), Err)?;
            let mut found = Vec::new();
            if draft.shape == Shape::Pairs
                || (lines.options.format == Some(Format::Flat) && draft.atoms.len() % 2 == 0)
            {
                let point =
                    |atom| draft.point(atom, self).ok_or_else(|| draft.text(atom).into_owned());
                let whole = draft.atoms.chunks_exact(2).filter(|pair| pair[1].is_point());
                found.extend(whole.map(|pair| [point(pair[0]), point(pair[1])]));
            } else {
                let resolved = self
                    .by_position(&draft, &lines.options)
                    .map_err(|(at, e)| lines.source.locate(at, e))?;
                let label = |point| resolved.labels.label(point).unwrap_or_default().into_owned();
                let point = |point| {
                    if (point as usize) < self.points() { Ok(point) } else { Err(label(point)) }
                };
                found.extend(
                    View::new(&resolved.images)?.pairs().map(|(a, b)| [point(a), point(b)]),
                );
            }
            for pair in found {
                if let [Ok(a), Ok(b)] = pair {
                    // Repeats go before the list grows, so it stays near the number of distinct pairs.
                    if pairs.len() == pairs.capacity() {
                        sort_and_dedup(&mut pairs);
                        pairs.reserve(pairs.len());
                    }
                    pairs.extend((a != b).then_some((a.min(b), a.max(b))));
                }
                for name in pair.into_iter().filter_map(Result::err) {
                    if strangers.len() <= NAMED_STRANGERS && strangers.insert(name.clone()) {
                        lines.source.notes.push(match strangers.len() {
                            ..=NAMED_STRANGERS => format!(
                                "line {line}: {} is not in the set, so its pairs were skipped",
                                describe(&name)
                            ),
                            _ => format!("line {line}: more names are not in the set"),
                        });
                    }
                }
            }
        }
        if has_points && pairs.is_empty() && strangers.is_empty() {
            lines.source.notes.push("there are points in it, but no pairs".to_owned());
        }
        sort_and_dedup(&mut pairs);
        Ok((pairs, lines.source.notes))
    }

    /// Reads a notation in which places stand for points. Numbered points may have been fewer or
    /// more then; names must be the same.
    fn by_position(
        &self,
        draft: &Draft,
        options: &ReadOptions,
    ) -> Result<Resolved, super::resolve::Flaw> {
        let labels = match self.first_number() {
            Some(first) => {
                Self::counting_from(first, draft.atoms.len()).map_err(|error| (draft.at, error))?
            }
            None => self.clone(),
        };
        let mut resolved = Resolved::default();
        // `1 3 2 4` is likelier two pairs than an array with two unpaired points.
        let is_lenient = !draft.is_bare || options.format.is_some();
        resolved.resolve(draft, &ReadOptions { is_lenient, ..options.clone().labels(labels) })?;
        Ok(resolved)
    }
}

fn sort_and_dedup(pairs: &mut Vec<(u32, u32)>) {
    pairs.sort_unstable();
    pairs.dedup();
}
