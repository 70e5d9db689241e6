//! Exact hafnians, from as many remainders as a proven bound needs.

use fearless_simd::Level;
use num_bigint::BigInt;

use super::kernel::{self, Job, LEAST_SIZE, MOST_SIZE, PRIME_LIMIT};
use super::{below_diagonal, by_definition};
use crate::Error;
use crate::methods::problem::{self, log2};
use crate::modular::{Prime, from_signed_remainders};
use crate::watch::{Tasks, Watch, check_time};

/// Of one core with AVX2.
const SECONDS_PER_STEP: f64 = 4e-10;

/// An estimate for one float sum or one remainder, on one thread.
pub(crate) fn seconds_per_pass(size: usize) -> f64 {
    let pairs = (size / 2) as f64;
    let seconds = SECONDS_PER_STEP * pairs.exp2() * pairs * pairs;
    if size > MOST_SIZE { seconds.max(1e12) } else { seconds }
}

pub(crate) fn passes(bits: f64) -> f64 {
    (bits.max(0.0) / (PRIME_LIMIT as f64).log2()).floor() + 1.0
}

/// Progress is counted in the tasks of so many passes.
pub(crate) fn tasks(watch: Watch<'_>, size: usize, passes: usize) -> Tasks<'_> {
    Tasks::new(watch, kernel::tasks(size.max(LEAST_SIZE)) as f64 * passes as f64)
}

/// The hafnian modulo `prime`, of a matrix of an even size whose entries are remainders.
pub(crate) fn remainder(
    size: usize,
    entry: impl Fn(usize, usize) -> u64,
    prime: Prime,
    tasks: &Tasks<'_>,
) -> Result<u64, Error> {
    // Pairs that are joined to nothing else bring a small matrix up to the kernel's size.
    let padded =
        |(a, b): (usize, usize)| if a < size { entry(a, b) } else { u64::from(a ^ 1 == b) };
    let centred = |rest: u64| [rest as f64 - if rest > prime.0 / 2 { prime.0 as f64 } else { 0.0 }];
    let size = size.max(LEAST_SIZE);
    let job = Job {
        size,
        entries: below_diagonal(size).map(padded).map(centred).collect(),
        modulus: Some(prime.0 as f64),
    };
    let task = |task| (job.run(Level::new(), task).0[0] as i64).rem_euclid(prime.0 as i64) as u64;
    tasks.sum(0..kernel::tasks(size), &task, &|a, b| (a + b) % prime.0)
}

pub(super) fn bits_bound(size: usize, log2: impl Fn(usize, usize) -> f64) -> f64 {
    problem::bits_bound(
        (0..size)
            .map(|a| (0..size).filter(|&b| b != a).map(|b| log2(a.max(b), a.min(b))).collect()),
    )
}

fn primes(size: usize, order: u64, runs: f64, bits: f64) -> Result<Vec<Prime>, Error> {
    check_time(runs * passes(bits + 1.0) * seconds_per_pass(size))?;
    // One more bit tells the sign.
    Prime::enough(PRIME_LIMIT, order, bits + 1.0)
}

pub(crate) fn of_integers<'a>(
    size: usize,
    entry: impl Fn(usize, usize) -> &'a BigInt,
    watch: Watch<'_>,
) -> Result<BigInt, Error> {
    if size < LEAST_SIZE {
        return Ok(by_definition((1 << size) - 1, &|a, b| entry(a, b).clone()));
    }
    let primes = primes(size, 2, 1.0, bits_bound(size, |a, b| log2(entry(a, b))))?;
    let tasks = tasks(watch, size, primes.len());
    let of = |&prime: &Prime| {
        Ok((prime, remainder(size, |a, b| prime.of_signed(entry(a, b)), prime, &tasks)?))
    };
    Ok(from_signed_remainders(primes.iter().map(of).collect::<Result<Vec<_>, Error>>()?))
}

/// With real and imaginary parts. Modulo these primes, -1 has two roots, and each can stand for i.
pub(crate) fn of_gaussian_integers<'a>(
    size: usize,
    entry: impl Fn(usize, usize) -> &'a [BigInt; 2],
    watch: Watch<'_>,
) -> Result<[BigInt; 2], Error> {
    let primes = primes(
        size,
        4,
        2.0,
        bits_bound(size, |a, b| log2(&entry(a, b)[0]).max(log2(&entry(a, b)[1])) + 0.5),
    )?;
    let (tasks, mut parts) = (tasks(watch, size, 2 * primes.len()), [Vec::new(), Vec::new()]);
    for prime in primes {
        let (root, p) = (prime.root(4), prime.0);
        let with = |i: u64| {
            let value = |a, b| {
                (prime.of_signed(&entry(a, b)[0]) + i * prime.of_signed(&entry(a, b)[1])) % p
            };
            remainder(size, value, prime, &tasks)
        };
        let (plus, minus) = (with(root)?, with(p - root)?);
        parts[0].push((prime, prime.divide((plus + minus) % p, 2)));
        parts[1].push((prime, prime.divide((plus + p - minus) % p, 2 * root % p)));
    }
    Ok(parts.map(from_signed_remainders))
}
