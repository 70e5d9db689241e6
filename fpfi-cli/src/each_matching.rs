//! Work on each matching that is read, on all cores, with the results in order.

use std::io;

use fpfi::fpfi_convert::{Labels, Note, Position, Reader, Record, Run};
use fpfi::fpfi_core::{Block, Blocks, Layout, View};

use crate::args::{Input, Origin};
use crate::failure::{Failure, Result};
use crate::pipeline::{self, job_bytes};
use crate::records::Records;

/// After lines that could not be split off, so many jobs are read in turn before the next try.
const PATIENCE: u32 = 3;
/// So many matchings that were read one at a time make a block.
const GATHERED_ROWS: usize = 256;

/// About what a row of a run takes, with its place and its result.
const RUN_ROW_BYTES: usize = 256;

/// What a command does with matchings. Each thread has one.
pub(crate) trait Work {
    fn one(&mut self, view: View<'_>, labels: &Labels) -> Result;

    /// The layout in which it takes blocks, if it does.
    fn layout(&self) -> Option<Layout> {
        None
    }

    /// Returns false if it has done nothing. The rows then come one at a time, which finds a bad one.
    fn block(&mut self, _: Block<'_>, _: &Labels) -> bool {
        false
    }
}

struct Job<'a, W> {
    /// Lines that this thread reads by itself, or else what was read in turn: records, and then runs.
    lines: Option<(Origin<'a>, Reader<io::Empty>)>,
    records: Records<(Origin<'a>, Position, Labels)>,
    runs: Rows<'a>,
    notes: Vec<(Origin<'a>, Vec<Note>)>,
    feed: Feed<'a, W>,
}

/// Matchings of one shape, in the layout that the work takes.
#[derive(Default)]
struct Rows<'a> {
    bytes: Vec<u8>,
    places: Vec<(Origin<'a>, Position)>,
    labels: Labels,
    pairs: usize,
}

impl<'a> Rows<'a> {
    /// The memory for rows from these places.
    fn room(
        &mut self,
        places: impl Iterator<Item = (Origin<'a>, Position)>,
        layout: Layout,
    ) -> &mut [u8] {
        let len = layout.row_len(self.labels.points(), self.pairs);
        let start = self.places.len() * len;
        self.places.extend(places);
        let end = self.places.len() * len;
        self.bytes.resize(self.bytes.len().max(end + Block::PADDING), 0);
        &mut self.bytes[start..end]
    }

    fn push_run(&mut self, run: Run<'_>, origin: Origin<'a>) {
        let block = run.block();
        (self.labels, self.pairs) = (run.labels().clone(), block.pairs());
        let places = (0..block.rows().len()).map(|row| (origin, run.position(row)));
        self.room(places, block.layout()).copy_from_slice(block.bytes());
    }

    fn flush(&mut self, work: &mut impl Work) -> Result {
        let Some(layout) = work.layout().filter(|_| !self.places.is_empty()) else { return Ok(()) };
        let block = Block::trusted(
            &self.bytes,
            self.places.len(),
            self.labels.points(),
            self.pairs,
            layout,
        );
        let outcome = work_on_block(work, block, &self.labels, |row| self.places[row]);
        self.places.clear();
        outcome
    }
}

/// Gathers single matchings into blocks, for work that takes them.
struct Feed<'a, W> {
    work: W,
    rows: Rows<'a>,
}

impl<'a, W: Work> Feed<'a, W> {
    fn push(
        &mut self,
        view: View<'_>,
        labels: &Labels,
        (origin, position): (Origin<'a>, Position),
    ) -> Result {
        let Some(layout) =
            self.work.layout().filter(|_| (1..=Blocks::MAX_POINTS).contains(&view.points()))
        else {
            self.flush()?;
            return self.work.one(view, labels).map_err(|failure| origin.blame(position, failure));
        };
        let pairs = view.pair_count();
        if pairs != self.rows.pairs
            || *labels != self.rows.labels
            || self.rows.places.len() == GATHERED_ROWS
        {
            self.flush()?;
            (self.rows.labels, self.rows.pairs) = (labels.clone(), pairs);
        }
        layout.spell(view, self.rows.room([(origin, position)].into_iter(), layout));
        Ok(())
    }

    fn flush(&mut self) -> Result {
        self.rows.flush(&mut self.work)
    }

    fn read(&mut self, reader: &mut Reader<io::Empty>, origin: Origin<'a>) -> Result {
        loop {
            if let Some(run) = self.work.layout().and_then(|layout| reader.next_run(layout)) {
                self.flush()?;
                work_on_block(&mut self.work, run.block(), run.labels(), |row| {
                    (origin, run.position(row))
                })?;
                continue;
            }
            let Some(record) =
                reader.next_record().map_err(|error| Failure::from(error).at(origin))?
            else {
                return Ok(());
            };
            self.push(record.view(), record.labels(), (origin, record.position()))?;
        }
    }
}

fn work_on_block<'a>(
    work: &mut impl Work,
    block: Block<'_>,
    labels: &Labels,
    place: impl Fn(usize) -> (Origin<'a>, Position),
) -> Result {
    if work.block(block, labels) {
        return Ok(());
    }
    block.rows().enumerate().try_for_each(|(index, row)| {
        let (images, (origin, position)) =
            (block.layout().images(row, block.points()), place(index));
        work.one(View::trusted(&images), labels).map_err(|failure| origin.blame(position, failure))
    })
}

/// `first` sees the first matching before any work starts. Each thread's work is emitted after each run
/// of matchings.
pub(crate) fn run<'a, W: Work>(
    mut input: Input<'a>,
    threads: usize,
    first: impl FnOnce(Record<'_>) -> Result + Send,
    new_work: impl Fn() -> W + Sync,
    mut emit: impl FnMut(&mut W) -> Result + Send,
) -> Result {
    let (notes, mut first, mut wait) = (input.notes, Some(first), 0_u32);
    let mut lines_bytes = job_bytes(threads) / 4;
    let new_job = || {
        let feed = Feed { work: new_work(), rows: Rows::default() };
        Job { lines: None, records: Records::new(), runs: Rows::default(), notes: Vec::new(), feed }
    };
    let take = |job: &mut Job<'a, W>| {
        job.records.clear();
        job.lines = (wait == 0 && threads > 1).then(|| input.split_off(lines_bytes)).flatten();
        if job.lines.is_some() {
            return Ok(true);
        }
        wait = if first.is_some() { 0 } else { wait.checked_sub(1).unwrap_or(PATIENCE) };
        let mut bytes = job_bytes(threads) / 2;
        while job.records.bytes() + job.runs.places.len() * RUN_ROW_BYTES < bytes {
            if let Some((origin, run)) =
                job.feed.work.layout().and_then(|layout| input.next_run(layout))
            {
                job.runs.push_run(run, origin);
                continue;
            }
            if !job.runs.places.is_empty() {
                break;
            }
            let is_there = input.next(|record, origin| {
                first.take().map_or(Ok(()), |first| first(record))?;
                // Work on a long matching outweighs its size.
                let points = record.view().points();
                bytes = bytes.saturating_sub(points.saturating_pow(2) / 64);
                lines_bytes = job_bytes(threads) / (4 + points / 256);
                job.records
                    .push(record.view(), (origin, record.position(), record.labels().clone()));
                Ok(())
            })?;
            if !is_there {
                return Ok(false);
            }
        }
        Ok(true)
    };
    let work_on = |job: &mut Job<'a, W>| {
        let push = |(view, (origin, position, labels)): (_, &(_, _, _))| {
            job.feed.push(view, labels, (*origin, *position))
        };
        let mut outcome = job.records.iter().try_for_each(push);
        if let Some((origin, mut reader)) = job.lines.take() {
            outcome = job.feed.read(&mut reader, origin);
            job.notes.push((origin, reader.take_noted()));
        }
        // What has been gathered stands before whatever failed.
        job.feed.flush().and(outcome).and_then(|()| job.runs.flush(&mut job.feed.work))
    };
    pipeline::run(threads, new_job, take, work_on, |job| {
        job.notes.drain(..).for_each(|(origin, said)| notes.tell(origin, said));
        emit(&mut job.feed.work).map(|()| true)
    })
}
