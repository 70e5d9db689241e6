mod count;
mod terms;

use num_bigint::BigUint;

use crate::{Error, MAX_RANKED_POINTS};
pub use terms::{Term, Terms};

/// The pairings of a multiset, with equal terms merged: Isserlis' theorem, or the labelled Feynman
/// diagrams of a scalar theory. Unless some are left out, the coefficients sum to (n-1)!!.
///
/// ```
/// use fpfi_rank::Wick;
///
/// let terms: Vec<_> = Wick::new([2, 2])?.terms().collect();
/// assert_eq!(terms[0].factors(), [(0, 0, 1), (1, 1, 1)]);
/// assert_eq!((terms[1].coefficient(), terms[1].factors()), (&2_u32.into(), &[(0, 1, 2)][..]));
/// # Ok::<(), fpfi_rank::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wick {
    powers: Vec<u32>,
    is_connected: bool,
    is_normal_ordered: bool,
}

impl Wick {
    /// Label i occurs as often as item i of `powers` says.
    ///
    /// # Errors
    /// If the labels or their total are past [`MAX_RANKED_POINTS`].
    pub fn new(powers: impl IntoIterator<Item = usize>) -> Result<Self, Error> {
        let powers: Vec<usize> = powers.into_iter().take(MAX_RANKED_POINTS + 1).collect();
        let points =
            powers.iter().fold(0, |sum, &power| power.saturating_add(sum)).max(powers.len());
        if points > MAX_RANKED_POINTS {
            return Err(Error::TooManyToRank { points });
        }
        Ok(Self {
            powers: powers.into_iter().map(|power| power as u32).collect(),
            is_connected: false,
            is_normal_ordered: false,
        })
    }

    /// Whether to keep only the terms whose pairs join all the labels that occur.
    #[must_use]
    pub fn connected(self, is_connected: bool) -> Self {
        Self { is_connected, ..self }
    }

    /// Whether to keep only the terms that pair no label with itself.
    #[must_use]
    pub fn normal_ordered(self, is_normal_ordered: bool) -> Self {
        Self { is_normal_ordered, ..self }
    }

    /// The terms, in the lexicographic order of their sorted pairs. They are made directly, so the
    /// cost follows their number and not that of the pairings.
    pub fn terms(&self) -> Terms {
        Terms::new(self)
    }

    /// The number of terms, without making them.
    ///
    /// # Errors
    /// If that takes more than the default [`Budget`](crate::Budget).
    pub fn count(&self) -> Result<BigUint, Error> {
        count::count(self)
    }
}
