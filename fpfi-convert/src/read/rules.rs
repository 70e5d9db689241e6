//! Pairs that may repeat and overlap, such as those of earlier rounds.

use std::io::Read;

use super::drafts::Drafts;
use super::matrix::with_table;
use crate::detect::whole_file;
use crate::input::rows::Head;
use crate::layouts::{Draft, graph6, matrix};
use crate::resolve::Pairs;
use crate::{Error, ErrorKind, GraphFormat, Labels, ReadOptions};

/// In place of hints about matchings, some of which would cut a row of rules short.
const MEANINGS: &str = "say what a row means with --rules-from: groups (everyone with everyone else), \
    adjacency (the first with each of the others), flat (pairs side by side) or matrix";

impl Labels {
    /// Reads pairs of these labels in any notation: an edge list, a table, a graph, or any number of
    /// matchings. Points may repeat, and numbers are never shifted to fit.
    ///
    /// It returns each pair once, ascending, with notes on what was assumed. A pair with an unknown
    /// label is skipped, and a note names the label. If a text that is not blank gives no pair, the
    /// last note says so. Of `options`, the labels and the number of pairs do not apply.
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
    /// At the first line that is not pairs, or could mean several things.
    #[allow(clippy::type_complexity, reason = "a name for the tuple would hide more than it tells")]
    pub fn read_pairs(
        &self,
        input: impl Read,
        options: &ReadOptions,
    ) -> Result<(Vec<(u32, u32)>, Vec<String>), Error> {
        let options =
            ReadOptions { is_rules: true, ..options.clone().labels(self.clone()).pairs(None) };
        let mut drafts = Drafts::new(input, options);
        let (mut draft, mut pairs) = (Draft::default(), Pairs::new(self));
        let is_blank = drafts.source.skip_to_row(false)?.is_none();
        let graph = whole_file::format(drafts.source.head(), &drafts.options);
        let mut read = || -> Result<(), Error> {
            if let Some(format) = graph {
                self.read_graph(format, &mut drafts, &mut draft)?;
                return pairs.add(&mut draft, &mut drafts.source, &drafts.options);
            }
            while drafts.next(&mut draft)? {
                pairs.add(&mut draft, &mut drafts.source, &drafts.options)?;
            }
            Ok(())
        };
        read().map_err(|error| {
            if error.kind() == ErrorKind::NotAMatching { error.with_hint(MEANINGS) } else { error }
        })?;
        let (pairs, mut notes) = (pairs.finish(), drafts.source.notes);
        notes.extend(
            (pairs.is_empty() && !is_blank).then(|| "it gives no pair of the set".to_owned()),
        );
        Ok((pairs, notes))
    }

    fn read_graph(
        &self,
        format: GraphFormat,
        drafts: &mut Drafts<impl Read>,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        let source = &mut drafts.source;
        draft.at = source.at();
        if format == GraphFormat::Matrix {
            return with_table(source, &drafts.options, |table| {
                matrix::read(table, self.points(), draft)
            });
        }
        let head = Head { text: source.whole()?, is_whole: true, declared: None };
        graph6::read(head.rows(), self.points(), draft).map_err(|fault| source.locate_fault(fault))
    }
}
