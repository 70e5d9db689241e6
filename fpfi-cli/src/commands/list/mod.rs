//! `fpfi list`.

mod classes;

use fpfi::fpfi_convert::{Batch, Format, Labels};
use fpfi::fpfi_core::{Blocks, Condition, PartialMatching};
use fpfi::fpfi_rank::{AnyFamily, BigUint, Family, Members, RankRange, Shard, parse_rank};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, PrintArgs, SymmetryArg, Threads};
use crate::decimal::Decimal;
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::progress::{Progress, count_for_ranks};
use crate::records::Records;

/// Most members fail a condition, and testing one takes less time than printing one.
const TESTED_PER_PRINTED: usize = 8;
const LONE_BYTES: usize = 96 << 10;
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

    /// Only matchings that meet COND, such as crossings=0 or genus=1..2; repeatable
    #[arg(long = "where", value_name = "COND")]
    conditions: Vec<Condition>,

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

type Part<'a> = Members<'a, PartialMatching>;

struct Job<'a> {
    part: Option<Part<'a>>,
    start: BigUint,
    visited: u64,
    /// Members that wait to be printed in turn, each with its offset from the start.
    kept: Records<u64>,
    batch: Batch,
}

impl<'a> Job<'a> {
    fn taking(members: &mut Part<'a>, len: usize) -> impl FnMut(&mut Self) -> Result<bool> {
        move |job| {
            job.start = members.next_rank();
            job.part = members.split_front(len);
            Ok(job.part.is_some() && members.size_hint().1 != Some(0))
        }
    }
}

