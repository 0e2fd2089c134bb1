//! From the text of a declaration to its scheme.

mod claims;
pub(crate) mod formula;
mod options;
mod time;

use std::ops::Range;
use std::sync::OnceLock;

use num_traits::{One, Signed};
use scheme_algebra::rational::ratio;
use scheme_algebra::{
    Error, IntervalSet, MAX_POINTS, Model, Point, Rational, RationalFn, Relation, TimeMethod, points_of_order,
};

use crate::error::{Result, SourceError};
use formula::Form;
use options::Options;

/// A declaration and the scheme that it yields. The claims that it makes are true.
#[derive(Clone, Debug)]
pub struct Derivation {
    declaration: String,
    /// The part of the declaration that gives the scheme.
    span: Range<usize>,
    relation: Relation,
    unknowns: Vec<(String, RationalFn)>,
    lines: Option<(Vec<i32>, TimeMethod)>,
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
        let (relation, unknowns) = derive(declaration, &options, &span)?;
        let lines = match (options.get("space"), options.get("time")) {
            (Some(space), Some(time)) => Some((options::stencil(space)?, time::method(time)?)),
            _ => None,
        };
        let derivation = Self {
            declaration: declaration.trim().into(),
            span,
            relation: filtered(relation, &options)?,
            unknowns,
            lines,
            allows_unstable: options.has("allow_unstable"),
            #[cfg(feature = "rust")]
            wants_test: options.has("test"),
            stable_set: OnceLock::new(),
        };
        if let Some(claim) = options.get("order") {
            derivation.check_order(claim, options.has("old") && !options.has("asselin"))?;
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

    /// The values found for a template's unknowns.
    pub fn unknowns(&self) -> &[(String, RationalFn)] {
        &self.unknowns
    }

    /// The `space` offsets and the `time` method, if the scheme was declared by the method of lines.
    pub fn method_of_lines(&self) -> Option<(&[i32], &TimeMethod)> {
        self.lines.as_ref().map(|(offsets, time)| (&offsets[..], time))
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

    /// [`Relation::stable_set`], found once.
    pub fn stable_set(&self) -> &IntervalSet {
        self.stable_set.get_or_init(|| self.relation.stable_set())
    }
}

fn derive(
    source: &str,
    options: &Options,
    span: &Range<usize>,
) -> Result<(Relation, Vec<(String, RationalFn)>)> {
    let fail = |error: Error| SourceError::new(span, error);
    let has_diffusion = options.has("diffusion");
    let typed = [("update", Form::Update), ("flux", Form::Flux)]
        .into_iter()
        .find_map(|(key, form)| Some((options.get(key)?, form)));
    if let Some((text, form)) = typed {
        let unknowns = options.get("unknowns").map_or(Ok(&[][..]), options::list)?;
        let (template, model) = formula::template(source, text, form, unknowns, has_diffusion)?;
        if let (Model::Plane, Some(flag)) = (model, options.get("diffusion")) {
            return Err(flag.error("a two-dimensional formula cannot have diffusion; remove this"));
        }
        let (relation, values) = template.solve(model).map_err(|error| match error {
            Error::Undetermined(i) => unknowns[i].error(error),
            Error::Inconsistent(_) if form == Form::Flux => SourceError::new(
                span,
                format!("{error}. The flux is times dt/dx, so that of upwinding is c*u[n,j]"),
            ),
            _ => fail(error),
        })?;
        let relation = match (options.get("time"), unknowns.first()) {
            (Some(_), Some(unknown)) => {
                return Err(unknown
                    .error("a flux with a time method has no unknowns; for the best weights, use `space`"));
            }
            (Some(time), None) => relation.with_time_method(&time::method(time)?).map_err(fail)?,
            (None, _) => relation,
        };
        return Ok((
            relation,
            unknowns.iter().filter_map(|name| name.name().map(String::from)).zip(values).collect(),
        ));
    }
    if let Some(unknowns) = options.get("unknowns") {
        return Err(unknowns.error("unknowns belong to a formula; add `update` or `flux`"));
    }
    let model = if has_diffusion { Model::Diffusion } else { Model::Advection };
    let relation = match (options.get("space"), options.get("time")) {
        (Some(space), Some(time)) => {
            Relation::method_of_lines(&options::stencil(space)?, &time::method(time)?, model)
        }
        (Some(space), None) => {
            return Err(space.error("`space` needs a time method; add one, as in `time = rk3`"));
        }
        (None, Some(time)) => {
            return Err(time.error("`time` needs a stencil; add one, as in `space = -2..=2`"));
        }
        (None, None) => Relation::highest_order(&points(options, span)?, model),
    };
    Ok((relation.map_err(fail)?, Vec::new()))
}

fn points(options: &Options, span: &Range<usize>) -> Result<Vec<Point>> {
    let stencil = |key: &str| options.get(key).map(options::stencil).transpose();
    let old = match (stencil("old")?, options.get("order")) {
        (Some(old), _) => old,
        (None, Some(order)) if options.scheme_span().is_none() => {
            points_of_order(claims::order(order, MAX_POINTS - 1)?).collect()
        }
        _ => {
            return Err(SourceError::new(
                span,
                "the points of level n are missing; give `old = -2..=1`, or `order = 3` alone",
            ));
        }
    };
    let levels =
        [(1, stencil("new")?.unwrap_or(vec![0])), (0, old), (-1, stencil("older")?.unwrap_or_default())];
    Ok(levels
        .into_iter()
        .flat_map(|(level, offsets)| offsets.into_iter().map(move |x| Point::new(level, x)))
        .collect())
}

/// Applies the Robert-Asselin filter. `time = asselin` alone means its usual strength.
fn filtered(relation: Relation, options: &Options) -> Result<Relation> {
    let (strength, place) = match (options.get("asselin"), options.get("time")) {
        (Some(strength), _) => (formula::constant(strength)?, strength),
        (None, Some(time)) if time.name() == Some("asselin") => (ratio(1, 10), time),
        _ => return Ok(relation),
    };
    if strength.is_negative() || strength >= Rational::one() {
        return Err(place.error("the filter's strength must be at least 0 and below 1; 0.05 to 0.1 is usual"));
    }
    relation.with_asselin_filter(&strength).map_err(|error| place.error(error))
}
