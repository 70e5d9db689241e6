//! Large integers from their remainders, and coefficients from values at roots of unity.

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::{One, ToPrimitive};

use crate::Error;

/// A prime below 2^61.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prime(pub(crate) u64);

impl Prime {
    /// The largest primes below `limit` that have roots of unity of `order`, until their product
    /// has more than `bits` bits.
    pub(crate) fn enough(limit: u64, order: u64, bits: f64) -> Result<Vec<Self>, Error> {
        let mut candidates = (limit / 64 / order..limit / order)
            .rev()
            .map(|k| k * order + 1)
            .filter(|&n| is_prime(n));
        let (mut primes, mut have) = (Vec::new(), 0.0);
        while have <= bits.max(0.0) {
            primes.push(Self(candidates.next().ok_or(Error::TooManyDigits)?));
            have += (primes[primes.len() - 1].0 as f64).log2();
        }
        Ok(primes)
    }

    pub(crate) fn power(self, base: u64, exponent: u64) -> u64 {
        let step = |power: u64, bit: u32| {
            let square = self.product(power, power);
            if exponent >> bit & 1 == 1 { self.product(square, base) } else { square }
        };
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(1, step)
    }

    pub(crate) fn divide(self, a: u64, b: u64) -> u64 {
        self.product(a, self.inverse(b))
    }

    pub(crate) fn product(self, a: u64, b: u64) -> u64 {
        (u128::from(a) * u128::from(b) % u128::from(self.0)) as u64
    }

    fn inverse(self, number: u64) -> u64 {
        let modulus = self.0 as i64;
        num_integer::Integer::extended_gcd(&((number % self.0) as i64), &modulus)
            .x
            .rem_euclid(modulus) as u64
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

/// Miller and Rabin's test, which these bases make certain below 2^64.
fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if let Some(&factor) = BASES.iter().find(|&&base| n.is_multiple_of(base)) {
        return n == factor;
    }
    let (ring, twos) = (Prime(n), (n - 1).trailing_zeros());
    n > 1
        && BASES.iter().all(|&base| {
            let first = ring.power(base, (n - 1) >> twos);
            first == 1
                || std::iter::successors(Some(first), |&x| Some(ring.product(x, x)))
                    .take(twos as usize)
                    .any(|x| x == n - 1)
        })
}

/// Arithmetic modulo one prime, without division.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modulus {
    prime: Prime,
    /// The remainders of 1 and of 2^64, each with its quotient by the prime in 64 binary places.
    units: [[u64; 2]; 2],
}

impl Modulus {
    pub(crate) fn new(prime: Prime) -> Self {
        let with_quotient = |rest: u128| [rest as u64, ((rest << 64) / u128::from(prime.0)) as u64];
        Self { prime, units: [1, (1 << 64) % u128::from(prime.0)].map(with_quotient) }
    }

    pub(crate) fn prime(self) -> Prime {
        self.prime
    }

    /// By Shoup's multiplication, for each word.
    #[inline]
    pub(crate) fn reduced(self, number: u128) -> u64 {
        let p = self.prime.0;
        let times = |word: u64, [unit, quotient]: [u64; 2]| {
            word.wrapping_mul(unit).wrapping_sub(
                (((u128::from(word) * u128::from(quotient)) >> 64) as u64).wrapping_mul(p),
            )
        };
        let sum = times(number as u64, self.units[0]) + times((number >> 64) as u64, self.units[1]);
        let sum = sum.min(sum.wrapping_sub(2 * p));
        sum.min(sum.wrapping_sub(p))
    }

    #[inline]
    pub(crate) fn product(self, a: u64, b: u64) -> u64 {
        self.reduced(u128::from(a) * u128::from(b))
    }

    #[inline]
    pub(crate) fn negated(self, rest: u64) -> u64 {
        if rest == 0 { 0 } else { self.prime.0 - rest }
    }

    pub(crate) fn inverse(self, rest: u64) -> u64 {
        self.prime.inverse(rest)
    }

    /// `start` and the products, which must add up to less than 2^128.
    #[inline]
    pub(crate) fn dot(self, start: u64, a: &[u64], b: &[u64]) -> u64 {
        self.reduced(
            a.iter().zip(b).fold(start.into(), |sum, (&a, &b)| sum + u128::from(a) * u128::from(b)),
        )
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
