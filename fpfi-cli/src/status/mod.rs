//! No silent wait. A command that has worked for two seconds without a result says what it is doing and how
//! long that should take, and later why its plan changes.
//!
//! One process runs one command, so the state is global. A thread looks at it ten times a second.

mod report;

use std::io::{self, Read};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use fpfi::{Clock, Event};

use crate::report::Notes;
use report::{Activity, Step, worded};

const TICK: Duration = Duration::from_millis(100);

static ACTIVITY: Mutex<Activity> = Mutex::new(Activity::new());
/// The bits of the share of the current step that is done.
static SHARE: AtomicU64 = AtomicU64::new(0);
static HAS_SHOWN_RESULT: AtomicBool = AtomicBool::new(false);
/// How many threads wait for another program.
static WAITING: AtomicUsize = AtomicUsize::new(0);

fn activity() -> MutexGuard<'static, Activity> {
    ACTIVITY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Starts the watch. The command goes on without one that cannot be started.
pub(crate) fn watch(notes: Notes) {
    let look = move || {
        let mut last = Instant::now();
        loop {
            std::thread::sleep(TICK);
            let passed = std::mem::replace(&mut last, Instant::now()).elapsed();
            let mut activity = activity();
            if HAS_SHOWN_RESULT.swap(false, Relaxed) || WAITING.load(Relaxed) > 0 {
                activity.silence = Duration::ZERO;
            } else {
                activity.silence += passed.min(10 * TICK);
                let due = activity.due_notes(f64::from_bits(SHARE.load(Relaxed)));
                drop(activity);
                notes.say("note", "", due);
            }
        }
    };
    if !notes.quiet {
        drop(std::thread::Builder::new().spawn(look));
    }
}

/// Names work that has no method of its own, such as "reading the files".
pub(crate) fn doing(work: &'static str) {
    begin(Step { work, estimate: None, start: Instant::now() });
}

fn begin(step: Step) {
    activity().step = Some(step);
    advance(0.0);
}

pub(crate) fn advance(share: f64) {
    SHARE.store(share.to_bits(), Relaxed);
}

/// Says how many matchings of a stream are done. That tells more than the estimate for the first.
pub(crate) fn advance_stream(work: &'static str, done: u64, total: Option<u64>) {
    activity().stream.get_or_insert_with(|| report::Stream::new(work)).advance(done, total);
}

/// Adds a way out to the note.
pub(crate) fn advise(advice: &'static str) {
    activity().advice = Some(advice);
}

pub(crate) fn showed_result() {
    HAS_SHOWN_RESULT.store(true, Relaxed);
}

/// The clock that the libraries report to.
pub(crate) fn clock(notes: Notes) -> Clock {
    Clock::new(move |event| {
        match event {
            Event::Began { work, estimate, .. } => {
                if activity().is_news(work, estimate.method()) {
                    notes.explain(|| format!("{work}: {}", worded(estimate)));
                }
                begin(Step { work, estimate: Some(estimate), start: Instant::now() });
            }
            Event::Declined { method, cause, .. } => {
                if let Some(change) = activity().add_change(method, cause) {
                    notes.explain(|| change);
                }
            }
            Event::Advanced(share) => advance(share),
            _ => {}
        }
        ControlFlow::Continue(())
    })
}

/// Time that is spent in `wait` is no work.
pub(crate) fn waiting<T>(wait: impl FnOnce() -> T) -> T {
    WAITING.fetch_add(1, Relaxed);
    let result = wait();
    WAITING.fetch_sub(1, Relaxed);
    result
}

/// Standard input, for which the command may wait as long as it likes.
pub(crate) struct Stdin;

impl Read for Stdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        waiting(|| io::stdin().read(buffer))
    }
}
