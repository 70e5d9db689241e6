//! One type for every weight and sum, so that each method is written and compiled once.

use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint, Sign};
use num_complex::{Complex, Complex64};
use num_traits::{Float, One, Zero};

use super::Scaled;

/// Arithmetic on two kinds gives the later one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Integer(BigInt),
    Gaussian(Box<Complex<BigInt>>),
    Float(Scaled),
}

static ZERO: Value = Value::ZERO;
static ONE: LazyLock<Value> = LazyLock::new(|| 1.into());

impl Value {
    pub(crate) const ZERO: Self = Self::Integer(BigInt::ZERO);

    pub(crate) fn zero() -> &'static Self {
        &ZERO
    }

    pub(crate) fn one() -> &'static Self {
        &ONE
    }

    pub(crate) fn of_parts(re: BigInt, im: BigInt) -> Self {
        if im.is_zero() { Self::Integer(re) } else { Self::Gaussian(Box::new(Complex { re, im })) }
    }

    pub(crate) fn is_zero(&self) -> bool {
        match self {
            Self::Integer(number) => number.is_zero(),
            Self::Gaussian(number) => number.is_zero(),
            Self::Float(number) => number.is_zero(),
        }
    }

    pub(crate) fn is_one(&self) -> bool {
        matches!(self, Self::Integer(number) if number.is_one())
    }

    pub(crate) fn is_float(&self) -> bool {
        matches!(self, Self::Float(_))
    }

    pub(crate) fn is_complex(&self) -> bool {
        match self {
            Self::Integer(_) => false,
            Self::Gaussian(number) => !number.im.is_zero(),
            Self::Float(number) => number.mantissa().im != 0.0,
        }
    }

    /// Whether it is negative or complex, so that sums with it can cancel.
    pub(crate) fn is_signed(&self) -> bool {
        self.is_complex()
            || match self {
                Self::Integer(number) => number.sign() == Sign::Minus,
                Self::Gaussian(number) => number.re.sign() == Sign::Minus,
                Self::Float(number) => number.mantissa().re < 0.0,
            }
    }

    #[inline]
    pub(crate) fn scaled(&self) -> Scaled {
        match self {
            Self::Float(number) => *number,
            Self::Integer(number) => Scaled::of_integer(number),
            Self::Gaussian(number) => {
                let imaginary = Scaled::of_integer(&number.im).times(Scaled::new(Complex64::I, 0));
                Scaled::of_integer(&number.re).plus(imaginary)
            }
        }
    }

    pub(crate) fn log2(&self) -> f64 {
        self.scaled().log2()
    }

    /// The number of an exact value. A float has none, and gives 0.
    fn gaussian(&self) -> Complex<BigInt> {
        match self {
            Self::Integer(number) => number.clone().into(),
            Self::Gaussian(number) => (**number).clone(),
            Self::Float(_) => Complex::zero(),
        }
    }

    /// The number of a count.
    pub(crate) fn into_count(self) -> BigUint {
        match self {
            Self::Integer(number) => number.into_parts().1,
            other => other.gaussian().re.into_parts().1,
        }
    }

    #[inline]
    pub(crate) fn times(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => Self::Integer(a * b),
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                Self::Float(self.scaled().times(other.scaled()))
            }
            _ => Self::Gaussian(Box::new(self.gaussian() * other.gaussian())),
        }
    }

    #[inline]
    pub(crate) fn add(&mut self, other: &Self) {
        match (&mut *self, other) {
            (Self::Integer(a), Self::Integer(b)) => *a += b,
            (Self::Float(_), _) | (_, Self::Float(_)) => {
                *self = Self::Float(self.scaled().plus(other.scaled()))
            }
            _ => *self = Self::Gaussian(Box::new(self.gaussian() + other.gaussian())),
        }
    }

    #[inline]
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        if a.is_one() {
            self.add(b);
        } else if b.is_one() {
            self.add(a);
        } else {
            self.add(&a.times(b));
        }
    }

    /// The quotient by a number that divides it.
    pub(crate) fn divided(self, divisor: BigUint) -> Self {
        let divisor = BigInt::from(divisor);
        match self {
            Self::Float(number) => Self::Float(number.over(Scaled::of_integer(&divisor))),
            exact => {
                let Complex { re, im } = exact.gaussian();
                Self::of_parts(re / &divisor, im / divisor)
            }
        }
    }

    pub(crate) fn power(&self, exponent: usize) -> Self {
        let mut power = Self::from(1);
        for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
            power = power.times(&power);
            if exponent >> bit & 1 == 1 {
                power = power.times(self);
            }
        }
        power
    }

    /// The float nearest to this times 2 to the exponent.
    pub(crate) fn shifted(&self, exponent: i64) -> Self {
        Self::Float(self.scaled().shifted(exponent))
    }

    /// The real and imaginary parts of a float, each as an odd integer and a power of two unless it is 0.
    fn dyadic_parts(&self) -> [Option<(BigInt, i64)>; 2] {
        let number = self.scaled();
        [number.mantissa().re, number.mantissa().im].map(|part| {
            let (digits, exponent, sign) = (part != 0.0).then(|| part.integer_decode())?;
            let zeros = digits.trailing_zeros();
            let power = number.exponent() + i64::from(exponent) + i64::from(zeros);
            Some((BigInt::from(digits >> zeros) * sign, power))
        })
    }

    /// The exponent of the lowest bit of a float that is not zero.
    pub(crate) fn lowest_bit(&self) -> Option<i64> {
        self.dyadic_parts().into_iter().flatten().map(|(_, power)| power).min()
    }

    /// A float as an exact multiple of 2 to the `unit`, which is at most its lowest bit.
    pub(crate) fn in_units(&self, unit: i64) -> Self {
        let [re, im] = self
            .dyadic_parts()
            .map(|part| part.map_or(BigInt::ZERO, |(digits, power)| digits << (power - unit)));
        Self::of_parts(re, im)
    }

    /// About what it takes in memory.
    pub(crate) fn bytes(&self) -> f64 {
        let bits = match self {
            Self::Integer(number) => number.bits(),
            Self::Gaussian(number) => number.re.bits() + number.im.bits() + 1024,
            Self::Float(_) => 0,
        };
        (size_of::<Self>() as u64 + bits / 8) as f64
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        Self::Integer(number.into())
    }
}

impl From<BigUint> for Value {
    fn from(number: BigUint) -> Self {
        Self::Integer(number.into())
    }
}
