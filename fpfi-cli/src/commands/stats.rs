//! `fpfi stats`.

use std::io::Write;

use fpfi::fpfi_core::{Statistic, View};

use crate::args::{MatchingArgs, OutputArgs, TableFormat, Threads};
use crate::each_matching::{self, Work};
use crate::failure::Result;

/// Print each matching's crossings, nestings, sign, genus, components and short pairs
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi stats '(1 3)(2 4)'\n  fpfi sample 100 -n 1000 | fpfi stats --to json\n\n\
    With unpaired points, sign and genus are undefined: empty in csv, null in json."
)]
pub(crate) struct Args {
    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    matchings: MatchingArgs,

    /// CSV with a header, or JSON Lines
    #[arg(long, value_name = "FORMAT", default_value = "csv", help_heading = "Output")]
    to: TableFormat,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let input = self.matchings.open(self.output.notes, false)?;
        let mut destination = self.output.open()?;
        let names: Vec<&str> = Statistic::ALL.iter().map(|statistic| statistic.name()).collect();
        let mut header = (self.to == TableFormat::Csv).then(|| names.join(",") + "\n");
        each_matching::run(
            input,
            self.threads.get(),
            |_| Ok(()),
            || Rows { to: self.to, text: Vec::new() },
            |Rows { text, .. }| {
                if let Some(header) = header.take_if(|_| !text.is_empty()) {
                    destination.write_all(header.as_bytes())?;
                }
                Ok(destination.write_all(text).map(|()| text.clear())?)
            },
        )?;
        Ok(destination.finish(header.unwrap_or_default())?)
    }
}

struct Rows {
    to: TableFormat,
    text: Vec<u8>,
}

impl Work for Rows {
    fn one(&mut self, view: View<'_>, _: &fpfi::Labels) -> Result {
        let text = &mut self.text;
        let (open, undefined, close) = match self.to {
            TableFormat::Csv => ("", "", "\n"),
            TableFormat::Json => ("{", "null", "}\n"),
        };
        for (index, statistic) in Statistic::ALL.iter().enumerate() {
            text.extend(if index == 0 { open } else { "," }.bytes());
            if self.to == TableFormat::Json {
                write!(text, "\"{statistic}\":")?;
            }
            match statistic.of(view) {
                Ok(value) => write!(text, "{value}")?,
                Err(_) => text.extend(undefined.bytes()),
            }
        }
        text.extend(close.bytes());
        Ok(())
    }
}
