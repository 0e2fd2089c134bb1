//! Work that threads take as they come free, for some pieces cost far more than others.

use std::sync::{Mutex, PoisonError};

/// Runs every job, on one thread for each worker.
pub(crate) fn share<W: Send, J>(
    workers: &mut [W],
    jobs: impl Iterator<Item = J> + Send,
    run: impl Fn(&mut W, J) + Sync,
) {
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    on_each(workers, &|worker| std::iter::from_fn(next).for_each(|job| run(worker, job)));
}

fn on_each<W: Send>(workers: &mut [W], run: &(dyn Fn(&mut W) + Sync)) {
    if let [worker] = workers {
        return run(worker);
    }
    let (first, second) = workers.split_at_mut(workers.len() / 2);
    rayon::join(|| on_each(first, run), || on_each(second, run));
}
