//! The routines of a scheme: its weights, its flux and its step.

use scheme_algebra::{Point, Rational};
use scheme_codegen::languages::program::{Builtin, Expr, Index, Parameter, Routine, Shape, Statement};

use super::face::{FaceFlux, cell_name};
use super::periodic;
use super::settings::{Direction, SchemeSettings};
use super::weights::WeightWriter;
use crate::emit::arithmetic::{integer, offset_name, sum};

pub(super) struct Routines<'a> {
    settings: SchemeSettings<'a>,
    face: FaceFlux,
    /// How many cells to each side a step reads.
    halo: i32,
}

/// Sets each cell of `next`, but for so many at the end.
fn for_each_cell(short: i32, value: Expr) -> Statement {
    Statement::ForEach { array: "next".into(), range: Index::At(0)..Index::End(-short), value }
}

impl<'a> Routines<'a> {
    pub fn new(settings: SchemeSettings<'a>, face: FaceFlux) -> Self {
        let stencil = settings.scheme.relation().points().map(|point| point.x.abs());
        let halo = face.cells.iter().map(|cell| cell.x.max(1 - cell.x)).chain(stencil).fold(1, i32::max);
        Self { settings, face, halo }
    }

    pub fn all(&self) -> Vec<Routine> {
        let is_explicit = self.settings.scheme.relation().is_explicit();
        let routines = [
            (!self.settings.is_limited()).then(|| self.weights()),
            (!self.face.weights.is_empty()).then(|| self.face_weights()),
            Some(self.face()),
            Some(self.flux()),
            is_explicit.then(|| self.sweep()),
            is_explicit.then(|| periodic::step(self.settings, &self.known_arrays(), self.halo)),
        ];
        routines.into_iter().flatten().collect()
    }

    /// The time levels that have a weight, newest first. That of an explicit scheme's new level is 1.
    fn levels(&self) -> Vec<i32> {
        let relation = self.settings.scheme.relation();
        (1 - relation.depth() as i32..=i32::from(!relation.is_explicit())).rev().collect()
    }

    /// Such as `u_old`, or `u` if there is only that level.
    fn array(&self, letter: &str, level: i32) -> String {
        if self.levels().len() == 1 {
            letter.into()
        } else {
            format!("{letter}_{}", Point::new(level, 0).level_name())
        }
    }

    /// The levels that an explicit step reads.
    fn known_arrays(&self) -> Vec<String> {
        let points = || self.settings.scheme.relation().points();
        let levels = self.levels().into_iter().filter(|&level| points().any(|point| point.level == level));
        levels.map(|level| self.array("u", level)).collect()
    }

    fn weights(&self) -> Routine {
        let scheme = self.settings.scheme;
        let halo = self.halo;
        let levels = self.levels();
        let exact = scheme.relation().weights();
        let name = |point: Point| format!("{}_{}", point.level_name(), offset_name(point.x));
        let mut weights = WeightWriter::new(self.settings);
        let mut stores = Vec::new();
        for &level in &levels {
            for (&point, weight) in exact.iter().filter(|(point, _)| point.level == level) {
                weights.add(weight, |value| Statement::Let(name(point), value));
            }
            for x in -halo..=halo {
                let at =
                    |point| if exact.contains_key(&point) { Expr::name(name(point)) } else { integer(0) };
                let [forward, backward] = [x, -x].map(|x| at(Point::new(level, x)));
                let value = match self.settings.mirrored_number().filter(|_| forward != backward) {
                    Some(number) => {
                        Expr::IfLess(Box::new([Expr::name(number.name()), integer(0), backward, forward]))
                    }
                    None => forward,
                };
                stores.push(Statement::Store(self.array("w", level), Index::At(x + halo), value));
            }
        }
        let term = |level: i32| {
            let time = if level == 0 { "n".into() } else { format!("n{level:+}") };
            format!("sum {} u[{time},j+k]", self.array("w", level))
        };
        let new = if levels[0] == 1 { term(1) } else { "u[n+1,j]".into() };
        let known: Vec<_> = levels.iter().filter(|&&level| level < 1).map(|&level| term(level)).collect();
        Routine {
            name: "weights".into(),
            doc: format!(
                "The weights of the update{}: {new} = {}, with a weight for each k from -{halo} to {halo}.{}",
                self.settings.for_either_sign(),
                known.join(" + "),
                self.settings.mirrored_number().map_or(String::new(), |number| {
                    format!(" The formulas are those for {} >= 0; other flows are mirrored.", number.name())
                })
            ),
            is_public: true,
            inputs: self.settings.numbers().collect(),
            outputs: levels
                .iter()
                .map(|&level| (self.array("w", level), Shape::Fixed(2 * halo as usize + 1)))
                .collect(),
            body: [weights.finish(), stores].concat(),
        }
    }

    fn face_weights(&self) -> Routine {
        let mut weights = WeightWriter::new(self.settings);
        for (k, weight) in (0..).zip(&self.face.weights) {
            weights.add(weight, |value| {
                Statement::Store(self.settings.flux_weights().into(), Index::At(k), value)
            });
        }
        let what = if self.settings.is_limited() {
            "jumps in the correction to the upwind flux"
        } else {
            "cells in the flux"
        };
        let body = weights.finish();
        let is_read = |(name, _): &Parameter| body.iter().any(|statement| statement.reads(name));
        Routine {
            name: "face_weights".into(),
            doc: format!("The weights of the {what}, along the flow."),
            is_public: false,
            inputs: self.settings.numbers().filter(is_read).collect(),
            outputs: vec![(self.settings.flux_weights().into(), Shape::Fixed(self.face.weights.len()))],
            body,
        }
    }

