use std::ops::Range;

use fpfi_convert::{Batch, Position, RankReader};
use fpfi_rank::{Family, parse_rank};

use crate::args::{FamilyArgs, InputArg, OrderArg, Origin, OutputArgs, PrintArgs, Threads};
use crate::decimal::Decimal;
use crate::failure::{Failure, Result};
use crate::pipeline;

/// Print the matchings that have the given ranks
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi unrank 6 0 7 14\n  fpfi unrank A..Z 5408440447348 --to wiring"
)]
pub(crate) struct Args {
    #[command(flatten)]
    order: OrderArg,

    #[command(flatten)]
    input: InputArg,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    family: FamilyArgs,

    /// Ranks from 0, in decimal or after 0x in hexadecimal [default: standard input]
    #[arg(value_name = "RANK", allow_negative_numbers = true, help_heading = None)]
    arguments: Vec<String>,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    output: OutputArgs,
}

struct Job<'a> {
    text: String,
    /// Arguments have no position.
    ranks: Vec<(Range<usize>, Origin<'a>, Option<Position>)>,
    batch: Batch,
}

impl Args {
    pub(super) fn run<'a>(&'a self) -> Result {
        let notes = self.output.notes;
        let destination = self.print.open(&self.output)?;
        let (family, labels) = self.family.build(self.order, notes)?;
        self.print.note_on_labels(&labels, notes);
        let mut writer =
            self.print.family_writer(destination, None, (family.points(), family.pairs()))?;
        self.family.note_if_overfull(&family, notes);
        let count = crate::args::count_for_ranks(&family)?;
        let input = self.arguments.is_empty().then(|| self.input.open(notes)).transpose()?;
        let mut reader = input
            .map(|(origin, text)| (origin, RankReader::new(text, &self.family.set.text.options())));
        let mut arguments = self.arguments.iter().enumerate();

        let threads = self.threads.get();
        let rows = (pipeline::job_rows(&labels, threads) / (1 + family.points() / 256)).max(1);
        let new_job = || Job {
            text: String::new(),
            ranks: Vec::new(),
            batch: Batch::new(self.print.format()),
        };
        let take = |job: &mut Job<'a>| {
            job.text.clear();
            job.ranks.clear();
            while job.ranks.len() < rows && job.text.len() < pipeline::job_bytes(threads) {
                let start = job.text.len();
                let place = match &mut reader {
                    None => arguments.next().map(|(index, text)| {
                        job.text.push_str(text.trim());
                        (Origin::Argument(index), None)
                    }),
                    Some((origin, reader)) => {
                        let next = reader.next_rank().map(|next| {
                            next.inspect(|(text, _)| job.text.push_str(text))
                                .map(|next| (*origin, Some(next.1)))
                        });
                        notes.say("note", *origin, reader.take_notes());
                        next.map_err(|error| Failure::from(error).at(*origin))?
                    }
                };
                let Some((origin, position)) = place else { return Ok(false) };
                job.ranks.push((start..job.text.len(), origin, position));
            }
            Ok(true)
        };
        let print = |text: &str, batch: &mut Batch| -> Result {
            let rank = parse_rank(text)?;
            if rank >= *count {
                return Err(Failure::out_of_range(text, count));
            }
            self.print.push_at(batch, Decimal(&rank, 0), family.unrank(&rank)?.view(), &labels)
        };
        let work = |job: &mut Job<'a>| {
            job.ranks.iter().try_for_each(|(span, origin, position)| {
                print(&job.text[span.clone()], &mut job.batch).map_err(|failure| match position {
                    Some(position) => origin.blame(*position, failure),
                    None => failure.at(origin),
                })
            })
        };
        pipeline::run(threads, new_job, take, work, |job| {
            Ok(writer.append(&mut job.batch).map(|()| true)?)
        })?;
        Ok(writer.finish()?.commit()?)
    }
}
