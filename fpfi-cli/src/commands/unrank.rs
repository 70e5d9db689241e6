//! `fpfi unrank`.

use std::ops::Range;

use fpfi::fpfi_convert::{Batch, Position, RankReader};
use fpfi::fpfi_rank::{Family, Layout, parse_rank};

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
    /// Ranks that have been checked, where they all fit two words. Others stay text for the workers.
    words: Vec<u128>,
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
        let count = self.threads.install(|| crate::progress::count_for_ranks(&family, notes))??;
        let parse = |text: &str| -> Result<_> {
            let rank = parse_rank(text)?;
            if rank < *count { Ok(rank) } else { Err(Failure::out_of_range(text, count)) }
        };
        let word_count =
            u128::try_from(count).ok().filter(|&count| count > 0 && self.print.takes_rows(&labels));
        let input = self
            .arguments
            .is_empty()
            .then(|| self.input.open(self.family.set.text.options(), notes))
            .transpose()?;
        let mut reader =
            input.map(|input| (input.origin, RankReader::new(input.text, &input.options)));
        let mut arguments = self.arguments.iter().enumerate();

        let threads = self.threads.get();
        let rows = (pipeline::job_rows(&labels, threads) / (1 + family.points() / 256)).max(1);
        let new_job = || Job {
            words: Vec::new(),
            text: String::new(),
            ranks: Vec::new(),
            batch: Batch::new(self.print.format()),
        };
        let take = |job: &mut Job<'a>| {
            job.text.clear();
            job.ranks.clear();
            job.words.clear();
            while job.ranks.len() + job.words.len() < rows
                && job.text.len() < pipeline::job_bytes(threads)
            {
                let taken = job.words.len();
                if let (Some((origin, reader)), Some(word_count)) = (&mut reader, word_count)
                    && let Some(first) = reader.next_words(&mut job.words, rows)
                {
                    let Some(bad) = job.words[taken..].iter().position(|&rank| rank >= word_count)
                    else {
                        continue;
                    };
                    let failure = Failure::out_of_range(&job.words[taken + bad].to_string(), count);
                    job.words.truncate(taken + bad);
                    return Err(origin.blame(first.lines_later(bad as u64), failure));
                }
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
                        notes.tell(*origin, reader.take_noted());
                        next.map_err(|error| Failure::from(error).at(*origin))?
                    }
                };
                let Some((origin, position)) = place else { return Ok(false) };
                if word_count.is_none() {
                    job.ranks.push((start..job.text.len(), origin, position));
                    continue;
                }
                let rank = parse(&job.text).map_err(|failure| origin.blame(position, failure))?;
                job.words.extend(u128::try_from(rank));
                job.text.clear();
            }
            Ok(true)
        };
        let work = |job: &mut Job<'a>| {
            let mut words = &job.words[..];
            if !words.is_empty() && self.print.with_rank {
                let mut images = vec![0; words.len() * family.points()];
                family.unrank_rows(words, Layout::Images, &mut images)?;
                job.batch.push_ranked_rows(words, &images, family.pairs(), &labels)?;
            } else if !words.is_empty() {
                job.batch.push_filled(words.len(), family.pairs(), &labels, |layout, out| {
                    let ranks = words
                        .split_off(..out.len() / layout.row_len(family.points(), family.pairs()))
                        .unwrap_or_default();
                    Ok::<_, Failure>(family.unrank_rows(ranks, layout, out).map(|()| ranks.len())?)
                })?;
            }
            job.ranks.iter().try_for_each(|(span, origin, position)| {
                let mut print = || {
                    let rank = parse(&job.text[span.clone()])?;
                    self.print.push_at(
                        &mut job.batch,
                        Decimal(&rank, 0),
                        family.unrank(&rank)?.view(),
                        &labels,
                    )
                };
                print().map_err(|failure| origin.blame(*position, failure))
            })
        };
        pipeline::run(threads, new_job, take, work, |job| {
            Ok(writer.append(&mut job.batch).map(|()| true)?)
        })?;
        Ok(writer.finish()?.commit()?)
    }
}
