//! The `fpfi` command. Data flows one way: arguments, family, digits or blocks, writer.

mod args;
mod commands;
mod decimal;
mod destination;

mod failure;
mod overview;

mod progress;

mod report;
mod status;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use failure::Failure;

/// Count, list, rank, unrank, sample and convert fixed-point-free involutions: perfect matchings,
/// pairings, chord diagrams.
#[derive(Parser)]
#[command(name = "fpfi", version, max_term_width = 100, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

const AFTER_HELP: &str = "\
Examples:
  fpfi list 6
  fpfi sample ann,bob,cy,di
  fpfi round @people.csv --column name --history rounds.csv
  fpfi convert '(1 4)(2 3)' --to involution

Sizes are numbers of points, and ranks count from 0.
Exit status: 0 done, 1 bad data, an I/O error or a limit, 2 bad usage.";

fn main() -> ExitCode {
    let arguments = overview::with_groups(Cli::command()).get_matches();
    match Cli::from_arg_matches(&arguments).unwrap_or_else(|error| error.exit()).command.run() {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(failure) => {
            report::error(&failure);
            ExitCode::from(if let Failure::Usage(_) = failure { 2 } else { 1 })
        }
    }
}
