//! `fpfi hafnian`.

use std::path::Path;

use clap::builder::TypedValueParser;
use fpfi::fpfi_convert::{Encoding, GraphFormat, ReadOptions};
use fpfi::{Hafnian, Input};

use crate::args::{InputArg, Opened, OutputArgs, Threads};
use crate::failure::{Failure, Result};
use crate::progress::Progress;

/// Print the sum, over all matchings, of the products of a symmetric matrix's entries
///
/// Integers of any size give the exact integer. Real and complex entries give a float.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi hafnian '[[0,2,3,5],[2,0,7,11],[3,7,0,13],[5,11,13,0]]'\n  fpfi hafnian -i matrix.csv"
)]
pub(crate) struct Args {
    /// The matrix, as NumPy, R, Sage or Mathematica print it [default: standard input]
    #[arg(id = "arguments", value_name = "MATRIX")]
    matrix: Option<String>,

    #[command(flatten)]
    input: InputArg,

    /// The format of the weights [default: detected, except biadjacency and metis]
    #[arg(long, value_name = "FORMAT", value_parser = weighted_formats())]
    rules_from: Option<GraphFormat>,

    /// The sheet of a workbook [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// The encoding of a file that is not UTF-8 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (destination, notes) = (self.output.open()?, self.output.notes);
        let options = ReadOptions::new().encoding(self.encoding).sheet(self.sheet.as_deref());
        let Opened { origin, text, options } = match &self.matrix {
            Some(text) if Path::new(text).is_file() && !text.contains(['[', '{']) => {
                return Err(Failure::usage("MATRIX is the matrix itself")
                    .with_hint(format_args!("to read the file, use -i {text}")));
            }
            Some(text) => Opened::first_argument(text, options),
            None => self.input.open(options, notes)?,
        };
        let file =
            Input::reader(origin.to_string(), text).options(options.graph_format(self.rules_from));
        let hafnian = Hafnian::read(file)?;
        notes.tell("", hafnian.notes().iter().cloned());
        notes.announce(true, || hafnian.estimate());
        let sum = self.threads.install(|| hafnian.value_with(Progress::of_shares(notes)))?;
        Ok(destination
            .finish(format!("{}\n", sum.map_err(|error| Failure::from(error).at(origin))?))?)
    }
}

fn weighted_formats() -> impl TypedValueParser<Value = GraphFormat> {
    let has_weights =
        |format: &&GraphFormat| !matches!(format, GraphFormat::Groups | GraphFormat::Adjacency);
    crate::args::choice(
        GraphFormat::ALL.iter().filter(has_weights).map(|format| (format.name(), format.summary())),
    )
}
