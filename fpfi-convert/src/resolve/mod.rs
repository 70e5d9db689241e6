//! Step 4 of reading: names become points, and the matching or the rules are checked.

mod matching;
mod naming;
mod overlap;
mod pairs;

pub(crate) use matching::Resolved;
pub(crate) use overlap::Overlap;
pub(crate) use pairs::Pairs;

use crate::input::Offset;
use crate::{Error, ErrorKind};

/// An error at a place that has yet to be turned into a line and a column.
pub(crate) type Flaw = (Offset, Error);

const OTHER_READINGS: &str = "it was read as an image array; read pairs side by side with --from \
    flat, an edge and its weight with --from edges, or use --from t-array or --from word";

fn invalid(at: Offset, cause: String) -> Flaw {
    (at, Error::new(ErrorKind::NotAMatching, cause))
}

fn hinted((at, error): Flaw, hint: &str) -> Flaw {
    (at, error.with_hint(hint))
}
