//! A case that has been read and checked: its method, grid, flow and expressions.

use std::path::PathBuf;

use scheme_codegen::suggestion;
use scheme_core::algebra::Model;
use scheme_core::laws::System;
use scheme_core::limiters::{AnyLimiter, Bounds};
use scheme_core::ranks::{Block, Team};
use scheme_core::transport::Form;
use scheme_core::{Boundary, SimdLevel};

use crate::Case;
use crate::catalogue::{self, Choice};
use crate::clock::Pace;
use crate::error::{Result, refuse};
use crate::expression::{Constants, Expression};
use crate::flow::Velocity;
use crate::formats::{Edition, Moment, Quantity, Source, printable};
use crate::grid::Grid;
use crate::initial::{self, Opened, Start};
use crate::input::{Opener, Reader, entries, is_given};
use crate::interpret::{self, Inputs, Interpretation};
use crate::remarks::Remarks;

pub(crate) const DEFAULT_SCHEME: &str = "upwind5";

/// What a restart takes from the run before it.
pub(crate) struct Earlier {
    /// Of its variables. Its output takes the place of initial files.
    pub names: Vec<String>,
    pub origin: Option<Moment>,
    pub edition: Edition,
}

pub(crate) struct Problem {
    pub case: Case,
    /// Never a preset: its limiter is in `limiter`.
    pub choice: Choice,
    /// The limiter's name, and for advection the limiter itself.
    pub limiter_name: Option<String>,
    pub limiter: Option<AnyLimiter>,
    pub bounds: Option<Bounds>,
    pub form: Form,
    /// `None` is advection.
    pub system: Option<System>,
    pub constants: Constants,
    pub grid: Grid,
    pub block: Block,
    pub velocity: Velocity,
    /// The date of t = 0, if a velocity has had records.
    pub origin: Option<Moment>,
    pub diffusivity: f64,
    pub quantities: Vec<Quantity>,
    pub starts: Vec<Start>,
    pub wet: Option<Vec<bool>>,
    /// One for each variable, or none.
    pub inflows: Vec<Expression>,
    pub sources: Vec<Expression>,
    pub exact: Option<Expression>,
    pub pace: Pace,
    pub simd: SimdLevel,
    /// The files that it reads.
    pub paths: Vec<PathBuf>,
    /// The rules by which it reads them.
    pub edition: Edition,
    pub remarks: Remarks,
}

fn simd_level(name: Option<&str>) -> Result<SimdLevel> {
    let levels = SimdLevel::available();
    let names: Vec<_> = levels.iter().map(ToString::to_string).collect();
    match names.iter().position(|known| name.is_none_or(|name| name == known)) {
        Some(i) => Ok(levels[i]),
        None => refuse(format!(
            "this machine has no --simd {}; use one of {}",
            name.unwrap_or_default(),
            names.join(", ")
        )),
    }
}

/// An option's value as a name, in lower case and with hyphens.
fn word(value: &Option<String>) -> Option<String> {
    value.as_ref().map(|text| text.trim().to_lowercase().replace('_', "-"))
}

/// Reads `LO:HI`, of which either end may be left out.
pub fn parse_bounds(text: &str) -> Result<Bounds> {
    bounds(text, &Constants::new(&[])?)
}

fn bounds(text: &str, constants: &Constants) -> Result<Bounds> {
    let Some((low, high)) = text.split_once(':') else {
        return refuse(format!("--bounds {text}: write LO:HI, LO: or :HI"));
    };
    let end = |text: &str, open: f64| match text.trim().parse::<f64>() {
        Ok(infinite) if infinite == open => Ok(open),
        _ if text.trim().is_empty() => Ok(open),
        _ => constants.number("--bounds", text),
    };
    Ok(Bounds::new(end(low, f64::NEG_INFINITY)?, end(high, f64::INFINITY)?)?)
}

