//! `list --up-to`.

use fpfi::fpfi_convert::{Batch, Format, Labels};
use fpfi::fpfi_core::{Blocks, View};
use fpfi::fpfi_rank::{Classes, Representatives, Symmetry};

use super::Args;
use crate::destination::Destination;
use crate::failure::{Failure, Result};
use crate::pipeline;
use crate::progress::Progress;
use crate::records::Records;

struct Job {
    part: Option<Representatives>,
    visited: u64,
    /// Under a limit, those that wait to be printed in turn.
    kept: Records<()>,
    batch: Batch,
}

impl Args {
    pub(super) fn list_classes(
        &self,
        classes: &Classes,
        labels: &Labels,
        destination: Destination,
    ) -> Result {
        let (symmetry, points, format) =
            (classes.symmetry(), classes.points(), self.print.format());
        if let Some(statistic) = self
            .conditions
            .iter()
            .map(|condition| condition.statistic())
            .find(|&s| !symmetry.keeps(s))
        {
            return Err(Failure::usage(format_args!(
                "--up-to does not go with --where {statistic}: a rotation changes it"
            )));
        }
        if self.with_size && (format.is_binary() || matches!(format, Format::Csv | Format::Table)) {
            return Err(Failure::usage(format_args!("{format} has no place for --with-size")));
        }
        self.print.note_on_labels(labels, self.output.notes);
        let count = (points <= 64).then(|| u64::try_from(classes.count().ok()?).ok()).flatten();
        let rows = match (count, self.limit) {
            _ if !self.conditions.is_empty() => None,
            (Some(count), Some(limit)) => Some(count.min(limit)),
            _ if points % 2 == 1 => Some(0),
            (count, limit) => count.or(limit),
        };
        if format == Format::Npy && count.or(self.limit).or(rows).is_none() {
            return Err(Failure::data("there are 2^64 classes or more, too many for a NumPy file")
                .with_hint("take a part of them with --limit"));
        }
        let progress = Progress::new(self.output.notes, &destination, || rows.or(count));
        let mut writer =
            self.print.family_writer(destination, rows, (points, points.div_ceil(2)))?;

        let (mut rest, threads, mut wanted) =
            (classes.representatives()?, self.threads.get(), self.limit);
        let part_len = 2 * pipeline::job_rows(labels, threads);
        let new_job =
            || Job { part: None, visited: 0, kept: Records::new(), batch: Batch::new(format) };
        let take = |job: &mut Job| {
            job.part = rest.split_front(part_len);
            Ok(job.part.is_some())
        };
        let emit = |job: &mut Job| {
            if let Some(wanted) = &mut wanted {
                for ((view, ()), left) in job.kept.iter().zip((0..*wanted).rev()) {
                    self.push_class(&mut job.batch, symmetry, view, labels)?;
                    *wanted = left;
                }
            }
            writer.append(&mut job.batch)?;
            progress.add(job.visited);
            Ok(wanted != Some(0))
        };
        pipeline::run(
            threads,
            new_job,
            take,
            |job| self.work_on_classes(job, symmetry, labels),
            emit,
        )?;
        Ok(writer.finish()?.commit()?)
    }

    fn work_on_classes(&self, job: &mut Job, symmetry: Symmetry, labels: &Labels) -> Result {
        (job.visited, ()) = (0, job.kept.clear());
        let Some(mut part) = job.part.take() else { return Ok(()) };
        let is_plain = self.conditions.is_empty() && self.limit.is_none() && !self.with_size;
        if let Some(layout) =
            job.batch.layout().filter(|_| is_plain && labels.points() <= Blocks::MAX_POINTS)
        {
            while let Some(block) = part.next_block(layout)? {
                job.batch.push_block(block, labels)?;
                job.visited += block.rows().len() as u64;
            }
        }
        while let Some(view) = part.next_view() {
            job.visited += 1;
            match self.limit {
                _ if !self.conditions.iter().all(|condition| condition.holds(view) == Ok(true)) => {
                }
                Some(_) => job.kept.push(view, ()),
                None => self.push_class(&mut job.batch, symmetry, view, labels)?,
            }
        }
        Ok(())
    }

    fn push_class(
        &self,
        batch: &mut Batch,
        symmetry: Symmetry,
        view: View<'_>,
        labels: &Labels,
    ) -> Result {
        match self.with_size {
            true => Ok(batch.push_ranked(&symmetry.class_size(&view.try_into()?), view, labels)?),
            false => Ok(batch.push(view, labels)?),
        }
    }
}
