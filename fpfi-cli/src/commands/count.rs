//! `fpfi count`.

use std::io::{BufWriter, Write};

use fpfi::fpfi_rank::{AnyFamily, Family};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, SymmetryArg, Threads};
use crate::failure::{Failure, Result};
use crate::progress::Progress;

/// Any rules on so few points are counted in a moment.
const QUICK_POINTS: usize = 32;

/// Print the exact number of matchings
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi count 26\n  fpfi count A..Z --pairs 10\n  fpfi count @edges.txt --graph\n  fpfi count 100 --up-to rotation"
)]
pub(crate) struct Args {
    /// A count for each number of pairs, as CSV: the matching polynomial's coefficients
    #[arg(long, conflicts_with_all = ["pairs", "up_to"])]
    by_pairs: bool,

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
            return Ok(destination.finish(format!("{}\n", classes.count()?))?);
        }
        let (mut out, mut is_first) = (BufWriter::new(destination), true);
        self.threads.install(|| {
            self.family.each(notes, |family| {
                let is_first = std::mem::take(&mut is_first);
                if self.by_pairs {
                    return self.print_by_pairs(&family, is_first, &mut out);
                }
                if is_first {
                    self.family.note_if_overfull(&family, notes);
                }
                notes.announce(family.points() > QUICK_POINTS, || family.estimate());
                let count = family.count_with(Progress::of_shares(notes));
                writeln!(out, "{}", count.map_err(|error| Failure::of_count(error, &family))?)?;
                Ok(if family.points() > QUICK_POINTS { out.flush() } else { Ok(()) }?)
            })
        })??;
        Ok(out.into_inner().map_err(|error| error.into_error())?.commit()?)
    }

    /// In a stream of graphs, each starts again at 0 pairs.
    fn print_by_pairs(&self, family: &AnyFamily, has_header: bool, out: &mut impl Write) -> Result {
        let counts = family.counts_by_pairs(Progress::of_shares(self.output.notes));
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
