//! A case that has been read and checked: its problem, and what its files and options say besides.

use std::path::PathBuf;

use scheme_codegen::suggestion;
use scheme_core::laws::System;
use scheme_core::ranks::Team;
use scheme_core::simulation::{CellValues, Function, Pde, Problem};
use scheme_core::transport::Form;

use super::domain::Domain;
use super::expression::Constants;
use super::flow::GivenFlow;
use super::initial::{self, Opened, Start};
use super::input::{Entries, Input, Opener, Reader, entries, is_given};
use super::interpret::{self, Inputs, Interpretation};
use super::linear;
use super::method::{self, is_advection, word};
use super::remarks::Remarks;
use crate::Case;
use crate::error::{Result, refuse};
use crate::formats::{Edition, Moment, Quantity, Source, printable};
use crate::memory;

/// What a restart takes from the run before it.
pub(crate) struct Earlier {
    /// Of its variables. Its output takes the place of initial files.
    pub names: Vec<String>,
    pub origin: Option<Moment>,
    pub edition: Edition,
}

pub(crate) struct Experiment {
    pub case: Case,
    pub problem: Problem,
    pub domain: Domain,
    /// `None` is advection.
    pub system: Option<System>,
    /// The name of the equation, or the equation itself if the scheme gives it.
    pub equation: String,
    pub constants: Constants,
    pub flow: GivenFlow,
    /// The date of t = 0, if a velocity has had records.
    pub origin: Option<Moment>,
    pub quantities: Vec<Quantity>,
    pub starts: Vec<Start>,
    pub sources: Vec<Function>,
    pub exact: Option<Function>,
    /// How the method falls short of what its source says.
    pub caveat: Option<&'static str>,
    /// The name of the instruction set.
    pub simd: String,
    /// The files that it reads.
    pub paths: Vec<PathBuf>,
    /// The rules by which it reads them.
    pub edition: Edition,
    pub remarks: Remarks,
}

/// Gives a system's equation on so many axes.
type SystemOn<'a> = &'a dyn Fn(usize) -> Result<System>;

/// Refuses the options that belong to another equation.
fn check_equation(case: &Case, equation: &str) -> Result<()> {
    let known: Vec<_> = ["advection"].into_iter().chain(System::built_in().map(|one| one.name())).collect();
    if ["heat", "diffusion", "wave"].contains(&equation) || equation.contains('=') {
        return refuse(
            "a linear equation comes with its scheme; leave out --equation, and give a scheme such as heat_ftcs, wave_leapfrog or 'order = 4, equation = \"u_t = mu*u_xx\"'",
        );
    }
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
        _ if equation != "advection" && case.initial_rate.is_some() => {
            refuse("--initial-rate is for the wave equation; leave it out")
        }
        _ if equation != "advection" && case.courant.is_some_and(|c| c < 0.0) => {
            refuse("--courant is negative; give a number above 0")
        }
        _ => Ok(()),
    }
}

fn check_units(case: &Case, domain: &Domain) -> Result<()> {
    let diffuses = case.diffusivity.is_some_and(|value| value > 0.0) && domain.axes.len() > 1;
    if let Some(axis) = domain.axes.iter().find(|axis| diffuses && axis.pascals().is_some()) {
        return refuse(format!(
            "--diffusivity is the same along every axis, and `{0}` is a pressure, not a length; pick one level with --select {0}=INDEX",
            printable(&axis.name)
        ));
    }
    if domain.is_sphere() && case.time.is_none() && case.steps.is_none() {
        return refuse(
            "on a sphere, times are seconds, so there is no useful default end; give --time, as in --time 86400, or --steps",
        );
    }
    Ok(())
}

fn masks_by_flow(case: &Case) -> bool {
    word(&case.mask).as_deref() == Some("flow")
}

