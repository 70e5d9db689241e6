//! From a file of weights to their hafnian, in the narrowest kind of number that holds them.

use std::fmt;
use std::ops::ControlFlow;

use fpfi_convert::{Entry, Matrix};
use fpfi_rank::{BigInt, Complex64, Estimate, SymmetricMatrix, Weight};

use crate::{Error, Input, Note, Result};

/// The sum, over all perfect matchings of a symmetric matrix's rows, of the product of the pairs' entries.
/// For a matrix in memory there is [`fpfi_rank::hafnian()`].
///
/// ```
/// use fpfi::{Hafnian, Input};
///
/// let text = "0 2 3 5\n2 0 7 11\n3 7 0 13\n5 11 13 0\n";
/// assert_eq!(Hafnian::read(Input::reader("", text.as_bytes()))?.value()?.to_string(), "94");
/// # Ok::<(), fpfi::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hafnian {
    weights: Weights,
    notes: Vec<Note>,
}

#[derive(Clone, Debug)]
enum Weights {
    Integer(SymmetricMatrix<BigInt>),
    Real(SymmetricMatrix<f64>),
    Complex(SymmetricMatrix<Complex64>),
}

/// The value of a [`Hafnian`]. `Display` prints it as Python reads it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Number {
    /// Exact, since every entry is written as an integer.
    Integer(BigInt),
    /// Of real entries.
    Real(f64),
    /// Of complex entries.
    Complex(Complex64),
}

impl Hafnian {
    /// Reads a matrix, or a graph with weights. Nothing is summed yet.
    ///
    /// # Errors
    /// As for [`Matrix::read_noted`] and [`SymmetricMatrix::new`].
    pub fn read<'a>(file: impl Into<Input<'a>>) -> Result<Self> {
        let (name, text, options) = file.into().open()?;
        let (matrix, notes) =
            Matrix::read_noted(text, &options).map_err(|error| Error::in_file(error, &name))?;
        let weights = if matrix.has_only_integers() {
            symmetric(&matrix, |entry| entry.integer()?.parse().ok()).map(Weights::Integer)
        } else if matrix.is_complex() {
            symmetric(&matrix, |entry| Some(Complex64::new(entry.value().0, entry.value().1)))
                .map(Weights::Complex)
        } else {
            symmetric(&matrix, |entry| Some(entry.value().0)).map(Weights::Real)
        };
        let notes = notes.into_iter().map(|note| note.in_file(&name)).collect();
        Ok(Self { weights: weights.map_err(|error| Error::in_file(error, &name))?, notes })
    }

    /// What was found about the file.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The method that the sum starts with, unless no matching has a weight.
    pub fn estimate(&self) -> Option<Estimate> {
        match &self.weights {
            Weights::Integer(matrix) => matrix.estimate(),
            Weights::Real(matrix) => matrix.estimate(),
            Weights::Complex(matrix) => matrix.estimate(),
        }
    }

    /// The sum.
    ///
    /// # Errors
    /// As for [`SymmetricMatrix::hafnian`].
    pub fn value(&self) -> Result<Number> {
        self.value_with(|_| ControlFlow::Continue(()))
    }

    /// The same, which tells `watch` now and then what share is done. That may stop it.
    ///
    /// # Errors
    /// As for [`SymmetricMatrix::hafnian_with`].
    pub fn value_with(&self, watch: impl Fn(f64) -> ControlFlow<()> + Sync) -> Result<Number> {
        Ok(match &self.weights {
            Weights::Integer(matrix) => Number::Integer(matrix.hafnian_with(watch)?),
            Weights::Real(matrix) => Number::Real(matrix.hafnian_with(watch)?),
            Weights::Complex(matrix) => Number::Complex(matrix.hafnian_with(watch)?),
        })
    }
}

fn symmetric<T: Weight>(
    matrix: &Matrix,
    weight: impl Fn(&Entry) -> Option<T>,
) -> Result<SymmetricMatrix<T>> {
    let entries = matrix.entries().iter().map(|entry| Some((entry.place(), weight(entry)?)));
    let entries: Vec<_> =
        entries.collect::<Option<_>>().ok_or_else(|| Error::request("an entry is not a number"))?;
    Ok(SymmetricMatrix::new(matrix.size(), entries)?)
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(sum) => write!(f, "{sum}"),
            Self::Real(sum) => write!(f, "{sum:?}"),
            Self::Complex(Complex64 { re, im }) => write!(f, "{re:?}{im:+?}j"),
        }
    }
}
