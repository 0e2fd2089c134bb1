//! What a scheme and a limiter come to for a system.

use scheme_algebra::Rational;
use scheme_algebra::rational::{ratio, snap};

use crate::base::{Error, Result, SimdLevel, refuse};
use crate::physics::system::System;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::fit::Target;
use crate::space::limiters::waves::OnWaves;
use crate::space::scheme::Scheme;
use crate::space::weights::correction::Correction;
use crate::time::runge_kutta::Tableau;

/// The settings that a sweep reads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Options {
    pub viscosity: f64,
    pub diffusivity: f64,
    pub fixes_entropy: bool,
    pub simd: SimdLevel,
}

/// A limiter, as it was asked for.
#[derive(Clone)]
pub(super) enum LimiterChoice {
    Default,
    Named(String),
    Given(AnyLimiter),
}

/// The parts of a scheme that was declared by `space` and `time`.
#[derive(Clone)]
pub(super) struct MethodOfLines {
    /// The pairs `(m, e_m)` that give the value on the left of a face.
    pub terms: Vec<(isize, f64)>,
    pub tableau: Tableau,
}

#[derive(Clone)]
pub(super) struct Discretisation {
    pub correction: Correction,
    pub lines: Option<MethodOfLines>,
    pub limiter: AnyLimiter,
    pub limiting: OnWaves,
    /// The CFL limit in one dimension.
    pub max_courant: f64,
}

impl Discretisation {
    pub fn new(system: &System, scheme: &Scheme, choice: &LimiterChoice, diffusivity: f64) -> Result<Self> {
        let (correction, lines) = parts(scheme)?;
        if diffusivity > 0.0 && (lines.is_some() || !scheme.has_diffusion()) {
            return refuse(
                "a diffusivity needs a one-step scheme that says `diffusion`, as in `order = 4, diffusion`; \
                 use one, or give a viscosity instead",
            );
        }
        let target = match lines {
            Some(_) => Target::MethodOfLines,
            None => Target::Waves { correction: &correction, diffusivity },
        };
        let default = if lines.is_some() || system.is_linear { "none" } else { "tvd" };
        let limiter = match choice {
            LimiterChoice::Default => AnyLimiter::named_for_system(default, target)?,
            LimiterChoice::Named(name) => AnyLimiter::named_for_system(name, target)?,
            LimiterChoice::Given(limiter) => limiter.check_fit(target).map(|()| limiter.clone())?,
        };
        let limiting = limiter.on_waves().expect("it fits a system");
        Ok(Self { correction, lines, limiter, limiting, max_courant: max_courant(scheme, diffusivity)? })
    }

    /// The depth of the halo.
    pub fn ghosts(&self) -> usize {
        let reach = self.correction.offsets().map(|m| m.unsigned_abs() as usize).max();
        1 + reach.unwrap_or(0).max(self.limiting.reach)
    }
}

/// Refuses a scheme that can solve no conservation law.
pub(crate) fn check_scheme(scheme: &Scheme) -> Result<()> {
    parts(scheme).map(drop)
}

fn parts(scheme: &Scheme) -> Result<(Correction, Option<MethodOfLines>)> {
    scheme.require_advection("a conservation law")?;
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
    let Some(tableau) = Tableau::of(time).filter(|_| scheme.is_one_step()) else {
        return refuse(format!(
            "the time method of `{declaration}` is implicit or multistep, so it cannot solve conservation \
             laws; use an explicit Runge-Kutta method, such as rk3, ssprk3 or rk4"
        ));
    };
    // The flux of one forward step is c times the value at the face.
    let correction =
        Correction::of(&format!("space = {offsets:?}, time = forward, allow_unstable").parse()?)?;
    let terms = correction.offsets().map(|m| (m as isize, correction.weight(m, 1.0, 0.0))).collect();
    Ok((correction, Some(MethodOfLines { terms, tableau })))
}

/// A system has waves of every speed up to the fastest, so a scheme must be stable from 0 on. The
/// waves of one step may not cross more than a cell.
fn max_courant(scheme: &Scheme, diffusivity: f64) -> Result<f64> {
    if scheme.allows_unstable {
        return Ok(f64::INFINITY);
    }
    let declaration = scheme.derivation().declaration();
    let set = scheme.derivation().stable_set();
    let Some((_, top)) = scheme.stable_interval().filter(|&(low, _)| low <= 0.0) else {
        return Err(Error::Unstable(format!(
            "`{declaration}` is unstable for slow waves: its stable set is {set}; use a scheme that is stable \
             from c = 0 on, such as upwind5"
        )));
    };
    let top = if scheme.derivation().method_of_lines().is_some() { top } else { top.min(1.0) };
    // A step keeps c + 2d within `top`; that line is sampled.
    let is_stable = |eighths: i64| {
        let top: Rational = snap(top).unwrap_or_default();
        let share = ratio(eighths, 8);
        scheme.relation().is_stable_at(&[&top * &share, top * (ratio(1, 1) - share) * ratio(1, 2)])
    };
    if diffusivity > 0.0 && !(0..8).all(is_stable) {
        return Err(Error::Unstable(format!(
            "`{declaration}` is not stable for all c + 2d up to {top}; use `order = 2, diffusion` or `order = 4, diffusion`"
        )));
    }
    Ok(top)
}
