//! Measures what a derivation promises, by running the scheme's own code.
//!
//! The flux (the generated one, for a declared type) is run on waves in [`Extended`] numbers, so
//! that rounding hides nothing even at order 64. The optimised sweep is then held to those results.

pub(crate) mod accuracy;
pub(crate) mod growth;
pub(crate) mod limiter;
pub(crate) mod operator;
pub(crate) mod pulse;
pub(crate) mod report;
pub(crate) mod runs;
pub(crate) mod stencil;

use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{IntervalSet, Model, Rational};

use crate::base::{Extended, Result, debug_by_fields, refuse};
use crate::space::scheme::Scheme;
pub use limiter::limiter;
use operator::Operator;
pub use report::{Check, Report};
pub use runs::method;
pub use stencil::StencilVerifier;

type OwnFlux<'a> = Box<dyn Fn(&[Extended], &[Extended]) -> Extended + 'a>;

/// A study of one scheme.
///
/// ```
/// use scheme_core::verify::Verifier;
///
/// let scheme = "order = 20".parse()?;
/// let report = Verifier::new(&scheme).run()?;
/// assert!(report.passed() && (report.observed_order() - 20.0).abs() < 0.05);
/// assert!(!Verifier::new(&scheme).claimed_order(21).run()?.passed());
/// # Ok::<(), scheme_core::Error>(())
/// ```
#[must_use]
pub struct Verifier<'a> {
    scheme: &'a Scheme,
    numbers: Option<Vec<f64>>,
    order: usize,
    flux: Option<OwnFlux<'a>>,
}

debug_by_fields!(Verifier<'_>: scheme, order);

/// The point that is `tenths` of the way into the first unit of a set's first interval above 0.
fn inside(set: &IntervalSet, tenths: i64) -> Option<Rational> {
    let (low, high) = set.first_positive()?.bounds();
    let low = low.max(0.0);
    let width = (high - low).min(1.0);
    let digits = 10i64.pow((1.0 - width.log10()).ceil().clamp(1.0, 12.0) as u32);
    Some(ratio(((low + width * tenths as f64 / 10.0) * digits as f64).round() as i64, digits))
}

impl<'a> Verifier<'a> {
    /// A study of `scheme` against its own derivation.
    pub fn new(scheme: &'a Scheme) -> Self {
        Self { scheme, numbers: None, order: scheme.order(), flux: None }
    }

    /// Measures accuracy at the scheme's numbers, such as `[c]`, `[c, d]`, `[d]` or `[cx, cy]`. The default is a stable point.
    pub fn at(self, numbers: &[f64]) -> Self {
        Self { numbers: Some(numbers.to_vec()), ..self }
    }

    /// The order that must be seen. The default is the derived one.
    pub fn claimed_order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Runs `flux(numbers, window)` in place of an explicit two-level scheme's own flux: this is
    /// how to test one that was written by hand.
    pub fn flux(self, flux: impl Fn(&[Extended], &[Extended]) -> Extended + 'a) -> Self {
        Self { flux: Some(Box::new(flux)), ..self }
    }

    /// Candidates for the point of study: stable ones, if there are any.
    fn candidate(&self, tenths: i64) -> Vec<Rational> {
        let relation = self.scheme.relation();
        let c = inside(self.scheme.derivation().stable_set(), tenths).unwrap_or_else(|| ratio(tenths, 20));
        if relation.model() == Model::Plane {
            return vec![c.clone(), c * ratio(3, 4)];
        }
        relation.model().variables()[1..].iter().fold(vec![c], |mut numbers, &var| {
            numbers
                .push(inside(&relation.stable_values_of(var, &numbers), 3).unwrap_or_else(|| ratio(1, 10)));
            numbers
        })
    }

    fn point(&self) -> Result<Vec<Rational>> {
        let shows_error = |numbers: &Vec<Rational>| {
            accuracy::derived_leading_error(self.scheme, numbers).is_some_and(|eta| eta != 0.0)
        };
        let candidates = match &self.numbers {
            Some(numbers) => vec![self.scheme.exact_numbers(numbers)?],
            None => {
                return Ok([4, 3, 7, 6, 2]
                    .into_iter()
                    .map(|tenths| self.candidate(tenths))
                    .find(shows_error)
                    .unwrap_or_else(|| self.candidate(1)));
            }
        };
        candidates.into_iter().find(shows_error).map_or_else(
            || refuse("the leading error is zero or infinite at this step, so it cannot show the order; choose another"),
            Ok,
        )
    }

    /// Runs every check. A check that fails is in the report; an error means that none could run.
    pub fn run(&self) -> Result<Report> {
        let relation = self.scheme.relation();
        if self.flux.is_some()
            && !(relation.is_explicit() && relation.depth() == 1 && relation.model() != Model::Plane)
        {
            return refuse("a flux of your own can replace only that of an explicit two-level scheme in 1-D");
        }
        self.scheme.require_values()?;
        let numbers = self.point()?;
        let operator = Operator::new(self, &numbers, accuracy::DIRECTION)?;
        let fate = match relation.model() {
            model if model.is_transport() => "advected once round",
            model if model.leading_term().is_odd() => "followed for one period",
            _ => "damped by a factor e",
        };
        let mut report = Report::with_heading(
            format!("A sine wave {fate} at {}", self.scheme.spell(&numbers)),
            accuracy::refine(&operator, self.scheme.order() as f64),
        );
        report.check_order(self.order);
        report.push(accuracy::leading_error(self.scheme, &operator, &numbers));
        if relation.model().terms().count() > 1 {
            report.push(accuracy::diffusive_order(self, &numbers)?);
        }
        if relation.model() != Model::Plane || relation.is_explicit() {
            let floats: Vec<_> = numbers.iter().map(to_f64).collect();
            runs::sweep(self, &floats, &numbers)?.into_iter().for_each(|check| report.push(check));
        }
        growth::around_ends(self, &numbers).into_iter().for_each(|check| report.push(check));
        Ok(report)
    }
}
