//! What a name or a declaration stands for: its exact results, its verification and its source files.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;
use scheme_core::Scheme;
use scheme_core::algebra::rational::snap;
use scheme_core::algebra::{Model, Rational, RationalFn};
use scheme_core::emit::Emitter;
use scheme_core::limiters::AnyLimiter;

use scheme_run::catalogue::{Choice as Found, find, list};
use serde_json::json;

use crate::error::{Result, refuse};
use crate::settings;
use crate::work::watched;

/// As many as `mepde derive` gives.
const MOST_TERMS: usize = 100;

/// Exact work writes nothing, so Ctrl-C need not wait for it.
fn exactly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    watched(py, Duration::ZERO, |_| work())
}

/// The catalogue, as JSON.
#[pyfunction]
pub(crate) fn catalogue(py: Python<'_>) -> Result<String> {
    exactly(py, || Ok(json!(list()?).to_string()))
}

#[derive(FromPyObject)]
enum Number {
    Exact(Rational),
    Rounded(f64),
}

#[derive(IntoPyObject)]
enum Exact {
    Formula(String),
    Value(Rational),
}

/// A time level, and an offset or the orders of a derivative along each axis.
type Place = (i32, Vec<i32>);
/// Each end, and whether it is open.
type Interval = (f64, f64, bool, bool);

fn functions(scheme: &Scheme, part: &str, terms: usize) -> Result<Vec<(Place, RationalFn)>> {
    let relation = scheme.relation();
    let axes = if relation.model() == Model::Plane { 2 } else { 1 };
    let flux_form = || match relation.flux_form() {
        Some(form) => Ok(form),
        None => refuse("a two-dimensional formula has no flux form; use its weights"),
    };
    Ok(match part {
        "weights" => relation
            .weights()
            .into_iter()
            .map(|(point, weight)| ((point.level, [point.x, point.y][..axes].to_vec()), weight))
            .collect(),
        "flux" => {
            let form = flux_form()?;
            let windows = (0..).zip([&form.new].into_iter().chain(&form.known));
            windows
                .flat_map(|(age, window)| {
                    window.iter().map(move |(offset, weight)| ((1 - age, vec![offset]), weight.clone()))
                })
                .collect()
        }
        "carry" => (0..).zip(flux_form()?.carry).map(|(age, share)| ((-age, vec![0]), share)).collect(),
        "eta" if !(1..=MOST_TERMS).contains(&terms) => {
            return refuse(format!("terms is {terms}; give 1 to {MOST_TERMS}"));
        }
        "eta" if axes == 2 => relation
            .plane_terms(terms)
            .into_iter()
            .map(|term| ((0, term.derivatives.map(|order| order as i32).to_vec()), term.coefficient))
            .collect(),
        "eta" => relation.eta(terms).into_iter().map(|(q, eta)| ((0, vec![q as i32]), eta)).collect(),
        _ => return refuse(format!("a scheme has no `{part}`; ask for weights, flux, carry or eta")),
    })
}

/// With no numbers, the formula as SymPy reads it.
fn exact(scheme: &Scheme, function: &RationalFn, numbers: &[Rational]) -> Result<Exact> {
    if numbers.is_empty() {
        return Ok(Exact::Formula(function.to_string().replace('^', "**")));
    }
    match function.evaluate(scheme.relation().model().variables(), numbers) {
        Some(value) => Ok(Exact::Value(value)),
        None => refuse(format!("{function} is infinite there; choose another Courant number")),
    }
}

/// A scheme or a method, found once.
#[pyclass(frozen, module = "mepde._native")]
pub(crate) struct Choice {
    pub text: String,
    found: Found,
}

impl Choice {
    /// The scheme or method apart from its limiter, which is its own or else the one named.
    pub fn with_limiter(&self, name: Option<&str>) -> Result<(Found, Option<AnyLimiter>)> {
        match (self.found.clone(), name) {
            (Found::Limited(scheme, own), None) => Ok((Found::Scheme(scheme), Some(own))),
            (Found::Limited(..), _) => {
                refuse(format!("`{}` has a limiter of its own; leave out the limiter", self.text))
            }
            (found, _) => Ok((found, settings::limiter(name)?)),
        }
    }

    fn linear(&self) -> Result<&Scheme> {
        match &self.found {
            Found::Scheme(scheme) => Ok(scheme),
            _ => refuse(format!(
                "`{}` is not a linear stencil, so it has no weights; use `verify` or `run`",
                self.text
            )),
        }
    }

    fn point(&self, numbers: Vec<Number>) -> Result<Vec<Rational>> {
        let names = self.variables()?;
        if !numbers.is_empty() && numbers.len() != names.len() {
            return refuse(format!(
                "this scheme is a function of {}; give a number for each",
                names.join(" and ")
            ));
        }
        let rational = |(number, name)| match number {
            Number::Exact(value) => Ok(value),
            Number::Rounded(value) => {
                snap(value).map_or_else(|| refuse(format!("{name} is {value}; give a finite number")), Ok)
            }
        };
        numbers.into_iter().zip(names).map(rational).collect()
    }
}

