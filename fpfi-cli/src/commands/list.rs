use fpfi_convert::{Batch, Format, Labels};
use fpfi_core::{Blocks, Condition, Cursor, Involution, View};
use fpfi_rank::{AnyFamily, BigUint, Error, Family, RankRange, Shard, parse_rank};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, PrintArgs, Threads};
use crate::decimal::Decimal;
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::progress::Progress;
use crate::records::Records;

/// Print the matchings in order
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi list 6\n  fpfi list 8 --where crossings=0 --to partition\n  \
    fpfi list A..Z --order lex --start 1000000 --limit 3 --with-rank"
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
    threads: Threads,

    #[command(flatten)]
    family: FamilyArgs,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    output: OutputArgs,
}

struct Job {
    /// A run of all matchings: its first member, its offset in the range, and its length.
    run: Option<(Involution, u64, usize)>,
    /// Members that are yet to be printed, each with its offset in the range.
    members: Records<u64>,
    kept: Records<u64>,
    visited: usize,
    blocks: Option<Blocks>,
    batch: Batch,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let (family, labels) = self.family.build(self.order, self.output.notes)?;
        for condition in &self.conditions {
            condition.statistic().check_defined(family.points(), family.pairs())?;
        }
        let destination = self.output.open()?;
        self.family.note_if_overfull(&family, self.output.notes);
        let ranks = self.ranks(&family)?;
        let mut members = family.members(ranks.clone())?;
        let len = Some(members.size_hint())
            .filter(|&(least, most)| Some(least) == most)
            .map(|hint| hint.0 as u64);
        let progress = Progress::new(self.output.notes, &destination, || len);
        let rows_ahead = len.filter(|_| self.conditions.is_empty());
        if self.print.to == Format::Npy
            && len.is_none()
            && self.limit.is_none()
            && matches!(family, AnyFamily::All(_))
            && ranks.end().is_none()
        {
            return Err(Error::TooManyToVisit.into());
        }
        let mut writer = self.print.family_writer(destination, rows_ahead, &family)?;

        let threads = self.threads.get();
        let rows = pipeline::job_rows(&labels, threads);
        let is_plain = matches!(family, AnyFamily::All(_))
            && self.conditions.is_empty()
            && !self.print.with_rank;
        let layout = Batch::new(self.print.to).layout().filter(|_| is_plain);
        let blocks =
            layout.and_then(|layout| Blocks::new(family.points(), family.order(), layout).ok());
        let new_job = || Job {
            run: None,
            members: Records::new(),
            kept: Records::new(),
            visited: 0,
            blocks: blocks.clone(),
            batch: Batch::new(self.print.to),
        };

        let end =
            ranks.end().and_then(|end| u64::try_from(end - ranks.start()).ok()).unwrap_or(u64::MAX);
        let mut offset = 0;
        let take = |job: &mut Job| {
            job.members.clear();
            if let AnyFamily::All(_) = family {
                let first = members
                    .nth(if offset == 0 { 0 } else { rows - 1 })
                    .map(Involution::try_from)
                    .transpose()?;
                job.run =
                    first.map(|first| (first, offset, (end - offset).min(rows as u64) as usize));
                offset += rows as u64;
                return Ok(job.run.is_some() && offset < end);
            }
            while job.members.len() < rows
                && let Some(view) = members.next_view()
            {
                job.members.push(view, offset);
                offset += 1;
            }
            Ok(job.members.len() == rows)
        };

        let print = |batch: &mut Batch, view: View<'_>, offset: u64| match self.print.with_rank {
            true => batch.push_ranked(&Decimal(ranks.start(), offset), view, &labels),
            false => batch.push(view, &labels),
        };
        // How many of a job's members are within the limit is known only when its turn comes.
        let mut wanted = self.limit.filter(|_| !self.conditions.is_empty());
        let prints_late = wanted.is_some();
        let work = |job: &mut Job| {
            job.kept.clear();
            job.visited =
                self.visit(job, &family, &labels, |batch, kept, view, offset| match prints_late {
                    true => Ok(kept.push(view, offset)),
                    false => Ok(print(batch, view, offset)?),
                })?;
            Ok(())
        };
        let emit = |job: &mut Job| {
            if let Some(wanted) = &mut wanted {
                for (view, &offset) in
                    job.kept.iter().take(usize::try_from(*wanted).unwrap_or(usize::MAX))
                {
                    print(&mut job.batch, view, offset)?;
                    *wanted -= 1;
                }
            }
            writer.append(&mut job.batch)?;
            progress.add(job.visited as u64);
            Ok(wanted != Some(0))
        };
        pipeline::run(threads, new_job, take, work, emit)?;
        Ok(writer.finish()?.commit()?)
    }

    fn ranks(&self, family: &AnyFamily) -> Result<RankRange> {
        let mut ranks = match self.shard {
            Some(shard) => shard.ranks(family.count()?),
            None => RankRange::default(),
        };
        if let Some(text) = &self.start {
            let start = parse_rank(text).map_err(|error| Failure::from(error).at("--start"))?;
            if start != BigUint::ZERO && start >= *family.count()? {
                return Err(Failure::out_of_range(text, family.count()?).at("--start"));
            }
            ranks = ranks.intersect(start..);
        }
        Ok(match self.limit.filter(|_| self.conditions.is_empty()) {
            Some(limit) => ranks.clone().intersect(BigUint::ZERO..ranks.start() + limit),
            None => ranks,
        })
    }

    /// Passes on the job's members that meet the conditions, and returns how many it looked at.
    fn visit(
        &self,
        job: &mut Job,
        family: &AnyFamily,
        labels: &Labels,
        keep: impl Fn(&mut Batch, &mut Records<u64>, View<'_>, u64) -> Result,
    ) -> Result<usize> {
        let Job { run, members, kept, blocks, batch, .. } = job;
        if let (Some((first, _, len)), Some(blocks)) = (&run, blocks) {
            blocks.seek(first)?;
            return Ok(batch.push_blocks(blocks, *len, labels)?);
        }
        let mut offer = |view: View<'_>, offset: u64| {
            let is_met = self.conditions.iter().all(|condition| condition.holds(view) == Ok(true));
            if is_met { keep(batch, kept, view, offset) } else { Ok(()) }
        };
        let Some((first, offset, len)) = run.take() else {
            return members
                .iter()
                .try_for_each(|(view, &offset)| offer(view, offset))
                .map(|()| members.len());
        };
        let mut cursor = Cursor::starting_at(first, family.order());
        for done in 0..len {
            offer(cursor.current().view(), offset + done as u64)?;
            if !cursor.advance() {
                return Ok(done + 1);
            }
        }
        Ok(len)
    }
}
