use fpfi_rank::{AnyFamily, Error, Family};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, SymmetryArg, Threads};
use crate::failure::{Failure, Result};
use crate::progress::Progress;

/// Print the exact number of matchings
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi count 26\n  fpfi count A..Z --pairs 10\n  fpfi count 100 --up-to rotation"
)]
pub(crate) struct Args {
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
        let (family, _) = self.family.build(OrderArg::default(), notes)?;
        self.family.note_if_overfull(&family, notes);
        let count = self.threads.install(|| family.count_with(Progress::of_shares(notes)))?;
        let count = count.map_err(|error| match (&error, &family) {
            (Error::TooSlow { .. }, AnyFamily::Restricted(_)) => {
                let budget = self.family.set.rules.budget();
                Failure::data(format_args!("this needs more than the memory budget of {budget}; with little memory, {error}"))
                    .with_hint("if the rules are sparse, raise the budget with --memory, such as --memory 8G")
            }
            _ => error.into(),
        })?;
        Ok(destination.finish(format!("{count}\n"))?)
    }
}
