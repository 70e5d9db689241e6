use num_bigint::BigUint;

use crate::{Budget, MAX_RANKED_POINTS, Order};

/// Why a request was refused. Points in it count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum Error {
    #[error(transparent)]
    Core(#[from] fpfi_core::Error),
    #[error("{points} points are past the limit of {MAX_RANKED_POINTS} for counts and ranks")]
    TooManyToRank { points: usize },
    #[error("ranks on {points} points do not fit {bits} bits")]
    RankTooWide { points: usize, bits: u32 },
    #[error("the rank is out of range: {}", ranks_below(.count))]
    RankOutOfRange { count: BigUint },
    #[error("{text:?} is not a rank: {cause}")]
    BadRank { text: String, cause: &'static str },
    #[error("{text:?} is not a shard: write I/N with 0 <= I < N, such as 0/8")]
    BadShard { text: String },
    #[error("{text:?} is not an amount of memory such as 500M or 8G")]
    BadBudget { text: String },
    #[error("matchings with unpaired points or rules are in lex order only, not {order}")]
    UnsupportedOrder { order: Order },
    #[error("expected {expected} pairs, found {found}")]
    WrongPairCount { expected: usize, found: usize },
    #[error("the pair ({a}, {b}) is not allowed")]
    ForbiddenPair { a: u32, b: u32 },
    #[error("no pairing exists: at most {possible} of the {needed} pairs can be made")]
    NoPairing {
        needed: usize,
        possible: usize,
        /// The points that have no allowed partner.
        isolated: Vec<u32>,
    },
    #[error("the rules leave no round: {} cannot be placed", .unplaced.len())]
    NoRound {
        /// Those whom one largest pairing leaves out, first any who have no allowed partner.
        unplaced: Vec<u32>,
    },
    #[error("the rules allow a round in which one sits out, but none with a trio")]
    NoTrio {
        /// The one who would sit out.
        unplaced: u32,
    },
    #[error("this needs more than the memory budget of {budget}")]
    OverBudget { budget: Budget },
    #[error(
        "no exactly uniform sample was found: counting needs more than the memory budget of \
         {budget}, and random pairings almost never keep the rules"
    )]
    SamplingGaveUp { budget: Budget },
    #[error("cannot draw {wanted} distinct samples from {count} matchings")]
    TooFewMembers { wanted: u64, count: u64 },
    #[error("the range holds 2^64 matchings or more, too many to visit")]
    TooManyToVisit,
    #[error("the operating system gave no random seed: {cause}")]
    NoEntropy { cause: String },
    #[error("{cause}")]
    BadTallyFile { cause: String },
}

fn ranks_below(count: &BigUint) -> String {
    match count.bits() {
        0 => "there are no matchings".to_owned(),
        1..=200 => format!("the ranks are 0 to {}", count - 1_u32),
        _ => "it must be below the count".to_owned(),
    }
}

pub(crate) fn check_size(points: usize) -> Result<(), Error> {
    let limit = fpfi_core::MAX_POINTS;
    if points > limit {
        return Err(fpfi_core::Error::TooManyPoints { points, limit }.into());
    }
    Ok(())
}
