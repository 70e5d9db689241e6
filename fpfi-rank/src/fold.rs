//! Cuts a range of ranks into runs and joins their results, the same way on any number of threads.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use crate::families::Kind;
use crate::{Error, RankRange};

/// Long enough to hide the unranking that starts a run, short enough to balance and to report.
const SHORTEST_RUN: u64 = 1 << 14;
const LONGEST_RUN: u64 = 1 << 23;
const RUNS: u64 = 256;

type Run<'a, T> = &'a (dyn Fn(BigUint, u64) -> Result<T, Error> + Sync);
type Reduce<'a, T> = &'a (dyn Fn(T, T) -> Result<T, Error> + Sync);

pub(crate) fn by_runs<T: Send>(
    kind: Kind<'_>,
    ranks: &RankRange,
    run: Run<'_, T>,
    reduce: Reduce<'_, T>,
) -> Result<T, Error> {
    let count = kind.count_for_ranks()?;
    if ranks.start() > count && !ranks.is_empty() {
        return Err(Error::RankOutOfRange { count: count.clone() });
    }
    let len = ranks.len_within(count).to_u64().ok_or(Error::TooManyToVisit)?;
    let longest = (len / RUNS).clamp(SHORTEST_RUN, LONGEST_RUN);
    halve(ranks.start().clone(), len, longest, run, reduce)
}

fn halve<T: Send>(
    start: BigUint,
    len: u64,
    longest: u64,
    run: Run<'_, T>,
    reduce: Reduce<'_, T>,
) -> Result<T, Error> {
    if len <= longest {
        return run(start, len);
    }
    let middle = &start + len / 2;
    let early = || halve(start, len / 2, longest, run, reduce);
    let late = || halve(middle, len - len / 2, longest, run, reduce);
    #[cfg(feature = "rayon")]
    let (early, late) = rayon::join(early, late);
    #[cfg(not(feature = "rayon"))]
    let (early, late) = (early(), late());
    reduce(early?, late?)
}
