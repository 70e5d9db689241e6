use std::io::Write;

use fpfi_rank::Family;

use crate::args::{Families, MatchingArgs, OrderArg, OutputArgs, RuleArgs, Threads};
use crate::decimal::Decimal;
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::records::Records;

/// Print the rank of each matching
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi rank '(1 4)(2 5)(3 6)'\n  fpfi rank --set A..Z YRUHQSLDPXNGOKMIEBFZCWVJAT"
)]
pub(crate) struct Args {
    #[command(flatten)]
    order: OrderArg,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    matchings: MatchingArgs,

    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let mut destination = self.output.open()?;
        let mut input = self.matchings.open(self.output.notes, false)?;
        let mut families = Families::new(&input, &self.rules, self.order)?;
        let threads = self.threads.get();
        pipeline::run(
            threads,
            || (Records::new(), Vec::new()),
            |(records, _)| {
                input.fill(records, threads, |record| {
                    Ok((families.of(record.labels())?.clone(), record.labels().clone()))
                })
            },
            |(records, text)| {
                text.clear();
                records.iter().try_for_each(|(view, (origin, position, (family, labels)))| {
                    let blame = |error| origin.blame(*position, Failure::labelled(error, labels));
                    Ok(writeln!(text, "{}", Decimal(&family.rank(view).map_err(blame)?, 0))?)
                })
            },
            |(_, text)| Ok(destination.write_all(text).map(|()| true)?),
        )?;
        Ok(destination.commit()?)
    }
}
