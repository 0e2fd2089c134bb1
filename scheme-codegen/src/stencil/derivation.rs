//! A declaration's keys as a request for a stencil, and the check of what it claims.

use std::ops::Range;

use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{
    ClosureOrder, MAX_POINTS, Rational, Sample, Samples, Stencil, StencilDesign, StencilError,
};

use super::keys::{Keys, is_key};
use super::values::{interval, number, offset, positions, wavenumber, whole};
use crate::error::{Result, SourceError};
use crate::syntax::{Entry, Expr, Kind, check_length, parse_entries};

const SAMPLES: [&str; 3] = ["points", "cells", "edges"];
/// Values, slopes and the compact side each give an order for every offset.
const MOST_ORDER: usize = 3 * MAX_POINTS;

/// A stencil's declaration and the stencil that it yields. The claims that it makes are true.
///
/// ```
/// use scheme_codegen::StencilDerivation;
///
/// let face = StencilDerivation::new("cells = -2..=2")?;
/// assert_eq!(face.stencil().order(), 5);
/// assert_eq!(face.stencil().weights()[2].to_string(), "47/60");
/// # Ok::<(), scheme_codegen::SourceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct StencilDerivation {
    declaration: String,
    stencil: Stencil,
    wants_test: bool,
}

impl StencilDerivation {
    /// Reads a declaration such as `points = -2..=2, derivative = 1`, derives its stencil and checks its claims.
    /// The keys may also stand inside `stencil(...)`.
    pub fn new(declaration: &str) -> Result<Self> {
        check_length(0..declaration.len())?;
        let entries = parse_entries(declaration, 0..declaration.len(), ",")?;
        let keys = Keys::new(unwrapped(&entries), 0..declaration.len())?;
        Ok(Self {
            declaration: declaration.trim().into(),
            stencil: derive(&keys)?,
            wants_test: keys.has("test"),
        })
    }

    /// Whether `text` is meant as a stencil, right or wrong, and not as a scheme.
    pub fn is_declared_by(text: &str) -> bool {
        let mut depth = 0;
        let entries = text.split(|c| {
            depth += i32::from("([".contains(c)) - i32::from(")]".contains(c));
            c == ',' && depth == 0
        });
        let keys: Vec<_> =
            entries.filter_map(|entry| entry.split(['=', '(']).next()).map(str::trim).collect();
        let is_misspelt =
            |key: &str| SAMPLES.iter().any(|known| strsim::damerau_levenshtein(key, known) == 1);
        let is_of_stencil = |key: &&str| {
            *key == "stencil" || is_misspelt(key) || is_key(key) && !["order", "test"].contains(key)
        };
        let is_of_scheme = |key: &&str| ["old", "new", "older", "space", "update", "flux"].contains(key);
        // A bare formula may define names of its own, such as `alpha`.
        let has_keys = text.contains('=') && !text.contains("u[");
        has_keys && keys.iter().any(is_of_stencil) && !keys.iter().any(is_of_scheme)
    }

    /// The text that was read.
    pub fn declaration(&self) -> &str {
        &self.declaration
    }

    /// The stencil.
    pub fn stencil(&self) -> &Stencil {
        &self.stencil
    }

    /// Whether the declaration says `test`.
    #[doc(hidden)]
    pub fn wants_test(&self) -> bool {
        self.wants_test
    }
}

fn unwrapped(entries: &[Entry]) -> &[Entry] {
    match entries {
        [Entry { left: None, value: Expr { kind: Kind::Call(name, inner), .. } }] if name == "stencil" => {
            inner
        }
        _ => entries,
    }
}

/// The stencil of the keys inside `stencil(...)`, which has the bytes `span`.
pub(crate) fn of_entries(entries: &[Entry], span: Range<usize>) -> Result<Stencil> {
    let keys = Keys::new(entries, span)?;
    if keys.has("test") {
        return Err(
            keys.blame(&["test"], "`test` belongs to the whole scheme; move it out of `stencil(...)`")
        );
    }
    derive(&keys)
}

fn derive(keys: &Keys) -> Result<Stencil> {
    let claim = keys.value("order").map(|order| whole(order, "an order", 1, MOST_ORDER)).transpose()?;
    let stencil = design(keys, claim)?.derive().map_err(|error| blame(keys, error))?;
    match (claim, keys.value("order")) {
        (Some(claimed), Some(place)) if !keys.has("optimise") && claimed != stencil.order() => {
            Err(place.error(false_claim(claimed, &stencil)))
        }
        _ => Ok(stencil),
    }
}

