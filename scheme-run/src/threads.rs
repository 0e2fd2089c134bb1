//! Keeps the work that is done outside the steppers to the threads that a run was given.

use rayon::prelude::*;

/// The most threads to use, or else those of rayon's pool.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Threads(pub Option<usize>);

impl Threads {
    /// How many to use on work that would repay `worthwhile` of them.
    pub fn count(self, worthwhile: usize) -> usize {
        match worthwhile {
            0 | 1 => 1,
            _ => worthwhile.min(self.0.unwrap_or_else(rayon::current_num_threads)),
        }
    }

    /// Runs `work` on each numbered piece of `values`. A thread is given `least` values or more.
    pub fn on_pieces<T: Send>(
        self,
        values: &mut [T],
        length: usize,
        least: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        let count = self.count(values.len() / least);
        let each = values.len().div_ceil(length).div_ceil(count);
        let part = |(number, part): (usize, &mut [T])| {
            (number * each..).zip(part.chunks_mut(length)).for_each(|(index, piece)| work(index, piece))
        };
        match count {
            1 => part((0, values)),
            _ => values.par_chunks_mut(each * length).enumerate().for_each(part),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Mutex;
    use std::thread;

    use super::*;

    #[test]
    fn every_piece_is_done_once_and_by_no_more_threads_than_were_given() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(6).build().unwrap();
        for most in 1..5 {
            let (mut values, used) = (vec![0; 100_003], Mutex::new(HashSet::new()));
            pool.install(|| {
                Threads(Some(most)).on_pieces(&mut values, 70, 100, |index, piece| {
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
