use crate::{MAX_POINTS, Statistic};

/// Why a value was refused. Points in it count from 0.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message is its documentation")]
pub enum Error {
    #[error("{points} points are past the limit of {limit} points")]
    TooManyPoints { points: usize, limit: usize },
    #[error("{points} points cannot all be paired: the number is odd")]
    OddPoints { points: usize },
    #[error("point {point} is not one of the {points} points")]
    PointOutOfRange { point: u32, points: usize },
    #[error("point {point} occurs twice")]
    RepeatedPoint { point: u32 },
    #[error("point {point} is unpaired")]
    UnpairedPoint { point: u32 },
    #[error("point {point} maps to {image}, which does not map back")]
    NotAnInvolution { point: u32, image: u32 },
    #[error("expected {expected} points, found {found}")]
    SizeMismatch { expected: usize, found: usize },
    #[error("digit {index} is {digit}, which is not below its radix {radix}")]
    DigitOutOfRange { index: usize, digit: u32, radix: u32 },
    #[error("the array T must list each pair smaller point first, by descending smaller point")]
    UnsortedTArray,
    #[error("{statistic} is undefined when some points are unpaired")]
    UndefinedStatistic { statistic: Statistic },
    #[error("{name:?} is not {kind}; choose from {choices}")]
    UnknownName { name: String, kind: &'static str, choices: String },
    #[error("{text:?} is not a condition such as crossings=0 or genus=1..2")]
    BadCondition { text: String },
    #[error("a tally needs one or more statistics, each named once")]
    BadColumns,
    #[error("the row does not have one value for each of the tally's statistics")]
    ColumnMismatch,
    #[error("a count in the tally does not fit 64 bits")]
    CountOverflow,
}

pub(crate) fn check_size(points: usize) -> Result<(), Error> {
    if points > MAX_POINTS {
        return Err(Error::TooManyPoints { points, limit: MAX_POINTS });
    }
    Ok(())
}

pub(crate) fn check_even_size(points: usize) -> Result<(), Error> {
    check_size(points)?;
    if points % 2 == 1 {
        return Err(Error::OddPoints { points });
    }
    Ok(())
}

pub(crate) fn check_same_size(expected: usize, found: usize) -> Result<(), Error> {
    if expected != found {
        return Err(Error::SizeMismatch { expected, found });
    }
    Ok(())
}

/// Finds the one of `choices` that is called `name`.
pub(crate) fn by_name<T: Copy>(
    choices: &[T],
    name_of: fn(T) -> &'static str,
    kind: &'static str,
    name: &str,
) -> Result<T, Error> {
    choices.iter().copied().find(|&choice| name_of(choice) == name).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&choice| name_of(choice)).collect();
        Error::UnknownName { name: name.to_owned(), kind, choices: names.join(", ") }
    })
}
