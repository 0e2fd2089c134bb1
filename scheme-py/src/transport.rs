//! Steps with a host model's face fluxes and volumes, on the caller's arrays.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use numpy::{Element, PyArrayDyn, PyArrayMethods, PyReadonlyArray1, PyReadonlyArrayDyn, PyReadwriteArrayDyn};
use pyo3::prelude::*;
use scheme_core::ndarray::ArrayViewD;
use scheme_core::transport::{self, Entry, Flow, Form, Survey, TransportPlan, Values};
use scheme_core::{Boundary, Float};

use crate::error::{Result, refuse};
use crate::scheme::Choice;
use crate::settings::{self, ByPrecision, Settings};
use crate::work::{FIRST_BATCH, exclusive, in_batches, released};

type Array<'py> = Bound<'py, PyAny>;

/// The arguments of a step. Every array has the transport's precision.
#[derive(FromPyObject)]
struct Step<'py> {
    tracers: Vec<Array<'py>>,
    fluxes: Vec<Array<'py>>,
    conductances: Vec<Array<'py>>,
    volumes: Array<'py>,
    /// Whether the volumes are masses, which are advanced too.
    is_moving: bool,
    /// One for each tracer.
    inflow: Vec<f64>,
    steps: u64,
}

fn read<'py, T: Element>(array: &Array<'py>) -> Result<PyReadonlyArrayDyn<'py, T>> {
    Ok(array.cast::<PyArrayDyn<T>>().map_err(PyErr::from)?.try_readonly()?)
}

fn write<'py, T: Element>(array: &Array<'py>) -> Result<PyReadwriteArrayDyn<'py, T>> {
    Ok(array.cast::<PyArrayDyn<T>>().map_err(PyErr::from)?.try_readwrite()?)
}

/// An array with no axes has the same value everywhere.
fn values<T>(view: ArrayViewD<'_, T>) -> Values<'_, T> {
    match view.to_slice() {
        Some([value]) if view.ndim() == 0 => Values::uniform(value),
        _ => view.into(),
    }
}

/// A transport for one grid and precision.
#[pyclass(frozen, module = "mepde._native")]
pub(crate) struct Transport {
    typed: Mutex<ByPrecision<transport::Transport<f32>, transport::Transport<f64>>>,
    cells: usize,
    steps: AtomicU64,
}

impl Transport {
    fn carry<T: Float + Element>(
        &self,
        transport: &mut transport::Transport<T>,
        step: &Step,
    ) -> Result<Survey> {
        let py = step.volumes.py();
        let mut tracers = step.tracers.iter().map(write).collect::<Result<Vec<_>>>()?;
        let mut tracers: Vec<_> = tracers.iter_mut().map(|array| array.as_array_mut()).collect();
        let fluxes = step.fluxes.iter().map(read).collect::<Result<Vec<_>>>()?;
        let conductances = step.conductances.iter().map(read).collect::<Result<Vec<_>>>()?;
        let entering = &step.inflow;
        let inflow = |entry: Entry| entering.get(entry.tracer).copied().unwrap_or(f64::NAN);
        let flow = Flow::new(fluxes.iter().map(|array| values(array.as_array())))
            .diffusion(conductances.iter().map(|array| values(array.as_array())))
            .inflow(&inflow);
        let count = |survey, steps| {
            self.steps.fetch_add(steps, Ordering::Relaxed);
            Ok(survey)
        };
        if step.is_moving {
            let mut mass = write(&step.volumes)?;
            let mut mass = mass.as_array_mut();
            return released(py, || count(transport.step_with_mass(&mut tracers, &mut mass, &flow)?, 1));
        }
        let volumes = read(&step.volumes)?;
        let (volumes, batch) = (values(volumes.as_array()), FIRST_BATCH / self.cells / tracers.len().max(1));
        in_batches(py, step.steps, batch as u64, |steps| {
            count(transport.advance(&mut tracers, volumes.clone(), &flow, steps)?, steps)
        })
    }
}

#[pymethods]
impl Transport {
    #[new]
    fn new(
        py: Python<'_>,
        choice: &Choice,
        settings: Settings,
        boundaries: Vec<String>,
        form: &str,
        wet: Option<PyReadonlyArray1<'_, bool>>,
    ) -> Result<Self> {
        let (found, limiter) = choice.with_limiter(settings.limiter.as_deref())?;
        let scheme = found.linear(&choice.text)?;
        let boundaries =
            boundaries.iter().map(|name| Ok(name.parse()?)).collect::<Result<Vec<Boundary>>>()?;
        let mut plan = TransportPlan::new(scheme, &settings.cells).boundaries(&boundaries).form(match form {
            "density" => Form::Density,
            "mixing-ratio" | "mixing_ratio" => Form::MixingRatio,
            _ => return refuse(format!("unknown form `{form}`; use density or mixing-ratio")),
        });
        plan = limiter.into_iter().fold(plan, TransportPlan::limiter);
        plan = settings::bounds(settings.bounds.as_deref())?.into_iter().fold(plan, TransportPlan::bounds);
        plan = settings.threads.into_iter().fold(plan, TransportPlan::threads);
        plan = wet.iter().fold(plan, |plan, wet| plan.wet(wet.as_array().iter().copied()));
        let typed = released(py, || match settings.is_single {
            true => Ok(ByPrecision::Single(plan.build()?)),
            false => Ok(ByPrecision::Double(plan.build()?)),
        })?;
        Ok(Self {
            typed: Mutex::new(typed),
            cells: settings.cells.iter().product(),
            steps: AtomicU64::new(0),
        })
    }

    /// Gives the flow's Courant number and divergence.
    fn step(&self, step: Step) -> Result<(f64, f64)> {
        let survey = match &mut *exclusive(&self.typed)? {
            ByPrecision::Single(transport) => self.carry(transport, &step),
            ByPrecision::Double(transport) => self.carry(transport, &step),
        }?;
        Ok((survey.courant, survey.divergence))
    }

    fn budget(&self, tracer: usize) -> Result<(f64, f64)> {
        let budget = match &*exclusive(&self.typed)? {
            ByPrecision::Single(transport) => transport.budget(tracer),
            ByPrecision::Double(transport) => transport.budget(tracer),
        };
        Ok((budget.inflow, budget.outflow))
    }

    fn steps(&self) -> u64 {
        self.steps.load(Ordering::Relaxed)
    }

    fn resume_at(&self, steps: u64) -> Result<()> {
        match &mut *exclusive(&self.typed)? {
            ByPrecision::Single(transport) => transport.resume_at(steps),
            ByPrecision::Double(transport) => transport.resume_at(steps),
        }
        self.steps.store(steps, Ordering::Relaxed);
        Ok(())
    }
}
