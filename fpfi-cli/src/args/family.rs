use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use clap::builder::PossibleValuesParser;
use fpfi_convert::{Format, GraphFormat, Labels, ReadOptions};
use fpfi_rank::{AnyFamily, Budget, Family, Order, Rules};

use super::{BaseArg, SET_HELP, TextArgs};
use crate::failure::{Failure, Result};
use crate::report::Notes;

#[derive(clap::Args, Clone, Copy, Default)]
pub(crate) struct OrderArg {
    /// The order of ranks [default: prissette; with --pairs or rules, lex]
    #[arg(long, value_parser = super::choice::<Order>(Order::ALL.iter().map(|order| (order.name(), ""))))]
    order: Option<Order>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Rules")]
pub(crate) struct RuleArgs {
    /// Never use the pairs in FILE: an edge list, a CSV file, or earlier output; repeatable
    #[arg(long, value_name = "FILE")]
    forbid: Vec<PathBuf>,

    /// Use only the pairs in FILE; repeatable
    #[arg(long, value_name = "FILE")]
    allow: Vec<PathBuf>,

    /// The format of those files: groups, adjacency, matrix, graph6, or one of matchings [default: detected]
    #[arg(long, value_name = "FORMAT", value_parser = rule_formats(), hide_possible_values = true)]
    rules_from: Option<String>,

    /// The memory budget for counting with rules, and for distinct samples [default: 1G]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Budget>,
}

fn rule_formats() -> PossibleValuesParser {
    let graphs = GraphFormat::ALL.iter().map(|format| format.name());
    PossibleValuesParser::new(
        graphs.chain(Format::ALL.iter().filter(super::is_readable).map(|format| format.name())),
    )
}

impl RuleArgs {
    pub(crate) fn budget(&self) -> Budget {
        self.memory.unwrap_or_default()
    }

    pub(crate) fn are_given(&self) -> bool {
        !(self.allow.is_empty() && self.forbid.is_empty())
    }

    fn read(&self, labels: &Labels, options: ReadOptions, notes: Notes) -> Result<Option<Rules>> {
        let name = self.rules_from.as_deref().unwrap_or_default();
        let options = options.format(name.parse().ok()).graph_format(name.parse().ok());
        let pairs = |path: &PathBuf| -> Result<_> {
            let read = labels.read_pairs(super::open(path)?, &options);
            let (pairs, mut warnings) = read.map_err(|error| {
                let hint = error.hint().map(|hint| hint.replace("--from", "--rules-from"));
                hint.into_iter().fold(Failure::from(error).at(path.display()), Failure::with_hint)
            })?;
            // That a file of rules does nothing is said even under --quiet.
            let no_pair = warnings.pop_if(|_| pairs.is_empty());
            notes.say("warning", path.display(), warnings);
            Notes { quiet: false }.say("warning", path.display(), no_pair);
            Ok(pairs)
        };
        let mut rules = Rules::new().with_budget(self.budget());
        for path in &self.allow {
            rules = rules.allow(pairs(path)?);
        }
        for path in &self.forbid {
            rules = rules.forbid(pairs(path)?);
        }
        Ok(self.are_given().then_some(rules))
    }
}

/// The family of a command that starts from a set.
#[derive(clap::Args)]
pub(crate) struct FamilyArgs {
    #[arg(help = SET_HELP)]
    set: String,

    /// Exactly K pairs, with the other points unpaired
    #[arg(long, value_name = "K")]
    pairs: Option<usize>,

    #[command(flatten)]
    base: BaseArg,

    #[command(flatten)]
    pub(crate) rules: RuleArgs,

    #[command(flatten)]
    pub(crate) text: TextArgs,
}

impl FamilyArgs {
    pub(crate) fn build(&self, order: OrderArg, notes: Notes) -> Result<(AnyFamily, Labels)> {
        let labels = self.base.apply(self.text.labels(&self.set, notes)?);
        let rules = self.rules.read(&labels, self.text.options(), notes)?;
        Ok((AnyFamily::new(labels.points(), self.pairs, rules.as_ref(), order.order)?, labels))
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
    pairs: Option<usize>,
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
        order: OrderArg,
    ) -> Result<Self> {
        let (options, pairs, notes) = (input.args.text.options(), input.args.pairs, input.notes);
        let mut families = Self {
            rules,
            options,
            pairs,
            order,
            notes,
            is_fixed: false,
            last: None,
            last_of_any_thread: Arc::default(),
        };
        match &input.set {
            Some(set) => families.is_fixed = families.of(set).map(|_| true)?,
            // A wrong order is refused even if there is no input.
            None => {
                AnyFamily::new(0, pairs, rules.are_given().then(Rules::new).as_ref(), order.order)?;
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
        let rules = self.rules.read(labels, self.options.clone(), self.notes)?;
        let family = AnyFamily::new(labels.points(), self.pairs, rules.as_ref(), self.order.order)?;
        Ok(last.insert((labels.clone(), Arc::new(family))).clone())
    }
}
