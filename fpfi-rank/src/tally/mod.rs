#[cfg(feature = "serde")]
mod file;
mod merge;

use fpfi_core::{Condition, Order, Statistic, Tallier, Tally};
use num_bigint::BigUint;

use crate::families::{Identity, Kind};
use crate::{AllMatchings, Error, Members, RankRange, Shard, fold};
pub use merge::MergeError;

/// The tally of one shard of a family, with a record of the job that it belongs to.
///
/// With the `serde` feature it is stored in a versioned form, and validated when it is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShardTally {
    job: Job,
    shard: Shard,
    tally: Tally,
}

/// What shards must agree on, beside the statistics that their tallies name.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Job {
    points: usize,
    pairs: usize,
    order: Order,
    identity: Identity,
    conditions: Vec<Condition>,
    count: BigUint,
}

impl ShardTally {
    /// The distribution over this shard.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Which shard it covers.
    pub fn shard(&self) -> Shard {
        self.shard
    }

    /// The ranks that it covers.
    pub fn ranks(&self) -> RankRange {
        self.shard.ranks(&self.job.count)
    }

    pub(crate) fn compute(
        kind: Kind<'_>,
        by: &[Statistic],
        conditions: &[Condition],
        shard: Shard,
        progress: &(dyn Fn(u64) + Sync),
    ) -> Result<Self, Error> {
        let (points, pairs) = (kind.points(), kind.pairs());
        let empty = Tallier::new(points, by, conditions)?;
        empty.check_defined(pairs)?;
        let mut conditions = conditions.to_vec();
        conditions.sort_unstable();
        conditions.dedup();
        let (order, identity, count) =
            (kind.order(), kind.family.identity(), kind.count_for_ranks()?.clone());
        let job = Job { points, pairs, order, identity, conditions, count };

        // The whole is the same in any order, and the paper's is the fastest.
        let fastest = AllMatchings::new(points, Order::Prissette)?;
        let is_plain = identity == Identity::default() && 2 * pairs.min(points) == points;
        let kind = if is_plain && shard.parts() == 1 { Kind::of(&fastest) } else { kind };
        let run = |start: BigUint, len: u64| {
            let mut tallier = empty.clone();
            if is_plain && len > 0 {
                tallier.add_run(&kind.unrank(&start)?.try_into()?, kind.order(), len)?;
            } else {
                let mut members = Members::<()>::new(kind, (start.clone()..start + len).into())?;
                while let Some(view) = members.next_view() {
                    tallier.add(view)?;
                }
            }
            progress(len);
            Ok(tallier.finish()?)
        };
        let add = |mut sum: Tally, other: Tally| Ok(sum.merge(&other).map(|()| sum)?);
        let tally = fold::by_runs(kind, &shard.ranks(&job.count), &run, &add)?;
        Ok(Self { job, shard, tally })
    }
}
