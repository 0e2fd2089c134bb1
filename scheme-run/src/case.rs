//! The options of a run.

use std::path::PathBuf;

/// The floating-point type of the field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    /// Single precision.
    F32,
    /// Double precision.
    #[default]
    F64,
}

/// Everything that describes a run. Start from `Case::default()`; each field is an option of `mepde run`.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "clap", derive(clap::Args), command(about = None, long_about = None, allow_negative_numbers = true))]
#[non_exhaustive]
pub struct Case {
    /// A name from `mepde list`, or a declaration such as 'old = -2..=1' (default: upwind5)
    #[cfg_attr(feature = "clap", arg(long))]
    pub scheme: Option<String>,

    /// An expression in x and y, or a .npy or .csv file; FILE:COLUMN picks a column. Fields are cell averages
    #[cfg_attr(feature = "clap", arg(long, value_name = "X", allow_hyphen_values = true))]
    pub initial: Option<String>,

    /// The cells along each axis, x first (default: those of the file)
    #[cfg_attr(feature = "clap", arg(long, value_name = "NX[,NY]", value_delimiter = ','))]
    pub cells: Vec<usize>,

    /// The extent of each periodic axis (default: that of the file, or 0:1)
    #[cfg_attr(
        feature = "clap",
        arg(long, value_name = "X0:X1[,Y0:Y1]", value_delimiter = ',', allow_hyphen_values = true)
    )]
    pub domain: Vec<String>,

    /// The constant velocity along x (default: 1, if no velocity is given)
    #[cfg_attr(feature = "clap", arg(long, allow_hyphen_values = true))]
    pub vx: Option<String>,

    /// The constant velocity along y, for a two-dimensional formula
    #[cfg_attr(feature = "clap", arg(long, allow_hyphen_values = true))]
    pub vy: Option<String>,

    /// The diffusivity, for a scheme declared with `diffusion`
    #[cfg_attr(feature = "clap", arg(long, value_name = "D", allow_hyphen_values = true))]
    pub diffusivity: Option<f64>,

    /// The largest Courant number along any axis (default: a stable one)
    #[cfg_attr(feature = "clap", arg(long, value_name = "C", allow_hyphen_values = true))]
    pub courant: Option<f64>,

    /// The time step, in place of --courant
    #[cfg_attr(feature = "clap", arg(long, allow_hyphen_values = true))]
    pub dt: Option<f64>,

    /// The time at which the run ends, exactly (default: 1)
    #[cfg_attr(feature = "clap", arg(long, value_name = "T", allow_hyphen_values = true))]
    pub time: Option<f64>,

    /// The number of steps, in place of --time
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    pub steps: Option<u64>,

    /// A constant for the expressions; may repeat
    #[cfg_attr(feature = "clap", arg(long, value_name = "NAME=VALUE"))]
    pub set: Vec<String>,

    /// Where to write the final field: .npy or .csv
    #[cfg_attr(feature = "clap", arg(long, value_name = "FILE"))]
    pub output: Option<PathBuf>,

    /// The most threads to use (default: all cores). The result does not depend on it
    #[cfg_attr(feature = "clap", arg(long, value_name = "N"))]
    pub threads: Option<usize>,

    /// The floating-point type of the field
    #[cfg_attr(feature = "clap", arg(long, value_enum, default_value_t))]
    pub precision: Precision,

    /// The instruction set: avx512, avx2, sse2 or neon (default: the widest)
    #[cfg_attr(feature = "clap", arg(long, value_name = "LEVEL"))]
    pub simd: Option<String>,

    /// Run even where the scheme is unstable
    #[cfg_attr(feature = "clap", arg(long))]
    pub allow_unstable: bool,
}
