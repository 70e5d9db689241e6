//! Large integers from their remainders, and coefficients from values at roots of unity.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive};

use crate::Error;

/// A prime below 2^32.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prime(pub(crate) u64);

impl Prime {
    /// The largest primes below `limit` that have roots of unity of `order`, until their product
    /// has more than `bits` bits.
    pub(crate) fn enough(limit: u64, order: u64, bits: f64) -> Result<Vec<Self>, Error> {
        let is_prime = |n: &u64| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
        let mut candidates =
            (limit / 64 / order..limit / order).rev().map(|k| k * order + 1).filter(is_prime);
        let (mut primes, mut have) = (Vec::new(), 0.0);
        while have <= bits.max(0.0) {
            primes.push(Self(candidates.next().ok_or(Error::TooManyDigits)?));
            have += (primes[primes.len() - 1].0 as f64).log2();
        }
        Ok(primes)
    }

    pub(crate) fn power(self, base: u64, exponent: u64) -> u64 {
        let step = |power: u64, bit: u32| {
            power * power % self.0 * if exponent >> bit & 1 == 1 { base } else { 1 } % self.0
        };
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, step)
    }

    pub(crate) fn divide(self, a: u64, b: u64) -> u64 {
        a * self.power(b, self.0 - 2) % self.0
    }

    pub(crate) fn of(self, number: &BigUint) -> u64 {
        (number % self.0).to_u64().unwrap_or(0)
    }

    pub(crate) fn of_signed(self, number: &BigInt) -> u64 {
        let rest = self.of(number.magnitude());
        if number.sign() == Sign::Minus { (self.0 - rest) % self.0 } else { rest }
    }

    /// A root of unity of exactly `order`, which divides the prime less one.
    pub(crate) fn root(self, order: u64) -> u64 {
        let is_exact = |&root: &u64| {
            (1..order)
                .filter(|&less| order.is_multiple_of(less))
                .all(|less| self.power(root, less) != 1)
        };
        (1..self.0).map(|base| self.power(base, (self.0 - 1) / order)).find(is_exact).unwrap_or(1)
    }

    /// What the value at `x`, one of the `order` roots of unity, adds to the coefficient of
    /// `degree` in a polynomial of a degree below `order`.
    pub(crate) fn share(self, value: u64, x: u64, order: u64, degree: u64) -> u64 {
        self.divide(value, self.power(x, degree) * order % self.0)
    }
}

/// The least number with these remainders, and the product of the primes.
pub(crate) fn from_remainders(
    remainders: impl IntoIterator<Item = (Prime, u64)>,
) -> (BigUint, BigUint) {
    let (mut number, mut product) = (BigUint::ZERO, BigUint::one());
    for (prime, rest) in remainders {
        number += &product
            * prime.divide((rest + prime.0 - prime.of(&number)) % prime.0, prime.of(&product));
        product *= prime.0;
    }
    (number, product)
}

/// The one nearest to zero.
pub(crate) fn from_signed_remainders(remainders: impl IntoIterator<Item = (Prime, u64)>) -> BigInt {
    let (number, product) = from_remainders(remainders);
    if &number * 2_u32 > product { -BigInt::from(product - number) } else { number.into() }
}
