//! Real and complex hafnians. Every float is an integer times a power of two, so the exact methods serve
//! where they are cheaper. Björklund's recursion subtracts large terms, so the matrix is balanced first,
//! and if too few digits seem to be left, the sum is made exactly and then rounded.

use fearless_simd::Level;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Float, ToPrimitive, Zero};

use super::{SymmetricMatrix, weighted};
use crate::methods::bjorklund::kernel::{self, Job, LEAST_SIZE, Sum};
use crate::methods::bjorklund::{below_diagonal, exact};
use crate::methods::{Plans, Problem};
use crate::watch::{Watch, check_time};
use crate::{Error, Estimate, Method};

/// The most relative error that the estimate may show.
const TOLERANCE: f64 = 1e-8;
const BALANCING_ROUNDS: usize = 50;

fn place(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

pub(super) struct Floats<'a, const PARTS: usize> {
    support: &'a Problem,
    entries: Vec<((u32, u32), [f64; PARTS])>,
}

/// The exact problem of some floats.
struct Exact {
    problem: Problem,
    factor: BigInt,
    /// The sum's power of two.
    exponent: i64,
    /// Where the imaginary unit is 2 to this power, sums are right modulo its square plus 1.
    unit_bits: Option<u64>,
}

/// A float as an odd integer and a power of two.
fn split(part: f64) -> Option<(BigInt, i64)> {
    let (digits, exponent, sign) = (part != 0.0).then(|| part.integer_decode())?;
    let zeros = digits.trailing_zeros();
    Some((BigInt::from(digits >> zeros) * sign, i64::from(exponent) + i64::from(zeros)))
}

fn rounded(sum: &BigInt, exponent: i64) -> f64 {
    let dropped = sum.bits().saturating_sub(512);
    let top = (sum >> dropped).to_f64().unwrap_or(f64::NAN);
    rescaled(top, exponent + dropped as i64)
}

/// What is not zero does not become it, so that an underflow shows.
fn rescaled(number: f64, exponent: i64) -> f64 {
    Some(scaled(number, exponent))
        .filter(|&result| result != 0.0 || number == 0.0)
        .unwrap_or(f64::from_bits(1))
}

impl<'a, const PARTS: usize> Floats<'a, PARTS> {
    pub(super) fn new<T>(
        matrix: &'a SymmetricMatrix<T>,
        parts: impl Fn(&T) -> [f64; PARTS],
    ) -> Self {
        Self {
            support: &matrix.support,
            entries: matrix.entries.iter().map(|(place, entry)| (*place, parts(entry))).collect(),
        }
    }

    fn exact(&self) -> Exact {
        let unit = self
            .entries
            .iter()
            .flat_map(|entry| entry.1)
            .filter_map(split)
            .map(|part| part.1)
            .min()
            .unwrap_or(0);
        let whole = |part: Option<&f64>| {
            part.copied()
                .and_then(split)
                .map_or(BigInt::ZERO, |(digits, power)| digits << (power - unit))
        };
        let weights = |weight: &dyn Fn(BigInt, BigInt) -> BigInt| {
            self.entries
                .iter()
                .map(|(place, parts)| (*place, weight(whole(parts.first()), whole(parts.get(1)))))
                .collect()
        };
        let is_complex =
            self.entries.iter().any(|entry| entry.1[1..].iter().any(|&part| part != 0.0));
        let sizes = || {
            self.support
                .clone()
                .with_weights(weights(&|re, im| (re.into_parts().1 + im.into_parts().1).into()))
        };
        let unit_bits = is_complex.then(|| {
            sizes().bits().max(0.0) as u64
                + 2
                + self.entries.iter().map(|entry| whole(entry.1.first()).bits()).max().unwrap_or(0)
        });
        let (problem, factor) =
            weighted(self.support, weights(&|re, im| re + (im << unit_bits.unwrap_or(0))));
        Exact { problem, factor, exponent: unit * self.support.pairs as i64, unit_bits }
    }

    fn float_seconds(&self) -> f64 {
        exact::seconds_per_pass(self.support.points()) * (PARTS * PARTS) as f64
    }

    /// The exact problem, if a method for it beats the recursion in floats.
    fn cheaper(&self) -> Option<(Exact, Plans)> {
        let exact = (self.float_seconds() > 1e-3).then(|| self.exact())?;
        let plans = Plans::new(&exact.problem);
        let is_cheaper = plans.estimate().seconds < self.float_seconds()
            || check_time(self.float_seconds()).is_err();
        is_cheaper.then_some((exact, plans))
    }

    pub(super) fn estimate(&self) -> Estimate {
        self.cheaper().map_or(
            Estimate { method: Method::Bjorklund, seconds: self.float_seconds() },
            |found| found.1.estimate(),
        )
    }

