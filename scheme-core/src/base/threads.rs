//! How many threads to use, and how they share work.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::error::{Error, Result, refuse};
use super::simd::SimdLevel;

/// Runs every job, on one thread for each worker. They take jobs as they come free, for some cost far more
/// than others.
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

/// With fewer cells than this, a thread costs more than it saves.
const MIN_CELLS_PER_THREAD: usize = 8192;

const MAX_THREADS: usize = 1024;

pub(crate) fn check_threads(threads: Option<usize>) -> Result<()> {
    if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return refuse(format!("the number of threads must be from 1 to {MAX_THREADS}"));
    }
    Ok(())
}

/// The threads to use for work of which `most` threads could each have a share that repays it.
pub(crate) fn thread_count(allowed: Option<usize>, most: usize) -> usize {
    if most <= 1 { 1 } else { allowed.unwrap_or_else(rayon::current_num_threads).clamp(1, most) }
}

/// Runs `work` on each numbered piece of `values`. A thread is given `least` values or more.
pub(crate) fn on_pieces<T: Send>(
    allowed: Option<usize>,
    values: &mut [T],
    length: usize,
    least: usize,
    work: impl Fn(usize, &mut [T]) + Sync,
) {
    let count = thread_count(allowed, values.len() / least);
    let each = values.len().div_ceil(length).div_ceil(count);
    let part = |(number, part): (usize, &mut [T])| {
        (number * each..).zip(part.chunks_mut(length)).for_each(|(index, piece)| work(index, piece))
    };
    match count {
        1 => part((0, values)),
        _ => values.par_chunks_mut(each * length).enumerate().for_each(part),
    }
}

/// The hardware that a sweep may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Machine {
    pub simd: SimdLevel,
    /// `None` is all that are worth using.
    pub threads: Option<usize>,
    /// `None` is what suits the cache.
    pub tile_cells: Option<usize>,
}

impl Default for Machine {
    fn default() -> Self {
        Self { simd: SimdLevel::best(), threads: None, tile_cells: None }
    }
}

impl Machine {
    /// Refuses a grid or a setting that is not possible.
    pub fn check_grid(&self, shape: &[usize]) -> Result<()> {
        let cells = shape.iter().fold(1usize, |product, &count| product.saturating_mul(count));
        if cells > isize::MAX as usize / 64 {
            return Err(Error::Memory(cells));
        }
        if cells == 0 || self.tile_cells == Some(0) {
            return refuse("there are no cells; give at least one along each axis");
        }
        check_threads(self.threads)
    }

    pub fn threads_for(&self, cells: usize) -> usize {
        thread_count(self.threads, cells / self.tile_cells.unwrap_or(MIN_CELLS_PER_THREAD))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::thread;

    use super::*;

    #[test]
    fn every_piece_is_done_once_and_by_no_more_threads_than_were_given() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
        for most in 1..5 {
            let mut values = vec![0; 100_003];
            let used = Mutex::new(HashSet::new());
            pool.install(|| {
                on_pieces(Some(most), &mut values, 70, 100, |index, piece| {
                    used.lock().unwrap().insert(thread::current().id());
                    piece.iter_mut().for_each(|value| *value += index + 1);
                    thread::yield_now();
                })
            });
            assert!(values.iter().enumerate().all(|(i, &value)| value == i / 70 + 1));
            assert!(used.into_inner().unwrap().len() <= most);
        }
    }
}