#[pymethods]
impl Choice {
    #[new]
    fn new(py: Python<'_>, text: String) -> Result<Self> {
        exactly(py, || Ok(Self { found: find(&text)?, text }))
    }

    fn order(&self) -> usize {
        self.found.order()
    }

    fn declaration(&self) -> Result<&str> {
        Ok(self.linear()?.derivation().declaration())
    }

    fn variables(&self) -> Result<Vec<&'static str>> {
        Ok(self.linear()?.relation().model().variables().iter().map(|variable| variable.name()).collect())
    }

    /// The intervals, and whether they were sampled.
    fn stable(&self, py: Python<'_>) -> Result<(Vec<Interval>, bool)> {
        let scheme = self.linear()?.clone();
        exactly(py, move || {
            let set = scheme.derivation().stable_set();
            let intervals = set.intervals().iter().map(|interval| {
                let [min_open, max_open] =
                    [interval.min(), interval.max()].map(|end| end.is_none_or(|end| end.is_open()));
                let (min, max) = interval.bounds();
                (min, max, min_open, max_open)
            });
            Ok((intervals.collect(), set.is_sampled()))
        })
    }

    fn part(
        &self,
        py: Python<'_>,
        part: String,
        at: Vec<Number>,
        terms: usize,
    ) -> Result<Vec<(Place, Exact)>> {
        let (scheme, numbers) = (self.linear()?.clone(), self.point(at)?);
        exactly(py, move || {
            let functions = functions(&scheme, &part, terms)?.into_iter();
            functions.map(|(place, function)| Ok((place, exact(&scheme, &function, &numbers)?))).collect()
        })
    }

    fn unknowns(&self, at: Vec<Number>) -> Result<Vec<(String, Exact)>> {
        let (scheme, numbers) = (self.linear()?, self.point(at)?);
        let unknowns = scheme.derivation().unknowns().iter();
        unknowns.map(|(name, function)| Ok((name.clone(), exact(scheme, function, &numbers)?))).collect()
    }

    fn describe(&self, py: Python<'_>, terms: usize) -> Result<String> {
        let scheme = self.linear()?.clone();
        exactly(py, move || {
            let of = scheme.derivation();
            let head = format!("Declaration  {}\nOrder        {}\n", of.declaration(), of.order_in_words());
            let sections =
                [Some(of.weights()), of.flux(), Some(of.modified_equation(terms)), Some(of.stability())];
            Ok(sections.iter().flatten().fold(head, |text, section| format!("{text}\n{section}")))
        })
    }

    /// The report, as JSON.
    fn verify(
        &self,
        py: Python<'_>,
        order: Option<usize>,
        courant: Vec<f64>,
        limiter: Option<String>,
        bounds: Option<String>,
        plot: Option<PathBuf>,
    ) -> Result<String> {
        let found = self.found.clone();
        let (limiter, bounds) =
            (settings::limiter(limiter.as_deref())?, settings::bounds(bounds.as_deref())?);
        let report =
            exactly(py, move || Ok(found.verify(order, &courant, limiter.as_ref(), bounds.is_some())?))?;
        if let Some(path) = plot {
            let order = order.unwrap_or(report.observed_order().round() as usize);
            py.detach(|| scheme_run::plot_convergence(&path, &self.text, report.errors(), order))?;
        }
        let checks: Vec<_> =
            report.checks().iter().map(|one| (one.name(), one.passed(), one.detail())).collect();
        Ok(json!({
            "passed": report.passed(),
            "observed_order": report.observed_order(),
            "errors": report.errors(),
            "checks": checks,
            "text": report.to_string(),
        })
        .to_string())
    }

    fn emit(
        &self,
        py: Python<'_>,
        language: String,
        name: String,
        is_single: bool,
        limiter: Option<String>,
        bounds: Option<String>,
    ) -> Result<String> {
        let (Found::Scheme(scheme), limiter) = self.with_limiter(limiter.as_deref())? else {
            return refuse(format!(
                "`{}` is not a linear stencil, so it cannot be emitted; choose one such as upwind5",
                self.text
            ));
        };
        exactly(py, move || {
            let emitter = Emitter::new(&scheme).name(name).single_precision(is_single);
            let emitter =
                limiter.iter().map(|limiter| limiter.name()).try_fold(emitter, Emitter::limiter_named)?;
            Ok(settings::bounds(bounds.as_deref())?
                .into_iter()
                .fold(emitter, Emitter::bounds)
                .source(&language)?)
        })
    }
}

/// Writes a file whole, or not at all.
#[pyfunction]
pub(crate) fn save_text(py: Python<'_>, path: PathBuf, text: &str) -> Result<()> {
    Ok(py.detach(|| scheme_run::save_text(&path, text))?)
}
