//! The one way to do work that may take long: on other threads, while this one lets the interpreter
//! go and looks out for Ctrl-C.

use std::ops::ControlFlow;
use std::panic::{self, AssertUnwindSafe};
use std::process;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Work as short as this neither holds up other threads nor delays Ctrl-C.
pub(crate) const MOMENT: Duration = Duration::from_millis(5);
const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// Each call has a pool to itself, so none waits behind another. A forked process has none of its
/// parent's threads, so a pool is kept with the number of its process.
static IDLE_POOLS: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

/// How many calls are at work without the interpreter, and so may hold locks at a fork.
static BUSY: AtomicUsize = AtomicUsize::new(0);
static EPOCH: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    /// That of the pool to which this thread belongs.
    static OWN_STOP: OnceLock<Arc<Stop>> = const { OnceLock::new() };
}

/// One that has been stopped is not used again.
struct Pool {
    process: u32,
    threads: ThreadPool,
    stop: Arc<Stop>,
}

/// The clock of everything that Python holds. It ends the work that nobody waits for any more.
pub(crate) fn clock() -> fpfi::Clock {
    fpfi::Clock::new(|_| {
        OWN_STOP.with(|stop| stop.get().map_or(ControlFlow::Continue(()), |stop| stop.flow()))
    })
}

/// Counts its holder as at work.
pub(crate) struct Busy(());

impl Busy {
    pub(crate) fn new() -> Self {
        BUSY.fetch_add(1, Relaxed);
        Self(())
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        BUSY.fetch_sub(1, Relaxed);
    }
}

/// For a forked process. Work that was under way will never end there, nor give up its locks, so what
/// was made in an earlier [`epoch`] must be made again.
#[pyfunction]
pub(crate) fn after_fork() {
    EPOCH.fetch_add(usize::from(BUSY.swap(0, Relaxed) > 0), Relaxed);
}

#[pyfunction]
pub(crate) fn epoch() -> usize {
    EPOCH.load(Relaxed)
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Set once nobody waits for the result.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    pub(crate) fn flow(&self) -> ControlFlow<()> {
        if self.0.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    pub(crate) fn check(&self) -> Result<(), fpfi::RankError> {
        if self.flow().is_break() { Err(fpfi::RankError::Stopped) } else { Ok(()) }
    }

    pub(crate) fn watch(&self) -> impl Fn(f64) -> ControlFlow<()> + Sync {
        |_| self.flow()
    }
}

/// After Ctrl-C, work that does not heed its [`Stop`] ends in the background.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Stop) -> T + Send + 'static,
) -> PyResult<T> {
    let pool = idle_pool()?;
    let (sender, mut receiver) = mpsc::channel();
    pool.threads.spawn({
        let (stop, busy) = (Arc::clone(&pool.stop), Busy::new());
        move || {
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&stop)));
            drop(busy);
            drop(sender.send(outcome));
        }
    });
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
            Ok(outcome) => {
                lock(&IDLE_POOLS).push(pool);
                return Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| pool.stop.0.store(true, Relaxed))?;
            }
            Err(lost) => return Err(PyOSError::new_err(lost.to_string())),
        }
    }
}

fn idle_pool() -> PyResult<Pool> {
    while let Some(pool) = lock(&IDLE_POOLS).pop() {
        if pool.process == process::id() {
            return Ok(pool);
        }
        // To drop it would take locks that the parent's threads may have held.
        std::mem::forget(pool);
    }
    let stop = Arc::new(Stop::default());
    let shared = Arc::clone(&stop);
    let adopt = move |_| OWN_STOP.with(|own| _ = own.set(Arc::clone(&shared)));
    let threads = ThreadPoolBuilder::new()
        .start_handler(adopt)
        .build()
        .map_err(|error| PyOSError::new_err(error.to_string()))?;
    Ok(Pool { process: process::id(), threads, stop })
}

/// Whether one kind of work was quick the last time. It is then done on the spot, since a handover
/// takes a hundred times as long as an unrank.
pub(crate) struct Pace(AtomicBool);

impl Pace {
    pub(crate) fn new(is_quick: bool) -> Self {
        Self(is_quick.into())
    }

    pub(crate) fn run<T: Send + 'static, E: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Stop) -> Result<T, E> + Send + 'static,
    ) -> PyResult<Result<T, E>> {
        let timed = |stop: &Stop| {
            let start = Instant::now();
            (work(stop), start.elapsed())
        };
        let (result, time) = if self.0.load(Relaxed) {
            fpfi::fpfi_rank::on_this_thread(|| timed(&Stop::default()))
        } else {
            run(py, timed)?
        };
        // A refusal can be quick where an answer is not.
        self.0.store(result.is_ok() && time < MOMENT, Relaxed);
        Ok(result)
    }
}
