/// Why a run gave no result. Each message names the cause and a remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The request was refused, and nothing was run.
    #[error("{0}")]
    BadInput(String),
    /// The run began, and failed.
    #[error("{0}")]
    Failed(String),
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

pub(crate) fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(Error::BadInput(reason.into()))
}

impl From<scheme_core::Error> for Error {
    fn from(error: scheme_core::Error) -> Self {
        match error {
            scheme_core::Error::BlewUp(_) | scheme_core::Error::Stopped(_) => Self::Failed(error.to_string()),
            scheme_core::Error::Unstable(reason) => Self::BadInput(format!("{reason} (--allow-unstable)")),
            _ => Self::BadInput(error.to_string()),
        }
    }
}