fn false_claim(claimed: usize, stencil: &Stencil) -> String {
    let actual = stencil.order();
    if claimed < actual {
        format!("the order is {actual}, not {claimed}; write `order = {actual}`")
    } else if claimed == stencil.uniform_order() {
        format!(
            "the order is {claimed} only on a uniform grid, and {actual} for any widths; write `order = {actual}`"
        )
    } else {
        format!(
            "order {claimed} is out of reach: {actual} is the most possible on these samples; add samples"
        )
    }
}

fn design(keys: &Keys, order: Option<usize>) -> Result<StencilDesign> {
    // Edges are in the user's own units, and so is all that goes with them.
    let position = if keys.has("edges") { number } else { offset };
    let list = |key: &str| keys.value(key).map(|value| positions(value, position, MAX_POINTS)).transpose();
    let samples = match (list("points")?, list("cells")?, keys.value("edges")) {
        (Some(points), ..) => Samples::Points(points),
        (_, Some(cells), _) => Samples::Cells(cells),
        (.., Some(edges)) => Samples::Edges(positions(edges, position, MAX_POINTS + 1)?),
        _ => {
            return Err(keys
                .blame(&[], "the samples are missing; give `points = -2..=2`, `cells = -2..=2` or `edges`"));
        }
    };
    let mut design = StencilDesign::new(samples, target(keys, position)?)
        .slopes(list("slopes")?.unwrap_or_default())
        .compact(list("compact")?.unwrap_or_default());
    if let Some(alpha) = keys.value("alpha") {
        let weights = match &alpha.kind {
            Kind::List(items) => items.iter().map(number).collect::<Result<_>>()?,
            _ => vec![number(alpha)?],
        };
        design = design.alpha(&weights).map_err(|error| blame(keys, error))?;
    }
    if keys.has("filter") {
        design = design.filter();
    }
    if keys.has("uneven") {
        design = design.uneven();
    }
    if let Some(band) = keys.value("optimise") {
        let missing = || {
            keys.blame(&["optimise"], "`optimise` needs the order that is kept; add one, as in `order = 4`")
        };
        let ends = interval(band, wavenumber, "0..=1.1")?;
        // Pi is often typed to a few digits, and rounded up.
        if !keys.has("edges") && !keys.has("slopes") && to_f64(&ends[1]) > 3.15 {
            return Err(band.error("a grid holds no wave past k dx = pi; end the band there or before"));
        }
        design = design.optimised(order.ok_or_else(missing)?, ends);
    }
    Ok(match keys.value("closures") {
        Some(order) => design.closures(ClosureOrder::Stated(whole(order, "an order", 1, MOST_ORDER)?)),
        None if keys.has("closures") => design.closures(ClosureOrder::Interior),
        None => design,
    })
}

fn target(keys: &Keys, position: fn(&Expr) -> Result<Rational>) -> Result<Sample> {
    let place = match (keys.value("at"), keys.value("over")) {
        (Some(at), _) => Sample::at(position(at)?),
        (_, Some(over)) => {
            let [start, end] = interval(over, position, "0..1/2")?;
            Sample::over(start, end)
        }
        _ if keys.has("edges") => {
            return Err(
                keys.blame(&["edges"], "`edges` needs a target; add `at` or `over`, in the same units")
            );
        }
        _ if keys.has("cells") => Sample::at(ratio(1, 2)),
        _ => Sample::at(ratio(0, 1)),
    };
    let derivative = keys.value("derivative").map(|m| whole(m, "a derivative", 0, 2 * MAX_POINTS - 1));
    Ok(place.of_derivative(derivative.transpose()?.unwrap_or(0)))
}

/// Puts an error on the key that is most to blame.
fn blame(keys: &Keys, error: StencilError) -> SourceError {
    let suspects: &[&str] = match error {
        StencilError::TargetIsSample | StencilError::Exact => &["at", "over"],
        StencilError::Singular => &["slopes", "compact"],
        StencilError::CompactSumsToZero => &["alpha", "compact"],
        StencilError::TooFewSamples { .. } => &["derivative"],
        StencilError::NothingFree(_) => &["order"],
        StencilError::Optimise(_) => &["optimise"],
        StencilError::Filter(_) => &["filter"],
        StencilError::Alpha(_) => &["alpha"],
        StencilError::Uneven(_) => &["uneven"],
        StencilError::Closures(_) => &["closures"],
        _ => &[],
    };
    keys.blame(&[suspects, &SAMPLES].concat(), error)
}
