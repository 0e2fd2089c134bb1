//! A stencil along one axis of the caller's arrays.

use std::sync::Mutex;

use numpy::{Element, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use scheme_core::{Float, OperatorPlan, StencilOperator};

use crate::error::Result;
use crate::settings::{ByPrecision, Settings};
use crate::stencil::Stencil;
use crate::work::{exclusive, released};

#[derive(FromPyObject)]
enum Grid<'py> {
    Uneven(PyReadonlyArray1<'py, f64>),
    Uniform(f64),
}

/// The shapes of the result and of any slopes, and how far the first target lies from the first sample.
type Extents = (Vec<usize>, Option<Vec<usize>>, f64);

fn extents<T: Float>(operator: &StencilOperator<T>) -> Extents {
    (operator.output_shape().into(), operator.slopes_shape().map(Vec::from), operator.first_target())
}

/// The arrays are flat and contiguous.
fn apply<T: Float + Element>(
    operator: &mut StencilOperator<T>,
    arrays: [&Bound<'_, PyAny>; 3],
) -> Result<()> {
    let py = arrays[0].py();
    let [u, slopes, out] = arrays.map(|array| array.cast::<PyArray1<T>>().map_err(PyErr::from));
    let [u, slopes] = [u?.try_readonly()?, slopes?.try_readonly()?];
    let mut out = out?.try_readwrite()?;
    let [u, slopes] = [u.as_slice().map_err(PyErr::from)?, slopes.as_slice().map_err(PyErr::from)?];
    let out = out.as_slice_mut().map_err(PyErr::from)?;
    released(py, || Ok(operator.apply_with_slopes(u, slopes, out)?))
}

/// An operator for one shape and precision.
#[pyclass(frozen, module = "mepde._native")]
pub(crate) struct Operator(Mutex<ByPrecision<StencilOperator<f32>, StencilOperator<f64>>>);

#[pymethods]
impl Operator {
    #[new]
    fn new(
        py: Python<'_>,
        stencil: &Stencil,
        settings: Settings,
        axis: usize,
        grid: Grid<'_>,
        periodic: bool,
    ) -> Result<Self> {
        let plan = OperatorPlan::new(stencil.exact());
        let plan = match grid {
            Grid::Uneven(sizes) => plan.grid(sizes.as_array().to_vec()),
            Grid::Uniform(dx) => plan.spacing(dx),
        };
        let plan = if periodic { plan.periodic() } else { plan };
        let plan = settings.threads.into_iter().fold(plan, OperatorPlan::threads);
        released(py, || {
            Ok(Self(Mutex::new(match settings.is_single {
                true => ByPrecision::Single(plan.build(&settings.cells, axis)?),
                false => ByPrecision::Double(plan.build(&settings.cells, axis)?),
            })))
        })
    }

    fn extents(&self) -> Result<Extents> {
        Ok(match &*exclusive(&self.0)? {
            ByPrecision::Single(operator) => extents(operator),
            ByPrecision::Double(operator) => extents(operator),
        })
    }

    fn apply(&self, u: &Bound<'_, PyAny>, slopes: &Bound<'_, PyAny>, out: &Bound<'_, PyAny>) -> Result<()> {
        match &mut *exclusive(&self.0)? {
            ByPrecision::Single(operator) => apply(operator, [u, slopes, out]),
            ByPrecision::Double(operator) => apply(operator, [u, slopes, out]),
        }
    }
}
