mod parts;

use fpfi_convert::{Batch, Format};
use fpfi_core::{Blocks, Condition, View};
use fpfi_rank::{AnyFamily, BigUint, Error, Family, RankRange, Shard, parse_rank};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, PrintArgs, Threads};
use crate::decimal::Decimal;
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::progress::Progress;
use crate::records::Records;
use parts::{Part, Parts};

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
    part: Part,
    blocks: Option<Blocks>,
    /// Members that wait to be printed in turn, each with its offset in the range.
    kept: Records<u64>,
    batch: Batch,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let destination = self.print.open(&self.output)?;
        let (family, labels) = self.family.build(self.order, self.output.notes)?;
        self.print.note_on_labels(&labels, self.output.notes);
        for condition in &self.conditions {
            condition.statistic().check_defined(family.points(), family.pairs())?;
        }
        self.family.note_if_overfull(&family, self.output.notes);
        let (ranks, threads) = (self.ranks(&family)?, self.threads.get());
        let mut parts = Parts::new(&family, &ranks, pipeline::job_rows(&labels, threads))?;
        let len = parts.known_len();
        let is_endless = matches!(family, AnyFamily::All(_))
            && (len, self.limit, ranks.end()) == (None, None, None);
        if is_endless && self.print.format() == Format::Npy {
            return Err(Error::TooManyToVisit.into());
        }
        let progress = Progress::new(self.output.notes, &destination, || len);
        let rows = len.filter(|_| self.conditions.is_empty());
        let mut writer = self.print.family_writer(destination, rows, &family)?;

        let blocks = self.blocks(&family);
        let new_job = || Job {
            part: Part::new(family.order()),
            blocks: blocks.clone(),
            kept: Records::new(),
            batch: Batch::new(self.print.format()),
        };
        let print = |batch: &mut Batch, view: View<'_>, offset: u64| {
            self.print.push_at(batch, Decimal(ranks.start(), offset), view, &labels)
        };
        // How many of a job's members are within the limit is known only when its turn comes.
        let mut wanted = self.limit.filter(|_| !self.conditions.is_empty());
        let prints_in_turn = wanted.is_some();
        let work = |Job { part, blocks, kept, batch }: &mut Job| {
            if let (Some(first), Some(blocks)) = (part.first(), blocks) {
                blocks.seek(first)?;
                return Ok(batch.push_blocks(blocks, part.len(), &labels).map(drop)?);
            }
            kept.clear();
            part.drain(|view, offset| {
                match self.conditions.iter().all(|condition| condition.holds(view) == Ok(true)) {
                    true if prints_in_turn => kept.push(view, offset),
                    true => print(batch, view, offset)?,
                    false => {}
                }
                Ok(())
            })
        };
        let emit = |job: &mut Job| {
            if let Some(wanted) = &mut wanted {
                for ((view, &offset), left) in job.kept.iter().zip((0..*wanted).rev()) {
                    print(&mut job.batch, view, offset)?;
                    *wanted = left;
                }
            }
            writer.append(&mut job.batch)?;
            progress.add(job.part.len() as u64);
            Ok(wanted != Some(0))
        };
        pipeline::run(threads, new_job, |job| parts.take(&mut job.part), work, emit)?;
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

    /// The block path, if the family, the flags, the format and the size all allow it.
    fn blocks(&self, family: &AnyFamily) -> Option<Blocks> {
        let is_plain = matches!(family, AnyFamily::All(_))
            && self.conditions.is_empty()
            && !self.print.with_rank;
        let layout = Batch::new(self.print.format()).layout().filter(|_| is_plain)?;
        Blocks::new(family.points(), family.order(), layout).ok()
    }
}
