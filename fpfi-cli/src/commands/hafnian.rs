//! `fpfi hafnian`.

use fpfi::{Loops, Matrix};

use crate::args::MatrixArgs;
use crate::failure::Result;

/// Print the sum, over all matchings, of the products of a symmetric matrix's entries
///
/// Integers of any size give the exact integer. Real and complex entries give a float.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi hafnian '[[0,2,3,5],[2,0,7,11],[3,7,0,13],[5,11,13,0]]'\n  \
    fpfi hafnian -i matrix.csv\n  fpfi hafnian '[[1,2],[2,3]]' --loop --repeat 3,2"
)]
pub(crate) struct Args {
    /// A row may also stay alone, with its entry on the diagonal
    #[arg(long = "loop")]
    has_loops: bool,
    /// Take each row and column so many times; two copies of a row pair with its entry on the diagonal
    #[arg(long, value_name = "N,N,...", value_delimiter = ',')]
    repeat: Option<Vec<usize>>,
    #[command(flatten)]
    matrix: MatrixArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let loops = if self.has_loops { Loops::Diagonal } else { Loops::None };
        self.matrix.print(|file| Matrix::read(file), &|matrix| {
            matrix.hafnian_of(&loops, self.repeat.as_deref())
        })
    }
}