/// The scheme and the limiter's name, with a preset taken apart.
fn method(case: &Case) -> Result<(Choice, Option<String>)> {
    match (catalogue::find(case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME))?, word(&case.limiter)) {
        (Choice::Limited(_, own), Some(other)) if other != own.name() => refuse(format!(
            "this scheme has the limiter {} already; leave out --limiter, or name the linear scheme",
            own.name()
        )),
        (Choice::Limited(scheme, own), _) => Ok((Choice::Scheme(scheme), Some(own.name().into()))),
        other => Ok(other),
    }
}

fn limiter(name: Option<&str>, low_order: Option<&str>) -> Result<Option<AnyLimiter>> {
    let limiter = name.filter(|name| *name != "none").map(str::parse::<AnyLimiter>).transpose()?;
    match (low_order.map(catalogue::find).transpose()?, limiter.as_ref().and_then(AnyLimiter::as_fct)) {
        (None, _) => Ok(limiter),
        (Some(Choice::Scheme(low)), Some(fct)) => Ok(Some(fct.clone().low_order(&low).into())),
        _ => refuse("--low-order takes a linear scheme, and needs --limiter fct or one of its kin"),
    }
}

/// Refuses the options that belong to another equation.
fn check_equation(case: &Case, equation: &str) -> Result<()> {
    let known: Vec<_> = ["advection"].into_iter().chain(System::built_in().map(|one| one.name())).collect();
    if !known.contains(&equation) {
        return refuse(format!("unknown equation `{equation}`; {}", suggestion(equation, known)));
    }
    let of_advection = [
        ("--vx", &case.vx),
        ("--vy", &case.vy),
        ("--vz", &case.vz),
        ("--stream-function", &case.stream_function),
    ];
    let more = [
        ("--mask", &case.mask),
        ("--bounds", &case.bounds),
        ("--form", &case.form),
        ("--low-order", &case.low_order),
        ("--filter", &case.filter),
    ];
    match of_advection.into_iter().chain(more).find(|(_, value)| value.is_some()) {
        Some((option, _)) if equation != "advection" => refuse(format!(
            "{option} is for advection, and cannot be used with --equation {equation}; leave it out"
        )),
        _ if equation == "advection" && case.viscosity.is_some() => {
            refuse("--viscosity is for the other equations; use --diffusivity")
        }
        _ if equation != "advection" && case.courant.is_some_and(|c| c < 0.0) => {
            refuse("--courant is negative; give a number above 0")
        }
        _ => Ok(()),
    }
}

fn diffusivity(case: &Case, grid: &Grid) -> Result<f64> {
    let value = case.diffusivity.unwrap_or(0.0);
    if !(0.0..f64::INFINITY).contains(&value) {
        return refuse(format!("--diffusivity is {value}; it must be a finite number, 0 or more"));
    }
    match grid.axes.iter().find(|axis| axis.pascals().is_some()) {
        Some(axis) if value > 0.0 && grid.axes.len() > 1 => refuse(format!(
            "--diffusivity is the same along every axis, and `{0}` is a pressure, not a length; pick one level with --select {0}=INDEX",
            printable(&axis.name)
        )),
        _ => Ok(value),
    }
}

fn masks_by_flow(case: &Case) -> bool {
    word(&case.mask).as_deref() == Some("flow")
}

