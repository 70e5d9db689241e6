use std::io::Read;
use std::path::Path;

use fpfi_convert::{Encoding, Matrix, ReadOptions};
use fpfi_rank::{BigInt, Complex64, Error, Weight, hafnian_with};

use crate::args::{InputArg, Origin, OutputArgs, Threads};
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
        let (origin, text): (_, Box<dyn Read + Send>) = match &self.matrix {
            Some(text) if Path::new(text).is_file() && !text.contains(['[', '{']) => {
                return Err(Failure::usage("MATRIX is the matrix itself")
                    .with_hint(format_args!("to read the file, use -i {text}")));
            }
            Some(text) => (Origin::Argument(0), Box::new(text.as_bytes())),
            None => self.input.open(notes)?,
        };
        let options = ReadOptions::new().encoding(self.encoding).sheet(self.sheet.as_deref());
        let (matrix, assumed) =
            Matrix::read(text, &options).map_err(|error| Failure::from(error).at(origin))?;
        notes.say("note", origin, assumed);
        let sum = self
            .threads
            .install(|| self.sum(&matrix))?
            .map_err(|error| Failure::from(error).at(origin))?;
        Ok(destination.finish(sum + "\n")?)
    }

    fn sum(&self, matrix: &Matrix) -> std::result::Result<String, Error> {
        let integers = matrix.integers().and_then(|all| {
            all.iter().map(|text| text.parse().ok()).collect::<Option<Vec<BigInt>>>()
        });
        Ok(match (integers, matrix.reals()) {
            (Some(integers), _) => self.of(&integers, matrix.size())?.to_string(),
            (_, Some(reals)) => format!("{:?}", self.of(&reals, matrix.size())?),
            _ => {
                let entries: Vec<_> =
                    matrix.complexes().iter().map(|&(re, im)| Complex64::new(re, im)).collect();
                let Complex64 { re, im } = self.of(&entries, matrix.size())?;
                format!("{re:?}{im:+?}j")
            }
        })
    }

    fn of<T: Weight>(&self, entries: &[T], size: usize) -> std::result::Result<T, Error> {
        hafnian_with(
            &entries.chunks(size.max(1)).collect::<Vec<_>>(),
            Progress::of_shares(self.output.notes),
        )
    }
}
