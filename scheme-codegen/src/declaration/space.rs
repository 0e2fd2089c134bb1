//! `space = stencil(...)`: stencils under a time method, one for each term of the equation.

use scheme_algebra::{GridDerivative, Model, NestedStages, Relation, Stencil, Term, TimeMethod};

use super::equation::{LinearEquation, Origin};
use super::options;
use super::typed::{Context, TypedScheme};
use crate::error::Result;
use crate::stencil::of_entries;
use crate::syntax::{Expr, Kind};

const TWO_TERMS: &str = "space = [stencil(cells = -1..=1), stencil(points = -1..=1, derivative = 2)]";

fn items(space: &Expr) -> &[Expr] {
    match &space.kind {
        Kind::List(items) => items,
        _ => std::slice::from_ref(space),
    }
}

/// Whether `space` has stencils, and not offsets.
pub(super) fn has_stencils(space: &Expr) -> bool {
    items(space).iter().any(|item| matches!(item.kind, Kind::Call(..)))
}

fn read(item: &Expr) -> Result<(Stencil, GridDerivative)> {
    let stencil = match &item.kind {
        Kind::Call(name, entries) if name == "stencil" => of_entries(entries, item.span.clone())?,
        _ => return Err(item.error("this must be a stencil, as in `stencil(cells = -2..=2)`")),
    };
    let derivative = stencil.grid_derivative().map_err(|error| item.error(error))?;
    Ok((stencil, derivative))
}

pub(super) fn scheme(context: &Context, space: &Expr, time: &TimeMethod) -> Result<TypedScheme> {
    let with_diffusion =
        context.options.has("diffusion").then(|| LinearEquation::by_default(Model::Diffusion));
    let stated = context.stated.cloned().or(with_diffusion);
    let mut derivatives: Vec<GridDerivative> = Vec::new();
    for item in items(space) {
        let (stencil, derivative) = read(item)?;
        let term = derivative.term();
        let name = term.derivative_name();
        if derivatives.iter().any(|other| other.term() == term) {
            return Err(item.error(format!("this is a second stencil for {name}; keep one")));
        }
        let is_staggered =
            derivative.is_difference() && !stencil.samples().are_averages() && term != Term::Advection;
        if is_staggered && stated.is_none() {
            return Err(item.error(format!(
                "a staggered derivative lies between the points, so its difference is {name}; if that is meant, \
                 give the `equation`, and otherwise use whole offsets"
            )));
        }
        derivatives.push(derivative);
    }
    let relation = Relation::of_derivatives(&derivatives, time).map_err(|error| space.error(error))?;
    let model = relation.model();
    let equation = match stated {
        Some(stated) if stated.model == model => stated,
        Some(stated) => {
            return Err(space.error(format!(
                "this solves {model}, not {stated}; give a stencil for each term of an equation in u_t, as in `{TWO_TERMS}`"
            )));
        }
        None if model == Model::Advection => LinearEquation::by_default(model),
        None => LinearEquation { origin: Origin::Inferred, ..LinearEquation::by_default(model) },
    };
    Ok(TypedScheme { relation, equation, unknowns: Vec::new(), used: Vec::new() })
}

/// The offsets whose derivatives of highest order give the same scheme as `space`, if there are any.
pub(super) fn offsets(space: &Expr, relation: &Relation, time: &TimeMethod) -> Result<Option<Vec<i32>>> {
    if !has_stencils(space) {
        return options::stencil(space).map(Some);
    }
    let is_the_same = |offsets: &Vec<i32>| {
        Relation::method_of_lines(offsets, time, relation.model())
            .is_ok_and(|plain| plain.weights() == relation.weights())
    };
    Ok(derivatives(space)?.iter().map(GridDerivative::offsets).max_by_key(Vec::len).filter(is_the_same))
}

/// The stages of `space` under `time`, if it is compact and they can be taken one by one.
pub(super) fn stages(space: &Expr, time: &TimeMethod) -> Option<NestedStages> {
    NestedStages::new(&derivatives(space).ok()?, time)
}

fn derivatives(space: &Expr) -> Result<Vec<GridDerivative>> {
    items(space).iter().map(|item| Ok(read(item)?.1)).collect()
}
