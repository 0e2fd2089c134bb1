//! Work that threads take as they come free. Some tiles cost far more than others.

use std::sync::{Mutex, PoisonError};

use super::MAX_COMPONENTS;

/// Runs every job, on one thread for each worker.
pub(super) fn share<W: Send, J>(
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

/// The same run of cells in every component of a state.
pub(super) struct Band<'a, T> {
    pub start: usize,
    pub components: [&'a mut [T]; MAX_COMPONENTS],
}

/// Cuts a state of `cells` cells into bands of `length`.
pub(super) fn bands<T>(state: &mut [T], cells: usize, length: usize) -> impl Iterator<Item = Band<'_, T>> {
    let mut components = state.chunks_exact_mut(cells);
    let mut pieces: [_; MAX_COMPONENTS] =
        std::array::from_fn(|_| components.next().unwrap_or_default().chunks_mut(length));
    (0..cells).step_by(length).map(move |start| Band {
        start,
        components: pieces.each_mut().map(|pieces| pieces.next().unwrap_or_default()),
    })
}
