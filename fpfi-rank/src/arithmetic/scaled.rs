//! Complex floats with an exponent of their own, which neither overflow nor underflow.

use num_bigint::BigInt;
use num_complex::Complex64;
use num_traits::ToPrimitive;

/// Mantissas stay between this and its reciprocal, so that a product of two is a normal float.
const LARGEST: f64 = 1e120;

/// The mantissa times 2 to the exponent.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Scaled {
    mantissa: Complex64,
    exponent: i64,
}

fn size(number: Complex64) -> f64 {
    number.re.abs().max(number.im.abs())
}

fn shifted(number: Complex64, exponent: i64) -> Complex64 {
    let exponent = exponent.clamp(-3000, 3000) as i32;
    let third = 2_f64.powi(exponent / 3);
    number * third * third * 2_f64.powi(exponent - exponent / 3 * 2)
}

impl Scaled {
    pub(crate) const ZERO: Self = Self { mantissa: Complex64::ZERO, exponent: 0 };

    #[inline]
    pub(crate) fn new(mantissa: impl Into<Complex64>, exponent: i64) -> Self {
        let number = Self { mantissa: mantissa.into(), exponent };
        let is_tame = (LARGEST.recip()..LARGEST).contains(&size(number.mantissa));
        if is_tame { number } else { number.normalized() }
    }

    pub(crate) fn of_integer(number: &BigInt) -> Self {
        match number.bits().saturating_sub(256) {
            0 => Self::new(number.to_f64().unwrap_or_default(), 0),
            dropped => Self::new((number >> dropped).to_f64().unwrap_or_default(), dropped as i64),
        }
    }

    /// The same number with a mantissa near 1.
    fn normalized(self) -> Self {
        if self.is_zero() {
            return Self::default();
        }
        let shift = size(self.mantissa).log2() as i64;
        Self {
            mantissa: shifted(self.mantissa, -shift),
            exponent: self.exponent.saturating_add(shift),
        }
    }

    pub(crate) fn is_zero(self) -> bool {
        self.mantissa == Complex64::ZERO
    }

    pub(crate) fn mantissa(self) -> Complex64 {
        self.mantissa
    }

    pub(crate) fn exponent(self) -> i64 {
        self.exponent
    }

    pub(crate) fn shifted(self, exponent: i64) -> Self {
        Self { exponent: self.exponent + exponent, ..self }
    }

    /// The nearest plain number, which may be infinite or zero.
    pub(crate) fn plain(self) -> Complex64 {
        if self.exponent == 0 { self.mantissa } else { shifted(self.mantissa, self.exponent) }
    }

    /// Of its absolute value.
    pub(crate) fn log2(self) -> f64 {
        self.mantissa.norm_sqr().log2() / 2.0 + self.exponent as f64
    }

    #[inline]
    pub(crate) fn times(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }

    pub(crate) fn over(self, other: Self) -> Self {
        let quotient = if other.mantissa.im == 0.0 {
            self.mantissa / other.mantissa.re
        } else {
            self.mantissa / other.mantissa
        };
        Self::new(quotient, self.exponent - other.exponent)
    }

    #[inline]
    pub(crate) fn plus(self, other: Self) -> Self {
        if self.exponent == other.exponent {
            return Self::new(self.mantissa + other.mantissa, self.exponent);
        }
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let (high, low) =
            if self.exponent > other.exponent { (self, other) } else { (other, self) };
        Self::new(
            high.mantissa + shifted(low.mantissa, low.exponent - high.exponent),
            high.exponent,
        )
    }

    /// The sum with a term whose mantissa may be as wild as a product of two.
    #[inline]
    pub(crate) fn plus_parts(self, mantissa: Complex64, exponent: i64) -> Self {
        if self.exponent == exponent {
            return Self::new(self.mantissa + mantissa, exponent);
        }
        self.plus(Self::new(mantissa, exponent))
    }

    /// The absolute value of the difference, as a share of `unit`.
    pub(crate) fn distance(self, other: Self, unit: Self) -> f64 {
        self.plus(Self { mantissa: -other.mantissa, ..other }).over(unit).plain().norm()
    }
}