/// Opens the fields of a case, and lists its files.
fn open_inputs(
    case: &Case,
    earlier: Option<&Earlier>,
    edition: Edition,
    system_on: Option<SystemOn>,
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

/// The same, with what they mean. A restart from the first release keeps that release's reading.
fn understand_inputs(
    case: &Case,
    earlier: Option<&Earlier>,
    edition: Edition,
    constants: &Constants,
    system_on: Option<SystemOn>,
) -> Result<(Inputs, Interpretation, Vec<PathBuf>)> {
    let open = |earlier, edition| open_inputs(case, earlier, edition, system_on);
    let (mut inputs, paths) = open(earlier, edition)?;
    let mut understood = inputs.interpret(case, constants, edition)?;
    if edition == Edition::First {
        // The first initial files say most of the grid, but may be gone.
        let reopened = open(None, Edition::Current).or_else(|_| open(earlier, Edition::Current));
        let today = reopened.and_then(|(mut inputs, _)| inputs.interpret(case, constants, Edition::Current));
        let warnings = interpret::compare_editions(&understood, today);
        understood.remarks.extend(warnings);
    }
    Ok((inputs, understood, paths))
}

fn read_sources(
    case: &Case,
    system: Option<&System>,
    names: &[&str],
    reader: &Reader,
) -> Result<Vec<Function>> {
    match system.filter(|system| system.components() > 1) {
        Some(system) => {
            let variables = [&["t"], system.conserved_names(), system.primitive_names()].concat();
            reader.read_each(
                "--source",
                &case.source,
                system.conserved_names(),
                Entries::OneForEach,
                &variables,
            )
        }
        None => reader.read_each("--source", &case.source, names, Entries::OneMayServeAll, &["t", "u"]),
    }
}

/// Adds the options' diffusion, form and inflows.
fn with_terms(mut pde: Pde, case: &Case, names: &[&str], reader: &Reader) -> Result<Pde> {
    pde = case.diffusivity.into_iter().fold(pde, Pde::diffusivity);
    pde = case.viscosity.into_iter().fold(pde, Pde::viscosity);
    pde = match word(&case.form).as_deref() {
        None => pde,
        Some("density") => pde.form(Form::Density),
        Some("mixing-ratio") => pde.form(Form::MixingRatio),
        Some(other) => return refuse(format!("unknown form `{other}`; use density or mixing-ratio")),
    };
    let sharing = if is_advection(case) { Entries::OneMayServeAll } else { Entries::OneForEach };
    Ok(pde.inflows(reader.read_each("--inflow", &case.inflow, names, sharing, &["t"])?))
}

impl Experiment {
    pub fn new(case: Case, earlier: Option<&Earlier>, ranks: &Team) -> Result<Self> {
        let constants = Constants::new(&case.set)?;
        let equation = word(&case.equation).unwrap_or("advection".into());
        check_equation(&case, &equation)?;
        let (space, caveat) = method::in_space(&case, &constants)?;
        if case.threads == Some(0) {
            return refuse("--threads is 0; give 1 or more, or leave it out");
        }
        if case.initial.is_empty() {
            return refuse(
                "the initial field is missing; give an expression or a file, as in --initial 'sin(2*pi*x)'",
            );
        }

        let edition = earlier.map_or(Edition::Current, |earlier| earlier.edition);
        let named = |axes: usize| Ok(System::named(&equation, axes, &|name| constants.get(name))?);
        let system_on = (!is_advection(&case)).then_some(&named as SystemOn);
        let (inputs, understood, paths) = understand_inputs(&case, earlier, edition, &constants, system_on)?;
        let Interpretation { domain, factors, mut remarks } = understood;
        let Inputs { initial: Opened { inputs, quantities, .. }, mask, flows } = inputs;
        check_units(&case, &domain)?;
        let grid = domain.grid()?;
        let system = system_on.map(|system_on| system_on(domain.axes.len())).transpose()?;

        let constants = constants.clone().with_angles(&domain.axes);
        let reader = Reader { constants: &constants, axes: domain.axes.len() };
        // Only a method of characteristics takes a speed that depends on the field.
        let of_speed = if space.cell_values() == CellValues::Centres { &["t", "u"][..] } else { &["t"] };
        let mut flow = GivenFlow::new(flows, factors, case.courant, &domain, &reader, of_speed)
            .map_err(|error| remarks.explain(error))?;
        let origin = flow.line_up(earlier.and_then(|earlier| earlier.origin.clone()))?;
        let start = |input| {
            Start::new("--initial", interpret::at_time_zero(input, origin.as_ref())?, &domain, &reader)
        };
        let starts = inputs.into_iter().map(start).collect::<Result<_>>()?;
        let names: Vec<_> = quantities.iter().map(|quantity| quantity.name.as_str()).collect();
        let pde = match &system {
            Some(system) => Pde::conservation_law(system),
            None => linear::pde(&case, &space, flow.velocity(domain.axes.len()), &reader, &mut remarks)?
                .tracers(names.iter().copied()),
        };
        let sources = read_sources(&case, system.as_ref(), &names, &reader)?;
        let pde = with_terms(pde, &case, &names, &reader)?.sources(sources.clone());

        let declared = linear::declared_equation(&space).filter(|equation| !equation.model().is_transport());
        let equation = declared.map_or(equation.clone(), ToString::to_string);
        let mut problem = Problem::among(ranks, grid, pde, space, method::in_time(&case)?)?;
        memory::available().require::<f32>(problem.grid().cells(), 1)?;
        case.threads.into_iter().try_for_each(|threads| problem.set_threads(threads))?;
        let simd = method::simd_level(case.simd.as_deref())?;
        problem.set_simd(simd);
        let mut experiment = Self {
            exact: case.exact.as_deref().map(|text| reader.read("--exact", text, &["t"])).transpose()?,
            simd: simd.to_string(),
            case,
            problem,
            domain,
            system,
            equation,
            constants,
            flow,
            origin,
            quantities,
            starts,
            sources,
            caveat,
            paths,
            edition,
            remarks,
        };
        experiment.mask(mask)?;
        experiment.check_zero_inflow().map(|()| experiment)
    }

    fn mask(&mut self, mask: Option<Input>) -> Result<()> {
        let reader = Reader { constants: &self.constants, axes: self.domain.axes.len() };
        let land = match mask {
            Some(mask) => {
                memory::available().require::<f64>(self.problem.grid().cells(), 2)?;
                let values: Vec<f64> =
                    Start::new("--mask", mask, &self.domain, &reader)?.at_centres(&self.problem)?;
                values.into_iter().map(|value| value == 0.0 || value.is_nan()).collect()
            }
            None if masks_by_flow(&self.case) => self.flow.land(self.problem.grid())?,
            None => return Ok(()),
        };
        Ok(self.problem.add_land(|cell| land[cell])?)
    }

    fn check_zero_inflow(&mut self) -> Result<()> {
        if self.system.is_none() && self.domain.boundaries.iter().any(|boundary| boundary.is_open()) {
            let tracers = self.starts.iter().zip(&self.quantities);
            let unfed = tracers.filter(|(_, own)| !is_given(&self.case.inflow, &own.name));
            self.remarks.extend(interpret::check_zero_inflow(unfed, &self.domain, &self.problem)?);
        }
        Ok(())
    }

    pub fn ranks(&self) -> &Team {
        self.problem.block().team()
    }

    /// The cells that this rank owns.
    pub fn cells(&self) -> usize {
        self.problem.grid().cells()
    }
}
