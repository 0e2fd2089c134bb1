//! The initial field and the land.

use scheme_core::Float;
use scheme_core::laws::System;

use crate::averages::Sampling;
use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::formats::{Placement, Quantity, Source, Variable};
use crate::grid::Grid;
use crate::input::{Input, Opener, Reader, entries, in_order};

/// A field that is ready to be laid on the grid.
pub(crate) enum Start {
    Expression(Expression),
    /// A system's array has all its components, along a further axis.
    File(Variable),
}

/// The entries of `--initial`, opened.
pub(crate) struct Opened {
    pub inputs: Vec<Input>,
    pub quantities: Vec<Quantity>,
    /// Whether the one input is an array with the component first.
    pub is_stacked: bool,
}

fn quantity(name: &str, input: &Input) -> Quantity {
    Quantity {
        name: name.into(),
        units: if let Input::File(variable) = input { variable.units.clone() } else { None },
    }
}

pub(crate) fn open_tracers(values: &[String], opener: &mut Opener) -> Result<Opened> {
    let (mut inputs, mut quantities) = (Vec::new(), Vec::<Quantity>::new());
    for (given, text) in entries(values) {
        let input = opener.open_tracer(text)?;
        let own = if let Input::File(variable) = &input { variable.name.as_deref() } else { None };
        let mut name = given.or(own).unwrap_or("tracer").to_owned();
        while quantities.iter().any(|earlier| earlier.name == name) {
            name += &format!("_{}", quantities.len() + 1);
        }
        quantities.push(quantity(&name, &input));
        inputs.push(input);
    }
    Ok(Opened { inputs, quantities, is_stacked: false })
}

/// `system` gives the equation on so many axes. `axes` is their number, if the options tell it.
pub(crate) fn open_system(
    values: &[String],
    opener: &mut Opener,
    axes: Option<usize>,
    system: &dyn Fn(usize) -> Result<System>,
) -> Result<Opened> {
    let given = entries(values);
    let first = system(1)?.primitive_names()[0];
    let whole = match given[..] {
        [(None, text)] if system(1)?.components() > 1 => Source::named_by(text)?.filter(|source| {
            source.variable().is_none() && !crate::formats::has_extension(source.path(), "npy")
        }),
        _ => None,
    };
    let mut inputs = match &whole {
        Some(source) => vec![Input::File(opener.open_source(&source.with_variable(first), false)?)],
        None => given.iter().map(|(_, text)| opener.open(text, false)).collect::<Result<_>>()?,
    };
    let seen = inputs.iter().find_map(|input| {
        if let Input::File(variable) = input { Some(variable.shape().to_vec()) } else { None }
    });
    let is_stacked = whole.is_none()
        && matches!(given[..], [(None, _)])
        && seen.as_ref().is_some_and(|shape| {
            system(1).is_ok_and(|line| line.components() > 1)
                || (shape.len() > 1 && shape[shape.len() - 1] == 1)
        });
    let system = system(
        seen.as_ref().map(|shape| (shape.len() - usize::from(is_stacked)).max(1)).or(axes).unwrap_or(1),
    )?;
    let names = system.primitive_names();
    match (&whole, seen) {
        (Some(source), _) => {
            for name in &names[1..] {
                inputs.push(Input::File(opener.open_source(&source.with_variable(name), false)?));
            }
        }
        (_, Some(shape)) if is_stacked && (shape.len() < 2 || shape[shape.len() - 1] != names.len()) => {
            let stored: Vec<_> = shape.iter().rev().collect();
            return refuse(format!(
                "the initial array has the shape {stored:?}; give it a first axis of {}, for {}",
                names.len(),
                names.join(", ")
            ));
        }
        _ if is_stacked => {}
        _ => {
            inputs = in_order("--initial", &given, names)?
                .into_iter()
                .map(|text| opener.open(text, false))
                .collect::<Result<_>>()?
        }
    }
    let quantities = names
        .iter()
        .enumerate()
        .map(|(i, name)| quantity(name, inputs.get(i).unwrap_or(&inputs[0])))
        .collect();
    Ok(Opened { inputs, quantities, is_stacked })
}

impl Start {
    pub fn new(option: &str, input: Input, grid: &Grid, reader: &Reader) -> Result<Self> {
        match input {
            Input::Text(text) => reader.read(option, &text, &[]).map(Self::Expression),
            Input::File(mut variable) => {
                for (axis, cells) in grid.axes.iter().enumerate().take(variable.shape().len()) {
                    if variable.align_axis(axis, cells)? != Placement::Centres {
                        return refuse(format!(
                            "{} lies on the faces of the grid; give {option} at the cells",
                            variable.title()
                        ));
                    }
                }
                Ok(Self::File(variable))
            }
        }
    }
}

/// All the variables, one after another. A file's missing values are NaN, and make the cell land.
pub(crate) fn lay<T: Float>(
    starts: &[Start],
    grid: &Grid,
    sampling: Sampling,
    wet: &mut Option<Vec<bool>>,
) -> Result<Vec<T>> {
    let (mut state, cells) = (Vec::new(), grid.cells());
    for start in starts {
        let mut field: Vec<T> = match start {
            Start::Expression(expression) => {
                let mut field = vec![T::default(); cells];
                sampling.fill(expression, grid, &mut field);
                field
            }
            Start::File(variable) => {
                let components = variable.shape().get(grid.axes.len()).map(|&count| 0..count);
                let values = variable
                    .read_block(0, &grid.window.iter().cloned().chain(components).collect::<Vec<_>>())?;
                for (cell, _) in values.iter().enumerate().filter(|(_, value)| value.is_nan()) {
                    wet.get_or_insert_with(|| vec![true; cells])[cell % cells] = false;
                }
                values.into_iter().map(T::from_f64).collect()
            }
        };
        if state.is_empty() { state = field } else { state.append(&mut field) }
    }
    clear_land(&mut state, wet.as_deref());
    Ok(state)
}

/// One field at the cells' centres, in single precision, to judge its shape by.
pub(crate) fn sketch(start: &Start, grid: &Grid, wet: Option<&[bool]>) -> Result<Vec<f32>> {
    let sampling = Sampling { is_pointwise: true, ..Sampling::default() };
    lay(std::slice::from_ref(start), grid, sampling, &mut wet.map(Vec::from))
}

/// Land is NaN in every variable.
pub(crate) fn clear_land<T: Float>(state: &mut [T], wet: Option<&[bool]>) {
    let land = state.iter_mut().zip(wet.unwrap_or_default().iter().cycle()).filter(|(_, is_wet)| !**is_wet);
    land.for_each(|(value, _)| *value = T::from_f64(f64::NAN));
}

/// Which cells are water. `None` if all are.
pub(crate) fn water(mask: &Start, grid: &Grid) -> Result<Option<Vec<bool>>> {
    crate::memory::require::<f64>(grid.cells(), 2)?;
    let values: Vec<f64> = match mask {
        Start::File(variable) => {
            let level = variable.read_block(0, &grid.window[..variable.shape().len()])?;
            level.repeat(grid.cells() / level.len())
        }
        Start::Expression(_) => lay(
            std::slice::from_ref(mask),
            grid,
            Sampling { is_pointwise: true, ..Sampling::default() },
            &mut None,
        )?,
    };
    Ok(Some(values.iter().map(|value| value.abs() > 0.0).collect::<Vec<_>>())
        .filter(|wet| wet.contains(&false)))
}
