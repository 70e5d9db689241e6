use crate::error::{Error, check_same_size, check_size};
use crate::{Involution, PartialMatching};

/// A borrowed matching, perfect or partial: an image array in which an unpaired point maps to
/// itself.
///
/// ```
/// let view = fpfi_core::View::new(&[2, 1, 0])?;
/// assert_eq!(view.pairs().collect::<Vec<_>>(), [(0, 2)]);
/// assert_eq!(view.unpaired().collect::<Vec<_>>(), [1]);
/// # Ok::<(), fpfi_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct View<'a> {
    pub(crate) images: &'a [u32],
}

impl<'a> View<'a> {
    /// Borrows an image array. O(n).
    ///
    /// # Errors
    /// If the array is too long or is not its own inverse.
    pub fn new(images: &'a [u32]) -> Result<Self, Error> {
        let points = images.len();
        check_size(points)?;
        for (point, &image) in (0..).zip(images) {
            match images.get(image as usize) {
                Some(&back) if back == point => {}
                Some(_) => return Err(Error::NotAnInvolution { point, image }),
                None => return Err(Error::PointOutOfRange { point: image, points }),
            }
        }
        Ok(Self { images })
    }

    /// For fpfi's own crates, which vouch for `images`.
    #[doc(hidden)]
    #[inline]
    pub fn trusted(images: &'a [u32]) -> Self {
        Self { images }
    }

    /// The number of points.
    #[inline]
    pub fn points(self) -> usize {
        self.images.len()
    }

    /// The image array.
    #[inline]
    pub fn images(self) -> &'a [u32] {
        self.images
    }

    /// The partner of `point`, or `None` if it is unpaired or out of range. O(1).
    #[inline]
    pub fn partner(self, point: u32) -> Option<u32> {
        self.images.get(point as usize).copied().filter(|&image| image != point)
    }

    /// The pairs in ascending order, smaller point first. O(n).
    #[inline]
    pub fn pairs(self) -> impl DoubleEndedIterator<Item = (u32, u32)> + Clone + use<'a> {
        self.arrows().filter(|&(point, image)| point < image)
    }

    /// The unpaired points in ascending order. O(n).
    pub fn unpaired(self) -> impl DoubleEndedIterator<Item = u32> + Clone + use<'a> {
        self.arrows().filter(|&(point, image)| point == image).map(|(point, _)| point)
    }

    /// The number of pairs. O(n).
    pub fn pair_count(self) -> usize {
        self.arrows().map(|(point, image)| u32::from(point < image)).sum::<u32>() as usize
    }

    /// Whether every point is paired. O(n).
    #[inline]
    pub fn is_perfect(self) -> bool {
        // No early exit, so that the loop is vectorized.
        self.arrows().fold(true, |perfect, (point, image)| perfect & (point != image))
    }

    /// Pairs the caller's own items, point `i` standing for `items[i]`. O(n).
    ///
    /// ```
    /// let view = fpfi_core::View::new(&[3, 2, 1, 0])?;
    /// let pairs: Vec<_> = view.pairs_of(&["ann", "bob", "cy", "di"])?.collect();
    /// assert_eq!(pairs, [(&"ann", &"di"), (&"bob", &"cy")]);
    /// # Ok::<(), fpfi_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is not exactly one item for each point.
    pub fn pairs_of<'t, T>(
        self,
        items: &'t [T],
    ) -> Result<impl DoubleEndedIterator<Item = (&'t T, &'t T)> + use<'a, 't, T>, Error> {
        check_same_size(self.points(), items.len())?;
        Ok(self.pairs().map(|(a, b)| (&items[a as usize], &items[b as usize])))
    }

    /// Half the length of each cycle in the union of two matchings, descending. A pair that both hold is a
    /// cycle of length 2. The paths that end in unpaired points are left out. O(n log n).
    ///
    /// Their number is the exponent in the Gram matrix of the Brauer algebra, on which Weingarten sums rest.
    ///
    /// ```
    /// use fpfi_core::View;
    ///
    /// let (first, second) = (View::new(&[1, 0, 3, 2, 5, 4])?, View::new(&[3, 2, 1, 0, 5, 4])?);
    /// assert_eq!(first.loop_type(second)?, [2, 1]);
    /// # Ok::<(), fpfi_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the two have different numbers of points.
    pub fn loop_type<'b>(self, other: impl Into<View<'b>>) -> Result<Vec<usize>, Error> {
        let other = other.into();
        check_same_size(self.points(), other.points())?;
        let (mut is_seen, mut halves) = (vec![false; self.points()], Vec::new());
        for start in 0..self.points() as u32 {
            let (mut point, mut pairs) = (start, 0);
            while let Some(partner) = self.partner(point).filter(|_| !is_seen[point as usize]) {
                (is_seen[point as usize], is_seen[partner as usize]) = (true, true);
                pairs += 1;
                let Some(next) = other.partner(partner) else { break };
                if next == start {
                    halves.push(pairs);
                }
                point = next;
            }
        }
        halves.sort_unstable();
        halves.reverse();
        Ok(halves)
    }

    #[inline]
    pub(crate) fn arrows(self) -> impl DoubleEndedIterator<Item = (u32, u32)> + Clone + use<'a> {
        self.images.iter().enumerate().map(|(point, &image)| (point as u32, image))
    }

    pub(crate) fn require_perfect(self) -> Result<(), Error> {
        self.unpaired().next().map_or(Ok(()), |point| Err(Error::UnpairedPoint { point }))
    }
}

impl<'a> From<&'a Involution> for View<'a> {
    #[inline]
    fn from(involution: &'a Involution) -> Self {
        involution.view()
    }
}

impl<'a> From<&'a PartialMatching> for View<'a> {
    #[inline]
    fn from(matching: &'a PartialMatching) -> Self {
        matching.view()
    }
}
