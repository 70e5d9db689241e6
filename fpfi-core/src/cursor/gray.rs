use super::run::Run;
use crate::{Error, Involution};

/// The two pairs that one Gray step replaces, and the two that replace them. Each pair has its
/// smaller point first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Change {
    opener: u32,
    old: u32,
    new: u32,
    other: u32,
}

impl Change {
    /// The pairs that were there before the step, in ascending order.
    pub fn removed(&self) -> [(u32, u32); 2] {
        [(self.opener, self.old), (self.other.min(self.new), self.other.max(self.new))]
    }

    /// The pairs that are there after it, in ascending order.
    pub fn added(&self) -> [(u32, u32); 2] {
        Self { old: self.new, new: self.old, ..*self }.removed()
    }
}

/// A [`Cursor`](crate::Cursor) in Gray order that says which two pairs each step changes.
///
/// ```
/// let mut cursor = fpfi_core::GrayCursor::new(6)?;
/// let change = cursor.advance().unwrap();
/// assert_eq!(change.removed(), [(0, 1), (2, 3)]);
/// assert_eq!(change.added(), [(0, 2), (1, 3)]);
/// # Ok::<(), fpfi_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct GrayCursor {
    current: Involution,
    stepper: Stepper,
}

impl GrayCursor {
    /// A cursor on the first involution. O(n).
    ///
    /// # Errors
    /// If `points` is odd or above [`MAX_POINTS`](crate::MAX_POINTS).
    pub fn new(points: usize) -> Result<Self, Error> {
        Ok(Self::starting_at(Involution::first(points)?))
    }

    /// A cursor on `start`. O(n log n).
    pub fn starting_at(start: Involution) -> Self {
        Self { stepper: Stepper::at(&start), current: start }
    }

    /// The involution under the cursor.
    #[inline]
    pub fn current(&self) -> &Involution {
        &self.current
    }

    /// Moves to the next involution. On the last one, stays and returns `None`.
    #[inline]
    pub fn advance(&mut self) -> Option<Change> {
        self.stepper.step(&mut self.current)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Stepper {
    /// For each digit, whether it is counting up (1) or down (-1).
    directions: Vec<i8>,
    run: Run,
}

impl Stepper {
    pub(super) fn at(start: &Involution) -> Self {
        let digits = start.to_digits();
        let mut directions = vec![1; digits.len()];
        for index in (1..digits.len()).rev() {
            directions[index - 1] = directions[index] * if digits[index] % 2 == 1 { -1 } else { 1 };
        }
        Self { run: Run::at(start, directions.first() != Some(&-1)), directions }
    }

    #[inline(always)]
    pub(super) fn step(&mut self, current: &mut Involution) -> Option<Change> {
        match self.run.step(current) {
            Some([old, new, other]) => Some(Change { opener: 0, old, new, other }),
            None => self.carry(current),
        }
    }

    #[inline(never)]
    fn carry(&mut self, current: &mut Involution) -> Option<Change> {
        // A digit that cannot move pairs the lowest point with the next or with the highest, so
        // the points that it leaves are always an interval.
        let (mut low, mut end) = (0, current.points() as u32);
        for index in 1..self.directions.len() {
            let nested = u32::from(self.directions[index - 1] > 0);
            (low, end) = (low + 2 - nested, end - nested);
            if let Some(change) = shift(current, low, end, self.directions[index]) {
                self.directions[..index].iter_mut().for_each(|direction| *direction *= -1);
                self.run.restart(current, self.directions[0] > 0);
                return Some(change);
            }
        }
        None
    }
}

/// Moves the partner of `opener` one place, if it stays above `opener` and below `end`.
#[inline(always)]
fn shift(current: &mut Involution, opener: u32, end: u32, direction: i8) -> Option<Change> {
    let old = current.images[opener as usize];
    let new = old.wrapping_add_signed(direction.into());
    (opener < new && new < end).then(|| Change {
        opener,
        old,
        new,
        other: current.exchange(opener, old, new),
    })
}
