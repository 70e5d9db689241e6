//! The weighted sum over all perfect matchings.

mod counting;
mod exact;
mod float;
mod kernel;

use std::iter::Sum;
use std::ops::ControlFlow;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::{One, Zero};

use crate::walk::bits;
use crate::watch::{UNWATCHED, Watch};
use crate::{Error, Family, Restricted, Rules};
pub(crate) use counting::Counting;

/// Floats that differ by less than this share are taken for one that was rounded in two ways.
const SYMMETRY_TOLERANCE: f64 = 1e-12;

/// An entry of a matrix: [`BigInt`], `f64` or [`Complex64`]. The trait is sealed.
pub trait Weight: sealed::Sealed {}

impl Weight for BigInt {}
impl Weight for f64 {}
impl Weight for Complex64 {}

mod sealed {
    use super::*;

    pub trait Sealed: Zero + One + PartialEq + Sync {
        /// `None` for an exact number.
        fn float(&self) -> Option<Complex64>;
        fn sum(rows: &[&[Self]], watch: Watch<'_>) -> Result<Self, Error>;
    }

    impl Sealed for BigInt {
        fn float(&self) -> Option<Complex64> {
            None
        }

        fn sum(rows: &[&[Self]], watch: Watch<'_>) -> Result<Self, Error> {
            if below_diagonal(rows.len()).all(|(a, b)| rows[a][b].is_zero() || rows[a][b].is_one())
            {
                return Ok(support(rows)?.count_with(watch)?.clone().into());
            }
            exact::of_integers(rows.len(), |a, b| &rows[a][b], watch)
        }
    }

    impl Sealed for f64 {
        fn float(&self) -> Option<Complex64> {
            Some(self.into())
        }

        fn sum(rows: &[&[Self]], watch: Watch<'_>) -> Result<Self, Error> {
            let entries: Vec<_> = below_diagonal(rows.len()).map(|(a, b)| [rows[b][a]]).collect();
            Ok(float::of_floats(rows.len(), &entries, watch)?[0])
        }
    }

    impl Sealed for Complex64 {
        fn float(&self) -> Option<Complex64> {
            Some(*self)
        }

        fn sum(rows: &[&[Self]], watch: Watch<'_>) -> Result<Self, Error> {
            let entries: Vec<_> =
                below_diagonal(rows.len()).map(|(a, b)| [rows[b][a].re, rows[b][a].im]).collect();
            float::of_floats(rows.len(), &entries, watch).map(|[re, im]| Self::new(re, im))
        }
    }
}

/// The hafnian of a symmetric matrix: the sum, over all perfect matchings of its rows, of the
/// product of the pairs' entries. The diagonal plays no part. An odd size gives 0, and the empty
/// matrix 1.
///
/// Integers give the exact integer, and floats at least about eight right digits. It takes
/// O(2^(n/2) n^2) steps on rayon's threads, by Björklund's algorithm, and little memory.
///
/// ```
/// use fpfi_rank::{BigInt, hafnian};
///
/// let matrix = [[0, 2, 3, 5], [2, 0, 7, 11], [3, 7, 0, 13], [5, 11, 13, 0]];
/// assert_eq!(hafnian(&matrix.map(|row| row.map(BigInt::from)))?, 94.into());
/// assert_eq!(hafnian(&[[0.0, 0.5], [0.5, 0.0]])?, 0.5);
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
///
/// # Errors
/// If the matrix is not square, finite and symmetric, the result does not fit a float, or the work
/// would take more than a day. Floats may differ from their mirror images by rounding; those above
/// the diagonal are used.
pub fn hafnian<T: Weight>(rows: &[impl AsRef<[T]>]) -> Result<T, Error> {
    hafnian_with(rows, UNWATCHED)
}

/// [`hafnian`], which tells `watch` now and then what share is done. That may stop it.
///
/// # Errors
/// [`Error::Stopped`], or as for `hafnian`.
pub fn hafnian_with<T: Weight>(
    rows: &[impl AsRef<[T]>],
    watch: impl Fn(f64) -> ControlFlow<()> + Sync,
) -> Result<T, Error> {
    let rows: Vec<&[T]> = rows.iter().map(AsRef::as_ref).collect();
    check(&rows)?;
    if support(&rows)?.members(..)?.next().is_none() {
        return Ok(T::zero());
    }
    T::sum(&rows, &watch)
}

fn check<T: Weight>(rows: &[&[T]]) -> Result<(), Error> {
    let size = rows.len();
    if let Some(row) = rows.iter().position(|row| row.len() != size) {
        return Err(Error::NotSquare { row, found: rows[row].len(), size });
    }
    let mut places = (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
    if let Some((row, column)) =
        places.find(|&(a, b)| rows[a][b].float().is_some_and(|entry| !entry.is_finite()))
    {
        return Err(Error::NotFinite { row, column });
    }
    let norm = |entry: Complex64| entry.re.abs().max(entry.im.abs());
    let largest = |a: usize| {
        (0..size)
            .filter(|&b| b != a)
            .filter_map(|b| rows[a][b].float())
            .map(norm)
            .fold(0.0, f64::max)
    };
    let largest: Vec<f64> = (0..size).map(largest).collect();
    let differs = |&(a, b): &(usize, usize)| match rows[a][b].float().zip(rows[b][a].float()) {
        Some((x, y)) => norm(x - y) > SYMMETRY_TOLERANCE * largest[a].min(largest[b]),
        None => rows[a][b] != rows[b][a],
    };
    below_diagonal(size)
        .find(differs)
        .map_or(Ok(()), |(column, row)| Err(Error::NotSymmetric { row, column }))
}

/// The matchings whose products are not zero.
fn support<T: Zero>(rows: &[&[T]]) -> Result<Restricted, Error> {
    let pairs = below_diagonal(rows.len()).filter(|&(a, b)| !rows[b][a].is_zero());
    Restricted::new(rows.len(), &Rules::new().allow(pairs.map(|(a, b)| (a as u32, b as u32))))
}

fn below_diagonal(size: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..size).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// The sum over the matchings of the points in `free`.
fn by_definition<T: One + Sum>(free: u64, entry: &impl Fn(usize, usize) -> T) -> T {
    let Some(first) = bits(free).next() else { return T::one() };
    let rest = free & (free - 1);
    bits(rest)
        .map(|other| {
            entry(other as usize, first as usize) * by_definition(rest ^ 1 << other, entry)
        })
        .sum()
}
