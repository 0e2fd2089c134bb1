//! The coefficients of the linear equation that a scheme's declaration states or implies.

use scheme_core::LinearEquation;
use scheme_core::algebra::{Model, Term};
use scheme_core::simulation::{Pde, SpaceMethod, Velocity};

use super::expression::Constants;
use super::input::Reader;
use super::remarks::Remarks;
use crate::Case;
use crate::error::{Result, refuse};

/// That of a scheme which is not simply one for advection.
pub(super) fn declared_equation(space: &SpaceMethod) -> Option<&LinearEquation> {
    let equation = space.scheme()?.derivation().equation();
    (!equation.is_default() && equation.model() != Model::Plane).then_some(equation)
}

/// The option that gives a term's coefficient, if the case has it.
fn own_option(case: &Case, term: Term) -> Option<&'static str> {
    match term {
        Term::Advection if case.stream_function.is_some() => Some("--stream-function"),
        Term::Advection => [("--vx", &case.vx), ("--vy", &case.vy), ("--vz", &case.vz)]
            .into_iter()
            .find_map(|(option, value)| value.as_ref().map(|_| option)),
        Term::Diffusion => case.diffusivity.map(|_| "--diffusivity"),
        _ => None,
    }
}

/// A term's coefficient, unless the term's own option gives it.
fn coefficient(
    case: &Case,
    equation: &LinearEquation,
    term: Term,
    constants: &Constants,
    remarks: &mut Remarks,
) -> Result<Option<f64>> {
    let name = equation.coefficient(term);
    let is_reversed = case.courant.is_some_and(|c| c < 0.0) && term == equation.model().leading_term();
    match (constants.setting(name), own_option(case, term)) {
        _ if is_reversed && !term.is_odd() => refuse("--courant is negative; give a number above 0"),
        (Some(value), Some(option)) if !agrees(case, term, value, constants) => refuse(format!(
            "--set {name} and {option} both give the coefficient of {}; give one",
            term.derivative_name()
        )),
        (_, Some(_)) => Ok(None),
        (Some(_), _) if is_reversed => {
            refuse(format!("--courant is negative and --set {name} is given; put the sign on {name}"))
        }
        (Some(value), _) if value < 0.0 && !term.is_odd() => {
            refuse(format!("--set {name} is {value}; the coefficient of {} must be 0 or more", term.name()))
        }
        (Some(value), _) => Ok(Some(value)),
        (None, None) => {
            let value = match (equation.model(), term) {
                (Model::Diffusion, Term::Diffusion) => 0.0,
                _ if is_reversed => -1.0,
                _ => 1.0,
            };
            remarks
                .note(format!("the coefficient {name} is taken to be {value}; --set {name}=VALUE gives it"));
            Ok(Some(value))
        }
    }
}

/// Whether the term's own option has this value too.
fn agrees(case: &Case, term: Term, value: f64, constants: &Constants) -> bool {
    let speed = || constants.number("--vx", case.vx.as_deref()?).ok();
    Some(value) == if term == Term::Advection { speed() } else { case.diffusivity }
}

/// The equation of a case that is no conservation law. `flow` is that of its options, or else one of speed 1.
pub(super) fn pde(
    case: &Case,
    space: &SpaceMethod,
    flow: Velocity,
    reader: &Reader,
    remarks: &mut Remarks,
) -> Result<Pde> {
    let equation = declared_equation(space);
    let is_wave = equation.is_some_and(|equation| equation.model() == Model::Wave);
    if case.initial_rate.is_some() && !is_wave {
        return refuse(
            "--initial-rate is for the wave equation; leave it out, or use a scheme such as wave_leapfrog",
        );
    }
    let Some(equation) = equation else { return Ok(Pde::advection(flow)) };
    let mut of_term = |term: Term| match equation.model().terms().any(|own| own == term) {
        true => coefficient(case, equation, term, reader.constants, remarks),
        false => Ok(own_option(case, term).is_none().then_some(0.0)),
    };
    let along_x =
        |speed: f64| Velocity::components((0..reader.axes).map(|axis| if axis == 0 { speed } else { 0.0 }));
    let speed = of_term(Term::Advection)?;
    let pde = if is_wave {
        let given = || reader.constants.number("--vx", case.vx.as_deref()?).ok();
        let Some(speed) = speed.or_else(given).filter(|_| reader.axes == 1) else {
            return refuse(format!(
                "a scheme for {equation} needs one constant speed on a 1-D grid; give a number"
            ));
        };
        Pde::wave(speed, reader.read("--initial-rate", case.initial_rate.as_deref().unwrap_or("0"), &[])?)
    } else {
        Pde::advection(speed.map_or(flow, along_x))
    };
    Ok(pde
        .diffusivity(of_term(Term::Diffusion)?.unwrap_or(0.0))
        .dispersion(of_term(Term::Dispersion)?.unwrap_or(0.0))
        .hyperdiffusivity(of_term(Term::Hyperdiffusion)?.unwrap_or(0.0)))
}
