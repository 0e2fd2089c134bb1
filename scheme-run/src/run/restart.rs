//! What an output keeps so that a run can go on from it, bit for bit.

use std::borrow::Cow;
use std::path::Path;

use scheme_core::Float;
use scheme_core::simulation::{Change, Checkpoint};

use crate::case::experiment::{Earlier, Experiment};
use crate::case::input::entries;
use crate::error::{Result, refuse};
use crate::formats::{Edition, Moment, Restart, Source, read_restart};
use crate::{Case, Summary};

pub(crate) struct Saved {
    restart: Restart<'static>,
    case: Case,
    pub checkpoint: Checkpoint,
    pub earlier: Earlier,
}

/// The options on which depends what a method remembers between steps.
fn method_options(case: &Case) -> Case {
    Case {
        scheme: case.scheme.clone(),
        limiter: case.limiter.clone(),
        equation: case.equation.clone(),
        courant: case.courant,
        dt: case.dt,
        precision: Some(case.precision.unwrap_or_default()),
        ..Case::default()
    }
}

/// The others on which a chosen step depends.
fn input_options(case: &Case) -> Case {
    Case {
        vx: case.vx.clone(),
        vy: case.vy.clone(),
        vz: case.vz.clone(),
        stream_function: case.stream_function.clone(),
        inflow: case.inflow.clone(),
        source: case.source.clone(),
        set: case.set.clone(),
        diffusivity: case.diffusivity,
        ..Case::default()
    }
}

impl Saved {
    pub fn read(path: &Path) -> Result<Self> {
        let (restart, case) = read_restart(path)?;
        let scalar = |name: &str| match restart.scalars.get(name) {
            Some(&value) if (0.0..f64::INFINITY).contains(&value) => Ok(value),
            _ => refuse(format!(
                "{} has no usable `{name}` to go on from; give a NetCDF output of `mepde run`",
                path.display()
            )),
        };
        let mut checkpoint = Checkpoint::default();
        checkpoint.origin_step = scalar("origin_step")? as u64;
        checkpoint.origin_time = scalar("origin_time")?;
        checkpoint.steps = (scalar("step")? as u64).max(checkpoint.origin_step);
        checkpoint.time = scalar("time")?;
        checkpoint.dt = scalar("dt")?;
        checkpoint.short_step = restart.scalars.get("short_step").copied();
        checkpoint.shortened_dt = scalar("shortened_dt").ok().filter(|&dt| dt > 0.0);
        let memory = (0..).map_while(|i| restart.arrays.get(&format!("memory_{i}")));
        checkpoint.memory = memory.map(|array| array.to_vec()).collect();
        let names = restart
            .texts
            .get("variables")
            .map_or(Vec::new(), |names| names.lines().map(String::from).collect());
        let origin = restart.scalars.get("date").filter(|seconds| seconds.is_finite()).map(|&seconds| {
            Moment { reckoning: restart.texts.get("calendar").cloned().unwrap_or_default(), seconds }
        });
        let edition = if scalar("edition").is_ok_and(|number| number > 1.0) {
            Edition::Current
        } else {
            Edition::First
        };
        Ok(Self {
            case: Case::from_toml(&case)?,
            checkpoint,
            earlier: Earlier { names, origin, edition },
            restart,
        })
    }

    /// The earlier options with those that are given now. What was written then is not written again.
    pub fn case(&self, now: &Case) -> Result<Case> {
        let earlier = Case {
            output: None,
            plot: None,
            every: None,
            slice: None,
            threads: None,
            simd: None,
            ..self.case.clone()
        };
        let case = earlier.overridden_by(now)?;
        let equation = |case: &Case| case.equation.clone().unwrap_or("advection".into());
        if equation(&case) != equation(&earlier) {
            return refuse(format!(
                "the restart is of --equation {}; to solve another, give the file as --initial",
                equation(&earlier)
            ));
        }
        Ok(case)
    }

    /// How a case differs from the earlier run's.
    pub fn change(&self, case: &Case) -> Change {
        match () {
            () if method_options(case) != method_options(&self.case) => Change::Method,
            () if input_options(case) != input_options(&self.case) => Change::Inputs,
            () => Change::Nothing,
        }
    }

