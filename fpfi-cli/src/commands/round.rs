//! `fpfi round`.

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;

use fpfi::{Odd, Rounds};

use crate::args::{self, OutputArgs, SetArgs};
use crate::destination;
use crate::failure::{Failure, Result};

/// Draw the next round of pairs, print it and add it to a history
///
/// No pair meets again while a round without repeats exists, and then the oldest meetings are
/// repeated first. Rounds are random, but not exactly uniform.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi round ann,bob,cy,di,ed --history rounds.csv --dry-run\n  \
    fpfi round @people.csv --apart team --without Bob --leftovers trio --history rounds.csv"
)]
pub(crate) struct Args {
    /// The CSV file of past rounds, which is created if it is missing
    #[arg(long, value_name = "FILE")]
    history: PathBuf,

    /// What becomes of the odd one out
    #[arg(long, value_name = "bye|trio", default_value = "bye", hide_possible_values = true)]
    odd: OddArg,

    /// Make as many pairs as the rules allow; the rest sit out, or each joins a pair
    #[arg(long, value_name = "bye|trio", hide_possible_values = true, conflicts_with = "odd")]
    leftovers: Option<OddArg>,

    /// Plan K rounds, and add all or none
    #[arg(short = 'n', value_name = "K", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    rounds: u32,

    /// Meetings from before the history, in any layout of rules; repeatable
    #[arg(long, value_name = "FILE")]
    past: Vec<PathBuf>,

    /// Print each person's cell of COLUMN too; repeatable
    #[arg(long, value_name = "COLUMN")]
    show: Vec<String>,

    /// Give the same round for the same history, within one release
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// Print the round, and leave the history as it is
    #[arg(long)]
    dry_run: bool,

    #[command(flatten)]
    set: SetArgs,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum OddArg {
    Bye,
    Trio,
}

impl From<OddArg> for Odd {
    fn from(odd: OddArg) -> Self {
        match odd {
            OddArg::Bye => Self::Bye,
            OddArg::Trio => Self::Trio,
        }
    }
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (path, notes) = (&self.history, self.output.notes);
        let is_output = |path| {
            self.output.output.as_ref().is_some_and(|output| destination::is_same(output, path))
        };
        if path.as_os_str() == "-"
            || is_output(path)
            || self.past.iter().any(|past| is_output(past) || destination::is_same(past, path))
        {
            return Err(Failure::usage(
                "the history must be a file of its own, apart from the output and from --past",
            ));
        }
        let destination = self.output.open()?;
        let set = self.set.read(&self.show, args::Purpose::Round, notes)?;
        let drawn_seed =
            (self.dry_run && self.seed.is_none()).then(|| RandomState::new().hash_one(0) >> 24);
        let waiting = || {
            crate::status::doing("waiting for the history, or drawing the round");
            notes.say(
                "note",
                path.display(),
                ["waiting for another run to finish with it".to_owned()],
            )
        };
        let options = self.set.text.options();
        let rounds = Rounds::new(&set).count(self.rounds as usize).seed(self.seed.or(drawn_seed));
        let mut rounds = match self.leftovers {
            Some(leftovers) => rounds.leftovers(leftovers.into()),
            None => rounds.odd(self.odd.into()),
        };
        for past in &self.past {
            rounds =
                rounds.past(args::file(past).options(self.set.rules.options(options.clone())))?;
        }
        let rounds = self.show.iter().try_fold(rounds, |rounds, column| rounds.show(column))?;
        let rounds = rounds.options(options).on_wait(waiting);
        crate::status::doing("drawing the round");
        let plan = if self.dry_run { rounds.preview(path) } else { rounds.add_to(path) }?;
        notes.tell("", plan.notes().iter().cloned());
        notes.say(
            "note",
            "",
            drawn_seed.map(|seed| format!("to get the same in the real run, use --seed {seed}")),
        );
        match destination.finish(plan.to_string()) {
            Err(error) if !self.dry_run && error.kind() != std::io::ErrorKind::BrokenPipe => {
                let added = match plan.rounds() {
                    [first, .., last] => {
                        format!("each of rounds {} to {}", first.number(), last.number())
                    }
                    rounds => format!("round {}", rounds.first().map_or(0, |round| round.number())),
                };
                let failure = Failure::data(format_args!(
                    "{added} was added to {}, but {error}",
                    path.display()
                ));
                Err(failure
                    .with_hint("read it from the history; another run would add another round"))
            }
            outcome => Ok(outcome?),
        }
    }
}