    pub(super) fn sum(&self, watch: Watch<'_>) -> Result<[f64; PARTS], Error> {
        let result = match self.cheaper() {
            Some((exact, plans)) => {
                let sum = plans.run(&exact.problem, watch)? * exact.factor;
                let nearest = |number: &BigInt, modulus: &BigInt| {
                    (number + (modulus >> 1_u32)).div_mod_floor(modulus)
                };
                let parts = exact.unit_bits.map_or([sum.clone(), BigInt::ZERO], |bits| {
                    let unit = BigInt::from(1) << bits;
                    let modulus = &unit * &unit + 1;
                    let least = &sum - nearest(&sum, &modulus).0 * &modulus;
                    let imaginary = nearest(&least, &unit).0;
                    [least - &imaginary * unit, imaginary]
                });
                std::array::from_fn(|part| rounded(&parts[part], exact.exponent))
            }
            None => {
                let size = self.support.points();
                let mut dense = vec![[0.0; PARTS]; size * (size - 1) / 2];
                self.entries
                    .iter()
                    .for_each(|&((a, b), parts)| dense[place(a as usize, b as usize)] = parts);
                by_recursion(size, &dense, watch)?
            }
        };
        match result.iter().fold(0.0, |most: f64, part| part.abs().max(most)) {
            _ if !result.iter().all(|part| part.is_finite()) => Err(Error::FloatOverflow),
            size if size != 0.0 && size < f64::MIN_POSITIVE * TOLERANCE => {
                Err(Error::FloatUnderflow)
            }
            _ => Ok(result.map(|part| if part == f64::from_bits(1) { 0.0 } else { part })),
        }
    }
}

/// `entries` are those below the diagonal, row by row.
fn by_recursion<const PARTS: usize>(
    size: usize,
    entries: &[[f64; PARTS]],
    watch: Watch<'_>,
) -> Result<[f64; PARTS], Error> {
    check_time(exact::seconds_per_pass(size) * (PARTS * PARTS) as f64)?;
    let shifts = balance(size, entries);
    let sum = if size < LEAST_SIZE { None } else { in_floats(size, entries, &shifts, watch)? };
    sum.map_or_else(|| exactly(size, entries, &shifts, watch), Ok)
}

/// For each point a power of two, such that all rows of sizes have about the same sum.
fn balance<const PARTS: usize>(size: usize, entries: &[[f64; PARTS]]) -> Vec<i64> {
    let logs: Vec<f64> = entries
        .iter()
        .map(|entry| entry.iter().fold(0.0, |most, part| part.abs().max(most)).log2())
        .collect();
    let mut shifts = vec![0.0; size];
    for a in (0..BALANCING_ROUNDS).flat_map(|_| 0..size) {
        let row = || (0..size).filter(|&b| b != a).map(|b| logs[place(a, b)] + shifts[b]);
        let top = row().fold(f64::NEG_INFINITY, f64::max);
        if top.is_finite() {
            shifts[a] = -top - row().map(|log| (log - top).exp2()).sum::<f64>().log2();
        }
    }
    shifts.into_iter().map(|shift| shift.round() as i64).collect()
}

fn scaled(number: f64, exponent: i64) -> f64 {
    let exponent = exponent.clamp(-3000, 3000) as i32;
    number
        * 2_f64.powi(exponent / 3)
        * 2_f64.powi(exponent / 3)
        * 2_f64.powi(exponent - exponent / 3 * 2)
}

fn in_floats<const PARTS: usize>(
    size: usize,
    entries: &[[f64; PARTS]],
    shifts: &[i64],
    watch: Watch<'_>,
) -> Result<Option<[f64; PARTS]>, Error> {
    let balanced = below_diagonal(size)
        .zip(entries)
        .map(|((a, b), entry)| entry.map(|part| scaled(part, shifts[a] + shifts[b])));
    let job = Job { size, entries: balanced.collect(), modulus: None };
    let add = |a: Sum<PARTS>, b: Sum<PARTS>| {
        (std::array::from_fn(|part| a.0[part] + b.0[part]), a.1 + b.1)
    };
    let (sum, squares) = exact::tasks(watch, size, 1).sum(
        0..kernel::tasks(size),
        &|task| job.run(Level::new(), task),
        &add,
    )?;
    // Each term is off by a few roundings for each point, and those of the terms are unrelated. The
    // last part is for terms that have cancelled within themselves, from the sizes of a balanced matrix.
    let error =
        f64::EPSILON * size as f64 * (squares.sqrt() + (size as f64).powf(-(size as f64) / 4.0));
    let is_sound =
        error <= TOLERANCE * sum.iter().fold(0.0, |most: f64, part| part.abs().max(most));
    Ok(is_sound.then(|| sum.map(|part| rescaled(part, -shifts.iter().sum::<i64>()))))
}

fn exactly<const PARTS: usize>(
    size: usize,
    entries: &[[f64; PARTS]],
    shifts: &[i64],
    watch: Watch<'_>,
) -> Result<[f64; PARTS], Error> {
    let parts: Vec<_> = below_diagonal(size)
        .zip(entries)
        .map(|((a, b), entry)| {
            entry.map(|part| {
                split(part).map(|(digits, power)| (digits, power + shifts[a] + shifts[b]))
            })
        })
        .collect();
    let unit = parts.iter().flatten().flatten().map(|part| part.1).min().unwrap_or(0);
    let whole = |entry: &[Option<(BigInt, i64)>; PARTS], part: usize| {
        entry
            .get(part)
            .and_then(Option::as_ref)
            .map_or(BigInt::ZERO, |(digits, exponent)| digits << (exponent - unit))
    };
    let integers: Vec<[BigInt; 2]> =
        parts.iter().map(|entry| [whole(entry, 0), whole(entry, 1)]).collect();
    let sums = match integers.iter().all(|entry| entry[1].is_zero()) {
        true => [exact::of_integers(size, |a, b| &integers[place(a, b)][0], watch)?, BigInt::ZERO],
        false => exact::of_gaussian_integers(size, |a, b| &integers[place(a, b)], watch)?,
    };
    let exponent = unit * (size / 2) as i64 - shifts.iter().sum::<i64>();
    Ok(std::array::from_fn(|part| rounded(&sums[part], exponent)))
}
