//! `fpfi list`.

use fpfi::{
    AnyFamily, Batches, BigUint, Classes, Family, Format, Labels, RankRange, Shard, parse_rank,
    rank_below,
};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, PrintArgs, SymmetryArg, Threads, WhereArg};
use crate::destination::Destination;
use crate::failure::{Failure, Result};
use crate::progress::{Progress, count_for_ranks};
use crate::status;

/// So many rows of a NumPy file may wait for their number without a look at the count.
const SHORT_LIST: usize = 1 << 20;

/// Print the matchings in order
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi list 6\n  fpfi list 8 --where crossings=0 --to partition\n  \
    fpfi list A..Z --order lex --start 1000000 --limit 3 --with-rank\n  \
    fpfi list 8 --up-to reflection --with-size"
)]
pub(crate) struct Args {
    #[command(flatten)]
    order: OrderArg,

    /// Begin at this rank in the whole family
    #[arg(long, value_name = "RANK", allow_negative_numbers = true)]
    start: Option<String>,

    /// Print at most K matchings
    #[arg(long, value_name = "K")]
    limit: Option<u64>,

    /// Only part I of N equal parts, counted from 0
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,

    #[command(flatten)]
    selection: WhereArg,

    #[command(flatten)]
    symmetry: SymmetryArg,

    /// With --up-to: put the size of each class before it, with a tab
    #[arg(long, requires = "up_to")]
    with_size: bool,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    family: FamilyArgs,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    output: OutputArgs,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (destination, notes) = (self.print.open(&self.output)?, self.output.notes);
        let ranked = [
            ("--start", self.start.is_some()),
            ("--shard", self.shard.is_some()),
            ("--with-rank", self.print.with_rank),
        ];
        if let Some((classes, labels)) =
            self.symmetry.classes(&self.family, self.order, &ranked, notes)?
        {
            return self.list_classes(&classes, &labels, destination);
        }
        let matchings = self.family.build(self.order, notes)?;
        let (family, labels) = (matchings.family(), matchings.labels());
        self.print.note_on_labels(labels, notes);
        let selected = matchings.such_that(&self.selection.conditions)?;
        self.family.note_if_overfull(family, notes);
        status::doing("listing");
        let ranks = self.ranks(family)?;
        let (batches, len) = if self.selection.conditions.is_empty() {
            let ranks = match self.limit {
                Some(limit) => ranks.clone().intersect(BigUint::ZERO..ranks.start() + limit),
                None => ranks,
            };
            (Batches::members(family, ranks.clone())?, self.len(family, &ranks)?)
        } else {
            let needs_ranks = ranked.iter().any(|&(_, is_given)| is_given);
            (
                Batches::selected(selected.selection(), needs_ranks.then_some(ranks), self.limit)?,
                None,
            )
        };
        self.print(self.print.ranked(batches, family), labels, family.pairs(), len, destination)
    }

    fn print(
        &self,
        batches: Batches<'_>,
        labels: &Labels,
        pairs: usize,
        len: Option<u64>,
        destination: Destination,
    ) -> Result {
        let progress = Progress::new("listing", self.output.notes, &destination, len);
        let mut writer = self.print.family_writer(destination, len, (labels.points(), pairs))?;
        batches.threads(self.threads.get()).watched(progress.watch()).print(labels, &mut writer)?;
        Ok(writer.finish()?.commit()?)
    }

    /// How many members there are, if that is known at once. A NumPy file starts with its number of rows, so for
    /// one it is worth a count.
    fn len(&self, family: &AnyFamily, ranks: &RankRange) -> Result<Option<u64>> {
        let mut members = family.members(ranks.clone())?;
        let (least, most) = members.size_hint();
        if Some(least) == most || self.print.format() != Format::Npy {
            return Ok((Some(least) == most).then_some(least as u64));
        }
        let is_short = self.limit.is_some_and(|limit| limit <= SHORT_LIST as u64)
            || (family.points() <= 64 && members.nth(SHORT_LIST).is_none());
        if is_short {
            return Ok(None);
        }
        let Ok(count) = count_for_ranks(family, self.output.notes) else { return Ok(None) };
        let len = u64::try_from(ranks.len_within(count)).map_err(|_| {
            Failure::data("the range holds 2^64 matchings or more, too many for a NumPy file")
                .with_hint("take a part of it with --limit or --shard")
        })?;
        Ok(Some(len))
    }

    fn ranks(&self, family: &AnyFamily) -> Result<RankRange> {
        let count = || count_for_ranks(family, self.output.notes);
        let ranks = match self.shard {
            Some(shard) => shard.ranks(count()?),
            None => RankRange::default(),
        };
        match &self.start {
            Some(text)
                if parse_rank(text).map_err(|error| Failure::from(error).at("--start"))?
                    != BigUint::ZERO =>
            {
                Ok(ranks.intersect(
                    rank_below(text, count()?)
                        .map_err(|error| Failure::from(error).at("--start"))?..,
                ))
            }
            _ => Ok(ranks),
        }
    }

    fn list_classes(&self, classes: &Classes, labels: &Labels, destination: Destination) -> Result {
        let (symmetry, points, format) =
            (classes.symmetry(), classes.points(), self.print.format());
        let conditions = &self.selection.conditions;
        if let Some(statistic) = conditions
            .iter()
            .map(|condition| condition.statistic())
            .find(|&statistic| !symmetry.keeps(statistic))
        {
            return Err(Failure::usage(format_args!(
                "--up-to does not go with --where {statistic}: a rotation changes it"
            )));
        }
        if self.with_size && (format.is_binary() || matches!(format, Format::Csv | Format::Table)) {
            return Err(Failure::usage(format_args!("{format} has no place for --with-size")));
        }
        self.print.note_on_labels(labels, self.output.notes);
        let count = if points <= 64 || points % 2 == 1 {
            u64::try_from(classes.count()?).ok()
        } else {
            None
        };
        let most = count.into_iter().chain(self.limit).min();
        if format == Format::Npy && most.is_none() {
            return Err(Failure::data("there are 2^64 classes or more, too many for a NumPy file")
                .with_hint("take a part of them with --limit"));
        }
        status::doing("listing");
        let batches = Batches::classes(classes, conditions, self.limit)?;
        let batches = if self.with_size { batches.with_class_sizes(symmetry) } else { batches };
        self.print(
            batches,
            labels,
            points.div_ceil(2),
            most.filter(|_| conditions.is_empty()),
            destination,
        )
    }
}
