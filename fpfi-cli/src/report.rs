//! Everything that is not a result goes to standard error, and a failure to write there is ignored.

use std::fmt::Display;
use std::io::{self, Write};

use crate::failure::Failure;

pub(crate) fn error(failure: &Failure) {
    let (Failure::Usage(message) | Failure::Data(message)) = failure else { return };
    let mut text = format!("error: {}\n", message.cause);
    text.extend(message.excerpt.iter().map(|excerpt| format!("  in: {excerpt}\n")));
    text.extend(message.hint.iter().map(|hint| format!("  hint: {hint}\n")));
    io::stderr().write_all(text.as_bytes()).unwrap_or_default();
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct Notes {
    /// Print no notes, warnings or progress; errors still show
    #[arg(short, long, help_heading = "Output")]
    pub(crate) quiet: bool,
}

impl Notes {
    /// Says each of `notes` about `place`, which may be empty.
    pub(crate) fn say(
        self,
        level: &str,
        place: impl Display,
        notes: impl IntoIterator<Item = String>,
    ) {
        for note in notes.into_iter().filter(|_| !self.quiet) {
            let place = place.to_string();
            let separator = if place.is_empty() { "" } else { ": " };
            writeln!(io::stderr(), "{level}: {place}{separator}{note}").unwrap_or_default();
        }
    }
}
