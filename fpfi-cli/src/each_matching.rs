//! Work on each matching that is read, on all cores, with the results in order.

use std::io;

use fpfi_convert::{Labels, Position, Reader, Record};
use fpfi_core::View;

use crate::args::{Input, Origin};
use crate::failure::{Failure, Result};
use crate::pipeline::{self, job_bytes};
use crate::records::Records;

/// After lines that could not be split off, so many jobs are read in turn before the next try.
const PATIENCE: u32 = 3;

struct Job<'a, S> {
    /// Lines that this thread reads by itself, or else matchings that were read in turn.
    lines: Option<(Origin<'a>, Reader<io::Empty>)>,
    records: Records<(Origin<'a>, Position, Labels)>,
    notes: Vec<(Origin<'a>, Vec<String>)>,
    state: S,
}

/// `first` sees the first matching before any `work` starts. Each thread has a `new_state`, which
/// is emitted after each run of matchings.
pub(crate) fn run<'a, S>(
    mut input: Input<'a>,
    threads: usize,
    first: impl FnOnce(Record<'_>) -> Result + Send,
    new_state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, View<'_>, &Labels) -> Result + Sync,
    mut emit: impl FnMut(&mut S) -> Result + Send,
) -> Result {
    let (notes, mut first, mut wait) = (input.notes, Some(first), 0_u32);
    let mut lines_bytes = job_bytes(threads) / 4;
    let new_job =
        || Job { lines: None, records: Records::new(), notes: Vec::new(), state: new_state() };
    let take = |job: &mut Job<'a, S>| {
        job.records.clear();
        job.lines = (threads > 1 && wait == 0).then(|| input.split_off(lines_bytes)).flatten();
        if job.lines.is_some() {
            return Ok(true);
        }
        wait = if first.is_some() { 0 } else { wait.checked_sub(1).unwrap_or(PATIENCE) };
        let mut bytes = job_bytes(threads) / 2;
        while job.records.bytes() < bytes {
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
    let work_on = |job: &mut Job<'a, S>| {
        for (view, (origin, position, labels)) in job.records.iter() {
            work(&mut job.state, view, labels).map_err(|e| origin.blame(*position, e))?;
        }
        let Some((origin, mut reader)) = job.lines.take() else { return Ok(()) };
        let mut read_all = || {
            while let Some(record) =
                reader.next_record().map_err(|e| Failure::from(e).at(origin))?
            {
                work(&mut job.state, record.view(), record.labels())
                    .map_err(|failure| origin.blame(record.position(), failure))?;
            }
            Ok(())
        };
        let outcome = read_all();
        job.notes.push((origin, reader.take_notes()));
        outcome
    };
    pipeline::run(threads, new_job, take, work_on, |job| {
        job.notes.drain(..).for_each(|(origin, said)| notes.say("note", origin, said));
        emit(&mut job.state).map(|()| true)
    })
}
