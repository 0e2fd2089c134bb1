//! What a scheme and a limiter come to for a system, and whether they can work together.

use scheme_algebra::rational::{ratio, snap, to_f64};
use scheme_algebra::{Model, Rational};

use crate::base::error::{Error, Result, refuse};
use crate::space::correction::Correction;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::waves::Limiting;
use crate::space::scheme::Scheme;

/// A limiter, as it was asked for.
#[derive(Clone)]
pub(super) enum Wish {
    Default,
    Named(String),
    Given(AnyLimiter),
}

/// The parts of a scheme that was declared by `space` and `time`.
#[derive(Clone)]
pub(super) struct Lines {
    /// The pairs `(m, e_m)` that give the value on the left of a face.
    pub terms: Vec<(isize, f64)>,
    /// The weights of the earlier slopes in each stage, and lastly in the step.
    pub tableau: Vec<Vec<f64>>,
    pub time_order: usize,
}

#[derive(Clone)]
pub(super) struct Method {
    pub correction: Correction,
    pub lines: Option<Lines>,
    pub limiting: Limiting,
    /// The largest Courant number in one dimension.
    pub max_courant: f64,
}

impl Method {
    pub fn new(scheme: &Scheme, wish: &Wish, is_linear: bool, has_diffusion: bool) -> Result<Self> {
        let (correction, lines) = parts(scheme)?;
        if has_diffusion && (lines.is_some() || scheme.relation().model() != Model::Diffusion) {
            return refuse(
                "a diffusivity needs a one-step scheme that says `diffusion`, as in `order = 4, diffusion`; \
                 use one, or give a viscosity instead",
            );
        }
        let limiting = limiting(wish, &correction, lines.is_some(), is_linear, has_diffusion)?;
        let max_courant = max_courant(scheme, lines.is_some(), has_diffusion)?;
        Ok(Self { correction, lines, limiting, max_courant })
    }

    /// The ghost cells at each end of a line.
    pub fn ghosts(&self) -> usize {
        let reach = self.correction.offsets().map(|m| m.unsigned_abs() as usize).max();
        1 + reach.unwrap_or(0).max(self.limiting.reach)
    }
}

fn parts(scheme: &Scheme) -> Result<(Correction, Option<Lines>)> {
    let declaration = scheme.derivation().declaration();
    let Some((offsets, time)) = scheme.derivation().method_of_lines() else {
        if !scheme.is_one_step() {
            return refuse(format!(
                "`{declaration}` is implicit, two-dimensional or has more than two time levels, so it cannot \
                 solve conservation laws; use an explicit stencil such as upwind5, or `space = -3..=2, time = rk4`"
            ));
        }
        return Ok((Correction::of(scheme)?, None));
    };
    let explicit = time.explicit_tableau().zip(time.nonlinear_order()).filter(|_| scheme.is_one_step());
    let Some((tableau, time_order)) = explicit else {
        return refuse(format!(
            "the time method of `{declaration}` is implicit or multistep, so it cannot solve conservation \
             laws; use an explicit Runge-Kutta method, such as rk3, ssprk3 or rk4"
        ));
    };
    // The flux of one forward step is c times the value at the face.
    let correction =
        Correction::of(&format!("space = {offsets:?}, time = forward, allow_unstable").parse()?)?;
    let terms = correction.offsets().map(|m| (m as isize, correction.weight(m, 1.0, 0.0))).collect();
    let tableau = tableau.iter().map(|row| row.iter().map(to_f64).collect()).collect();
    Ok((correction, Some(Lines { terms, tableau, time_order })))
}

fn limiting(
    wish: &Wish,
    correction: &Correction,
    is_lines: bool,
    is_linear: bool,
    has_diffusion: bool,
) -> Result<Limiting> {
    let known = Limiting::built_in();
    let is_stencil = |stencil: &str| {
        let other = stencil.parse().and_then(|scheme| Correction::of(&scheme));
        let inviscid = |of: &Correction| -> Vec<_> {
            of.offsets().map(|m| (m, of.coefficients(m).first().cloned())).collect()
        };
        other.is_ok_and(|other| inviscid(&other) == inviscid(correction))
    };
    let objection = |limiting: &Limiting| match limiting.stencil {
        _ if is_lines && limiting.name != "none" => {
            Some("does not fit the method of lines, which runs unlimited".into())
        }
        Some(stencil) if !is_stencil(stencil) => Some(format!("is made for the scheme `{stencil}`")),
        _ if has_diffusion && !limiting.covers_diffusion => Some("does not allow for a diffusivity".into()),
        _ => None::<String>,
    };
    let name = match wish {
        Wish::Default if is_lines || is_linear => "none",
        Wish::Default => "tvd",
        Wish::Named(name) => name,
        Wish::Given(limiter) => limiter.name(),
    };
    let chosen = match wish {
        Wish::Given(limiter) => Limiting::of(limiter),
        _ => known.iter().find(|limiting| limiting.name == name).cloned(),
    };
    let reason = match chosen.as_ref().map(|chosen| (chosen, objection(chosen))) {
        Some((chosen, None)) => return Ok(chosen.clone()),
        Some((_, Some(reason))) => reason,
        None => "is not one for conservation laws".into(),
    };
    let fitting: Vec<_> =
        known.iter().filter(|other| objection(other).is_none()).map(|other| other.name).collect();
    refuse(format!("the limiter `{name}` {reason}; with this scheme use {}", fitting.join(", ")))
}

/// A system has waves of every speed up to the fastest, so a scheme must be stable from 0 on. The
/// waves of one step may not cross more than a cell.
fn max_courant(scheme: &Scheme, is_lines: bool, has_diffusion: bool) -> Result<f64> {
    if scheme.allows_unstable {
        return Ok(f64::INFINITY);
    }
    let (declaration, set) = (scheme.derivation().declaration(), scheme.derivation().stable_set());
    let from_zero = set.first_positive().map(|interval| interval.bounds()).filter(|bounds| bounds.0 <= 0.0);
    let Some((_, top)) = from_zero else {
        return Err(Error::Unstable(format!(
            "`{declaration}` is unstable for slow waves: its stable set is {set}; use a scheme that is stable \
             from c = 0 on, such as upwind5"
        )));
    };
    let top = if is_lines { top } else { top.min(1.0) };
    // A step keeps c + 2d within `top`; that line is sampled.
    let is_stable = |eighths: i64| {
        let (top, share): (Rational, _) = (snap(top).unwrap_or_default(), ratio(eighths, 8));
        scheme.relation().is_stable_at(&[&top * &share, top * (ratio(1, 1) - share) * ratio(1, 2)])
    };
    if has_diffusion && !(0..8).all(is_stable) {
        return Err(Error::Unstable(format!(
            "`{declaration}` is not stable for all c + 2d up to {top}; use `order = 2, diffusion` or `order = 4, diffusion`"
        )));
    }
    Ok(top)
}
