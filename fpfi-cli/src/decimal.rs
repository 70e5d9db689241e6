//! Large numbers in decimal.

use std::fmt;

use fpfi::BigUint;

/// It prints without allocating while the number fits two words.
pub(crate) struct Decimal<'a>(pub(crate) &'a BigUint);

impl fmt::Display for Decimal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match u128::try_from(self.0) {
            Ok(small) => small.fmt(f),
            Err(_) => self.0.fmt(f),
        }
    }
}
