//! From the text of a declaration to its scheme.

mod claims;
pub(crate) mod cuts;
mod dimensions;
pub(crate) mod equation;
pub(crate) mod formula;
mod options;
pub(crate) mod parameters;
mod points;
mod space;
pub(crate) mod staged;
mod time;
mod typed;

use std::ops::Range;
use std::sync::OnceLock;

use num_traits::{One, Signed};
use scheme_algebra::rational::ratio;
use scheme_algebra::{
    Error, IntervalSet, Model, NestedStages, Rational, RationalFn, Relation, TimeMethod, Var,
};

use crate::error::{Result, SourceError};
use crate::syntax::Expr;
use equation::LinearEquation;
use formula::Form;
use options::Options;
use parameters::DeclaredParameter;
use typed::{Context, TypedScheme};

/// A declaration and the scheme that it yields. The claims that it makes are true.
#[derive(Clone, Debug)]
pub struct Derivation {
    declaration: String,
    /// The part of the declaration that gives the scheme.
    span: Range<usize>,
    relation: Relation,
    equation: LinearEquation,
    parameters: Vec<Var>,
    unknowns: Vec<(String, RationalFn)>,
    lines: Option<(Vec<i32>, TimeMethod)>,
    stages: Option<NestedStages>,
    allows_unstable: bool,
    #[cfg(feature = "rust")]
    wants_test: bool,
    stable_set: OnceLock<IntervalSet>,
}

impl Derivation {
    /// Reads a declaration such as `old = -2..=1, order = 3`, derives its scheme and checks its claims.
    pub fn new(declaration: &str) -> Result<Self> {
        let options = Options::parse(declaration)?;
        let span = options.scheme_span().unwrap_or(0..declaration.len());
        let stated = stated_equation(declaration, &options)?;
        let parameters = parameters::declared(&options)?;
        let context = Context {
            source: declaration,
            options: &options,
            stated: stated.as_ref(),
            parameters: &parameters,
            span: &span,
        };
        let time = options.get("time").map(|time| time::method(&parameters::substituted(time, &parameters)?));
        let time = time.transpose()?;
        let TypedScheme { relation, equation, unknowns, used } = derive(&context, time.as_ref())?;
        if !equation.is_default() {
            relation.check_each_term().map_err(|error| SourceError::new(&span, error))?;
        }
        check_used(&parameters, &used, &options)?;
        let offsets =
            options.get("space").zip(time.as_ref()).map(|(own, time)| space::offsets(own, &relation, time));
        let stages = options.get("space").zip(time.as_ref()).and_then(|(own, time)| space::stages(own, time));
        let lines = offsets.transpose()?.flatten().zip(time);
        let derivation = Self {
            declaration: declaration.trim().into(),
            relation: filtered(relation, &options, &parameters)?,
            span,
            equation,
            parameters: parameters.iter().filter(|one| one.setting.is_none()).map(|one| one.symbol).collect(),
            unknowns,
            lines,
            stages,
            allows_unstable: options.has("allow_unstable"),
            #[cfg(feature = "rust")]
            wants_test: options.has("test"),
            stable_set: OnceLock::new(),
        };
        if let Some(claim) = options.get("order") {
            derivation.check_order(claim, options.has("old") && !options.has("asselin"))?;
        }
        for place in ["stable", "test"].into_iter().filter_map(|key| options.get(key)) {
            derivation.require_values().map_err(|error| place.error(error))?;
        }
        if let Some(claim) = options.get("stable") {
            derivation.check_stable(claim)?;
        }
        Ok(derivation)
    }

    /// The text that was read.
    pub fn declaration(&self) -> &str {
        &self.declaration
    }

    /// The scheme.
    pub fn relation(&self) -> &Relation {
        &self.relation
    }

    /// The equation that it solves.
    pub fn equation(&self) -> &LinearEquation {
        &self.equation
    }

    /// The `parameters` that have no value, and so are symbols in the weights.
    pub fn parameters(&self) -> &[Var] {
        &self.parameters
    }

    /// All the symbols in the weights: the equation's numbers, and then the parameters.
    pub fn variables(&self) -> Vec<Var> {
        [self.relation.model().variables(), &self.parameters].concat()
    }

    /// Fails unless every parameter has a value, as a stable set or a run needs.
    pub fn require_values(&self) -> Result<()> {
        let Some(name) = self.parameters.first().map(|unset| unset.name()) else { return Ok(()) };
        let message = format!(
            "the parameter `{name}` needs a value here; give one, as in `--set {name}=1/2`, or `{name} = 1/2` in the declaration"
        );
        Err(SourceError::new(&self.span, message))
    }

    /// The values found for a template's unknowns.
    pub fn unknowns(&self) -> &[(String, RationalFn)] {
        &self.unknowns
    }

    /// The `space` offsets and the `time` method, if the scheme was declared by the method of lines. A
    /// `stencil(...)` has offsets only if it is the explicit derivative of highest order on them.
    pub fn method_of_lines(&self) -> Option<(&[i32], &TimeMethod)> {
        self.lines.as_ref().map(|(offsets, time)| (&offsets[..], time))
    }

    /// The stages of a compact stencil under a Runge-Kutta method.
    #[doc(hidden)]
    pub fn nested_stages(&self) -> Option<&NestedStages> {
        self.stages.as_ref()
    }

    /// Whether the declaration says `allow_unstable`.
    pub fn allows_unstable(&self) -> bool {
        self.allows_unstable
    }

