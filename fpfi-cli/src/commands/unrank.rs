//! `fpfi unrank`.

use fpfi::{Batches, Family, RankReader, rank_below};

use crate::args::{FamilyArgs, InputArg, Opened, OrderArg, Origin, OutputArgs, PrintArgs, Threads};
use crate::failure::{Failure, Result};
use crate::progress::{Progress, count_for_ranks};
use crate::status;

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

impl Args {
    pub(super) fn run(self) -> Result {
        let (destination, notes) = (self.print.open(&self.output)?, self.output.notes);
        let matchings = self.family.build(self.order, notes)?;
        let (family, labels) = (matchings.family(), matchings.labels());
        self.print.note_on_labels(labels, notes);
        let progress = Progress::without_bar("unranking");
        let mut writer =
            self.print.family_writer(destination, None, (family.points(), family.pairs()))?;
        self.family.note_if_overfull(family, notes);
        status::doing("ranking");
        let count = self.threads.install(|| count_for_ranks(family, notes))??;
        let (mut ranks, mut refusal) = (Vec::new(), None);
        for (index, text) in self.arguments.iter().enumerate() {
            match rank_below(text.trim(), count) {
                Ok(rank) => ranks.push(rank),
                Err(error) => {
                    refusal = Some(Failure::from(error).at(Origin::Argument(index)));
                    break;
                }
            }
        }
        let batches = if self.arguments.is_empty() {
            let Opened { origin, text, options } =
                self.input.open(self.family.set.text.options(), notes)?;
            Batches::at_ranks_from(
                family,
                &origin.to_string(),
                RankReader::new(text, &options),
                move |said| notes.tell("", said),
            )?
        } else {
            Batches::at_ranks(family, ranks)
        };
        self.print
            .ranked(batches, family)
            .threads(self.threads.get())
            .watched(progress.watch())
            .print(labels, &mut writer)?;
        match refusal {
            Some(refusal) => Err(refusal),
            None => Ok(writer.finish()?.commit()?),
        }
    }
}
