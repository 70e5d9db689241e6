//! The flags that say where results go, and how matchings are printed.

use std::path::PathBuf;

use fpfi::{AnyFamily, Batches, Format, Labels, ShardTally, Writer};

use crate::destination::Destination;
use crate::failure::{Failure, Result};

use crate::report::Notes;
use crate::status;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutputArgs {
    /// Write FILE, whole or not at all, instead of standard output
    #[arg(short, long = "output", value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) notes: Notes,
}

impl OutputArgs {
    /// Every command opens its output first, so this also starts the watch for long work.
    pub(crate) fn open(&self) -> Result<Destination> {
        let destination = Destination::open(self.output.as_deref())?;
        self.notes.tell("", self.output.as_deref().and_then(fpfi::Note::on_workbook_name));
        status::doing("reading");
        status::watch(self.notes);
        Ok(destination)
    }
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub(crate) enum TableFormat {
    Csv,
    Json,
}

impl TableFormat {
    pub(crate) fn show(self, result: &ShardTally) -> String {
        match self {
            Self::Csv => result.tally().to_string(),
            Self::Json => result.to_json() + "\n",
        }
    }

    pub(crate) fn show_whole(self, whole: &fpfi::Distribution) -> String {
        match self {
            Self::Csv => whole.to_string(),
            Self::Json => whole.to_json() + "\n",
        }
    }
}

/// How matchings are printed.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct PrintArgs {
    /// The format to print [default: cycles]
    #[arg(long, value_name = "FORMAT", value_parser = super::formats(|_| true))]
    to: Option<Format>,

    /// Put each matching's rank in the whole family before it, with a tab (in csv, a field)
    #[arg(long)]
    pub(crate) with_rank: bool,
}

impl PrintArgs {
    pub(crate) fn format(&self) -> Format {
        self.to.unwrap_or_default()
    }

    /// Opens the output, with a note if its name promises another format than it gets.
    pub(crate) fn open(&self, output: &OutputArgs) -> Result<Destination> {
        let path = output.output.as_ref().filter(|_| self.to.is_none());
        let meant = match path
            .and_then(|path| path.extension()?.to_str())
            .map(str::to_lowercase)
            .as_deref()
        {
            Some("npy") => Some("npy"),
            Some("csv") => Some("csv or --to table"),
            Some("json" | "jsonl") => Some("json"),
            _ => None,
        };
        let note = meant.map(|format| {
            format!("the file gets cycles, whatever its name; did you mean --to {format}?")
        });
        let destination = output.open()?;
        output.notes.say("note", "", note);
        Ok(destination)
    }

    /// Whether the program that the format is for will not take these labels.
    pub(crate) fn is_refused_by_reader(&self, labels: &Labels) -> bool {
        let is_positive = |label: &str| label.parse::<u64>().is_ok_and(|number| number > 0);
        self.format() == Format::Gap && !labels.iter().take(64).all(|label| is_positive(&label))
    }

    pub(crate) fn note_on_labels(&self, labels: &Labels, notes: Notes) {
        let note = "GAP reads only points that are numbered from 1; --base 1 numbers them so";
        notes.say("note", "", self.is_refused_by_reader(labels).then(|| note.to_owned()));
    }

    pub(crate) fn writer(
        &self,
        destination: Destination,
        rows: Option<u64>,
    ) -> Result<Writer<Destination>> {
        if self.format().is_binary() && self.with_rank {
            return Err(Failure::usage(format_args!(
                "{} has no place for --with-rank",
                self.format()
            )));
        }
        if self.format().is_binary() && destination.is_terminal() {
            return Err(Failure::usage(format_args!("{} is binary", self.format()))
                .with_hint("write it with -o FILE"));
        }
        let writer = Writer::new(destination, self.format());
        Ok(match (self.format(), rows) {
            (Format::Npy, Some(rows)) => writer.with_rows(rows),
            (Format::Npy, None) => writer.with_spool(tempfile::tempfile()?),
            _ => writer,
        })
    }

    /// A writer whose header is right even if no matching of so many points and pairs is written.
    pub(crate) fn family_writer(
        &self,
        destination: Destination,
        rows: Option<u64>,
        (points, pairs): (usize, usize),
    ) -> Result<Writer<Destination>> {
        Ok(self.writer(destination, rows)?.with_columns(points, pairs, self.with_rank))
    }

    pub(crate) fn ranked<'a>(&self, batches: Batches<'a>, family: &'a AnyFamily) -> Batches<'a> {
        if self.with_rank { batches.with_ranks(family) } else { batches }
    }
}