/// Opens the fields of a case, and lists its files. `system_on` gives a system's equation on so many axes.
fn open_inputs(
    case: &Case,
    earlier: Option<&Earlier>,
    edition: Edition,
    system_on: Option<&dyn Fn(usize) -> Result<System>>,
) -> Result<(Inputs, Vec<PathBuf>)> {
    let mut opener = Opener::new(case, edition)?;
    let is_file =
        |(_, text): &(_, &str)| text.starts_with("<array ") || matches!(Source::named_by(text), Ok(Some(_)));
    let initial = match (earlier, &case.restart, system_on) {
        (Some(Earlier { names, .. }), Some(path), _) if entries(&case.initial).iter().any(is_file) => {
            initial::open_tracers(
                &names.iter().map(|name| format!("{}:{name}", path.display())).collect::<Vec<_>>(),
                &mut opener.without_selections(),
            )?
        }
        (_, _, Some(system_on)) => initial::open_system(
            &case.initial,
            &mut opener,
            Some(case.cells.len()).filter(|&axes| axes > 0),
            system_on,
        )?,
        _ => initial::open_tracers(&case.initial, &mut opener)?,
    };
    // Land does not move, so the first record of a mask serves.
    let open_mask = |text| interpret::at_time_zero(opener.open(text, opener.is_beside_flow(text))?, None);
    let mask = case.mask.as_deref().filter(|_| !masks_by_flow(case)).map(open_mask).transpose()?;
    let mut flows = [const { None }; 4];
    for (input, text) in flows.iter_mut().zip([&case.vx, &case.vy, &case.vz, &case.stream_function]) {
        *input = text.as_deref().map(|text| opener.open(text, true)).transpose()?;
    }
    opener.check_selections()?;
    Ok((Inputs { initial, mask, flows }, opener.paths))
}

impl Problem {
    pub fn new(case: Case, earlier: Option<&Earlier>, team: &Team) -> Result<Self> {
        let ((choice, limiter_name), constants) = (method(&case)?, Constants::new(&case.set)?);
        let equation = word(&case.equation).unwrap_or("advection".into());
        check_equation(&case, &equation)?;
        let system_on = |axes: usize| Ok(System::named(&equation, axes, &|name| constants.get(name))?);
        let is_system = equation != "advection";
        if case.threads == Some(0) {
            return refuse("--threads is 0; give 1 or more, or leave it out");
        }
        if case.initial.is_empty() {
            return refuse(
                "the initial field is missing; give an expression or a file, as in --initial 'sin(2*pi*x)'",
            );
        }

        let edition = earlier.map_or(Edition::Current, |earlier| earlier.edition);
        let system_if_any = is_system.then_some(&system_on as &dyn Fn(usize) -> Result<System>);
        let open = |earlier, edition| open_inputs(&case, earlier, edition, system_if_any);
        let (mut opened, paths) = open(earlier, edition)?;
        let mut understood = opened.interpret(&case, &constants, edition)?;
        if edition == Edition::First {
            // The first initial files say most of the grid, but may be gone.
            let reopened = open(None, Edition::Current).or_else(|_| open(earlier, Edition::Current));
            let today =
                reopened.and_then(|(mut opened, _)| opened.interpret(&case, &constants, Edition::Current));
            let warnings = interpret::compare_editions(&understood, today);
            understood.remarks.extend(warnings);
        }
        let Interpretation { mut grid, factors, mut remarks } = understood;
        let Inputs { initial: Opened { inputs, quantities, .. }, mask, flows } = opened;

        if grid.is_sphere() && case.time.is_none() && case.steps.is_none() {
            return refuse(
                "on a sphere, times are seconds, so there is no useful default end; give --time, as in --time 86400, or --steps",
            );
        }
        let block = grid.divide(team)?;

        let constants = constants.clone().with_angles(&grid.axes);
        let reader = Reader { constants: &constants, axes: grid.axes.len() };
        let system = is_system.then(|| system_on(grid.axes.len())).transpose()?;
        let names: Vec<_> = quantities.iter().map(|quantity| quantity.name.as_str()).collect();
        let (sourced, variables) = match system.as_ref().filter(|system| system.components() > 1) {
            Some(system) => (
                system.conserved_names().to_vec(),
                [&["t"], system.conserved_names(), system.primitive_names()].concat(),
            ),
            None => (names.clone(), vec!["t", "u"]),
        };
        let of_speed = if matches!(choice, Choice::Characteristics(_)) { &["t", "u"][..] } else { &["t"] };
        if !case.inflow.is_empty() && !grid.boundaries.contains(&Boundary::Open) {
            return refuse("--inflow needs an open end; give --boundary open");
        }
        let mut velocity =
            Velocity::new(flows, factors, case.courant.is_some_and(|c| c < 0.0), &grid, &reader, of_speed)
                .map_err(|error| remarks.explain(error))?;
        let origin = velocity.line_up(earlier.and_then(|earlier| earlier.origin.clone()))?;
        let start =
            |input| Start::new("--initial", interpret::at_time_zero(input, origin.as_ref())?, &grid, &reader);
        let starts: Vec<_> = inputs.into_iter().map(start).collect::<Result<_>>()?;
        let wet = match mask {
            Some(mask) => initial::water(&Start::new("--mask", mask, &grid, &reader)?, &grid)?,
            None if masks_by_flow(&case) => velocity.water(&grid)?,
            None => None,
        };
        if !is_system && grid.boundaries.contains(&Boundary::Open) {
            let tracers =
                starts.iter().zip(&quantities).filter(|(_, own)| !is_given(&case.inflow, &own.name));
            remarks.extend(interpret::check_zero_inflow(tracers, &velocity, &grid, wet.as_deref(), team)?);
        }
        Ok(Self {
            limiter: if is_system && limiter_name.as_deref() == Some("tight") {
                None
            } else {
                limiter(limiter_name.as_deref(), case.low_order.as_deref())?
            },
            bounds: case.bounds.as_deref().map(|text| bounds(text, &constants)).transpose()?,
            form: match word(&case.form).as_deref() {
                None | Some("density") => Form::Density,
                Some("mixing-ratio") => Form::MixingRatio,
                Some(other) => return refuse(format!("unknown form `{other}`; use density or mixing-ratio")),
            },
            diffusivity: diffusivity(&case, &grid)?,
            starts,
            wet,
            origin,
            velocity,
            inflows: reader.read_each("--inflow", &case.inflow, &names, !is_system, &["t"])?,
            sources: reader.read_each("--source", &case.source, &sourced, !is_system, &variables)?,
            exact: case.exact.as_deref().map(|text| reader.read("--exact", text, &["t"])).transpose()?,
            pace: Pace::of(&case)?,
            simd: simd_level(case.simd.as_deref())?,
            paths,
            edition,
            case,
            choice,
            limiter_name,
            system,
            constants,
            grid,
            block,
            quantities,
            remarks,
        })
    }

