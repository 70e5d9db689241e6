//! The flags that choose a family of matchings.

use std::sync::{Arc, Mutex, PoisonError};

use fpfi::{
    AnyFamily, Choice, Condition, Family, Labels, Matchings, Order, Pairs, ReadOptions, Rules, Set,
    WeightedMatchings,
};

use super::{BaseArg, Purpose, RuleArgs, SET_HELP, TextArgs};
use crate::failure::{Failure, Result};
use crate::report::Notes;

#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct OrderArg {
    /// The order of ranks [default: prissette; with --pairs, --noncrossing or rules, lex]
    #[arg(long, value_parser = super::choice::<Order>(Order::ALL.iter().map(|order| (order.name(), ""))))]
    pub(super) order: Option<Order>,
}

#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct CrossingArg {
    /// Only matchings in which no two pairs cross
    #[arg(long)]
    pub(crate) noncrossing: bool,
}

impl CrossingArg {
    pub(super) fn choice(self, pairs: Option<Pairs>, order: OrderArg) -> Choice {
        Choice::new()
            .pairs(pairs.unwrap_or_default())
            .noncrossing(self.noncrossing)
            .order(order.order)
    }
}

#[derive(clap::Args)]
pub(crate) struct WhereArg {
    /// Only matchings that meet COND, such as crossings=0 or genus=1..2; repeatable
    #[arg(long = "where", value_name = "COND")]
    pub(crate) conditions: Vec<Condition>,
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct WeightArg {
    /// The file of --graph, or the one --allow, gives each pair a weight, and a matching weighs their product
    #[arg(long)]
    pub(crate) weighted: bool,
}

pub(super) fn family_of(set: &Set, choice: Choice) -> Result<AnyFamily> {
    Ok(set.matchings_of(choice)?.family().clone())
}

/// A set with its rules.
#[derive(clap::Args)]
pub(crate) struct SetArgs {
    #[arg(help = SET_HELP)]
    set: String,

    #[command(flatten)]
    base: BaseArg,

    #[command(flatten)]
    pub(crate) rules: RuleArgs,

    #[command(flatten)]
    pub(crate) text: TextArgs,
}

impl SetArgs {
    pub(crate) fn read(&self, shown: &[String], purpose: Purpose, notes: Notes) -> Result<Set> {
        self.text.set(&self.set, self.base, &self.rules, shown, purpose, notes)
    }

    pub(crate) fn has_rules(&self) -> bool {
        self.rules.are_given() || self.text.graph
    }
}

/// The family of a command that starts from a set.
#[derive(clap::Args)]
pub(crate) struct FamilyArgs {
    /// Exactly K pairs, or with max as many as the rules allow; the other points are unpaired
    #[arg(long, value_name = "K")]
    pub(crate) pairs: Option<Pairs>,

    #[command(flatten)]
    pub(crate) crossing: CrossingArg,

    #[command(flatten)]
    pub(crate) set: SetArgs,
}

impl FamilyArgs {
    pub(crate) fn build(&self, order: OrderArg, notes: Notes) -> Result<Matchings> {
        let set = self.set.read(&[], Purpose::Matchings, notes)?;
        Ok(set.matchings_of(self.crossing.choice(self.pairs, order))?)
    }

    pub(crate) fn build_weighted(
        &self,
        order: OrderArg,
        notes: Notes,
    ) -> Result<WeightedMatchings> {
        let purpose = if self.set.text.graph {
            Purpose::WeightsOfGraph
        } else if self.set.rules.has_one_allow() {
            Purpose::WeightsOfAllowed
        } else {
            return Err(Failure::usage("--weighted needs one file of weights")
                .with_hint("give it as @FILE with --graph, or as the one --allow"));
        };
        Ok(self.set.read(&[], purpose, notes)?.weighted(self.crossing.choice(self.pairs, order))?)
    }

    /// Hands over the family, or that of each graph in a stream.
    pub(crate) fn each(&self, notes: Notes, mut take: impl FnMut(Matchings) -> Result) -> Result {
        let (SetArgs { set, base, rules, text }, choice) =
            (&self.set, self.crossing.choice(self.pairs, OrderArg::default()));
        text.each_set(set, *base, rules, notes, |set| take(set.matchings_of(choice)?))
    }

    /// Explains a family that is empty for want of points.
    pub(crate) fn note_if_overfull(&self, family: &AnyFamily, notes: Notes) {
        let (points, most) = (family.points(), family.points() / 2);
        let note = match self.pairs {
            None => format!("{points} points cannot all be paired; --pairs {most} leaves one out"),
            Some(_) => format!("{points} points have at most {most} pairs"),
        };
        notes.say("note", "", (family.pairs() > most).then_some(note));
    }
}

/// The family of each matching that is read. Without a set, it follows the matching's labels.
/// Each thread has a clone.
#[derive(Clone)]
pub(crate) struct Families<'a> {
    rules: &'a RuleArgs,
    options: ReadOptions,
    choice: Choice,
    notes: Notes,
    is_fixed: bool,
    last: Option<Known>,
    last_of_any_thread: Arc<Mutex<Option<Known>>>,
}

type Known = (Labels, Arc<AnyFamily>);

impl<'a> Families<'a> {
    pub(crate) fn new(
        input: &super::Input<'_>,
        rules: &'a RuleArgs,
        crossing: CrossingArg,
        order: OrderArg,
    ) -> Result<Self> {
        let (options, choice, notes) =
            (input.args.text.options(), crossing.choice(input.args.pairs, order), input.notes);
        let last = match &input.set {
            Some(set) => Some((set.labels().clone(), Arc::new(family_of(set, choice)?))),
            // A wrong order is refused even if there is no input.
            None => choice.family(0, rules.are_given().then(Rules::new).as_ref()).map(|_| None)?,
        };

        Ok(Self {
            rules,
            options,
            choice,
            notes,
            is_fixed: last.is_some(),
            last,
            last_of_any_thread: Arc::default(),
        })
    }

    #[inline]
    pub(crate) fn of(&mut self, labels: &Labels) -> Result<&AnyFamily> {
        let last = self.last.take_if(|(known, _)| self.is_fixed || known == labels);
        let last = last.map_or_else(|| self.shared(labels), Ok)?;
        Ok(&self.last.insert(last).1)
    }

    fn shared(&self, labels: &Labels) -> Result<Known> {
        let mut last = self.last_of_any_thread.lock().unwrap_or_else(PoisonError::into_inner);
        match &*last {
            Some(known) if known.0 == *labels => return Ok(known.clone()),
            Some(_) if self.rules.are_given() => {
                return Err(Failure::data(
                    "the rules were read for other points than this matching has",
                )
                .with_hint("name the points with --set"));
            }
            _ => {}
        }
        let set = self.rules.apply(
            labels.clone().into(),
            self.options.clone(),
            Purpose::Matchings,
            self.notes,
        )?;
        Ok(last.insert((labels.clone(), Arc::new(family_of(&set, self.choice)?))).clone())
    }
}
