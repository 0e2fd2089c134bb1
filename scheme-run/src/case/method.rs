//! The methods in space and in time that a case's options ask for.

use scheme_core::SimdLevel;
use scheme_core::limiters::{AnyLimiter, Bounds};
use scheme_core::simulation::{Filter, SpaceMethod, TimeStepping};
use scheme_core::sources::{Recipe, Treatment};

use super::expression::Constants;
use crate::Case;
use crate::catalogue::{self, Choice};
use crate::error::{Result, refuse};

pub(crate) const DEFAULT_SCHEME: &str = "upwind5";

pub(super) fn simd_level(name: Option<&str>) -> Result<SimdLevel> {
    let levels = SimdLevel::available();
    let names: Vec<_> = levels.iter().map(ToString::to_string).collect();
    match names.iter().position(|known| name.is_none_or(|name| name == known)) {
        Some(i) => Ok(levels[i]),
        None => refuse(format!(
            "this machine has no --simd {}; use one of {}",
            name.unwrap_or_default(),
            names.join(", ")
        )),
    }
}

/// An option's value as a name, in lower case and with hyphens.
pub(super) fn word(value: &Option<String>) -> Option<String> {
    value.as_ref().map(|text| text.trim().to_lowercase().replace('_', "-"))
}

/// Reads `LO:HI`, of which either end may be left out.
pub fn parse_bounds(text: &str) -> Result<Bounds> {
    bounds(text, &Constants::new(&[])?)
}

fn bounds(text: &str, constants: &Constants) -> Result<Bounds> {
    let Some((low, high)) = text.split_once(':') else {
        return refuse(format!("--bounds {text}: write LO:HI, LO: or :HI"));
    };
    let end = |text: &str, open: f64| match text.trim().parse::<f64>() {
        Ok(infinite) if infinite == open => Ok(open),
        _ if text.trim().is_empty() => Ok(open),
        _ => constants.number("--bounds", text),
    };
    Ok(Bounds::new(end(low, f64::NEG_INFINITY)?, end(high, f64::INFINITY)?)?)
}

pub(super) fn is_advection(case: &Case) -> bool {
    word(&case.equation).is_none_or(|equation| equation == "advection")
}

/// The scheme and the limiter's name, with a preset taken apart.
fn scheme_and_limiter(case: &Case, constants: &Constants) -> Result<(Choice, Option<String>)> {
    match (
        catalogue::find_with_constants(case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME), constants)?,
        word(&case.limiter),
    ) {
        (Choice::Limited(_, own), Some(other)) if other != own.name() => refuse(format!(
            "this scheme has the limiter {} already; leave out --limiter, or name the linear scheme",
            own.name()
        )),
        (Choice::Limited(scheme, own), _) => Ok((Choice::Scheme(scheme), Some(own.name().into()))),
        other => Ok(other),
    }
}

fn limiter(case: &Case, name: Option<&str>) -> Result<Option<AnyLimiter>> {
    let limiter = match name {
        None | Some("none") => None,
        Some("tight") if !is_advection(case) => Some(AnyLimiter::tight()),
        Some(name) => Some(name.parse()?),
    };
    match (
        case.low_order.as_deref().map(catalogue::find).transpose()?,
        limiter.as_ref().and_then(AnyLimiter::as_fct),
    ) {
        (None, _) => Ok(limiter),
        (Some(Choice::Scheme(low)), Some(fct)) => Ok(Some(fct.clone().low_order(&low).into())),
        _ => refuse("--low-order takes a linear scheme, and needs --limiter fct or one of its kin"),
    }
}

fn treatment(case: &Case) -> Result<Option<Treatment>> {
    Ok(case.treatment.as_deref().map(str::parse).transpose()?)
}

/// The method in space, and how it falls short of what its source says.
pub(super) fn in_space(case: &Case, constants: &Constants) -> Result<(SpaceMethod, Option<&'static str>)> {
    let (choice, limiter_name) = scheme_and_limiter(case, constants)?;
    let limiter = limiter(case, limiter_name.as_deref())?;
    let caveat = choice.caveat().or(limiter.as_ref().and_then(AnyLimiter::caveat));
    // MPDATA has a form of Hudson's, for his treatments and for Burgers' equation.
    let is_hudsons =
        treatment(case)?.is_some_and(|treatment| treatment != Treatment::Strang) || !is_advection(case);
    let mut method = match (&choice, case.scheme.as_deref().map(str::parse::<Recipe>)) {
        (Choice::Method(_), Some(Ok(recipe))) if is_hudsons => SpaceMethod::balance(recipe),
        _ => choice.space_method(),
    };
    method = match limiter {
        Some(limiter) => method.limiter(limiter),
        None if limiter_name.is_some() => method.unlimited(),
        None => method,
    };
    if let Some(text) = &case.bounds {
        method = method.bounds(bounds(text, constants)?);
    }
    method = match case.filter.as_deref() {
        None | Some("none") => method,
        Some("shapiro") => method.filter(Filter::Shapiro),
        Some(other) => return refuse(format!("unknown filter `{other}`; use shapiro or none")),
    };
    Ok((if case.allow_unstable { method.allow_unstable() } else { method }, caveat))
}

pub(super) fn in_time(case: &Case) -> Result<TimeStepping> {
    let mut stepping = match (case.time, case.steps) {
        (Some(_), Some(_)) => return refuse("--time and --steps both set the end; give one"),
        (None, Some(steps)) => TimeStepping::steps(steps),
        (time, None) => TimeStepping::until(time.unwrap_or(1.0)),
    };
    stepping = match (case.courant, case.dt) {
        (Some(_), Some(_)) => return refuse("--courant and --dt both set the step; give one"),
        (Some(c), _) if !c.is_normal() => {
            return refuse(format!("--courant is {c}; it must be a finite number other than 0"));
        }
        (Some(c), _) => stepping.courant(c.abs()),
        (_, dt) => dt.into_iter().fold(stepping, TimeStepping::dt),
    };
    Ok(treatment(case)?.into_iter().fold(stepping, TimeStepping::treatment))
}
