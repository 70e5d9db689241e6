//! Ranks in decimal.

use std::fmt;

use fpfi::fpfi_rank::BigUint;

/// A rank plus an offset. It prints without allocating while the sum fits two words.
pub(crate) struct Decimal<'a>(pub(crate) &'a BigUint, pub(crate) u64);

impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match u128::try_from(self.0).ok().and_then(|rank| rank.checked_add(self.1.into())) {
            Some(small) => small.fmt(f),
            None => (self.0 + self.1).fmt(f),
        }
    }
}
