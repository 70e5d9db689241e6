//! `fpfi convert`.

use std::sync::OnceLock;

use fpfi::{
    Batch, Block, Family, Format, Labels, Layout, Pairs, Position, Symmetry, View, Visitor, Writer,
};

use crate::args::{
    CrossingArg, Families, MatchingArgs, OrderArg, OutputArgs, PrintArgs, RuleArgs, SymmetryArg,
    Threads,
};
use crate::decimal::Decimal;
use crate::destination::{Destination, Shared};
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
        let output = Shared::new(self.print.writer(destination, None)?);
        let needs_family = self.print.with_rank
            || has_rules
            || self.crossing.noncrossing
            || self.matchings.pairs == Some(Pairs::Most);
        let families = needs_family.then_some(families);
        let (first_size, has_noted) = (&OnceLock::new(), &OnceLock::new());
        crate::status::doing("converting");
        input.visit(self.threads.get(), &|| {
            Box::new(Printing {
                args: &self,
                symmetry,
                families: families.clone(),
                first_size,
                has_noted,
                batch: Batch::new(format),
                output: &output,
            })
        })?;
        Ok(output.into_inner().finish()?.commit()?)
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
    output: &'a Shared<Writer<Destination>>,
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

    /// Returns false, with nothing printed, unless all rows are members, and any ranks fit two words.
    fn print_block(&mut self, block: Block<'_>, labels: &Labels) -> Result<bool> {
        let printed = self.printed(labels)?;
        let Some(families) = &mut self.families else {
            return Ok(self.batch.push_block(block, &printed).is_ok());
        };
        let family = families.of(labels)?;
        if self.args.print.with_rank {
            let mut ranks = vec![0; block.rows().len()];
            family.rank_rows(block.bytes(), &mut ranks)?;
            self.batch.push_ranked_rows(&ranks, block.bytes(), family.pairs(), &printed)?;
            return Ok(true);
        }
        Ok(family.contains_block(block) && self.batch.push_block(block, &printed).is_ok())
    }
}

impl Visitor for Printing<'_> {
    type Error = Failure;

    fn placed(&self, failure: Failure, position: Position) -> Failure {
        failure.at(position)
    }

    fn emit(&mut self) -> Result {
        self.output.write(|writer| writer.append(&mut self.batch))
    }

    fn one(&mut self, view: View<'_>, labels: &Labels) -> Result {
        let printed = self.printed(labels)?;
        if let Some(symmetry) = self.symmetry {
            return Ok(self.batch.push(&symmetry.representative(&view.try_into()?), &printed)?);
        }
        if let Some(families) = &mut self.families {
            let (family, refusal) =
                (families.of(labels)?, |error| Failure::labelled(error, labels));
            if self.args.print.with_rank {
                return Ok(self.batch.push_ranked(
                    &Decimal(&family.rank(view).map_err(refusal)?),
                    view,
                    &printed,
                )?);
            }
            family.check(view).map_err(refusal)?;
        }
        Ok(self.batch.push(view, &printed)?)
    }

    fn layout(&self) -> Option<Layout> {
        let layout = self.batch.layout().filter(|_| self.symmetry.is_none())?;
        Some(if self.args.print.with_rank { Layout::Images } else { layout })
    }

    // The formats that take blocks refuse a shape or its labels, and so all of its rows or none. A few
    // rows do not repay the tables for their labels.
    fn block(&mut self, block: Block<'_>, labels: &Labels) -> bool {
        block.rows().len() > 4 && self.print_block(block, labels).unwrap_or(false)
    }
}
