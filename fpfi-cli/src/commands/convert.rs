use std::sync::OnceLock;

use fpfi_convert::{Batch, Format, Record};
use fpfi_rank::Family;

use crate::args::{
    CrossingArg, Families, MatchingArgs, OrderArg, OutputArgs, PrintArgs, RuleArgs, SymmetryArg,
    Threads,
};
use crate::each_matching;
use crate::failure::{Failure, Result};

/// Print matchings in another notation
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fpfi convert '(1 4)(2 3)' --to involution\n  \
    fpfi convert -i from_sage.txt --to npy -o matchings.npy")]
pub(crate) struct Args {
    #[command(flatten)]
    order: OrderArg,

    #[command(flatten)]
    symmetry: SymmetryArg,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    matchings: MatchingArgs,

    #[command(flatten)]
    crossing: CrossingArg,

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
        let (format, base) = (self.print.format(), self.matchings.base);
        let ranked = [("--with-rank", self.print.with_rank)];
        let symmetry = self.symmetry.get(
            (self.matchings.pairs, self.crossing, &self.rules),
            self.order,
            &ranked,
        )?;
        let input = self.matchings.open_with(
            notes,
            true,
            format == Format::Table && symmetry.is_none(),
            &self.rules.groupings(),
        )?;
        let families = Families::new(&input, &self.rules, self.crossing, self.order)?;
        let mut writer = self.print.writer(destination, None)?;
        let needs_family =
            self.print.with_rank || self.rules.are_given() || self.crossing.noncrossing;
        // Checking each size against the first here gives that failure its line.
        let (first_size, has_noted) = (OnceLock::new(), OnceLock::new());
        let first = |record: Record<'_>| {
            first_size.get_or_init(|| record.view().points());
            if needs_family { families.clone().of(record.labels()).map(drop) } else { Ok(()) }
        };
        each_matching::run(
            input,
            self.threads.get(),
            first,
            || (families.clone(), Batch::new(format)),
            |(families, batch), view, labels| {
                format.check_sizes(*first_size.get_or_init(|| view.points()), view.points())?;
                let family = needs_family.then(|| families.of(labels)).transpose()?;
                if let Some(family) = family {
                    family.check(view).map_err(|error| Failure::labelled(error, labels))?;
                }
                let labels = &base.apply(labels.clone());
                if self.print.is_refused_by_reader(labels) {
                    has_noted.get_or_init(|| self.print.note_on_labels(labels, notes));
                }
                match (family, symmetry) {
                    (Some(family), _) => self.print.push(batch, family, view, labels),
                    (_, Some(symmetry)) => {
                        Ok(batch.push(&symmetry.representative(&view.try_into()?), labels)?)
                    }
                    _ => Ok(batch.push(view, labels)?),
                }
            },
            |(_, batch)| Ok(writer.append(batch)?),
        )?;
        Ok(writer.finish()?.commit()?)
    }
}
