use std::io::Write;

use fpfi_rank::Family;

use crate::args::{CrossingArg, Families, MatchingArgs, OrderArg, OutputArgs, RuleArgs, Threads};
use crate::decimal::Decimal;
use crate::each_matching;
use crate::failure::{Failure, Result};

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
    crossing: CrossingArg,

    #[command(flatten)]
    rules: RuleArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let mut destination = self.output.open()?;
        let input =
            self.matchings.open_with(self.output.notes, false, false, &self.rules.groupings())?;
        let families = Families::new(&input, &self.rules, self.crossing, self.order)?;
        each_matching::run(
            input,
            self.threads.get(),
            |first| families.clone().of(first.labels()).map(drop),
            || (families.clone(), Vec::new()),
            |(families, text), view, labels| {
                let rank = families.of(labels)?.rank(view);
                let rank = rank.map_err(|error| Failure::labelled(error, labels))?;
                Ok(writeln!(text, "{}", Decimal(&rank, 0))?)
            },
            |(_, text)| Ok(destination.write_all(text).map(|()| text.clear())?),
        )?;
        Ok(destination.commit()?)
    }
}
