//! The routine that applies a stencil and its closures to a whole bounded grid.

use std::ops::RangeInclusive;

use scheme_algebra::{Closures, Stencil};
use scheme_codegen::languages::program::Index::{At, Cell, End};
use scheme_codegen::languages::program::{Expr, Index, Order, Parameter, Routine, Shape, Statement};

use super::elimination::{BandedSystem, diagonal};
use super::row::Row;
use crate::emit::arithmetic::{integer, product, sum};
use crate::space::stencil_grid::{SlopeGrid, first_target, sample_steps, whole};

const RESULT: &str = "out";

pub(super) struct WholeOperator<'a> {
    stencil: &'a Stencil,
    closures: &'a Closures,
    slopes: Option<SlopeGrid>,
    lower: Vec<Row<'a>>,
    /// From the interior outwards.
    upper: Vec<Row<'a>>,
}

/// Such as `n - 1`.
fn beyond_n(more: i32) -> String {
    match more {
        0 => "n".into(),
        ..0 => format!("n - {}", -more),
        _ => format!("n + {more}"),
    }
}

impl<'a> WholeOperator<'a> {
    /// `None` if there are no closures.
    pub fn of(stencil: &'a Stencil) -> Option<Self> {
        let closures = stencil.closures()?;
        let lower = (0..).zip(closures.lower()).map(|(number, row)| Row::closure(row, "lower", number));
        let upper = (0..closures.upper().len()).rev().zip(closures.upper());
        let upper = upper.map(|(number, row)| Row::closure(row, "upper", number));
        Some(Self {
            stencil,
            closures,
            slopes: SlopeGrid::of(stencil),
            lower: lower.collect(),
            upper: upper.collect(),
        })
    }

    pub fn routines(&self) -> Vec<Routine> {
        let mut routines: Vec<_> =
            self.lower.iter().chain(self.upper.iter().rev()).flat_map(Row::routines).collect();
        match self.diagonals() {
            None => routines.push(self.every_row("operator", self.doc("The whole operator"))),
            Some(diagonals) => routines.extend([self.system(&diagonals), self.solved(diagonals)]),
        }
        routines
    }

    fn extra(&self) -> i32 {
        self.closures.extra_targets() as i32
    }

    /// The index of an interior row's first sample, less that of its target.
    fn lead(&self) -> i32 {
        self.closures.first_window() as i32 - self.lower.len() as i32
    }

    /// Those of a compact stencil's left side.
    fn diagonals(&self) -> Option<RangeInclusive<i32>> {
        let compact = self.stencil.compact();
        Some(whole(&compact.first()?.0)..=whole(&compact.last()?.0))
    }

    fn takes_dx(&self) -> bool {
        !self.stencil.is_uneven() && (self.stencil.target().derivative() > 0 || self.slopes.is_some())
    }

    fn inputs(&self) -> Vec<Parameter> {
        let inputs = [
            self.takes_dx().then_some(("dx", Shape::Number)),
            self.stencil.is_uneven().then_some(("x", Shape::Line(0))),
            Some(("u", Shape::Line(0))),
            self.slopes.as_ref().map(|slopes| ("slopes", Shape::Line(slopes.extra))),
        ];
        inputs.into_iter().flatten().map(|(name, shape)| (name.into(), shape)).collect()
    }

    fn doc(&self, subject: &str) -> String {
        let first_target = first_target(self.stencil, self.lead());
        let mut doc = format!(
            "{subject} on a bounded grid. u holds n samples, and {RESULT} gets {} targets, a cell apart. \
             The first is at offset {first_target} from the first sample.",
            beyond_n(self.extra())
        );
        if self.takes_dx() {
            doc += " dx is the spacing, and the results are in its units.";
        }
        if let Some(slopes) = &self.slopes {
            doc += &format!(" slopes holds u_x at its {} places within the grid.", beyond_n(slopes.extra));
        }
        doc + &format!(" n must be at least {}.", self.closures.fewest_samples())
    }