    fn fill_face_weights(&self) -> Vec<Statement> {
        let fill = |routine: Routine| {
            Statement::Fill(
                routine.name,
                routine.inputs.into_iter().map(|(name, _)| Expr::name(name)).collect(),
            )
        };
        Vec::from_iter((!self.face.weights.is_empty()).then(|| fill(self.face_weights())))
    }

    fn face(&self) -> Routine {
        let cells = self.face.cells.iter().map(|&cell| (cell_name(cell), Shape::Cell));
        Routine {
            name: "face".into(),
            doc:
                "The flux along the flow, from cell 0 to cell p1. Cells m1, m2 and so on lie further upwind."
                    .into(),
            is_public: false,
            inputs: self.face.settings.iter().cloned().chain(cells).collect(),
            outputs: vec![("flux".into(), Shape::Number)],
            body: self.face.body.clone(),
        }
    }

    /// The flux through the middle of the window whose element `k` is at `index(k)`.
    fn flux_at(&self, direction: Direction, index: impl Fn(i32) -> Index) -> Expr {
        let setting = |(name, _): &Parameter| self.settings.as_declared(name, direction);
        let cell = |cell: &Point| {
            Expr::element(self.array("u", cell.level), index(direction.in_window(self.halo, cell.x)))
        };
        let arguments = self.face.settings.iter().map(setting).chain(self.face.cells.iter().map(cell));
        direction.signed(Expr::Call("face".into(), arguments.collect()))
    }

    fn flux(&self) -> Routine {
        let halo = self.halo;
        let mut levels = self.levels();
        levels.retain(|&level| self.face.cells.iter().any(|cell| cell.level == level));
        let windows = levels.iter().map(|&level| (self.array("u", level), Shape::Fixed(2 * halo as usize)));
        let flux = |direction| vec![Statement::Return(self.flux_at(direction, Index::At))];
        Routine {
            name: "flux".into(),
            doc: format!(
                "The flux F[j+1/2] times dt/dx{}. A window holds {} cells, from {} to j+{halo}: \
                 the face is in its middle.",
                self.settings.for_either_sign(),
                2 * halo,
                if halo == 1 { "j".into() } else { format!("j-{}", halo - 1) },
            ),
            is_public: true,
            inputs: self.settings.numbers().chain(windows).collect(),
            outputs: vec![("flux".into(), Shape::Number)],
            body: [self.fill_face_weights(), self.settings.by_direction(flux)].concat(),
        }
    }

    fn sweep(&self) -> Routine {
        // Rounded weights miss a sum of 1 by a rounding. In `f32` that soon shows as a drift of mass.
        let needs_fluxes =
            self.settings.is_limited() || self.settings.is_single && self.settings.scheme.is_one_step();
        let arrays = self.known_arrays();
        Routine {
            name: "sweep".into(),
            doc: format!(
                "One step of n cells{}. {} them between {} ghost cells at each end, \
                 which the caller fills: n + {} values in all.",
                self.settings.for_either_sign(),
                if let [only] = &arrays[..] {
                    format!("{only} holds")
                } else {
                    "Each time level holds".into()
                },
                self.halo,
                2 * self.halo
            ),
            is_public: true,
            inputs: self
                .settings
                .numbers()
                .chain(arrays.into_iter().map(|array| (array, Shape::Line(2 * self.halo))))
                .collect(),
            outputs: vec![("next".into(), Shape::Line(0))],
            body: if needs_fluxes { self.sweep_by_fluxes() } else { self.sweep_by_weights() },
        }
    }

    fn sweep_by_weights(&self) -> Vec<Statement> {
        let branch = |direction: Direction| {
            let known = self.settings.scheme.relation().points().filter(|point| point.level < 1);
            let value = sum(known.map(|point| {
                let k = self.halo + direction.sign() * point.x;
                Expr::element(self.array("w", point.level), Index::At(k))
                    * Expr::element(self.array("u", point.level), Index::Cell(k))
            }));
            vec![for_each_cell(0, value)]
        };
        let arguments = self.settings.numbers().map(|(name, _)| Expr::name(name)).collect();
        [vec![Statement::Fill("weights".into(), arguments)], self.settings.by_direction(branch)].concat()
    }

    fn sweep_by_fluxes(&self) -> Vec<Statement> {
        let next = |index| Expr::element("next", index);
        let update = |at: fn(i32) -> Index, offset: i32, east: Expr| {
            self.within_bounds(Expr::element("u", at(offset + self.halo)) - (east - next(at(offset))))
        };
        let branch = |direction: Direction| {
            vec![
                for_each_cell(0, self.flux_at(direction, Index::Cell)),
                for_each_cell(1, update(Index::Cell, 0, next(Index::Cell(1)))),
                Statement::Store(
                    "next".into(),
                    Index::End(-1),
                    update(Index::End, -1, self.flux_at(direction, Index::End)),
                ),
            ]
        };
        let plan = Statement::Comment("At first next holds the flux through each cell's lower face.".into());
        [
            vec![Statement::LeaveIfEmpty],
            self.fill_face_weights(),
            vec![plan],
            self.settings.by_direction(branch),
        ]
        .concat()
    }

    /// The fluxes keep a value within the bounds but for rounding, which this removes.
    fn within_bounds(&self, value: Expr) -> Expr {
        let ends = self
            .settings
            .bounds
            .iter()
            .flat_map(|bounds| [(Builtin::Max, bounds.low()), (Builtin::Min, bounds.high())]);
        ends.fold(value, |value, (builtin, end)| match Rational::from_float(end) {
            Some(end) => Expr::Builtin(builtin, vec![value, Expr::Constant(end)]),
            None => value,
        })
    }
}
