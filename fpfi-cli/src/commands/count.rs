use fpfi_rank::Family;

use crate::args::{FamilyArgs, OrderArg, OutputArgs};
use crate::failure::Result;

/// Print the exact number of matchings
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  fpfi count 26\n  fpfi count A..Z --pairs 10")]
pub(crate) struct Args {
    #[command(flatten)]
    family: FamilyArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let destination = self.output.open()?;
        let (family, _) = self.family.build(OrderArg::default(), self.output.notes)?;
        self.family.note_if_overfull(&family, self.output.notes);
        Ok(destination.finish(format!("{}\n", family.count()?))?)
    }
}
