use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use fpfi_convert::{Labels, ReadOptions, Roster};
use fpfi_rank::{AnyFamily, BigUint, Family, Order, Rules};

use super::{BaseArg, RuleArgs, SET_HELP, TextArgs};
use crate::failure::{Failure, Result};
use crate::report::Notes;

#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct OrderArg {
    /// The order of ranks [default: prissette; with --pairs, --noncrossing or rules, lex]
    #[arg(long, value_parser = super::choice::<Order>(Order::ALL.iter().map(|order| (order.name(), ""))))]
    pub(super) order: Option<Order>,
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct CrossingArg {
    /// Only matchings in which no two pairs cross
    #[arg(long)]
    pub(crate) noncrossing: bool,
}

impl CrossingArg {
    fn family(
        self,
        points: usize,
        pairs: Option<usize>,
        rules: Option<&Rules>,
        order: OrderArg,
    ) -> Result<AnyFamily> {
        let new = if self.noncrossing { AnyFamily::noncrossing } else { AnyFamily::new };
        Ok(new(points, pairs, rules, order.order)?)
    }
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
    pub(crate) fn read(&self, notes: Notes) -> Result<(Labels, Option<Rules>)> {
        let roster = self.text.roster(&self.set, self.base, &self.rules.groupings(), notes)?;
        let rules = self.rules.read(&roster, self.text.options(), notes)?;
        Ok((self.base.apply(roster.labels().clone()), rules))
    }
}

/// The family of a command that starts from a set.
#[derive(clap::Args)]
pub(crate) struct FamilyArgs {
    /// Exactly K pairs, with the other points unpaired
    #[arg(long, value_name = "K")]
    pub(crate) pairs: Option<usize>,

    #[command(flatten)]
    pub(crate) crossing: CrossingArg,

    #[command(flatten)]
    pub(crate) set: SetArgs,
}

impl FamilyArgs {
    pub(crate) fn build(&self, order: OrderArg, notes: Notes) -> Result<(AnyFamily, Labels)> {
        let (labels, rules) = self.set.read(notes)?;
        Ok((self.crossing.family(labels.points(), self.pairs, rules.as_ref(), order)?, labels))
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

/// The count, for a command that needs ranks too. Where those are out of reach, it says so without a
/// long count first.
pub(crate) fn count_for_ranks(family: &AnyFamily) -> Result<&BigUint> {
    if family.count_with(|_| ControlFlow::Break(())) == Err(fpfi_rank::Error::Stopped) {
        family.unrank(&BigUint::ZERO)?;
    }
    Ok(family.count()?)
}

/// The family of each matching that is read. Without a set, it follows the matching's labels.
/// Each thread has a clone.
#[derive(Clone)]
pub(crate) struct Families<'a> {
    rules: &'a RuleArgs,
    options: ReadOptions,
    pairs: Option<usize>,
    crossing: CrossingArg,
    order: OrderArg,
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
        let (options, pairs, notes) = (input.args.text.options(), input.args.pairs, input.notes);
        let mut families = Self {
            rules,
            options,
            pairs,
            crossing,
            order,
            notes,
            is_fixed: false,
            last: None,
            last_of_any_thread: Arc::default(),
        };
        match &input.roster {
            Some(roster) => {
                (families.last, families.is_fixed) = (Some(families.build(roster)?), true)
            }
            // A wrong order is refused even if there is no input.
            None => {
                crossing.family(0, pairs, rules.are_given().then(Rules::new).as_ref(), order)?;
            }
        }
        Ok(families)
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
        Ok(last.insert(self.build(&labels.clone().into())?).clone())
    }

    fn build(&self, roster: &Roster) -> Result<Known> {
        let (labels, rules) =
            (roster.labels(), self.rules.read(roster, self.options.clone(), self.notes)?);
        let family =
            self.crossing.family(labels.points(), self.pairs, rules.as_ref(), self.order)?;
        Ok((labels.clone(), Arc::new(family)))
    }
}
