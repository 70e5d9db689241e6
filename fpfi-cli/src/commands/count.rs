//! `fpfi count`.

use std::io::{BufWriter, Write};

use fpfi::{AnyFamily, Family, Matchings, Total};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, SymmetryArg, Threads, WeightArg, WhereArg};
use crate::failure::{Failure, Result};
use crate::{progress, status};

/// Any rules on so few points are counted in a moment.
const QUICK_POINTS: usize = 32;

/// Print the exact number of matchings
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi count 26\n  fpfi count A..Z --pairs 10\n  fpfi count @edges.txt --graph\n  \
    fpfi count 100 --where genus=3\n  fpfi count 100 --up-to rotation"
)]
#[command(mut_arg("weighted", |arg| arg.conflicts_with_all(["conditions", "up_to"])))]
#[command(mut_arg("conditions", |arg| arg.conflicts_with("up_to")))]
pub(crate) struct Args {
    /// A count for each number of pairs, as CSV: the matching polynomial's coefficients
    #[arg(long, conflicts_with_all = ["pairs", "up_to", "weighted", "conditions", "log"])]
    by_pairs: bool,
    #[command(flatten)]
    selection: WhereArg,
    #[command(flatten)]
    weights: WeightArg,
    /// Print the natural logarithm, also where no float holds the total
    #[arg(long)]
    log: bool,
    #[command(flatten)]
    symmetry: SymmetryArg,
    #[command(flatten)]
    threads: Threads,
    #[command(flatten)]
    family: FamilyArgs,
    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (destination, notes) = (self.output.open()?, self.output.notes);
        if let Some((classes, _)) =
            self.symmetry.classes(&self.family, OrderArg::default(), &[], notes)?
        {
            status::doing("counting");
            return Ok(destination.finish(self.line(&classes.count()?.clone().into())?)?);
        }
        if self.weights.weighted {
            let matchings = self.family.build_weighted(OrderArg::default(), notes)?;
            let weighted = matchings.weighted();
            self.family.note_if_overfull(weighted.family(), notes);
            status::doing("counting");
            let total = self.threads.install(|| weighted.total_with(progress::watch(notes)))?;
            return Ok(destination.finish(
                self.line(total.map_err(|error| Failure::of_count(error, weighted.family()))?)?,
            )?);
        }
        let (mut out, mut is_first) = (BufWriter::new(destination), true);
        self.threads.install(|| {
            self.family.each(notes, |matchings| {
                self.print(&matchings, std::mem::take(&mut is_first), &mut out)
            })
        })??;
        Ok(out.into_inner().map_err(|error| error.into_error())?.commit()?)
    }

    fn print(&self, matchings: &Matchings, is_first: bool, out: &mut impl Write) -> Result {
        let (family, notes) = (matchings.family(), self.output.notes);
        status::doing("counting");
        if self.by_pairs {
            return self.print_by_pairs(family, is_first, out);
        }
        if is_first {
            self.family.note_if_overfull(family, notes);
        }
        let selected = matchings.such_that(&self.selection.conditions)?;
        let count = selected.selection().count_with(progress::watch(notes));
        let count = count.map_err(|error| Failure::of_count(error, family))?;
        out.write_all(self.line(&count.clone().into())?.as_bytes())?;
        if family.points() > QUICK_POINTS {
            out.flush()?;
        }
        Ok(())
    }

    fn line(&self, total: &Total) -> Result<String> {
        if self.log {
            return Ok(format!("{:?}\n", total.ln()?));
        }
        let number = total
            .number()
            .map_err(|error| Failure::from(error).with_hint("--log prints its logarithm"))?;
        Ok(format!("{number}\n"))
    }

    /// In a stream of graphs, each starts again at 0 pairs.
    fn print_by_pairs(&self, family: &AnyFamily, has_header: bool, out: &mut impl Write) -> Result {
        let counts = family.counts_by_pairs(progress::watch(self.output.notes));
        let counts = counts.map_err(|error| Failure::of_count(error, family))?;
        if has_header {
            writeln!(out, "pairs,count")?;
        }
        Ok(counts
            .iter()
            .enumerate()
            .try_for_each(|(pairs, count)| writeln!(out, "{pairs},{count}"))?)
    }
}