impl Args {
    pub(super) fn run(self) -> Result {
        let destination = self.print.open(&self.output)?;
        let ranked = [
            ("--start", self.start.is_some()),
            ("--shard", self.shard.is_some()),
            ("--with-rank", self.print.with_rank),
        ];
        if let Some((classes, labels)) =
            self.symmetry.classes(&self.family, self.order, &ranked, self.output.notes)?
        {
            return self.list_classes(&classes, &labels, destination);
        }
        let (family, labels) = self.family.build(self.order, self.output.notes)?;
        self.print.note_on_labels(&labels, self.output.notes);
        for condition in &self.conditions {
            condition.statistic().check_defined(family.points(), family.pairs())?;
        }
        self.family.note_if_overfull(&family, self.output.notes);
        let (ranks, threads) = (self.ranks(&family)?, self.threads.get());
        let mut members = family.members(ranks.clone())?;
        let len = self.len(&family, &ranks, &members)?;
        let progress = Progress::new(self.output.notes, &destination, || len);
        let rows = len.filter(|_| self.conditions.is_empty());
        let mut writer =
            self.print.family_writer(destination, rows, (family.points(), family.pairs()))?;

        if threads == 1 && self.fills_binary(family.pairs(), &labels) {
            // Alone, one walk goes straight through, and its rows stay in the cache until they are written.
            let (mut batch, rows) = (Batch::new(self.print.format()), LONE_BYTES / labels.points());
            while let filled @ 1.. =
                batch.push_filled(rows, family.pairs(), &labels, |layout, out| {
                    Ok::<_, Failure>(members.fill(layout, out)?)
                })?
            {
                writer.append(&mut batch)?;
                progress.add(filled as u64);
            }
            return Ok(writer.finish()?.commit()?);
        }
        let new_job = || Job {
            part: None,
            start: BigUint::ZERO,
            visited: 0,
            kept: Records::new(),
            batch: Batch::new(self.print.format()),
        };
        let part_len = pipeline::job_rows(&labels, threads)
            * if self.conditions.is_empty() { 1 } else { TESTED_PER_PRINTED };
        // A row of bytes is a quarter of its text.
        let part_len = part_len * if self.print.format().is_binary() { 4 } else { 1 };
        let take = Job::taking(&mut members, part_len);
        // How many of a job's members are within the limit is known only when its turn comes.
        let mut wanted = self.limit.filter(|_| !self.conditions.is_empty());
        let emit = |job: &mut Job<'_>| {
            if let Some(wanted) = &mut wanted {
                for ((view, &offset), left) in job.kept.iter().zip((0..*wanted).rev()) {
                    self.print.push_at(
                        &mut job.batch,
                        Decimal(&job.start, offset),
                        view,
                        &labels,
                    )?;
                    *wanted = left;
                }
            }
            writer.append(&mut job.batch)?;
            progress.add(job.visited);
            Ok(wanted != Some(0))
        };
        pipeline::run(threads, new_job, take, |job| self.work(job, family.pairs(), &labels), emit)?;
        Ok(writer.finish()?.commit()?)
    }

    /// Whether members are written straight into the output's memory.
    fn fills_binary(&self, pairs: usize, labels: &Labels) -> bool {
        self.conditions.is_empty()
            && self.print.format().is_binary()
            && self.print.takes_rows(labels)
            && 2 * pairs <= labels.points()
    }

    fn work(&self, job: &mut Job<'_>, pairs: usize, labels: &Labels) -> Result {
        let Job { part, start, visited, kept, batch } = job;
        (*visited, ()) = (0, kept.clear());
        let Some(mut part) = part.take() else { return Ok(()) };
        let has_blocks = self.conditions.is_empty() && labels.points() <= Blocks::MAX_POINTS;
        if self.fills_binary(pairs, labels) {
            let fill = |layout, rows: &mut [u8]| Ok::<_, Failure>(part.fill(layout, rows)?);
            *visited = batch.push_filled(usize::MAX, pairs, labels, fill)? as u64;
            return Ok(());
        }
        if let Some(layout) = batch.layout().filter(|_| has_blocks) {
            while let Some(block) = part.next_block(layout)? {
                match self.print.with_rank {
                    true => batch.push_ranked_block(&Decimal(start, *visited), block, labels)?,
                    false => batch.push_block(block, labels)?,
                }
                *visited += block.rows().len() as u64;
            }
            return Ok(());
        }
        let (prints_in_turn, mut printed) =
            (self.limit.is_some() && !self.conditions.is_empty(), Ok(()));
        *visited = part.for_each_where(&self.conditions, |offset, view| match printed {
            Ok(()) if prints_in_turn => kept.push(view, offset),
            Ok(()) => printed = self.print.push_at(batch, Decimal(start, offset), view, labels),
            Err(_) => {}
        })?;
        printed
    }

    /// How many members there are to visit, if that is known at once. A NumPy file starts with its
    /// number of rows, so for one it is worth a count.
    fn len(
        &self,
        family: &AnyFamily,
        ranks: &RankRange,
        members: &Part<'_>,
    ) -> Result<Option<u64>> {
        let (least, most) = members.size_hint();
        if Some(least) == most || self.print.format() != Format::Npy {
            return Ok((Some(least) == most).then_some(least as u64));
        }
        let is_short = self
            .limit
            .is_some_and(|limit| limit <= SHORT_LIST as u64 || !self.conditions.is_empty())
            || (family.points() <= 64 && members.clone().nth(SHORT_LIST).is_none());
        let Some(count) =
            (!is_short).then(|| count_for_ranks(family, self.output.notes).ok()).flatten()
        else {
            return Ok(None);
        };
        let len = u64::try_from(ranks.len_within(count)).map_err(|_| {
            Failure::data("the range holds 2^64 matchings or more, too many for a NumPy file")
                .with_hint("take a part of it with --limit or --shard")
        })?;
        Ok(Some(len))
    }

    fn ranks(&self, family: &AnyFamily) -> Result<RankRange> {
        let mut ranks = match self.shard {
            Some(shard) => shard.ranks(count_for_ranks(family, self.output.notes)?),
            None => RankRange::default(),
        };
        if let Some(text) = &self.start {
            let start = parse_rank(text).map_err(|error| Failure::from(error).at("--start"))?;
            if start != BigUint::ZERO && start >= *count_for_ranks(family, self.output.notes)? {
                return Err(Failure::out_of_range(text, family.count()?).at("--start"));
            }
            ranks = ranks.intersect(start..);
        }
        Ok(match self.limit.filter(|_| self.conditions.is_empty()) {
            Some(limit) => ranks.clone().intersect(BigUint::ZERO..ranks.start() + limit),
            None => ranks,
        })
    }
}
