//! `fpfi sample`.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use fpfi::fpfi_convert::{Batch, Labels};
use fpfi::fpfi_rank::{AnyFamily, Family, Layout, Member, Sampler, Samples, Seed, View};

use crate::args::{FamilyArgs, OrderArg, OutputArgs, PrintArgs, SymmetryArg, Threads};
use crate::destination::Destination;
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::progress::Progress;
use crate::records::Records;

/// Samples under rules can be slow, so their jobs start short, and double while they take less than this.
const QUICK_JOB: Duration = Duration::from_millis(20);
/// Through so many points, so many samples share a stream, which a job should not cut.
const SHARED_STREAM: usize = 64;

/// Print matchings drawn uniformly at random
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  fpfi sample ann,bob,cy,di\n  fpfi sample 26 -n 5 --seed 1\n  \
    fpfi sample @people.csv --column name --apart team"
)]
pub(crate) struct Args {
    /// How many to draw
    #[arg(short = 'n', value_name = "K", default_value_t = 1)]
    samples: u64,

    /// Give the same samples on every run and release; for repeatability, not secrecy
    #[arg(long, value_name = "S")]
    seed: Option<u64>,

    /// Draw without replacement
    #[arg(long)]
    distinct: bool,

    /// With rules: always find a valid random pairing, though not an exactly uniform one
    #[arg(long)]
    approximate: bool,

    #[command(flatten)]
    order: OrderArg,

    #[command(flatten)]
    symmetry: SymmetryArg,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    family: FamilyArgs,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    output: OutputArgs,
}

struct Job<'a, M> {
    /// Independent samples are drawn by whichever thread has their indices.
    indices: Range<u64>,
    samples: Option<Samples<'a, M>>,
    /// Distinct ones are drawn in turn.
    drawn: Records<()>,
    batch: Batch,
}

impl Args {
    pub(super) fn run(self) -> Result {
        let destination = self.print.open(&self.output)?;
        let (notes, ranked) = (self.output.notes, [("--with-rank", self.print.with_rank)]);
        if let Some((classes, labels)) =
            self.symmetry.classes(&self.family, self.order, &ranked, notes)?
        {
            let all = AnyFamily::new(labels.points(), None, None, None)?;
            return self.print_samples(classes.sampler()?, &all, &labels, destination);
        }
        let (family, labels) = self.family.build(self.order, notes)?;
        let sampler = match &family {
            AnyFamily::Restricted(family) if self.approximate => family.approximate_sampler(),
            _ if self.seed.is_none() => family.fastest_sampler(),
            _ => family.sampler(),
        };
        let sampler = sampler.map_err(|error| Failure::labelled(error, &labels))?;
        self.print_samples(sampler, &family, &labels, destination)
    }

    fn print_samples<M: Member>(
        &self,
        sampler: Sampler<'_, M>,
        family: &AnyFamily,
        labels: &Labels,
        destination: Destination,
    ) -> Result {
        self.print.note_on_labels(labels, self.output.notes);
        let samples = sampler.seeded(self.seed.map_or_else(Seed::from_os, |seed| Ok(seed.into()))?);
        let distinct = self
            .distinct
            .then(|| samples.clone().distinct(self.samples, self.family.set.rules.budget()));
        let mut distinct = distinct.transpose()?;
        let progress = Progress::new(self.output.notes, &destination, || Some(self.samples));
        let mut writer = self.print.family_writer(
            destination,
            Some(self.samples),
            (family.points(), family.pairs()),
        )?;

        let threads = self.threads.get();
        let most_rows = pipeline::job_rows(labels, threads);
        let job_rows = AtomicUsize::new(match self.family.set.has_rules() {
            true if family.points() <= SHARED_STREAM => SHARED_STREAM.min(most_rows),
            true => 1,
            false => most_rows,
        });
        let new_job = || Job {
            indices: 0..0,
            samples: None,
            drawn: Records::new(),
            batch: Batch::new(self.print.format()),
        };
        let mut next = 0;
        let take = |job: &mut Job<'_, M>| {
            let rows = job_rows.load(Relaxed);
            job.indices = next..next + (self.samples - next).min(rows as u64);
            next = job.indices.end;
            job.drawn.clear();
            for sample in distinct.iter_mut().flatten().take(rows) {
                job.drawn.push(sample?.view(), ());
            }
            Ok(next < self.samples)
        };
        let print =
            |batch: &mut Batch, view: View<'_>| self.print.push(batch, family, view, labels);
        let emit = |job: &mut Job<'_, M>| {
            writer.append(&mut job.batch)?;
            progress.add(job.indices.end - job.indices.start);
            Ok(true)
        };
        pipeline::run(
            threads,
            new_job,
            take,
            |job| {
                if self.distinct {
                    return job.drawn.iter().try_for_each(|(view, ())| print(&mut job.batch, view));
                }
                let samples = job.samples.get_or_insert_with(|| samples.clone());
                samples.seek(job.indices.start);
                let (start, rows) =
                    (Instant::now(), (job.indices.end - job.indices.start) as usize);
                if self.print.takes_rows(labels) && self.print.with_rank {
                    let mut images = vec![0; rows * labels.points()];
                    samples.fill(Layout::Images, &mut images)?;
                    if !self.print.push_with_ranks(&mut job.batch, family, &images, labels)? {
                        for row in images.chunks(labels.points()) {
                            print(
                                &mut job.batch,
                                View::trusted(&Layout::Images.images(row, row.len())),
                            )?;
                        }
                    }
                } else if self.print.takes_rows(labels) {
                    job.batch.push_filled(rows, family.pairs(), labels, |layout, out| {
                        samples.fill(layout, out)?;
                        Ok::<_, Failure>(
                            out.len() / layout.row_len(family.points(), family.pairs()),
                        )
                    })?;
                } else {
                    (0..rows).try_for_each(|_| print(&mut job.batch, samples.next_view()?))?;
                }
                if start.elapsed() < QUICK_JOB {
                    job_rows.fetch_max((2 * rows).next_power_of_two().min(most_rows), Relaxed);
                }
                Ok(())
            },
            emit,
        )?;
        Ok(writer.finish()?.commit()?)
    }
}
