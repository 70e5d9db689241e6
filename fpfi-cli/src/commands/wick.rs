//! `fpfi wick`.

use std::io::Write;

use fpfi::fpfi_convert::{Multiset, TermFormat, TermPrinter};
use fpfi::fpfi_rank::Wick;

use crate::args::OutputArgs;
use crate::decimal::Decimal;
use crate::failure::{Failure, Result};

const BUFFER_BYTES: usize = 1 << 16;

/// Print the pairings of labels that repeat, with equal terms merged
///
/// Each line is an exact coefficient, a tab and a term. This is Isserlis' theorem, and the labelled
/// Feynman diagrams of a scalar theory.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi wick x,x,y,y\n  fpfi wick x^4,y^4 --to sum\n  fpfi wick a,b,u^4,v^4 --connected --count"
)]
pub(crate) struct Args {
    /// Labels with commas, each with any power: x,x,y,y or x^2,y^2
    labels: String,

    /// Only terms whose pairs join all the labels
    #[arg(long)]
    connected: bool,

    /// Only terms that pair no label with itself
    #[arg(long)]
    normal_ordered: bool,

    /// Print only the number of terms
    #[arg(long, conflicts_with = "to")]
    count: bool,

    /// A term on each line, or one sum for sympy and Sage
    #[arg(long, value_name = "FORMAT", default_value = "cycles", help_heading = "Output")]
    to: To,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum To {
    Cycles,
    Sum,
    Json,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let multiset: Multiset =
            self.labels.parse().map_err(|error| Failure::from(error).into_usage())?;
        let mut destination = self.output.open()?;
        let wick = Wick::new(multiset.powers().iter().copied())?
            .connected(self.connected)
            .normal_ordered(self.normal_ordered);
        let total: usize = multiset.powers().iter().sum();
        let odd =
            (total % 2 == 1).then(|| format!("the total, {total}, is odd, so there are no terms"));
        self.output.notes.say("note", "", odd);
        if self.count {
            return Ok(destination.finish(format!("{}\n", wick.count().map_err(Failure::data)?))?);
        }
        let format = match self.to {
            To::Cycles => TermFormat::Cycles,
            To::Sum => TermFormat::Sum,
            To::Json => TermFormat::Json,
        };
        let (mut printer, mut terms, mut text) =
            (TermPrinter::new(format, multiset.labels())?, wick.terms(), Vec::new());
        while let Some(term) = terms.next_term() {
            printer.print(&Decimal(term.coefficient(), 0), term.factors(), &mut text)?;
            if text.len() >= BUFFER_BYTES {
                destination.write_all(&text)?;
                text.clear();
            }
        }
        printer.finish(&mut text);
        Ok(destination.finish(text)?)
    }
}