    /// Whether the earlier run had this `--initial` too.
    pub fn started_alike(&self, case: &Case) -> bool {
        entries(&self.case.initial) == entries(&case.initial)
    }

    pub fn state<T: Float>(&self, experiment: &Experiment, path: &Path) -> Result<Vec<T>> {
        let mut state = Vec::new();
        let whole = experiment.domain.whole_shape();
        let conserved = experiment.system.as_ref().map(|system| system.conserved_names().to_vec());
        for name in conserved.unwrap_or(self.earlier.names.iter().map(String::as_str).collect()) {
            let source = Source::named_by(&path.to_string_lossy())?.map(|source| source.with_variable(name));
            let Some(mut variable) = source.map(|source| source.open(&[], false)).transpose()? else { break };
            if variable.shape() != whole {
                return refuse(format!(
                    "the restart has {:?} cells and this run {whole:?}; leave out --cells",
                    variable.shape()
                ));
            }
            variable.align_to(&experiment.domain.axes)?;
            state.extend(
                variable.read_block(0, experiment.problem.grid().window())?.into_iter().map(T::from_f64),
            );
        }
        if state.len() != experiment.cells() * experiment.quantities.len() {
            return refuse(format!(
                "{} does not hold this run's {} variables; leave out --initial",
                path.display(),
                experiment.quantities.len()
            ));
        }
        Ok(state)
    }

    /// Makes the budget count from the first start, and keeps the doubts about the field that goes on.
    pub fn extend(&self, summary: &mut Summary) {
        const EARLIER: &str = "before the restart, ";
        for warning in self.restart.texts.get("warnings").into_iter().flat_map(|all| all.lines()) {
            let warning = warning.trim_start_matches(EARLIER);
            if !summary.warnings.iter().any(|own| own.ends_with(warning)) {
                summary.warnings.push(format!("{EARLIER}{warning}"));
            }
        }
        let earlier = |name: &str| self.restart.scalars.get(name).copied();
        summary.mass_initial = earlier("mass_initial").unwrap_or(summary.mass_initial);
        summary.inflow = summary.inflow.map(|amount| amount + earlier("inflow").unwrap_or(0.0));
        summary.outflow = summary.outflow.map(|amount| amount + earlier("outflow").unwrap_or(0.0));
    }
}

/// The state itself is the output's last snapshot.
pub(crate) fn record(experiment: &Experiment, checkpoint: Checkpoint, summary: &Summary) -> Restart<'static> {
    let times = [
        ("step", checkpoint.steps as f64),
        ("time", checkpoint.time),
        ("dt", checkpoint.dt),
        ("origin_step", checkpoint.origin_step as f64),
        ("origin_time", checkpoint.origin_time),
    ];
    let others = [
        ("edition", Some(f64::from(experiment.edition as u8))),
        ("short_step", checkpoint.short_step),
        ("shortened_dt", checkpoint.shortened_dt),
        ("mass_initial", Some(summary.mass_initial)),
        ("date", experiment.origin.as_ref().map(|origin| origin.seconds)),
        ("inflow", summary.inflow),
        ("outflow", summary.outflow),
    ];
    let scalars =
        times.into_iter().chain(others.into_iter().filter_map(|(name, value)| Some((name, value?))));
    let arrays = checkpoint.memory.into_iter().enumerate().map(|(i, array)| (format!("memory_{i}"), array));
    let names: Vec<_> = experiment.quantities.iter().map(|quantity| quantity.name.as_str()).collect();
    let calendar = experiment
        .origin
        .as_ref()
        .filter(|origin| !origin.reckoning.is_empty())
        .map(|origin| ("calendar".into(), origin.reckoning.clone()));
    Restart {
        arrays: arrays.map(|(name, array)| (name, Cow::Owned(array))).collect(),
        scalars: scalars.map(|(name, value)| (name.into(), value)).collect(),
        texts: [("variables".into(), names.join("\n"))].into_iter().chain(calendar).collect(),
    }
}
