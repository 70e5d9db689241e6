//! Why a command stops, with hints in terms of its flags.

use std::fmt::Display;
use std::io;

use fpfi::fpfi_convert::Labels;
use fpfi::fpfi_rank::Error as RankError;

const QUOTED_DIGITS: usize = 60;

pub(crate) type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// Whoever reads the results has seen enough.
    ClosedPipe,
    Usage(Message),
    Data(Message),
}

#[derive(Debug, Default)]
pub(crate) struct Message {
    pub(crate) cause: String,
    pub(crate) excerpt: Option<String>,
    pub(crate) hint: Option<String>,
}

impl Failure {
    pub(crate) fn data(cause: impl Display) -> Self {
        Self::Data(Message { cause: cause.to_string(), ..Message::default() })
    }

    pub(crate) fn usage(cause: impl Display) -> Self {
        Self::data(cause).into_usage()
    }

    pub(crate) fn into_usage(self) -> Self {
        if let Self::Data(message) = self { Self::Usage(message) } else { self }
    }

    fn edited(mut self, edit: impl FnOnce(&mut Message)) -> Self {
        if let Self::Usage(message) | Self::Data(message) = &mut self {
            edit(message);
        }
        self
    }

    /// Names the file or the argument that it is about.
    pub(crate) fn at(self, place: impl Display) -> Self {
        let place = place.to_string();
        self.edited(|message| {
            if !place.is_empty() {
                message.cause = format!("{place}: {}", message.cause);
            }
        })
    }

    pub(crate) fn with_hint(self, hint: impl Display) -> Self {
        self.edited(|message| message.hint = Some(hint.to_string()))
    }

    /// Quotes the rank as it was typed, which has only digits and letters.
    pub(crate) fn out_of_range(text: &str, count: &fpfi::fpfi_rank::BigUint) -> Self {
        let shown = text.get(..QUOTED_DIGITS).map_or(text.to_owned(), |start| format!("{start}…"));
        let cause = RankError::RankOutOfRange { count: count.clone() }.to_string();
        Self::data(cause.replacen("the rank", &format!("rank {shown}"), 1))
    }

    pub(crate) fn of_count(error: RankError, family: &fpfi::fpfi_rank::AnyFamily) -> Self {
        match (&error, family) {
            (RankError::TooSlow { .. }, fpfi::fpfi_rank::AnyFamily::Restricted(_)) => Self::data(
                format_args!("this needs more than the memory budget; with little memory, {error}"),
            )
            .with_hint(
                "if the rules are sparse, raise the budget with --memory, such as --memory 8G",
            ),
            _ => error.into(),
        }
    }

    /// Words a family's refusal with the user's labels.
    pub(crate) fn labelled(error: RankError, labels: &Labels) -> Self {
        let failure = Self::data(error.describe(|point| labels.describe(point)));
        match error {
            RankError::ForbiddenPair { .. } | RankError::Crossing { .. } => failure,
            RankError::NoPairing { possible, .. } => {
                let odd =
                    if labels.points() % 2 == 1 { "the number of points is odd; " } else { "" };
                failure.with_hint(format_args!(
                    "{odd}--pairs {possible} leaves the other points unpaired"
                ))
            }

            _ => error.into(),
        }
    }
}

impl From<RankError> for Failure {
    fn from(error: RankError) -> Self {
        let failure = Self::data(&error);
        match error {
            RankError::Core(error) => error.into(),
            RankError::UnsupportedOrder { .. } => failure.into_usage().with_hint("leave out --order"),
            RankError::OverBudget { .. } => failure.with_hint("raise it with --memory, such as --memory 8G"),
            RankError::SamplingGaveUp { .. } => failure.with_hint(
                "--approximate gives a valid random pairing that is not exactly uniform; --memory raises the budget",
            ),
            RankError::NoRound { .. } => failure.with_hint("--leftovers bye or --leftovers trio pairs as many as the rules allow"),
            RankError::NoTrio { .. } => failure.with_hint("--odd bye or --leftovers trio lets them sit out"),
            RankError::TooManyToVisit => failure.with_hint("take a part of it with --shard"),
            _ => failure,
        }
    }
}

impl From<fpfi::fpfi_core::Error> for Failure {
    fn from(error: fpfi::fpfi_core::Error) -> Self {
        use fpfi::fpfi_core::Error::{BadColumns, UndefinedStatistic};
        if let BadColumns | UndefinedStatistic { .. } = error {
            Self::usage(error)
        } else {
            Self::data(error)
        }
    }
}

impl From<fpfi::Error> for Failure {
    fn from(error: fpfi::Error) -> Self {
        let failure = match error.cause() {
            fpfi::Cause::Convert(cause) => cause.into(),
            fpfi::Cause::Rank(cause) => cause.clone().into(),
            _ => Self::data(""),
        };
        failure.edited(|message| message.cause = error.to_string())
    }
}

impl From<fpfi::fpfi_convert::Error> for Failure {
    fn from(error: fpfi::fpfi_convert::Error) -> Self {
        Self::from(&error)
    }
}

impl From<&fpfi::fpfi_convert::Error> for Failure {
    fn from(error: &fpfi::fpfi_convert::Error) -> Self {
        if error.io_error().is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe) {
            return Self::ClosedPipe;
        }
        let (excerpt, hint) = (error.excerpt().map(String::from), error.hint().map(String::from));
        Self::Data(Message { cause: error.to_string(), excerpt, hint })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        fpfi::fpfi_convert::Error::from(error).into()
    }
}
