use std::path::PathBuf;

use fpfi_convert::{History, Labels, ReadOptions};
use fpfi_rank::{Odd, Round, Rules, Season, Seed};

use crate::args::{OutputArgs, SetArgs};
use crate::failure::{Failure, Result};
use crate::shared_file::{self, SharedFile};

/// Draw the next round of pairs, print it and add it to a history
///
/// No pair meets again while a round without repeats exists, and then the oldest meetings are
/// repeated first. Rounds are random, but not exactly uniform.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi round ann,bob,cy,di,ed --history rounds.csv --dry-run\n  \
    fpfi round @people.csv --apart team --without Bob --odd trio --history rounds.csv"
)]
pub(crate) struct Args {
    /// The CSV file of past rounds, which is created if it is missing
    #[arg(long, value_name = "FILE")]
    history: PathBuf,

    /// What becomes of the odd one out
    #[arg(long, value_name = "bye|trio", default_value = "bye", hide_possible_values = true)]
    odd: OddArg,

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

struct Drawn {
    round: Round,
    file: Vec<u8>,
    notes: Vec<String>,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (path, notes) = (&self.history, self.output.notes);
        if path.as_os_str() == "-"
            || self.output.output.as_ref().is_some_and(|output| shared_file::is_same(output, path))
        {
            return Err(Failure::usage(
                "the history must be a file of its own, apart from the output",
            ));
        }
        let destination = self.output.open()?;
        let (labels, rules) = self.set.read(notes)?;
        if labels.points() < 2 {
            return Err(Failure::data(format_args!(
                "a round needs two people, and the set has {}",
                labels.points()
            )));
        }
        let (rules, seed) = (
            rules.unwrap_or_default(),
            self.seed.map_or_else(Seed::from_os, |seed| Ok(seed.into()))?,
        );
        let draw = |bytes| self.draw(bytes, &labels, &rules, seed);

        // A missing file is made only once there is a round for it.
        let old = shared_file::read(path)?;
        let early = (self.dry_run || old.is_none())
            .then(|| draw(old.clone().unwrap_or_default()))
            .transpose()?;
        let mut drawn = match early {
            Some(drawn) if self.dry_run => drawn,
            early => {
                let (file, bytes) = SharedFile::lock(path)?;
                let drawn = early.filter(|_| bytes.is_empty()).map_or_else(|| draw(bytes), Ok)?;
                file.replace(&drawn.file)?;
                drawn
            }
        };
        if old.is_none() && drawn.round.number() == 1 {
            let state = if self.dry_run { "does not exist yet" } else { "was created" };
            drawn.notes.insert(0, format!("it {state}, so this is round 1"));
        }
        notes.say("note", path.display(), drawn.notes);
        let (blank, _) = History::read(Vec::new(), &labels, &ReadOptions::new())?;
        Ok(destination.finish(blank.extended(drawn.round.number(), drawn.round.groups())?.0)?)
    }

    fn draw(&self, bytes: Vec<u8>, labels: &Labels, rules: &Rules, seed: Seed) -> Result<Drawn> {
        let in_history = |error| Failure::from(error).at(self.history.display());
        let (history, mut notes) =
            History::read(bytes, labels, &self.set.text.options()).map_err(in_history)?;
        let mut season = Season::new(labels.points())?;
        history.rows().try_for_each(|(round, group)| season.add(round, group))?;
        let odd = if let OddArg::Bye = self.odd { Odd::Bye } else { Odd::Trio };
        let round = season
            .next_round(rules, odd, seed)
            .map_err(|error| Failure::labelled(error, labels))?;
        let (file, more) = history.extended(round.number(), round.groups()).map_err(in_history)?;
        notes.extend(more.into_iter().filter(|_| !self.dry_run));
        let repeat = |&(a, b): &(u32, u32)| {
            let last = season.last_meeting(a, b).unwrap_or_default();
            format!("{} and {} (round {last})", labels.describe(a), labels.describe(b))
        };
        let repeats: Vec<String> = round.repeats().iter().map(repeat).collect();
        notes.extend((!repeats.is_empty()).then(|| {
            format!("every round has repeats now; these have met before: {}", repeats.join(", "))
        }));
        Ok(Drawn { round, file, notes })
    }
}
