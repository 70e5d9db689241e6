//! Why a command stops, with hints in terms of its flags.

use std::fmt::Display;
use std::io;

use fpfi::{AnyFamily, ConvertError, Labels, RankError};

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
    is_of_output: bool,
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

    /// Names the input, unless this is about the output.
    pub(crate) fn in_input(self, name: impl Display) -> Self {
        if matches!(&self, Self::Data(message) if message.is_of_output) {
            self
        } else {
            self.at(name)
        }
    }

    pub(crate) fn of_output(error: impl Into<Self>) -> Self {
        error.into().edited(|message| message.is_of_output = true)
    }

    pub(crate) fn with_hint(self, hint: impl Display) -> Self {
        self.edited(|message| message.hint = Some(hint.to_string()))
    }

    pub(crate) fn of_count(error: RankError, family: &AnyFamily) -> Self {
        match (&error, family) {
            (RankError::TooSlow { .. }, AnyFamily::Restricted(_)) => Self::data(format_args!(
                "this needs more than the memory budget; with little memory, {error}"
            ))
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
            RankError::NoPairing { possible, .. } => {
                let odd =
                    if labels.points() % 2 == 1 { "the number of points is odd; " } else { "" };
                failure.with_hint(format_args!(
                    "{odd}--pairs {possible} leaves the other points unpaired"
                ))
            }

            _ => Self::from(error).edited(|own| {
                if let Self::Data(message) = failure {
                    own.cause = message.cause
                }
            }),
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
            RankError::NoRecurrence | RankError::RareSelection => failure.with_hint("without rules, crossings, nestings, sign and short have a recurrence together, and genus or components alone"),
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

impl From<ConvertError> for Failure {
    fn from(error: ConvertError) -> Self {
        Self::from(&error)
    }
}

impl From<&ConvertError> for Failure {
    fn from(error: &ConvertError) -> Self {
        if error.io_error().is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe) {
            return Self::ClosedPipe;
        }
        let (excerpt, hint) = (error.excerpt().map(String::from), error.hint().map(String::from));
        Self::Data(Message { cause: error.to_string(), excerpt, hint, is_of_output: false })
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        ConvertError::from(error).into()
    }
}
