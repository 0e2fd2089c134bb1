//! The options of a run.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use clap::ValueEnum;
use scheme_core::ndarray::ArrayD;
use serde::Serialize;

use crate::formats::{Array, Labels};

/// The floating-point type of the field.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Precision {
    /// Single precision
    F32,
    /// Double precision
    #[default]
    F64,
}

fn time(text: &str) -> Result<f64, &'static str> {
    text.parse().map_err(|_| "give a plain number; with files that have units, it is in seconds")
}

/// Everything that describes a run. Start from `Case::default()`, or from [`Case::read`].
///
/// Each field is an option of `mepde run`, and a key of a case file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, clap::Args)]
#[command(about = None, long_about = None)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Case {
    /// A name from `mepde list`, or a declaration such as 'old = -2..=1' (default: upwind5)
    #[arg(long, value_name = "S", help_heading = "Method")]
    pub scheme: Option<String>,

    /// none, tvd, mp, fct, or another from `mepde list`; for a system also tight (default: tvd on a non-linear equation, else none)
    #[arg(long, value_name = "L", help_heading = "Method")]
    pub limiter: Option<String>,

    /// A range that the values never leave; either end may be left out
    #[arg(long, value_name = "LO:HI", allow_hyphen_values = true, help_heading = "Method")]
    pub bounds: Option<String>,

    /// The positive scheme under fct (default: upwinding, in sub-steps if need be)
    #[arg(long, value_name = "S", help_heading = "Method")]
    pub low_order: Option<String>,

    /// `shapiro` filters the field after each step
    #[arg(long, value_name = "F", help_heading = "Method")]
    pub filter: Option<String>,

    /// How the source enters a step: strang (default), explicit, semi-implicit, taylor, roe or roe-state
    #[arg(long, value_name = "HOW", help_heading = "Method")]
    pub treatment: Option<String>,

    /// Run the scheme as it stands even where it is unstable, in place of a refusal or a semi-Lagrangian step
    #[arg(long, help_heading = "Method")]
    pub allow_unstable: bool,

    /// advection (default), burgers, acoustics, shallow-water or euler
    #[arg(long, value_name = "E", help_heading = "Problem")]
    pub equation: Option<String>,

    /// density (default), u_t + div(v u) = 0; or mixing-ratio, u_t + v . grad u = 0
    #[arg(long, value_name = "F", help_heading = "Problem")]
    pub form: Option<String>,

    /// An expression in x, y and z, a FILE, or FILE:VARIABLE. Repeat it, or use `;`, for several tracers or a system's primitive variables
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub initial: Vec<String>,

    /// For the wave equation, u_t at the start: an expression in x (default: 0)
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub initial_rate: Option<String>,

    /// Cells where this expression or file is zero or missing are land. `flow` means those at which a velocity is missing
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub mask: Option<String>,

    /// The cells along each axis, x first (default: those of the files)
    #[arg(
        long,
        value_name = "NX[,NY[,NZ]]",
        value_delimiter = ',',
        allow_negative_numbers = true,
        help_heading = "Problem"
    )]
    pub cells: Vec<usize>,

    /// The extent of each axis (default: that of the files, or 0:1)
    #[arg(
        long,
        value_name = "X0:X1[,...]",
        value_delimiter = ',',
        allow_hyphen_values = true,
        help_heading = "Problem"
    )]
    pub domain: Vec<String>,

    /// periodic, open or wall: one for all axes, or one for each (default: periodic; but open on a region of the sphere or of a map)
    #[arg(long, value_name = "B[,B[,B]]", value_delimiter = ',', help_heading = "Problem")]
    pub boundary: Vec<String>,

    /// What enters at an open boundary: an expression in x, y, z, t (default: 0). For a system, the primitive variables beyond it
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub inflow: Vec<String>,

    /// The velocity along x: a number, an expression in x, y, z, t, or a file (default: 1, if no velocity is given)
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub vx: Option<String>,

    /// The velocity along y
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub vy: Option<String>,

    /// The velocity along z
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub vz: Option<String>,

    /// In two dimensions, vx = d/dy and vy = -d/dx of this, differenced so that the flow has no divergence
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub stream_function: Option<String>,

    /// The diffusivity of a tracer, or of Burgers' equation
    #[arg(long, value_name = "D", allow_hyphen_values = true, help_heading = "Problem")]
    pub diffusivity: Option<f64>,

    /// The viscosity of a system: dynamic for euler and acoustics, kinematic for the others
    #[arg(long, value_name = "MU", allow_hyphen_values = true, help_heading = "Problem")]
    pub viscosity: Option<f64>,

    /// An expression in x, y, z, t and u. For a system, one for each conserved variable, in the variables' names
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub source: Vec<String>,

    /// A constant of the equation (gamma, gravity, bulk, density; a, mu, b, nu), of an expression, or a parameter of the scheme; may repeat
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Problem")]
    pub set: Vec<String>,

    /// Picks a slice of a file's further dimensions; may repeat
    #[arg(long, value_name = "DIM=INDEX", help_heading = "Problem")]
    pub select: Vec<String>,

    /// The exact solution of the first variable, in x, y, z, t, where mepde does not know it
    #[arg(long, value_name = "X", allow_hyphen_values = true, help_heading = "Problem")]
    pub exact: Option<String>,

    /// The largest Courant (CFL) number along any axis; in an unsteady flow, at the start. For an equation with no flow, its first number, such as d (default: a good one)
    #[arg(long, value_name = "C", allow_hyphen_values = true, help_heading = "Time")]
    pub courant: Option<f64>,

    /// The time step, in place of --courant
    #[arg(long, value_parser = time, allow_hyphen_values = true, help_heading = "Time")]
    pub dt: Option<f64>,

    /// The time at which the run ends, exactly; in seconds if the files have units (default: 1)
    #[arg(long, value_name = "T", value_parser = time, allow_hyphen_values = true, help_heading = "Time")]
    pub time: Option<f64>,

    /// The number of steps, in place of --time
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Time")]
    pub steps: Option<u64>,

    /// Goes on from an earlier NetCDF output, with its options. --time and --steps count from the first start
    #[arg(long, value_name = "FILE", help_heading = "Time")]
    pub restart: Option<PathBuf>,

    /// Where to write the field: .nc, .npy, .csv or .vtk
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub output: Option<PathBuf>,

    /// Keeps a snapshot every N steps, in a .nc or .csv output and in a .gif plot
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Results")]
    pub every: Option<u64>,

    /// Where to draw the field: .png, .svg, or an animated .gif
    #[arg(long, value_name = "FILE", help_heading = "Results")]
    pub plot: Option<PathBuf>,

    /// The plane that a plot of three dimensions shows (default: the middle of z)
    #[arg(long, value_name = "AXIS=INDEX", help_heading = "Results")]
    pub slice: Option<String>,

    /// The most threads to use (default: all cores). The result does not depend on it
    #[arg(long, value_name = "N", allow_negative_numbers = true, help_heading = "Machine")]
    pub threads: Option<usize>,

    /// The floating-point type of the field (default: f64)
    #[arg(long, value_enum, help_heading = "Machine")]
    pub precision: Option<Precision>,

    /// The instruction set: avx512, avx2, sse2 or neon (default: the widest)
    #[arg(long, value_name = "LEVEL", help_heading = "Machine")]
    pub simd: Option<String>,

    #[arg(skip)]
    #[serde(skip)]
    pub(crate) arrays: BTreeMap<String, Array>,

    /// The case file that it was read from.
    #[arg(skip)]
    #[serde(skip)]
    pub(crate) file: Option<PathBuf>,
}

impl Case {
    /// Keeps an array, indexed `[z][y][x]`, and gives the text that names it wherever a file may stand.
    ///
    /// An output does not hold such arrays, so a restart needs velocities and masks to be given again.
    pub fn array(&mut self, name: &str, values: ArrayD<f64>) -> String {
        self.labelled_array(name, values, Labels::default())
    }

    /// The same, with what the array says of itself. It serves the Python package, and is no promise.
    #[doc(hidden)]
    pub fn labelled_array(&mut self, name: &str, values: ArrayD<f64>, labels: Labels) -> String {
        let text = format!("<array {}>", name.replace(|letter: char| !letter.is_alphanumeric(), "_"));
        self.arrays.insert(text.clone(), Array { values: Arc::new(values), labels });
        text
    }
}
