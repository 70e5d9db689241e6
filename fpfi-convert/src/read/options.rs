use fpfi_core::PartialMatching;

use super::Reader;
use crate::{Encoding, Error, Format, Labels};

/// How to read. By default the format, the labels, the encoding and any header are detected, and
/// every point must be paired.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) labels: Option<Labels>,
    pub(crate) pairs: Option<usize>,
    pub(crate) header: Option<bool>,
    pub(crate) encoding: Option<Encoding>,
    /// Points may repeat, be unpaired or be unknown.
    pub(crate) is_lenient: bool,
}

impl ReadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads this format alone.
    #[must_use]
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Sets the points and their order. Without this, numbers must cover 1 to n or 0 to n-1, and
    /// other labels are taken in the order of their code points.
    #[must_use]
    pub fn labels(self, labels: impl Into<Option<Labels>>) -> Self {
        Self { labels: labels.into(), ..self }
    }

    /// Expects exactly this many pairs, and lets the other points be unpaired.
    #[must_use]
    pub fn pairs(self, pairs: impl Into<Option<usize>>) -> Self {
        Self { pairs: pairs.into(), ..self }
    }

    /// Says whether the text starts with a header.
    #[must_use]
    pub fn header(self, header: impl Into<Option<bool>>) -> Self {
        Self { header: header.into(), ..self }
    }

    /// Sets the encoding of text that has no byte-order mark.
    #[must_use]
    pub fn encoding(self, encoding: impl Into<Option<Encoding>>) -> Self {
        Self { encoding: encoding.into(), ..self }
    }

    /// Reads the one matching in `text`.
    ///
    /// ```
    /// let (matching, labels) = fpfi_convert::ReadOptions::new().parse("di-ann bob-cy")?;
    /// assert_eq!(matching.images(), [3, 2, 1, 0]);
    /// assert_eq!(labels.label(0).unwrap(), "ann");
    /// # Ok::<(), fpfi_convert::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless `text` is exactly one valid matching.
    pub fn parse(&self, text: &str) -> Result<(PartialMatching, Labels), Error> {
        let mut reader = Reader::new(text.as_bytes(), &self.clone().encoding(None));
        let first = reader.next().ok_or_else(|| Error::syntax("there is no matching"))??;
        match reader.next().transpose()? {
            Some(_) => Err(Error::syntax("there is more than one matching")),
            None => Ok(first),
        }
    }

    pub(super) fn allows_unpaired(&self) -> bool {
        self.is_lenient || self.pairs.is_some()
    }

    /// Whether the labels are known, and this is one.
    pub(super) fn has_label(&self, text: &str) -> bool {
        self.labels.as_ref().is_some_and(|labels| labels.point(text).is_some())
    }

    /// Whether a cell of CSV is a known label, perhaps behind the apostrophe that guards a formula.
    pub(super) fn has_cell(&self, text: &str) -> bool {
        self.has_label(text) || text.strip_prefix('\'').is_some_and(|rest| self.has_label(rest))
    }

    pub(super) fn has_names(&self) -> bool {
        self.labels.as_ref().is_some_and(|labels| labels.first_number().is_none())
    }
}
