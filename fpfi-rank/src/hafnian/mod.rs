//! The weighted sum over all perfect matchings: its checks, and its way to the methods.

mod float;

use std::ops::ControlFlow;

use foldhash::HashMap;
use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::error::check_size;
use crate::methods::{self, Plans, Problem, Weights};
use crate::rules::Graph;
use crate::watch::{UNWATCHED, Watch};
use crate::{Budget, Error, Estimate, Rules};

/// Floats that differ by less than this share are taken for one that was rounded in two ways.
const SYMMETRY_TOLERANCE: f64 = 1e-12;

/// An entry of a matrix: [`BigInt`], `f64` or [`Complex64`]. The trait is sealed.
pub trait Weight: sealed::Sealed {}

impl Weight for BigInt {}
impl Weight for f64 {}
impl Weight for Complex64 {}

mod sealed {
    use super::*;

    pub trait Sealed: Zero + One + PartialEq + Clone + Sync {
        /// `None` for an exact number.
        fn float(&self) -> Option<Complex64>;
        fn estimate(matrix: &SymmetricMatrix<Self>) -> Estimate;
        fn sum(matrix: &SymmetricMatrix<Self>, watch: Watch<'_>) -> Result<Self, Error>;
    }

    impl Sealed for BigInt {
        fn float(&self) -> Option<Complex64> {
            None
        }

        fn estimate(matrix: &SymmetricMatrix<Self>) -> Estimate {
            Plans::new(&weighted(&matrix.support, matrix.entries.iter().cloned().collect()).0)
                .estimate()
        }

        fn sum(matrix: &SymmetricMatrix<Self>, watch: Watch<'_>) -> Result<Self, Error> {
            let (problem, factor) =
                weighted(&matrix.support, matrix.entries.iter().cloned().collect());
            Ok(methods::sum(&problem, watch)? * factor)
        }
    }

    impl Sealed for f64 {
        fn float(&self) -> Option<Complex64> {
            Some(self.into())
        }

        fn estimate(matrix: &SymmetricMatrix<Self>) -> Estimate {
            float::Floats::new(matrix, |&entry| [entry]).estimate()
        }

        fn sum(matrix: &SymmetricMatrix<Self>, watch: Watch<'_>) -> Result<Self, Error> {
            Ok(float::Floats::new(matrix, |&entry| [entry]).sum(watch)?[0])
        }
    }

    impl Sealed for Complex64 {
        fn float(&self) -> Option<Complex64> {
            Some(*self)
        }

        fn estimate(matrix: &SymmetricMatrix<Self>) -> Estimate {
            float::Floats::new(matrix, |entry| [entry.re, entry.im]).estimate()
        }

