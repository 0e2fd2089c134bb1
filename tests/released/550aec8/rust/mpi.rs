//! `scheme_mpi`. It is compiled, but not run, for that needs a launcher.

use scheme_core::ranks::Team;
use scheme_mpi::mpi::traits::Communicator;

#[expect(dead_code)]
fn team_of_a_host(communicator: &impl Communicator) -> Team {
    scheme_mpi::team(communicator)
}
