//! Arithmetic on matching polynomials. Their constant term is 1, and terms past a given degree
//! are dropped.

use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

use crate::families::k_pairs;
use crate::methods::frontier::program::Polynomial;

pub(crate) fn clique(points: usize, degree: usize) -> Polynomial {
    let mut terms = vec![BigUint::one()];
    for pairs in 0..degree.min(points / 2) {
        let free = (points - 2 * pairs) as u64;
        terms.push(&terms[pairs] * (free * (free - 1) / 2) / (pairs + 1));
    }
    terms
}

pub(crate) fn multiply(a: &[BigUint], b: &[BigUint], degree: usize) -> Polynomial {
    let mut product = vec![BigUint::ZERO; (a.len() + b.len() - 1).min(degree + 1)];
    for (shift, a) in a.iter().enumerate().take(product.len()) {
        product[shift..].iter_mut().zip(b).for_each(|(term, b)| *term += a * b);
    }
    product
}

/// `divisor` must be a factor.
pub(crate) fn divide(product: &[BigUint], divisor: &[BigUint]) -> Polynomial {
    let mut quotient: Polynomial = Vec::with_capacity(product.len());
    for term in product {
        let known = divisor[1..].iter().zip(quotient.iter().rev()).map(|(d, q)| d * q);
        quotient.push(term - known.sum::<BigUint>());
    }
    while quotient.pop_if(|term| term.is_zero()).is_some() {}
    quotient
}

/// By the recurrence that P·(P^e)' = e·P'·P^e gives.
pub(crate) fn power(base: &[BigUint], exponent: usize, degree: usize) -> Polynomial {
    let mut terms = vec![BigUint::one()];
    for j in 1..=degree.min((base.len() - 1) * exponent) {
        let term = |(i, (b, t)): (i64, (&BigUint, &BigUint))| {
            BigInt::from(b * t) * (i * (exponent as i64 + 1) - j as i64)
        };
        let sum: BigInt = (1..).zip(base[1..].iter().zip(terms.iter().rev())).map(term).sum();
        terms.push(sum.into_parts().1 / j);
    }
    terms
}

/// The matchings of `pairs` pairs among `points` points that avoid a graph with this polynomial.
pub(crate) fn avoiding(polynomial: &[BigUint], points: usize, pairs: usize) -> BigUint {
    let mut unrestricted = k_pairs::count(points, pairs);
    let mut sums = [BigUint::ZERO, BigUint::ZERO];
    for (used, ways) in polynomial.iter().enumerate() {
        if unrestricted.is_zero() {
            break;
        }
        sums[used % 2] += ways * &unrestricted;
        let free = (points - 2 * used) as u64;
        unrestricted = unrestricted * (2 * (pairs - used)) / (free * free.saturating_sub(1)).max(1);
    }
    let [even, odd] = sums;
    even - odd
}
