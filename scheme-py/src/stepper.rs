//! Steps at constant velocity, on the caller's array.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use numpy::{Element, PyArrayDyn, PyArrayMethods};
use pyo3::prelude::*;
use scheme_core::{Float, Plan};
use scheme_run::catalogue::Choice as Found;

use crate::error::Result;
use crate::scheme::Choice;
use crate::settings::{self, ByPrecision, Settings};
use crate::work::{FIRST_BATCH, exclusive, in_batches, released};

/// An explicit, unlimited sweep is fast, and fastest when it takes many steps on each tile.
const FIRST_FAST_BATCH: usize = 1 << 29;

struct Typed<T> {
    stepper: scheme_core::Stepper<T>,
    /// Where a strided field is gathered.
    line: Vec<T>,
}

impl<T: Float + Element> Typed<T> {
    fn new(plan: &Plan, cells: &[usize]) -> Result<Self> {
        Ok(Self { stepper: plan.build_grid(cells)?, line: Vec::new() })
    }

    fn advance(&mut self, owner: &Stepper, field: &Bound<'_, PyAny>, steps: u64) -> Result<()> {
        let mut array = field.cast::<PyArrayDyn<T>>().map_err(PyErr::from)?.try_readwrite()?;
        let mut view = array.as_array_mut();
        in_batches(field.py(), steps, owner.first_batch, |steps| {
            if let Some(line) = view.as_slice_mut() {
                self.stepper.advance(line, steps)?;
            } else {
                self.line.clear();
                view.iter().for_each(|&value| self.line.push(value));
                self.stepper.advance(&mut self.line, steps)?;
                let mut stepped = self.line.iter();
                view.iter_mut().for_each(|value| *value = *stepped.next().unwrap_or(value));
            }
            owner.steps.fetch_add(steps, Ordering::Relaxed);
            Ok(())
        })
    }
}

/// A stepper for one shape and precision.
#[pyclass(frozen, module = "mepde._native")]
pub(crate) struct Stepper {
    typed: Mutex<ByPrecision<Typed<f32>, Typed<f64>>>,
    first_batch: u64,
    steps: AtomicU64,
}

#[pymethods]
impl Stepper {
    #[new]
    fn new(
        py: Python<'_>,
        choice: &Choice,
        settings: Settings,
        courant: [f64; 2],
        higher_numbers: [f64; 3],
        allow_unstable: bool,
    ) -> Result<Self> {
        released(py, || {
            let (found, limiter) = choice.with_limiter(settings.limiter.as_deref())?;
            let bounds = settings::bounds(settings.bounds.as_deref())?;
            let is_fast = matches!(&found, Found::Scheme(scheme) if scheme.is_one_step())
                && limiter.is_none()
                && bounds.is_none();
            let mut plan = found.plan(courant[0])?.courant_y(courant[1]);
            // Under an equation with no flow, `courant` may have given one of these already.
            let setters =
                [Plan::diffusion, Plan::dispersion, Plan::hyperdiffusion].into_iter().zip(higher_numbers);
            plan = setters
                .filter(|(_, number)| *number != 0.0)
                .fold(plan, |plan, (set, number)| set(plan, number));
            plan = limiter.into_iter().fold(plan, Plan::limiter);
            plan = bounds.into_iter().fold(plan, Plan::bounds);
            plan = settings.threads.into_iter().fold(plan, Plan::threads).allow_unstable(allow_unstable);
            let typed = match settings.is_single {
                true => ByPrecision::Single(Typed::new(&plan, &settings.cells)?),
                false => ByPrecision::Double(Typed::new(&plan, &settings.cells)?),
            };
            let updates = if is_fast { FIRST_FAST_BATCH } else { FIRST_BATCH };
            let first_batch = (updates / settings.cells.iter().product::<usize>()) as u64;
            Ok(Self { typed: Mutex::new(typed), first_batch, steps: AtomicU64::new(0) })
        })
    }

    fn advance(&self, field: &Bound<'_, PyAny>, steps: u64) -> Result<()> {
        match &mut *exclusive(&self.typed)? {
            ByPrecision::Single(typed) => typed.advance(self, field, steps),
            ByPrecision::Double(typed) => typed.advance(self, field, steps),
        }
    }

    fn set_initial_change(&self, change: Vec<f64>) -> Result<()> {
        Ok(match &mut *exclusive(&self.typed)? {
            ByPrecision::Single(typed) => typed
                .stepper
                .set_initial_change(&change.iter().map(|&value| value as f32).collect::<Vec<_>>()),
            ByPrecision::Double(typed) => typed.stepper.set_initial_change(&change),
        }?)
    }

    fn steps(&self) -> u64 {
        self.steps.load(Ordering::Relaxed)
    }
}
