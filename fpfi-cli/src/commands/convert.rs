use fpfi_convert::{Batch, Format};

use crate::args::{Families, MatchingArgs, OrderArg, OutputArgs, PrintArgs, RuleArgs, Threads};
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::records::Records;

/// Print matchings in another notation
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fpfi convert '(1 4)(2 3)' --to involution\n  \
    fpfi convert -i from_sage.txt --to npy -o matchings.npy")]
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
    print: PrintArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (notes, destination) = (self.output.notes, self.print.open(&self.output)?);
        let mut input =
            self.matchings.open_with(notes, true, self.print.format() == Format::Table)?;
        let mut families = Families::new(&input, &self.rules, self.order)?;
        let mut writer = self.print.writer(destination, None)?;
        let threads = self.threads.get();
        // Checking each size against the first here, in order, gives that failure its line.
        let (mut first_size, mut has_noted) = (None, false);
        let mut tag = |record: fpfi_convert::Record<'_>| {
            let (view, labels) = (record.view(), record.labels());
            self.print
                .format()
                .check_sizes(*first_size.get_or_insert(view.points()), view.points())?;
            let family = (self.print.with_rank || self.rules.are_given())
                .then(|| families.of(labels))
                .transpose()?;
            if let Some(family) = family {
                fpfi_rank::Family::check(&**family, view)
                    .map_err(|error| Failure::labelled(error, labels))?;
            }
            let labels = self.matchings.base.apply(labels.clone());
            has_noted = has_noted || self.print.note_on_labels(&labels, notes);
            Ok((family.cloned(), labels))
        };
        pipeline::run(
            threads,
            || (Records::new(), Batch::new(self.print.format())),
            |(records, _)| input.fill(records, threads, &mut tag),
            |(records, batch)| {
                records.iter().try_for_each(|(view, (origin, position, (family, labels)))| {
                    let printed = match family {
                        Some(family) => self.print.push(batch, family, view, labels),
                        None => batch.push(view, labels).map_err(Failure::from),
                    };
                    printed.map_err(|failure| origin.blame(*position, failure))
                })
            },
            |(_, batch)| Ok(writer.append(batch).map(|()| true)?),
        )?;
        Ok(writer.finish()?.commit()?)
    }
}
