//! The flux through one face, for a flow towards higher cells.

use num_traits::Zero;
use scheme_algebra::{Point, RationalFn};
use scheme_codegen::languages::program::{Expr, Index, Shape, Statement};

use super::settings::SchemeSettings;
use crate::base::symbol::{Symbol, Tape};
use crate::base::{Real, Result, refuse};
use crate::emit::arithmetic::{integer, offset_name};
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::{Bounds, Face, REACH};
use crate::space::weights::correction::Correction;

/// A flux as statements, and what they read.
pub(super) struct FaceFlux {
    pub body: Vec<Statement>,
    /// Those of `c`, `d` and the array of weights that it reads.
    pub settings: Vec<(String, Shape)>,
    pub weights: Vec<RationalFn>,
    pub cells: Vec<Point>,
}

pub(super) fn cell_name(cell: Point) -> String {
    let level = if cell.level == 0 { "u".into() } else { cell.level_name() };
    format!("{level}_{}", offset_name(cell.x))
}

/// The sum of values times weights, which are read from the array in turn.
fn weighted<'a>(
    tape: &'a Tape,
    array: &str,
    terms: Vec<(Symbol<'a>, &RationalFn)>,
) -> (Symbol<'a>, Vec<RationalFn>) {
    let (values, weights): (Vec<_>, Vec<_>) = terms
        .into_iter()
        .filter(|(_, weight)| !weight.is_zero())
        .map(|(value, weight)| (value, weight.clone()))
        .unzip();
    let terms = (0..).zip(values).map(|(k, value)| tape.leaf(Expr::element(array, Index::At(k))) * value);
    (terms.reduce(|sum, term| sum + term).unwrap_or_else(|| tape.leaf(integer(0))), weights)
}

fn cell(tape: &Tape, point: Point) -> Symbol<'_> {
    tape.leaf(Expr::name(cell_name(point)))
}

impl SchemeSettings<'_> {
    fn linear_flux<'a>(&self, tape: &'a Tape) -> Result<(Symbol<'a>, Vec<RationalFn>)> {
        let Some(form) = self.scheme.relation().flux_form() else {
            return refuse(
                "a two-dimensional formula has no face flux, so it can only be typeset; \
                 for code, emit a one-dimensional scheme and sweep each axis in turn",
            );
        };
        let windows = (0..).zip([&form.new].into_iter().chain(&form.known));
        let terms = windows.flat_map(|(age, window)| {
            window.iter().map(move |(offset, weight)| (cell(tape, Point::new(1 - age, offset)), weight))
        });
        Ok(weighted(tape, self.flux_weights(), terms.collect()))
    }

    /// Runs the limiters on symbols.
    fn limited_flux<'a>(&self, tape: &'a Tape) -> Result<(Symbol<'a>, Vec<RationalFn>)> {
        self.scheme.require_advection("a limiter or a bound")?;
        let Ok(form) = Correction::of(self.scheme) else {
            return refuse(
                "a limiter or bounds need an explicit scheme of two time levels whose weights are \
                 polynomials, such as upwind5; leave them out, or change the scheme",
            );
        };
        let u = |offset: i32| cell(tape, Point::new(0, offset));
        let jump = |m: i32| (u(m + 1) - u(m)).named(format!("du_{}", offset_name(m)));
        let (correction, weights) =
            weighted(tape, self.flux_weights(), form.offsets().map(jump).zip(&form.exact).collect());
        let c = tape.leaf(Expr::name("c"));
        let jumps = std::array::from_fn(|i| jump(i as i32 - REACH as i32));
        let mut face = Face::new(c, correction.named("correction"), jumps);
        if self.scheme.has_diffusion() {
            let d = tape.leaf(Expr::name("d"));
            (face.diffusion, face.stays) = (Some(d), face.stays - c.splat(2.0) * d);
        }
        face.stays = face.stays.named("stays");
        if let Some(limit) = self.limiter.and_then(AnyLimiter::on_symbols) {
            face.correction = limit(&face).named("limited");
        }
        if let Some(bounds) = self.bounds {
            let ends = [bounds.low(), bounds.high()].map(|end| c.splat(end));
            face.correction = Bounds::limit(&face, u(0), ends).named("bounded");
        }
        Ok((c * u(0) + face.correction, weights))
    }

    pub(super) fn face_flux(&self) -> Result<FaceFlux> {
        let tape = Tape::default();
        let (flux, weights) =
            if self.is_limited() { self.limited_flux(&tape) } else { self.linear_flux(&tape) }?;
        let Some(body) = flux.statements() else {
            return refuse(
                "the limiter uses a number that is not finite, which cannot be written; use a large one",
            );
        };
        let reads = |name: &str| body.iter().any(|statement| statement.reads(name));
        let settings =
            [("c", Shape::Number), ("d", Shape::Number), (self.flux_weights(), Shape::Fixed(weights.len()))];
        let relation = self.scheme.relation();
        let reach = relation.points().map(|point| point.x.abs()).fold(REACH as i32, i32::max);
        let levels = (1 - relation.depth() as i32..=1).rev();
        let cells = levels.flat_map(|level| (-reach..=reach).map(move |x| Point::new(level, x)));
        Ok(FaceFlux {
            settings: settings
                .into_iter()
                .filter(|(name, _)| reads(name))
                .map(|(name, shape)| (name.into(), shape))
                .collect(),
            weights: if reads(self.flux_weights()) { weights } else { Vec::new() },
            cells: cells.filter(|&point| reads(&cell_name(point))).collect(),
            body,
        })
    }
}
