//! The initial field and the land.

use scheme_core::Float;
use scheme_core::laws::System;
use scheme_core::simulation::{CellValues, Function, Problem};

use crate::case::domain::Domain;
use crate::case::input::{Input, Opener, Reader, entries, in_order};
use crate::error::{Result, refuse};
use crate::formats::{Placement, Quantity, Source, Variable};

/// A field that is ready to be laid on the grid.
pub(crate) enum Start {
    Expression(Function),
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
    let mut inputs = Vec::new();
    let mut quantities = Vec::<Quantity>::new();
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
    pub fn new(option: &str, input: Input, domain: &Domain, reader: &Reader) -> Result<Self> {
        match input {
            Input::Text(text) => reader.read(option, &text, &[]).map(Self::Expression),
            Input::File(mut variable) => {
                for (axis, cells) in domain.axes.iter().enumerate().take(variable.shape().len()) {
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

    /// Its values on this rank's cells. A file's missing values are NaN.
    pub fn values<T: Float>(&self, problem: &Problem) -> Result<Vec<T>> {
        let window = problem.grid().window();
        match self {
            Self::Expression(function) => Ok(problem.cell_values(function, 0.0)?),
            Self::File(variable) => {
                let components = variable.shape().get(window.len()).map(|&count| 0..count);
                let block: Vec<_> = window.iter().cloned().chain(components).collect();
                Ok(variable.read_block(0, &block)?.into_iter().map(T::from_f64).collect())
            }
        }
    }

    /// The same at the cells' centres. A map of fewer axes serves every level.
    pub fn at_centres<T: Float>(&self, problem: &Problem) -> Result<Vec<T>> {
        let grid = problem.grid();
        match self {
            Self::Expression(function) => Ok(problem.sample(function, 0.0, CellValues::Centres)?),
            Self::File(variable) => {
                let level = variable.read_block(0, &grid.window()[..variable.shape().len()])?;
                Ok(level.iter().cycle().take(grid.cells()).map(|&value| T::from_f64(value)).collect())
            }
        }
    }
}

/// All the variables, one after another.
pub(crate) fn lay<T: Float>(starts: &[Start], problem: &Problem) -> Result<Vec<T>> {
    let mut state = starts[0].values(problem)?;
    for start in &starts[1..] {
        state.append(&mut start.values(problem)?);
    }
    Ok(state)
}
