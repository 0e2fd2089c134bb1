//! Ranks that are threads of one process.

use std::sync::mpsc::{Receiver, Sender, channel};

use super::team::{Parcel, Ranks, Team};

struct Thread {
    rank: usize,
    /// One of each for every rank.
    senders: Vec<Sender<Vec<f64>>>,
    receivers: Vec<Receiver<Vec<f64>>>,
}

impl Ranks for Thread {
    fn rank(&self) -> usize {
        self.rank
    }

    fn count(&self) -> usize {
        self.senders.len()
    }

    fn largest(&self, values: &mut [f64]) {
        let mut parcels: Vec<_> = (0..self.count()).map(|rank| (rank, values.to_vec())).collect();
        self.exchange(&parcels.clone(), &mut parcels, &mut || ());
        for (_, others) in parcels {
            values.iter_mut().zip(others).for_each(|(value, other)| *value = value.max(other));
        }
    }

    fn exchange(&self, sends: &[Parcel], receives: &mut [Parcel], meanwhile: &mut dyn FnMut()) {
        sends.iter().for_each(|(rank, values)| {
            self.senders[*rank].send(values.clone()).expect("no rank leaves early")
        });
        meanwhile();
        receives.iter_mut().for_each(|(rank, values)| {
            values.copy_from_slice(&self.receivers[*rank].recv().expect("no rank leaves early"))
        });
    }
}

/// Runs `work` on so many ranks, each a thread, and gives their results. It tests divided code without MPI.
///
/// # Panics
/// If the ranks do not all make the same calls.
pub fn on_threads<R: Send>(count: usize, work: impl Fn(Team) -> R + Sync) -> Vec<R> {
    let mut threads: Vec<_> =
        (0..count).map(|rank| Thread { rank, senders: Vec::new(), receivers: Vec::new() }).collect();
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        let (sender, receiver) = channel();
        threads[from].senders.push(sender);
        threads[to].receivers.push(receiver);
    }
    std::thread::scope(|scope| {
        let handles: Vec<_> =
            threads.into_iter().map(|thread| scope.spawn(|| work(Team::new(thread)))).collect();
        handles
            .into_iter()
            .map(|handle| handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}
