//! A run that a launcher such as `mpirun` or `srun` has started several times.

use scheme_core::ranks::Team;
use scheme_run::Error;

/// The variables in which MPI's own launchers give the number of ranks.
const MPI_SIZES: [&str; 2] = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE"];
/// Slurm's tasks may be the ranks of one run, or separate runs.
const SLURM_SIZE: &str = "SLURM_STEP_NUM_TASKS";

/// A count above 1 that a launcher has put in the environment.
fn several(name: &str) -> Option<usize> {
    std::env::var(name).ok()?.parse().ok().filter(|&count| count > 1)
}

/// This rank's share of the cores that it sees, if other ranks are on its machine.
pub(crate) fn threads() -> Option<usize> {
    let neighbours = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"].into_iter().find_map(several)?;
    Some((std::thread::available_parallelism().ok()?.get() / neighbours).max(1))
}

/// What to say of a run that is one of several tasks, and shares no work with the others.
pub(crate) fn note_if_apart(team: &Team) -> Option<String> {
    let tasks = MPI_SIZES.into_iter().chain([SLURM_SIZE]).find_map(several).filter(|_| team.count() == 1)?;
    let cause = if cfg!(feature = "mpi") {
        "MPI joins only those with the same options and working folder"
    } else {
        "the program was built without `--features mpi`"
    };
    Some(format!("this is one of {tasks} tasks, and it ran its whole case alone: {cause}"))
}

/// Does `work` with the ranks that were started with this one if all have the same `request`, and else alone.
#[cfg(feature = "mpi")]
pub(crate) fn with_team<R>(request: &str, work: impl FnOnce(&Team) -> R) -> Result<R, Error> {
    use std::hash::{DefaultHasher, Hash, Hasher};

    use scheme_mpi::mpi;

    if MPI_SIZES.into_iter().chain([SLURM_SIZE]).find_map(several).is_none() {
        return Ok(work(&Team::default()));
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
    let mut hasher = DefaultHasher::new();
    (request, std::env::current_dir().ok()).hash(&mut hasher);
    let digest = (hasher.finish() >> (u64::BITS - f64::MANTISSA_DIGITS)) as f64;
    let run = std::panic::AssertUnwindSafe(|| {
        let team = scheme_mpi::team(&universe.world());
        let [largest, negated_least] = team.largest([digest, -digest])?;
        Ok(work(&if largest == -negated_least { team } else { Team::default() }))
    });
    // To finalise after a panic would wait for ranks that wait for this one.
    std::panic::catch_unwind(run).unwrap_or_else(|_| mpi::traits::Communicator::abort(&universe.world(), 1))
}

/// Does `work` alone, unless the launcher is MPI's own, which shows that the work was to be shared.
#[cfg(not(feature = "mpi"))]
pub(crate) fn with_team<R>(_request: &str, work: impl FnOnce(&Team) -> R) -> Result<R, Error> {
    // Slurm may set PMI's variables for any task.
    let is_slurms = |name: &str| name == "PMI_SIZE" && several(name) == several(SLURM_SIZE);
    let mut launchers = MPI_SIZES.into_iter().filter(|name| !is_slurms(name));
    match launchers.find_map(|name| Some((name, several(name)?))) {
        None => Ok(work(&Team::default())),
        Some((name, count)) => Err(Error::BadInput(format!(
            "this is one of {count} ranks, but the program was built without MPI; build it with `--features mpi`, or unset {name} to let each run its own case"
        ))),
    }
}