    /// Whether the declaration says `test`.
    #[cfg(feature = "rust")]
    pub(crate) fn wants_test(&self) -> bool {
        self.wants_test
    }

    /// [`Relation::stable_set`], found once. It is empty while a parameter has no value.
    pub fn stable_set(&self) -> &IntervalSet {
        self.stable_set.get_or_init(|| self.relation.stable_set())
    }
}

fn stated_equation(source: &str, options: &Options) -> Result<Option<LinearEquation>> {
    let stated = options.get("equation").map(|text| LinearEquation::parse(source, text)).transpose()?;
    match (&stated, options.get("diffusion")) {
        (Some(equation), Some(flag)) if equation.model != Model::Diffusion => {
            Err(flag.error("`equation` gives the terms already; remove this"))
        }
        _ => Ok(stated),
    }
}

/// How many numbers and parameters a declaration's functions would take, as far as can be told without deriving it.
#[cfg(feature = "rust")]
pub(crate) fn likely_arity(declaration: &str) -> usize {
    let Ok(options) = Options::parse(declaration) else {
        return 1 + usize::from(declaration.contains("diffusion"));
    };
    let stated = stated_equation(declaration, &options).ok().flatten();
    let numbers =
        stated.map_or(1 + usize::from(options.has("diffusion")), |stated| stated.model.variables().len());
    numbers + parameters::declared(&options).iter().flatten().filter(|one| one.setting.is_none()).count()
}

/// Refuses a parameter that neither the formula, the time method nor the filter has.
fn check_used(parameters: &[DeclaredParameter], in_formula: &[Var], options: &Options) -> Result<()> {
    let mut names: Vec<_> = in_formula.iter().map(|symbol| symbol.name().to_owned()).collect();
    for mut constants in ["time", "asselin"].into_iter().filter_map(|key| options.get(key).cloned()) {
        parameters::each_name(&mut constants, &mut |name| {
            names.extend(name.name().map(String::from));
            Ok(())
        })?;
    }
    match parameters.iter().find(|one| !names.iter().any(|name| name == one.symbol.name())) {
        Some(idle) => Err(idle
            .place
            .error("nothing in the scheme has this parameter; use it in the formula, or remove it")),
        None => Ok(()),
    }
}

fn derive(context: &Context, time: Option<&TimeMethod>) -> Result<TypedScheme> {
    let Context { options, span, stated, .. } = *context;
    let fail = |error: Error| SourceError::new(span, error);
    let typed = [("update", Form::Update), ("flux", Form::Flux)]
        .into_iter()
        .find_map(|(key, form)| Some((options.get(key)?, form)));
    if let Some((text, form)) = typed {
        let mut scheme = context.derive(text, form)?;
        let unknown: Option<&Expr> =
            options.get("unknowns").map(options::list).transpose()?.and_then(<[_]>::first);
        match (time, unknown) {
            (Some(_), Some(unknown)) => {
                return Err(unknown
                    .error("a flux with a time method has no unknowns; for the best weights, use `space`"));
            }
            (Some(time), None) => scheme.relation = scheme.relation.with_time_method(time).map_err(fail)?,
            (None, _) => {}
        }
        return Ok(scheme);
    }
    if let Some(unknowns) = options.get("unknowns") {
        return Err(unknowns.error("unknowns belong to a formula; add `update` or `flux`"));
    }
    let usual = if options.has("diffusion") { Model::Diffusion } else { Model::Advection };
    let equation = stated.cloned().unwrap_or(LinearEquation::by_default(usual));
    let model = equation.model;
    let relation = match (options.get("space"), time.zip(options.get("time"))) {
        _ if model == Model::Plane => Err(Error::TooFewPoints("a two-dimensional scheme needs a formula")),
        (Some(own), Some((time, _))) if space::has_stencils(own) => return space::scheme(context, own, time),
        (Some(space), Some((time, _))) => Relation::method_of_lines(&options::stencil(space)?, time, model),
        (Some(space), None) => {
            return Err(space.error("`space` needs a time method; add one, as in `time = rk3`"));
        }
        (None, Some((_, time))) => {
            return Err(time.error("`time` needs a stencil; add one, as in `space = -2..=2`"));
        }
        (None, None) => Relation::highest_order(&points::given(options, model, span)?, model),
    };
    Ok(TypedScheme { relation: relation.map_err(fail)?, equation, unknowns: Vec::new(), used: Vec::new() })
}

/// The strength of any Robert-Asselin filter, and where it is given. `time = asselin` alone means the usual one.
fn filter_strength<'a>(
    options: &'a Options,
    parameters: &[DeclaredParameter],
) -> Result<Option<(Rational, &'a Expr)>> {
    Ok(match (options.get("asselin"), options.get("time")) {
        (Some(strength), _) => {
            Some((formula::constant(&parameters::substituted(strength, parameters)?)?, strength))
        }
        (None, Some(time)) if time.name() == Some("asselin") => Some((ratio(1, 10), time)),
        _ => None,
    })
}

fn filtered(relation: Relation, options: &Options, parameters: &[DeclaredParameter]) -> Result<Relation> {
    let Some((strength, place)) = filter_strength(options, parameters)? else { return Ok(relation) };
    if strength.is_negative() || strength >= Rational::one() {
        return Err(place.error("the filter's strength must be at least 0 and below 1; 0.05 to 0.1 is usual"));
    }
    relation.with_asselin_filter(&strength).map_err(|error| place.error(error))
}
