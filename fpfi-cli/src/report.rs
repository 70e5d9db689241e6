//! Everything that is not a result goes to standard error, and a failure to write there is ignored.

use std::fmt::Display;
use std::io::{self, Write};

use fpfi::fpfi_rank::{Estimate, Method};
use fpfi::{Level, Note};

use crate::failure::Failure;

/// Work that should take longer says so before it starts.
const LONG_SECONDS: f64 = 10.0;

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

    /// Say how each file was read, and which method counts, with its estimate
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

    pub(crate) fn explain_method(self, estimate: impl FnOnce() -> Option<Estimate>) {
        Self { quiet: false, ..self }.say(
            "explain",
            "",
            self.explain.then(estimate).flatten().map(worded),
        );
    }

    /// For a count or a sum, which prints nothing until it is done.
    pub(crate) fn announce(self, may_be_long: bool, estimate: impl FnOnce() -> Option<Estimate>) {
        if self.explain || self.quiet || !may_be_long {
            return self.explain_method(estimate);
        }
        // What takes more than a day is refused with its own estimate.
        let long =
            estimate().filter(|estimate| (LONG_SECONDS..86_400.0).contains(&estimate.seconds()));
        self.say("note", "", long.map(worded));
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
            writeln!(io::stderr(), "{level}: {place}{separator}{note}").unwrap_or_default();
        }
    }
}

fn worded(estimate: Estimate) -> String {
    let time = match estimate.seconds() {
        ..1.0 => "under a second".to_owned(),
        seconds @ ..120.0 => format!("about {seconds:.0} s"),
        seconds @ ..7200.0 => format!("about {:.0} minutes", seconds / 60.0),
        seconds @ ..172_800.0 => format!("about {:.0} hours", seconds / 3600.0),
        _ => "days or more".to_owned(),
    };
    let bound = if estimate.method() == Method::Frontier && estimate.seconds() >= 1.0 {
        " at worst"
    } else {
        ""
    };
    format!("the method is {}, which takes {time} on one core{bound}", estimate.method())
}
