//! Lets mepde's ranks talk through MPI. Turn on the `mpi` feature, and pass `team` your communicator.

#![cfg(feature = "mpi")]

use std::cell::RefCell;

use mpi::collective::SystemOperation;
use mpi::request::{WaitGuard, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use scheme_core::ranks::{Parcel, Ranks, Team};

pub use mpi;

/// MPI counts values in 32 bits, so a longer parcel goes in pieces, which arrive in order.
const MOST_VALUES: usize = mpi::Count::MAX as usize;

struct Duplicate {
    communicator: SimpleCommunicator,
    /// A reduction's input may not be its output.
    offered: RefCell<Vec<f64>>,
}

impl Ranks for Duplicate {
    fn rank(&self) -> usize {
        self.communicator.rank() as usize
    }

    fn count(&self) -> usize {
        self.communicator.size() as usize
    }

    fn largest(&self, values: &mut [f64]) {
        let mut offered = self.offered.borrow_mut();
        values.clone_into(&mut offered);
        self.communicator.all_reduce_into(&offered[..], values, SystemOperation::max());
    }

    fn exchange(&self, sends: &[Parcel], receives: &mut [Parcel], meanwhile: &mut dyn FnMut()) {
        scope(|scope| {
            let peer = |rank: usize| self.communicator.process_at_rank(rank as i32);
            let receive = receives.iter_mut().flat_map(|(rank, values)| {
                values.chunks_mut(MOST_VALUES).map(|piece| peer(*rank).immediate_receive_into(scope, piece))
            });
            let send = sends.iter().flat_map(|(rank, values)| {
                values.chunks(MOST_VALUES).map(|piece| peer(*rank).immediate_send(scope, piece))
            });
            let _waits_when_dropped: Vec<_> = receive.chain(send).map(WaitGuard::from).collect();
            meanwhile();
        });
    }
}

/// A team of a communicator's ranks, every one of which must call this. It works on a duplicate,
/// so its messages never meet yours. Only the calling thread uses MPI, so
/// `Threading::Funneled` is enough. Drop the team, and all that was built on it, before MPI is finalised.
pub fn team(communicator: &impl Communicator) -> Team {
    Team::new(Duplicate { communicator: communicator.duplicate(), offered: RefCell::default() })
}
