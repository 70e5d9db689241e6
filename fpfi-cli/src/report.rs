//! Everything that is not a result goes to standard error, and a failure to write there is ignored.

use std::fmt::Display;
use std::io::{self, Write};

use fpfi::{Level, Note};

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

    /// Say how each file was read, and which methods run, with their estimates
    #[arg(long, help_heading = "Output")]
    explain: bool,
}

impl Notes {
    /// Says a library's notes about `place`, or about the files that they name.
    #[inline]
    pub(crate) fn tell(self, place: impl Display, notes: impl IntoIterator<Item = Note>) {
        for note in notes {
            let (level, is_said) = match note.level() {
                Level::Explanation => ("explain", self.explain),
                Level::Assumption => ("note", !self.quiet),
                Level::NoEffect => ("warning", true),
                _ => ("warning", !self.quiet),
            };
            Self { quiet: !is_said, ..self }.say(level, &place, [note.to_string()]);
        }
    }

    pub(crate) fn note(self, text: impl Display) {
        self.say("note", "", [text.to_string()]);
    }

    pub(crate) fn explain(self, text: impl FnOnce() -> String) {
        Self { quiet: false, ..self }.say("explain", "", self.explain.then(text));
    }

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
            // On a terminal, a progress bar may stand on the line.
            let clear = if crate::progress::is_bar_shown() { "\r\x1b[K" } else { "" };
            io::stderr()
                .write_all(format!("{clear}{level}: {place}{separator}{note}\n").as_bytes())
                .unwrap_or_default();
        }
    }
}
