//! Real and complex hafnians. The recursion subtracts large terms, so the matrix is balanced first,
//! and if too few digits seem to be left, the sum is made exactly and then rounded.

use fearless_simd::Level;
use num_bigint::BigInt;
use num_traits::{Float, ToPrimitive, Zero};

use super::kernel::{self, Job, LEAST_SIZE, Sum};
use super::{below_diagonal, exact};
use crate::Error;
use crate::watch::{Watch, check_time};

/// The most relative error that the estimate may show.
const TOLERANCE: f64 = 1e-8;
const BALANCING_ROUNDS: usize = 50;

fn place(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

/// `entries` are those below the diagonal, row by row.
pub(super) fn of_floats<const PARTS: usize>(
    size: usize,
    entries: &[[f64; PARTS]],
    watch: Watch<'_>,
) -> Result<[f64; PARTS], Error> {
    check_time(exact::seconds_per_pass(size) * (PARTS * PARTS) as f64)?;
    let shifts = balance(size, entries);
    let rounded = if size < LEAST_SIZE { None } else { in_floats(size, entries, &shifts, watch)? };
    let result = rounded.map_or_else(|| exactly(size, entries, &shifts, watch), Ok)?;
    if result.iter().all(|part| part.is_finite()) { Ok(result) } else { Err(Error::FloatOverflow) }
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
    Ok(is_sound.then(|| sum.map(|part| scaled(part, -shifts.iter().sum::<i64>()))))
}

/// Every float is an integer times a power of two.
fn exactly<const PARTS: usize>(
    size: usize,
    entries: &[[f64; PARTS]],
    shifts: &[i64],
    watch: Watch<'_>,
) -> Result<[f64; PARTS], Error> {
    let split = |part: f64, shift: i64| {
        let (digits, exponent, sign) = part.integer_decode();
        let zeros = digits.trailing_zeros();
        (part != 0.0).then(|| {
            (BigInt::from(digits >> zeros) * sign, i64::from(exponent) + i64::from(zeros) + shift)
        })
    };
    let parts: Vec<_> = below_diagonal(size)
        .zip(entries)
        .map(|((a, b), entry)| entry.map(|part| split(part, shifts[a] + shifts[b])))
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
    Ok(std::array::from_fn(|part| {
        let dropped = sums[part].bits().saturating_sub(512);
        scaled((&sums[part] >> dropped).to_f64().unwrap_or(f64::NAN), exponent + dropped as i64)
    }))
}