    /// Sets the right side and any left side of the row whose target and first sample have these indices.
    fn row(&self, row: &Row, target: Index, first: Index) -> Vec<Statement> {
        let stencil = row.stencil;
        let weights = row.weights(Expr::Slice("x".into(), first..first + stencil.weights().len() as i32));
        let terms = |array: &str, weights: Vec<Expr>, steps: Vec<i32>| {
            sum(weights
                .into_iter()
                .zip(steps)
                .map(|(weight, step)| product(weight, Expr::element(array, first + step))))
        };
        let values = terms("u", weights.values, sample_steps(stencil));
        let slopes = terms(
            "slopes",
            weights.slopes,
            self.slopes.iter().flat_map(|grid| grid.steps(stencil)).collect(),
        );
        let [dx, scale] = [("dx", self.takes_dx()), ("scale", self.scale().is_some())]
            .map(|(name, is_used)| if is_used { Expr::name(name) } else { integer(1) });
        let right =
            Statement::Store(RESULT.into(), target, product(scale, sum([values, product(dx, slopes)])));
        let left = self.diagonals().into_iter().flatten().map(|offset| {
            let place = stencil.compact().iter().position(|(own, _)| whole(own) == offset);
            let alpha = place.map_or(integer((offset == 0).into()), |place| weights.compact[place].clone());
            Statement::Store(diagonal(offset), target, alpha)
        });
        weights.prelude.into_iter().chain([right]).chain(left).collect()
    }

    /// One over `dx` to the order of the derivative.
    fn scale(&self) -> Option<Expr> {
        let factors = std::iter::repeat_n(Expr::name("dx"), self.stencil.target().derivative());
        factors.reduce(|power, dx| power * dx).filter(|_| self.takes_dx()).map(|power| integer(1) / power)
    }

    fn every_row(&self, name: &str, doc: String) -> Routine {
        let [lower, upper] = [&self.lower, &self.upper].map(|rows| rows.len() as i32);
        let range = At(lower)..End(self.extra() - upper);
        let mut body = vec![Statement::RequireAtLeast(self.closures.fewest_samples())];
        body.extend(self.scale().map(|scale| Statement::Let("scale".into(), scale)));
        body.extend((0..).zip(&self.lower).flat_map(|(k, row)| self.row(row, At(k), At(0))));
        let interior = self.row(&Row::interior(self.stencil), Cell(0), Cell(self.lead()));
        if self.stencil.is_uneven() {
            body.push(Statement::Loop(range.clone(), Order::Rising, interior));
        } else {
            body.extend(interior.into_iter().map(|statement| match statement {
                Statement::Store(array, _, value) => {
                    Statement::ForEach { array, range: range.clone(), value }
                }
                other => other,
            }));
        }
        for (k, row) in (0..).zip(&self.upper) {
            body.extend(self.row(row, range.end + k, End(-(row.stencil.weights().len() as i32))));
        }
        let arrays = [RESULT.into()].into_iter().chain(self.diagonals().into_iter().flatten().map(diagonal));
        Routine {
            name: name.into(),
            doc,
            is_public: true,
            inputs: self.inputs(),
            outputs: arrays.map(|array| (array, Shape::Line(self.extra()))).collect(),
            body,
        }
    }

    fn system(&self, diagonals: &RangeInclusive<i32>) -> Routine {
        let term = |offset: i32| match offset {
            0 => format!("{}[j] v[j]", diagonal(0)),
            _ => format!("{}[j] v[j{offset:+}]", diagonal(offset)),
        };
        let left: Vec<_> = diagonals.clone().map(term).collect();
        let doc = format!(
            "{} The targets v solve {} = {RESULT}[j], which may need pivoting.",
            self.doc("The banded system, for a solver of your own,").replace("targets,", "right sides,"),
            left.join(" + ")
        );
        self.every_row("system", doc)
    }

    fn solved(&self, diagonals: RangeInclusive<i32>) -> Routine {
        let system = BandedSystem { diagonals: diagonals.clone(), extra: self.extra(), right_side: RESULT };
        let inputs = self.inputs().into_iter().map(|(name, _)| name);
        let arguments =
            inputs.chain([RESULT.into()]).chain(diagonals.map(diagonal)).map(Expr::name).collect();
        let start = vec![Statement::RequireAtLeast(self.closures.fewest_samples())];
        let assemble = vec![Statement::Call { routine: "system".into(), n: End(0), arguments }];
        Routine {
            name: "operator".into(),
            doc: self.doc("The whole operator"),
            is_public: true,
            inputs: self.inputs(),
            outputs: vec![(RESULT.into(), Shape::Line(self.extra()))],
            body: [start, system.arrays(), assemble, system.solve()].concat(),
        }
    }
}
