//! `fpfi tally`.

use fpfi::fpfi_rank::{Condition, Family, Shard, Statistic};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, TableFormat, Threads, choice};
use crate::failure::Result;
use crate::progress::{Progress, count_for_ranks};

/// Visit every matching, and count them by statistics
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fpfi tally 12 --by genus\n  \
    fpfi tally 16 --by crossings,nestings --where components=1\n  \
    fpfi tally 24 --by crossings --shard 0/100 --to json -o shard-0.json")]
pub(crate) struct Args {
    /// One statistic, or several with commas for their joint distribution
    #[arg(long, value_name = "STAT", required = true, value_delimiter = ',')]
    #[arg(value_parser = choice::<Statistic>(Statistic::ALL.iter().map(|s| (s.name(), s.summary()))))]
    by: Vec<Statistic>,

    /// Only matchings that meet COND, such as crossings=0 or genus=1..2; repeatable
    #[arg(long = "where", value_name = "COND")]
    conditions: Vec<Condition>,

    /// Only part I of N equal parts, counted from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    #[command(flatten)]
    order: OrderArg,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    family: FamilyArgs,

    /// A table, or the versioned file that merge reads
    #[arg(long, value_name = "FORMAT", default_value = "csv", help_heading = "Output")]
    to: TableFormat,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let destination = self.output.open()?;
        let (family, _) = self.family.build(self.order, self.output.notes)?;
        self.family.note_if_overfull(&family, self.output.notes);
        let shard = self.shard.unwrap_or_default();
        let len = || {
            shard
                .ranks(count_for_ranks(&family, self.output.notes).ok()?)
                .len_within(family.count().ok()?)
                .try_into()
                .ok()
        };
        let progress = Progress::new(self.output.notes, &destination, len);
        let result = self.threads.install(|| {
            family.tally(&self.by, &self.conditions, shard, |more| progress.add(more))
        })??;
        Ok(destination.finish(self.to.show(&result))?)
    }
}
