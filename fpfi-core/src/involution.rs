use crate::error::{Error, check_even_size};
use crate::images::Images;
use crate::{PartialMatching, View};

/// A fixed-point-free involution of the points `0..n`: each point has a partner other than itself.
///
/// Values compare as their image arrays do. The default is the one involution of zero points.
///
/// ```
/// use fpfi_core::Involution;
///
/// let nested = Involution::from_pairs([(2, 1), (0, 3)])?;
/// assert_eq!(nested.images(), [3, 2, 1, 0]);
/// assert!(Involution::from_images(vec![1, 2, 0]).is_err());
/// # Ok::<(), fpfi_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Vec<u32>", into = "Vec<u32>"))]
pub struct Involution {
    pub(crate) images: Images,
}

impl Involution {
    /// `(0 1)(2 3)…`, which has rank 0 in every order. O(n).
    ///
    /// # Errors
    /// If `points` is odd or above [`MAX_POINTS`](crate::MAX_POINTS).
    pub fn first(points: usize) -> Result<Self, Error> {
        check_even_size(points)?;
        Ok(Self { images: (0..points as u32).map(|point| point ^ 1).collect() })
    }

    /// Takes an image array: `images[p]` is the partner of `p`. O(n).
    ///
    /// # Errors
    /// If the array is not its own inverse, or fixes a point.
    pub fn from_images(images: Vec<u32>) -> Result<Self, Error> {
        PartialMatching::from_images(images)?.try_into()
    }

    /// Takes k pairs in any order. O(n).
    ///
    /// # Errors
    /// Unless the pairs hold each of the points `0..2k` once.
    pub fn from_pairs(pairs: impl IntoIterator<Item = (u32, u32)>) -> Result<Self, Error> {
        let pairs: Vec<(u32, u32)> = pairs.into_iter().take(crate::MAX_POINTS).collect();
        PartialMatching::from_pairs(2 * pairs.len(), pairs)?.try_into()
    }

    /// For fpfi's own crates, which vouch for the image array that starts `bytes`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn trusted(bytes: &[u8], points: usize) -> Self {
        Self { images: Images::widened(bytes, points) }
    }

    /// Lends the view that statistics, families and writers take.
    #[inline]
    pub fn view(&self) -> View<'_> {
        View { images: &self.images }
    }

    /// The number of points.
    #[inline]
    pub fn points(&self) -> usize {
        self.images.len()
    }

    /// The image array.
    #[inline]
    pub fn images(&self) -> &[u32] {
        &self.images
    }

    /// The pairs in ascending order, smaller point first. O(n).
    #[inline]
    pub fn pairs(&self) -> impl DoubleEndedIterator<Item = (u32, u32)> + Clone {
        self.view().pairs()
    }
}

/// Moves the partner of `opener` from `old` to `new`. Returns the point that lost `new` and gets
/// `old` in exchange.
#[inline]
pub(crate) fn exchange(images: &mut [u32], opener: u32, old: u32, new: u32) -> u32 {
    let other = images[new as usize];
    images[opener as usize] = new;
    images[new as usize] = opener;
    images[old as usize] = other;
    images[other as usize] = old;
    other
}

impl TryFrom<PartialMatching> for Involution {
    type Error = Error;

    #[inline]
    fn try_from(matching: PartialMatching) -> Result<Self, Error> {
        matching.view().require_perfect()?;
        Ok(Self { images: matching.images })
    }
}

impl TryFrom<View<'_>> for Involution {
    type Error = Error;

    fn try_from(view: View<'_>) -> Result<Self, Error> {
        PartialMatching::from(view).try_into()
    }
}

impl TryFrom<Vec<u32>> for Involution {
    type Error = Error;

    fn try_from(images: Vec<u32>) -> Result<Self, Error> {
        Self::from_images(images)
    }
}

impl From<Involution> for Vec<u32> {
    fn from(involution: Involution) -> Self {
        involution.images.into_vec()
    }
}