        fn sum(matrix: &SymmetricMatrix<Self>, watch: Watch<'_>) -> Result<Self, Error> {
            float::Floats::new(matrix, |entry| [entry.re, entry.im])
                .sum(watch)
                .map(|[re, im]| Self::new(re, im))
        }
    }
}

/// The problem without the factor that all weights share, and that factor's part of the sum.
fn weighted(support: &Problem, mut weights: Weights) -> (Problem, BigInt) {
    let shared = weights.values().fold(BigInt::ZERO, |shared, weight| {
        if shared.is_one() { shared } else { shared.gcd(weight) }
    });
    let shared =
        if weights.values().all(|weight| *weight < BigInt::ZERO) { -shared } else { shared };
    weights.values_mut().for_each(|weight| *weight /= &shared);
    let problem = if weights.values().all(One::is_one) {
        support.clone()
    } else {
        support.clone().with_weights(weights)
    };
    (problem, shared.pow(support.pairs as u32))
}

/// A symmetric matrix, by its entries that are not zero: a graph with weights.
///
/// ```
/// use fpfi_rank::{BigInt, SymmetricMatrix};
///
/// let ring = (0..1000).flat_map(|a| [(a, (a + 1) % 1000), ((a + 1) % 1000, a)]);
/// let matrix = SymmetricMatrix::new(1000, ring.map(|place| (place, BigInt::from(2))))?;
/// assert_eq!(matrix.hafnian()?, BigInt::from(2).pow(501));
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SymmetricMatrix<T> {
    support: Problem,
    /// Those above the diagonal, ascending.
    entries: Vec<((u32, u32), T)>,
}

impl<T: Weight> SymmetricMatrix<T> {
    /// From the entries on both sides of the diagonal, each after its row and column. Of a place that
    /// comes twice the last is used. The diagonal plays no part.
    ///
    /// # Errors
    /// If an entry is out of range or not finite, or the matrix is not symmetric. Floats may differ from
    /// their mirror images by rounding; those above the diagonal are used.
    pub fn new(
        size: usize,
        entries: impl IntoIterator<Item = ((u32, u32), T)>,
    ) -> Result<Self, Error> {
        check_size(size)?;
        let all: HashMap<(u32, u32), T> =
            entries.into_iter().filter(|((a, b), _)| a != b).collect();
        let mut places: Vec<(u32, u32)> = all.keys().copied().collect();
        places.sort_unstable();
        if let Some(point) =
            places.iter().map(|&(a, b)| a.max(b)).find(|&point| point as usize >= size)
        {
            return Err(fpfi_core::Error::PointOutOfRange { point, points: size }.into());
        }
        if let Some(&(row, column)) =
            places.iter().find(|place| all[place].float().is_some_and(|x| !x.is_finite()))
        {
            return Err(Error::NotFinite { row: row as usize, column: column as usize });
        }
        let (norm, zero) = (|entry: Complex64| entry.re.abs().max(entry.im.abs()), T::zero());
        let mut largest = vec![0.0_f64; size];
        all.iter().for_each(|(place, x)| {
            largest[place.0 as usize] = x.float().map_or(0.0, norm).max(largest[place.0 as usize])
        });
        let differs = |&&(a, b): &&(u32, u32)| {
            let (own, mirror) = (&all[&(a, b)], all.get(&(b, a)).unwrap_or(&zero));
            match own.float().zip(mirror.float()) {
                Some((x, y)) => {
                    norm(x - y) > SYMMETRY_TOLERANCE * largest[a as usize].min(largest[b as usize])
                }
                None => own != mirror,
            }
        };
        if let Some((column, row)) = places
            .iter()
            .filter(differs)
            .map(|&(a, b)| (a.max(b) as usize, a.min(b) as usize))
            .min()
        {
            return Err(Error::NotSymmetric { row, column });
        }
        places.retain(|place| place.0 < place.1 && !all[place].is_zero());
        let support = Problem::new(
            Graph::new(size, &Rules::new().allow(places.iter().copied()))?,
            size.div_ceil(2),
            Budget::default(),
        );
        Ok(Self {
            support,
            entries: places.into_iter().map(|place| (place, all[&place].clone())).collect(),
        })
    }

    /// Sets the memory that the sum may take.
    #[must_use]
    pub fn with_budget(mut self, budget: Budget) -> Self {
        self.support.budget = budget;
        self
    }

    /// The method that [`hafnian`](Self::hafnian) starts with, unless no matching has a weight.
    pub fn estimate(&self) -> Option<Estimate> {
        self.support.some_matching().filter(|_| self.support.pairs > 0).map(|_| T::estimate(self))
    }

    /// The [`hafnian`](crate::hafnian()).
    ///
    /// # Errors
    /// If the result does not fit a float, or the work would take more than a day.
    pub fn hafnian(&self) -> Result<T, Error> {
        self.hafnian_with(UNWATCHED)
    }

    /// The same, which tells `watch` now and then what share is done. That may stop it.
    ///
    /// # Errors
    /// [`Error::Stopped`], or as for [`hafnian`](Self::hafnian).
    pub fn hafnian_with(&self, watch: impl Fn(f64) -> ControlFlow<()> + Sync) -> Result<T, Error> {
        match self.support.some_matching() {
            None => Ok(T::zero()),
            Some(_) if self.support.pairs == 0 => Ok(T::one()),
            Some(_) => T::sum(self, &watch),
        }
    }
}

/// The hafnian of a symmetric matrix: the sum, over all perfect matchings of its rows, of the
/// product of the pairs' entries. The diagonal plays no part. An odd size gives 0, and the empty
/// matrix 1.
///
/// Integers give the exact integer, and floats at least about eight right digits. The cheapest
/// [`Method`](crate::Method) runs, on rayon's threads: at worst in O(2^(n/2) n²) steps.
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
/// If the matrix is not square, or as for [`SymmetricMatrix::new`] and [`SymmetricMatrix::hafnian`].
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
    let size = rows.len();
    if let Some(row) = rows.iter().position(|row| row.as_ref().len() != size) {
        return Err(Error::NotSquare { row, found: rows[row].as_ref().len(), size });
    }
    let entries = (0..)
        .zip(rows)
        .flat_map(|(a, row)| (0..).zip(row.as_ref()).map(move |(b, entry)| ((a, b), entry)));
    SymmetricMatrix::new(
        size,
        entries.filter(|entry| !entry.1.is_zero()).map(|(place, entry)| (place, entry.clone())),
    )?
    .hafnian_with(watch)
}