    /// Refuses what cannot be divided, if there are several ranks.
    pub fn require_one_rank(&self, what: &str) -> Result<()> {
        match self.block.team().count() {
            1 => Ok(()),
            count => {
                refuse(format!("{what} cannot be divided among {count} ranks; use one rank, with threads"))
            }
        }
    }

    /// Whether diffusion is done around each step, because the method's own steps cannot hold it.
    pub fn splits_diffusion(&self) -> bool {
        let is_held = matches!(&self.choice, Choice::Scheme(scheme)
            if scheme.relation().model() == Model::Diffusion || (scheme.takes_long_steps() && self.case.low_order.is_none()));
        self.diffusivity > 0.0 && self.system.is_none() && !is_held
    }

    /// The diffusivity that is left to those steps.
    pub fn held_diffusivity(&self) -> f64 {
        if self.splits_diffusion() { 0.0 } else { self.diffusivity }
    }

    /// Whether the field's values are at points, and not cell averages.
    pub fn is_pointwise(&self) -> bool {
        matches!(self.choice, Choice::Characteristics(_))
    }

    /// The cells crossed in unit time along each axis, if the flow is constant and the cells are alike.
    pub fn constant_rates(&self) -> Option<Vec<f64>> {
        let velocity =
            self.velocity.constant().filter(|_| self.system.is_none() && self.grid.is_uniform())?;
        Some(velocity.iter().enumerate().map(|(axis, speed)| speed / self.grid.spacing(axis)).collect())
    }

    /// The value that enters a line at its lower and upper end.
    pub fn inflow_at(&self, variable: usize, time: f64) -> Option<[f64; 2]> {
        let ends = [0, self.grid.axes[0].cells()].map(|edge| self.grid.axes[0].edge(edge));
        let mut values = [0.0; 2];
        self.inflows.get(variable)?.evaluate_into(&[&ends, &[0.0], &[0.0], &[time]], &mut values);
        Some(values)
    }
}
