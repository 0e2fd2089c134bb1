/// Why a request was refused or a run failed. Each message names the cause and a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A declaration has a mistake, which the text underlines.
    #[error("{0}")]
    Declaration(String),
    /// The step is outside the scheme's von Neumann stability range (its stable set), which the text names.
    #[error("{0}")]
    Unstable(String),
    /// An implicit scheme's linear system has no unique solution.
    #[error("{0}")]
    Singular(String),
    /// A setting is out of range, or does not fit the others.
    #[error("{0}")]
    Setting(String),
    /// A value of the field is not finite, or is too large to step safely.
    #[error("cell {cell} holds {value:e}; every value must be finite and at most {limit:.1e} in size")]
    #[non_exhaustive]
    Data {
        /// The first such cell.
        cell: usize,
        /// What it holds.
        value: f64,
        /// The largest size allowed.
        limit: f64,
    },
    /// A step is so long that the paths into a cell would cross.
    #[error(
        "the step is too long: departure points cross in cell {place}; {share:.1e} times this step should work"
    )]
    #[non_exhaustive]
    TooLong {
        /// The cell, x first.
        cell: [usize; 3],
        /// The same in words.
        place: String,
        /// A share of the step that takes at most half of any cell's volume.
        share: f64,
    },
    /// What crosses a face of a cell in the water is not finite.
    #[error("the velocity at a face of cell {place} is NaN or infinite; mend it, or make the cell land")]
    #[non_exhaustive]
    Velocity {
        /// The cell, x first.
        cell: [usize; 3],
        /// The same in words.
        place: String,
    },
    /// The field grew beyond the range of its type, and is lost.
    #[error("the field blew up in cell {0}; take fewer steps, or use a stable scheme and Courant number")]
    BlewUp(usize),
    /// A run that had begun could not go on. The text gives the time and the cell.
    #[error("{0}")]
    Stopped(String),
    /// Working storage could not be had.
    #[error("{0} more values do not fit in memory; use fewer cells")]
    Memory(usize),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::Setting(reason.into()))
}

/// A vector of zeros, or an error where `vec!` would abort.
pub(crate) fn zeros<T: Clone + Default>(length: usize) -> Result<Vec<T>> {
    Vec::<T>::new().try_reserve_exact(length).map_err(|_| Error::Memory(length))?;
    // Zeros come from the system untouched, so what is never used costs no memory.
    Ok(vec![T::default(); length])
}

pub(crate) fn stopped<T>(time: f64, reason: &str) -> Result<T> {
    Err(Error::Stopped(format!("the run stopped at t = {}: {reason}", brief(time))))
}

/// A number to six digits, for a message.
pub fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}
