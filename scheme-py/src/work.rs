//! Long work, done without the GIL and open to Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};
use std::time::{Duration, Instant};
use std::{process, thread};

use pyo3::exceptions::{PyRuntimeError, PySystemExit};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

const POLL: Duration = Duration::from_millis(50);
/// As deep as that of the program's main thread.
const STACK_BYTES: usize = 8 << 20;
/// Steps are taken in batches of about this long, between which Python sees signals.
const BATCH: Duration = Duration::from_millis(250);
const BATCH_GROWTH: f64 = 16.0;
/// The cell updates in a first batch, which even the slowest method takes in under a second.
pub(crate) const FIRST_BATCH: usize = 1 << 23;

/// Why work is asked to stop.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    /// Ctrl-C, or any other exception of a signal's handler.
    Interrupt,
    /// The process is about to end.
    Exit,
}

/// How long work may take to end, once it is asked to.
#[derive(Clone, Copy, Default)]
pub(crate) struct Grace {
    pub after_interrupt: Duration,
    pub before_exit: Duration,
}

static IMPORTER: OnceLock<u32> = OnceLock::new();
static CHILD_POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);

/// Remembers which process imported the module, so that a forked one can tell.
pub(crate) fn note_process() {
    IMPORTER.get_or_init(process::id);
}

/// A forked process, such as a worker of `multiprocessing`, inherits rayon's pool but none of its
/// threads, and would wait on them for ever. So it gets a pool of its own.
fn pool_after_fork() -> Result<Option<&'static ThreadPool>> {
    let process = process::id();
    if IMPORTER.get() == Some(&process) {
        return Ok(None);
    }
    let mut known = CHILD_POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if known.is_none_or(|(owner, _)| owner != process) {
        let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        *known = Some((process, Box::leak(Box::new(pool))));
    }
    Ok(known.map(|(_, pool)| pool))
}

fn within<T: Send>(pool: Option<&ThreadPool>, work: impl FnOnce() -> T + Send) -> T {
    match pool {
        Some(pool) => pool.install(work),
        None => work(),
    }
}

/// Does short work without the GIL.
pub(crate) fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = pool_after_fork()?;
    py.detach(|| within(pool, work))
}

/// Does `work` on a thread while this one watches for signals. One that raises an exception sets the cell that
/// `work` is given, and waits up to `grace` for it to end. After that it ends unwatched, and its result is dropped.
pub(crate) fn watched<T: Send + 'static>(
    py: Python<'_>,
    grace: Grace,
    work: impl FnOnce(&OnceLock<Stop>) -> Result<T> + Send + 'static,
) -> Result<T> {
    let pool = pool_after_fork()?;
    let stop = Arc::new(OnceLock::new());
    let flag = stop.clone();
    let (sender, mut receiver) = channel();
    let builder = thread::Builder::new().stack_size(STACK_BYTES);
    builder.spawn(move || sender.send(within(pool, || work(&flag))).is_ok()).map_err(PyErr::from)?;
    let mut wait = |time| {
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(POLL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("mepde has a fault; please report this call").into());
            }
        }
        if let Err(interrupt) = py.check_signals() {
            let (cause, time) = if interrupt.is_instance_of::<PySystemExit>(py) {
                (Stop::Exit, grace.before_exit)
            } else {
                (Stop::Interrupt, grace.after_interrupt)
            };
            stop.get_or_init(|| cause);
            let _ = wait(time);
            return Err(interrupt.into());
        }
    }
}

/// Takes `steps` steps, `batch` of them at first, and gives what the last call of `take` gave.
pub(crate) fn in_batches<T: Send>(
    py: Python<'_>,
    mut steps: u64,
    mut batch: u64,
    mut take: impl FnMut(u64) -> Result<T> + Send,
) -> Result<T> {
    batch = batch.max(1);
    while steps > batch {
        let start = Instant::now();
        released(py, || take(batch))?;
        steps -= batch;
        let growth = BATCH.div_duration_f64(start.elapsed()).min(BATCH_GROWTH);
        batch = ((batch as f64 * growth) as u64).max(1);
        py.check_signals()?;
    }
    released(py, || take(steps))
}

/// Waiting for the lock while holding the GIL would deadlock.
pub(crate) fn exclusive<T>(shared: &Mutex<T>) -> Result<MutexGuard<'_, T>> {
    let reason = match shared.try_lock() {
        Ok(guard) => return Ok(guard),
        Err(TryLockError::WouldBlock) => "this object is in use by another thread; give each thread its own",
        Err(TryLockError::Poisoned(_)) => "this object was broken by an earlier fault; make another",
    };
    Err(PyRuntimeError::new_err(reason).into())
}
