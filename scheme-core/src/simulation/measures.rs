//! Figures of a problem's fields. None depends on how the grid is shared.

use std::borrow::Cow;

use super::problem::Problem;
use crate::base::sum::Sum;
use crate::base::{Float, Interval, Result, refuse};
use crate::grid::metric::products;
use crate::grid::norms::Errors;

impl Problem {
    /// Refuses values that are not so many fields.
    pub(super) fn check_length<T>(&self, values: &[T], fields: usize) -> Result<()> {
        let cells = self.grid.cells();
        if values.len() == fields * cells {
            return Ok(());
        }
        refuse(format!("there are {} values; give {fields} for each of {cells} cells", values.len()))
    }

    /// The integral of a field over the water.
    pub fn integral<T: Float>(&self, field: &[T]) -> Result<f64> {
        self.check_length(field, 1)?;
        self.integral_of(field, |value| value)
    }

    /// The same of a function of its values. Those that are NaN, as land is, are left out.
    pub(super) fn integral_of<T: Float>(&self, field: &[T], function: impl Fn(f64) -> f64) -> Result<f64> {
        let volumes =
            if self.grid.is_uniform() { Default::default() } else { self.grid.geometry().volumes() };
        // The volumes are rounded as the transport's own are.
        let volumes =
            products(&volumes).map(|volume| T::from_f64(volume).to_f64()).chain(std::iter::repeat(1.0));
        let amounts = field.iter().zip(volumes).map(|(value, volume)| function(value.to_f64()) * volume);
        let sum: Sum = amounts.filter(|amount| !amount.is_nan()).collect();
        Ok(self.ranks().total(sum)? * self.grid.unit_volume())
    }

    /// The least and the greatest value of a field in the water.
    pub fn range<T: Float>(&self, field: &[T]) -> Result<Interval> {
        let widen =
            |[least, most]: [f64; 2], value: &T| [least.max(-value.to_f64()), most.max(value.to_f64())];
        let [least, most] = self.ranks().largest(field.iter().fold([f64::NEG_INFINITY; 2], widen))?;
        Ok(Interval::new(-least, most))
    }

    /// How a field differs from the exact one, in the water.
    pub fn errors<T: Float>(&self, computed: &[T], exact: &[T]) -> Result<Errors> {
        self.check_length(computed, 1).and(self.check_length(exact, 1))?;
        let water = |field| match &self.grid.wet {
            None => Cow::Borrowed(field),
            Some(wet) => {
                <[T]>::iter(field).zip(wet).filter(|(_, is_wet)| **is_wet).map(|(value, _)| *value).collect()
            }
        };
        Errors::among(self.ranks(), &water(computed), &water(exact))
    }

    /// The cells of the whole grid that are land.
    pub fn land_cells(&self) -> Result<usize> {
        let land = self.grid.wet.iter().flatten().map(|is_wet| f64::from(!is_wet));
        Ok(self.ranks().total(land.collect())? as usize)
    }

    /// A state's primitive variables. A tracer is its own.
    pub fn primitive<'a, T: Float>(&self, state: &'a [T]) -> Result<Cow<'a, [T]>> {
        self.check_length(state, self.variables())?;
        let Some(system) = self.pde.system.as_ref().filter(|system| system.components() > 1) else {
            return Ok(state.into());
        };
        let cells = self.grid.cells();
        let mut primitive = state.to_vec();
        let mut values = vec![0.0; system.components()];
        for cell in 0..cells {
            values.iter_mut().enumerate().for_each(|(k, value)| *value = state[k * cells + cell].to_f64());
            system.cell_to_primitive(&mut values)?;
            values
                .iter()
                .enumerate()
                .for_each(|(k, &value)| primitive[k * cells + cell] = T::from_f64(value));
        }
        Ok(primitive.into())
    }
}
