//! Lets mepde's ranks talk through MPI. Turn on the `mpi` feature, and pass `team` your communicator.

#![cfg(feature = "mpi")]

use mpi::collective::SystemOperation;
use mpi::request::{WaitGuard, scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Source};

use scheme_core::ranks::{Parcel, Ranks, Team};

pub use mpi;

struct Duplicate(SimpleCommunicator);

impl Ranks for Duplicate {
    fn rank(&self) -> usize {
        self.0.rank() as usize
    }

    fn count(&self) -> usize {
        self.0.size() as usize
    }

    fn largest(&self, values: &mut [f64]) {
        self.0.all_reduce_into(&values.to_vec()[..], values, SystemOperation::max());
    }

    fn exchange(&self, sends: &[Parcel], receives: &mut [Parcel], meanwhile: &mut dyn FnMut()) {
        scope(|scope| {
            let peer = |rank: usize| self.0.process_at_rank(rank as i32);
            let receive = receives
                .iter_mut()
                .map(|(rank, values)| peer(*rank).immediate_receive_into(scope, &mut values[..]));
            let send = sends.iter().map(|(rank, values)| peer(*rank).immediate_send(scope, &values[..]));
            let _waits_when_dropped: Vec<_> = receive.chain(send).map(WaitGuard::from).collect();
            meanwhile();
        });
    }
}

/// A team of a communicator's ranks, every one of which must call this. It works on a duplicate,
/// so its messages never meet yours. Only the calling thread uses MPI.
pub fn team(communicator: &impl Communicator) -> Team {
    Team::new(Duplicate(communicator.duplicate()))
}
