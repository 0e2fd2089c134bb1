//! A run that a launcher such as `mpirun` has started on several ranks.

use scheme_core::ranks::Team;
use scheme_run::Error;

/// The first of these numbers that a launcher has put in the environment.
fn told(names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| std::env::var(name).ok()?.parse().ok())
}

fn ranks() -> usize {
    told(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"]).unwrap_or(1)
}

/// Only the first rank prints, and its exit status is the run's.
pub(crate) fn is_silent(is_run: bool) -> bool {
    is_run
        && ranks() > 1
        && told(&["OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"]).is_some_and(|rank| rank > 0)
}

/// This rank's share of the cores that it sees, if other ranks are on its machine.
pub(crate) fn threads() -> Option<usize> {
    let neighbours = told(&["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"]).filter(|&count| count > 1)?;
    Some((std::thread::available_parallelism().ok()?.get() / neighbours).max(1))
}

#[cfg(feature = "mpi")]
pub(crate) fn with_team<R>(work: impl FnOnce(Team) -> Result<R, Error>) -> Result<R, Error> {
    use scheme_mpi::mpi;

    if ranks() == 1 {
        return work(Team::default());
    }
    let Some((universe, threading)) = mpi::initialize_with_threading(mpi::Threading::Funneled) else {
        return Err(Error::BadInput(
            "MPI has been started already; pass its communicator to the library".into(),
        ));
    };
    if threading < mpi::Threading::Funneled {
        return Err(Error::BadInput(
            "this MPI library allows no threads; use one that supports MPI_THREAD_FUNNELED".into(),
        ));
    }
    // To finalise after a panic would wait for ranks that wait for this one.
    let run = std::panic::AssertUnwindSafe(|| work(scheme_mpi::team(&universe.world())));
    std::panic::catch_unwind(run).unwrap_or_else(|_| mpi::traits::Communicator::abort(&universe.world(), 1))
}

#[cfg(not(feature = "mpi"))]
pub(crate) fn with_team<R>(work: impl FnOnce(Team) -> Result<R, Error>) -> Result<R, Error> {
    match ranks() {
        1 => work(Team::default()),
        count => Err(Error::BadInput(format!(
            "this is one of {count} ranks, but the program was built without MPI; build it with `--features mpi`, or start it alone"
        ))),
    }
}
