//! What a name or a declaration stands for: its exact results, its verification and its source files.

use std::path::PathBuf;

use pyo3::prelude::*;
use scheme_core::Scheme;
use scheme_core::algebra::rational::snap;
use scheme_core::algebra::{Model, Point, Rational, RationalFn};
use scheme_core::emit::Emitter;
use scheme_core::limiters::AnyLimiter;
use scheme_core::verify::Report;
use scheme_run::catalogue::{Choice as Found, find_with_values, list};
use serde_json::json;

use crate::error::{Result, refuse};
use crate::settings;
use crate::work::{Grace, watched};

/// Exact work writes nothing, so Ctrl-C need not wait for it.
pub(crate) fn exactly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    watched(py, Grace::default(), |_| work())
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

impl Number {
    fn exact(self, name: &str) -> Result<Rational> {
        match self {
            Self::Exact(value) => Ok(value),
            Self::Rounded(value) => {
                snap(value).map_or_else(|| refuse(format!("{name} is {value}; give a finite number")), Ok)
            }
        }
    }
}

#[derive(IntoPyObject)]
enum Exact {
    Formula(String),
    Value(Rational),
}

/// The name of a time level, and an offset or the orders of a derivative along each axis.
type Place = (String, Vec<i32>);
/// Each end, and whether it is open.
type Interval = (f64, f64, bool, bool);

fn functions(scheme: &Scheme, part: &str, terms: usize) -> Result<Vec<(Place, RationalFn)>> {
    let relation = scheme.relation();
    let axes = if relation.model() == Model::Plane { 2 } else { 1 };
    let flux_form = || match relation.flux_form() {
        Some(form) => Ok(form),
        None => refuse("a two-dimensional formula has no flux form; use its weights"),
    };
    let placed = |(point, weight): (Point, &RationalFn)| {
        ((point.level_name(), [point.x, point.y][..axes].to_vec()), weight.clone())
    };
    let derivative = |orders: &[usize], coefficient| {
        ((String::new(), orders.iter().map(|&order| order as i32).collect()), coefficient)
    };
    relation.check_terms(terms).or_else(|error| refuse(error.to_string()))?;
    Ok(match part {
        "weights" => relation.weights().iter().map(|(point, weight)| placed((*point, weight))).collect(),
        "flux" => flux_form()?.terms().map(placed).collect(),
        "carry" => flux_form()?.carried().map(placed).collect(),
        "eta" if terms == 0 => return refuse("terms is 0; give 1 to 100"),
        "eta" if axes == 2 => relation
            .plane_terms(terms)
            .into_iter()
            .map(|term| derivative(&term.derivatives, term.coefficient))
            .collect(),
        "eta" => relation.eta(terms).into_iter().map(|(q, eta)| derivative(&[q], eta)).collect(),
        _ => return refuse(format!("a scheme has no `{part}`; ask for weights, flux, carry or eta")),
    })
}

/// With no numbers, the formula as SymPy reads it.
fn exact(scheme: &Scheme, function: &RationalFn, numbers: &[Rational]) -> Result<Exact> {
    if numbers.is_empty() {
        return Ok(Exact::Formula(function.to_python()));
    }
    match function.evaluate(&scheme.derivation().variables(), numbers) {
        Some(value) => Ok(Exact::Value(value)),
        None => refuse(format!("{function} is infinite there; choose another Courant number")),
    }
}

/// The report as JSON, once any plot of it is drawn.
pub(crate) fn reported(
    py: Python<'_>,
    report: &Report,
    title: &str,
    order: Option<usize>,
    plot: Option<PathBuf>,
) -> Result<String> {
    if let Some(path) = plot {
        let order = order.unwrap_or(report.observed_order().round() as usize);
        py.detach(|| scheme_run::plot_convergence(&path, title, report.errors(), order))?;
    }
    let checks: Vec<_> = report.checks().iter().map(|one| (one.name(), one.passed(), one.detail())).collect();
    Ok(json!({
        "passed": report.passed(),
        "observed_order": report.observed_order(),
        "errors": report.errors(),
        "checks": checks,
        "text": report.to_string(),
    })
    .to_string())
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
        Ok(self.found.with_limiter(name)?)
    }

    fn linear(&self) -> Result<&Scheme> {
        Ok(self.found.linear(&self.text)?)
    }

    fn point(&self, numbers: Vec<Number>) -> Result<Vec<Rational>> {
        let names = self.variables()?;
        if !numbers.is_empty() && numbers.len() != names.len() {
            return refuse(format!(
                "this scheme is a function of {}; give a number for each",
                names.join(" and ")
            ));
        }
        numbers.into_iter().zip(names).map(|(number, name)| number.exact(name)).collect()
    }
}

#[pymethods]
impl Choice {
    #[new]
    #[pyo3(signature = (text, settings = Vec::new()))]
    fn new(py: Python<'_>, text: String, settings: Vec<(String, Number)>) -> Result<Self> {
        let exact = |(name, number): (String, Number)| number.exact(&name).map(|value| (name, value));
        let values: Vec<_> = settings.into_iter().map(exact).collect::<Result<_>>()?;
        exactly(py, move || Ok(Self { found: find_with_values(&text, &values)?, text }))
    }

    fn order(&self) -> usize {
        self.found.order()
    }

    fn declaration(&self) -> Result<&str> {
        Ok(self.linear()?.derivation().declaration())
    }

    fn variables(&self) -> Result<Vec<&'static str>> {
        Ok(self.linear()?.derivation().variables().iter().map(|variable| variable.name()).collect())
    }

    fn equation(&self) -> Result<String> {
        Ok(self.linear()?.derivation().equation().to_string())
    }

    /// The intervals, and whether they were sampled.
    fn stable(&self, py: Python<'_>) -> Result<(Vec<Interval>, bool)> {
        let scheme = self.linear()?.clone();
        exactly(py, move || {
            scheme.derivation().require_values().or_else(|error| refuse(error.to_string()))?;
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
        exactly(py, move || Ok(scheme.derivation().describe(terms)))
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
        reported(py, &report, &self.text, order, plot)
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
        let (found, limiter) = self.with_limiter(limiter.as_deref())?;
        let scheme = found.linear(&self.text)?.clone();
        exactly(py, move || {
            let emitter = Emitter::new(&scheme).name(name).single_precision(is_single);
            let emitter = limiter.into_iter().try_fold(emitter, Emitter::limiter)?;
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
