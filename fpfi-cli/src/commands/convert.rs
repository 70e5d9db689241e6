//! `fpfi convert`.

use std::sync::OnceLock;

use fpfi::Pairs;
use fpfi::fpfi_convert::{Batch, Format, Labels, Record};
use fpfi::fpfi_rank::{Block, Family, Layout, Symmetry, View};

use crate::args::{
    CrossingArg, Families, MatchingArgs, OrderArg, OutputArgs, PrintArgs, RuleArgs, SymmetryArg,
    Threads,
};
use crate::each_matching::{self, Work};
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
        let (format, has_rules) =
            (self.print.format(), self.rules.are_given() || self.matchings.text.graph);
        let ranked = [("--with-rank", self.print.with_rank)];
        let symmetry = self.symmetry.get(
            (self.matchings.pairs, self.crossing, has_rules),
            self.order,
            &ranked,
        )?;
        let input = self.matchings.open_with(
            notes,
            true,
            format == Format::Table && symmetry.is_none(),
            (&self.rules, self.crossing),
        )?;
        let families = Families::new(&input, &self.rules, self.crossing, self.order)?;
        let mut writer = self.print.writer(destination, None)?;
        let needs_family = self.print.with_rank
            || has_rules
            || self.crossing.noncrossing
            || self.matchings.pairs == Some(Pairs::Most);
        let families = needs_family.then_some(families);
        let (first_size, has_noted) = (&OnceLock::new(), &OnceLock::new());
        let first = |record: Record<'_>| {
            first_size.get_or_init(|| record.view().points());
            families.clone().map_or(Ok(()), |mut families| families.of(record.labels()).map(drop))
        };
        let new_work = || Printing {
            args: &self,
            symmetry,
            families: families.clone(),
            first_size,
            has_noted,
            batch: Batch::new(format),
        };
        each_matching::run(input, self.threads.get(), first, new_work, |work| {
            Ok(writer.append(&mut work.batch)?)
        })?;
        Ok(writer.finish()?.commit()?)
    }
}

struct Printing<'a> {
    args: &'a Args,
    symmetry: Option<Symmetry>,
    /// Only where each matching must be checked or ranked.
    families: Option<Families<'a>>,
    first_size: &'a OnceLock<usize>,
    has_noted: &'a OnceLock<()>,
    batch: Batch,
}

impl Printing<'_> {
    /// The labels to print. Checking each size against the first here gives that failure its line.
    fn printed(&self, labels: &Labels) -> Result<Labels> {
        let (print, labels) = (&self.args.print, self.args.matchings.base.apply(labels.clone()));
        print
            .format()
            .check_sizes(*self.first_size.get_or_init(|| labels.points()), labels.points())?;
        if print.is_refused_by_reader(&labels) {
            self.has_noted.get_or_init(|| print.note_on_labels(&labels, self.args.output.notes));
        }
        Ok(labels)
    }
}

impl Work for Printing<'_> {
    fn one(&mut self, view: View<'_>, labels: &Labels) -> Result {
        let printed = self.printed(labels)?;
        match (&mut self.families, self.symmetry) {
            (Some(families), _) => {
                let family = families.of(labels)?;
                family.check(view).map_err(|error| Failure::labelled(error, labels))?;
                self.args.print.push(&mut self.batch, family, view, &printed)
            }
            (_, Some(symmetry)) => {
                Ok(self.batch.push(&symmetry.representative(&view.try_into()?), &printed)?)
            }
            _ => Ok(self.batch.push(view, &printed)?),
        }
    }

    fn layout(&self) -> Option<Layout> {
        let layout = self.batch.layout().filter(|_| self.symmetry.is_none())?;
        match self.families {
            Some(_) => self.args.print.with_rank.then_some(Layout::Images),
            None => Some(layout),
        }
    }

    // The formats that take blocks refuse a shape or its labels, and so all of its rows or none. A few
    // rows do not repay the tables for their labels.
    fn block(&mut self, block: Block<'_>, labels: &Labels) -> bool {
        let mut print = || match (self.printed(labels)?, &mut self.families) {
            (printed, Some(families)) => self.args.print.push_with_ranks(
                &mut self.batch,
                families.of(labels)?,
                block.bytes(),
                &printed,
            ),
            (printed, None) => Ok(self.batch.push_block(block, &printed).is_ok()),
        };
        block.rows().len() > 4 && print().unwrap_or(false)
    }
}
