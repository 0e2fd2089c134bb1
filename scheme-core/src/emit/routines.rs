//! The routines of an emitted file.

use scheme_algebra::{Point, Rational};
use scheme_codegen::languages::program::{Builtin, Expr, Index, PeriodicStep, Routine, Shape, Statement};

use super::Emitter;
use super::face::{FaceFlux, WEIGHTS, cell_name, offset_name};
use super::weights::{WeightWriter, integer};

/// A flow towards higher cells, and one towards lower cells.
const DIRECTIONS: [i32; 2] = [1, -1];

pub(super) struct Routines<'a> {
    emitter: &'a Emitter<'a>,
    face: FaceFlux,
    /// How many cells to each side a step reads.
    halo: i32,
}

fn speed() -> Expr {
    Expr::Builtin(Builtin::Abs, vec![Expr::name("c")])
}

fn sum(terms: impl Iterator<Item = Expr>) -> Expr {
    terms.reduce(|sum, term| sum + term).unwrap_or_else(|| integer(0))
}

impl<'a> Routines<'a> {
    pub fn new(emitter: &'a Emitter<'a>, face: FaceFlux) -> Self {
        let stencil = emitter.scheme.relation().points().map(|point| point.x.abs());
        let halo = face.cells.iter().map(|cell| cell.x.max(1 - cell.x)).chain(stencil).fold(1, i32::max);
        Self { emitter, face, halo }
    }

    pub fn all(&self) -> Vec<Routine> {
        let routines = [
            (!self.emitter.is_limited()).then(|| self.weights()),
            (!self.face.weights.is_empty()).then(|| self.face_weights()),
            Some(self.face()),
            Some(self.flux()),
            self.emitter.scheme.is_one_step().then(|| self.sweep()),
        ];
        routines.into_iter().flatten().collect()
    }

    pub fn step(&self) -> Option<PeriodicStep> {
        self.emitter.scheme.is_one_step().then(|| PeriodicStep {
            doc: "One step of the periodic line u, which may have any length, for c of either sign.".into(),
            numbers: self.numbers().map(|(name, _)| name).collect(),
            halo: self.halo as usize,
        })
    }

    fn numbers(&self) -> impl Iterator<Item = (String, Shape)> {
        self.emitter
            .scheme
            .relation()
            .model()
            .variables()
            .iter()
            .map(|var| (var.name().into(), Shape::Number))
    }

    /// The time levels that have a weight, newest first. That of an explicit scheme's new level is 1.
    fn levels(&self) -> Vec<i32> {
        let relation = self.emitter.scheme.relation();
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

    fn weights(&self) -> Routine {
        let scheme = self.emitter.scheme;
        let halo = self.halo;
        let levels = self.levels();
        let exact = scheme.relation().weights();
        let name = |point: Point| format!("{}_{}", point.level_name(), offset_name(point.x));
        let mut weights = WeightWriter::new(scheme);
        let mut stores = Vec::new();
        for &level in &levels {
            for (&point, weight) in exact.iter().filter(|(point, _)| point.level == level) {
                weights.add(weight, |value| Statement::Let(name(point), value));
            }
            for x in -halo..=halo {
                let at =
                    |point| if exact.contains_key(&point) { Expr::name(name(point)) } else { integer(0) };
                let value = match DIRECTIONS.map(|sign| at(Point::new(level, sign * x))) {
                    [forward, backward] if forward == backward => forward,
                    [forward, backward] => {
                        Expr::IfLess(Box::new([Expr::name("c"), integer(0), backward, forward]))
                    }
                };
                stores.push(Statement::Store(self.array("w", level), Index::At(x + halo), value));
            }
        }
        let term = |level: i32| {
            let time = if level == 0 { "n".into() } else { format!("n{level:+}") };
            format!("sum {}[k] u[{time},j+k-{halo}]", self.array("w", level))
        };
        let new = if levels[0] == 1 { term(1) } else { "u[n+1,j]".into() };
        let known: Vec<_> = levels.iter().filter(|&&level| level < 1).map(|&level| term(level)).collect();
        Routine {
            name: "weights",
            doc: format!(
                "The weights of the update, for c of either sign: {new} = {}, with k from 0 to {}. \
                 The formulas are those for c >= 0; other flows are mirrored.",
                known.join(" + "),
                2 * halo
            ),
            is_public: true,
            inputs: self.numbers().collect(),
            outputs: levels
                .iter()
                .map(|&level| (self.array("w", level), Shape::Fixed(2 * halo as usize + 1)))
                .collect(),
            body: [weights.at(speed()), stores].concat(),
        }
    }

    fn face_weights(&self) -> Routine {
        let mut weights = WeightWriter::new(self.emitter.scheme);
        for (k, weight) in (0..).zip(&self.face.weights) {
            weights.add(weight, |value| Statement::Store(WEIGHTS.into(), Index::At(k), value));
        }
        let what = if self.emitter.is_limited() {
            "jumps in the correction to the upwind flux"
        } else {
            "cells in the flux"
        };
        let body = weights.at(speed());
        let is_read = |(name, _): &(String, Shape)| {
            body.iter().any(|statement| statement.any(&|expr| *expr == Expr::name(name)))
        };
        Routine {
            name: "face_weights",
            doc: format!("The weights of the {what}, along the flow."),
            is_public: false,
            inputs: self.numbers().filter(is_read).collect(),
            outputs: vec![(WEIGHTS.into(), Shape::Fixed(self.face.weights.len()))],
            body,
        }
    }

    fn fill_face_weights(&self) -> Vec<Statement> {
        let fill = |routine: Routine| Statement::Fill {
            array: WEIGHTS.into(),
            length: self.face.weights.len(),
            routine: routine.name,
            arguments: routine.inputs.into_iter().map(|(name, _)| Expr::name(name)).collect(),
        };
        Vec::from_iter((!self.face.weights.is_empty()).then(|| fill(self.face_weights())))
    }

    fn face(&self) -> Routine {
        let cells = self.face.cells.iter().map(|&cell| (cell_name(cell), Shape::Cell));
        Routine {
            name: "face",
            doc:
                "The flux along the flow, from cell 0 to cell p1. Cells m1, m2 and so on lie further upwind."
                    .into(),
            is_public: false,
            inputs: self.face.settings.iter().cloned().chain(cells).collect(),
            outputs: Vec::new(),
            body: self.face.body.clone(),
        }
    }

    /// The flux through the middle of the window whose element `k` is at `index(k)`.
    fn flux_at(&self, direction: i32, index: impl Fn(i32) -> Index) -> Expr {
        let signed = |value: Expr| if direction > 0 { value } else { -value };
        let setting = |(name, _): &(String, Shape)| {
            if name == "c" { signed(Expr::name("c")) } else { Expr::name(name) }
        };
        let cell = |cell: &Point| {
            let k = if direction > 0 { self.halo - 1 + cell.x } else { self.halo - cell.x };
            Expr::element(self.array("u", cell.level), index(k))
        };
        let arguments = self.face.settings.iter().map(setting).chain(self.face.cells.iter().map(cell));
        signed(Expr::Call("face", arguments.collect()))
    }

    fn flux(&self) -> Routine {
        let halo = self.halo;
        let mut levels = self.levels();
        levels.retain(|&level| self.face.cells.iter().any(|cell| cell.level == level));
        let windows = levels.iter().map(|&level| (self.array("u", level), Shape::Fixed(2 * halo as usize)));
        let branches =
            DIRECTIONS.map(|direction| vec![Statement::Return(self.flux_at(direction, Index::At))]);
        Routine {
            name: "flux",
            doc: format!(
                "The flux F[j+1/2] times dt/dx, for c of either sign. A window holds {} cells, from {} to j+{halo}: \
                 the face is in its middle.",
                2 * halo,
                if halo == 1 { "j".into() } else { format!("j-{}", halo - 1) },
            ),
            is_public: true,
            inputs: self.numbers().chain(windows).collect(),
            outputs: Vec::new(),
            body: [self.fill_face_weights(), vec![Statement::ByDirection(branches)]].concat(),
        }
    }

    fn sweep(&self) -> Routine {
        // Rounded weights miss a sum of 1 by a rounding. In `f32` that soon shows as a drift of mass.
        let needs_fluxes = self.emitter.is_limited() || self.emitter.is_single;
        Routine {
            name: "sweep",
            doc: format!(
                "One step of n cells, for c of either sign. u holds them between {0} ghost cells at each end, \
                 which the caller fills: n + {1} values in all.",
                self.halo,
                2 * self.halo
            ),
            is_public: true,
            inputs: self.numbers().chain([("u".into(), Shape::Line(2 * self.halo as usize))]).collect(),
            outputs: vec![("next".into(), Shape::Line(0))],
            body: if needs_fluxes { self.sweep_by_fluxes() } else { self.sweep_by_weights() },
        }
    }

    fn sweep_by_weights(&self) -> Vec<Statement> {
        let branch = |direction: i32| {
            let known = self.emitter.scheme.relation().points().filter(|point| point.level == 0);
            let places = known.map(|point| self.halo + direction * point.x);
            let value =
                sum(places.map(|k| Expr::element("w", Index::At(k)) * Expr::element("u", Index::Cell(k))));
            vec![Statement::ForEach { array: "next".into(), short: 0, value }]
        };
        let arguments = self.numbers().map(|(name, _)| Expr::name(name)).collect();
        vec![
            Statement::Fill {
                array: "w".into(),
                length: 2 * self.halo as usize + 1,
                routine: "weights",
                arguments,
            },
            Statement::ByDirection(DIRECTIONS.map(branch)),
        ]
    }

    fn sweep_by_fluxes(&self) -> Vec<Statement> {
        let next = |index| Expr::element("next", index);
        let update = |at: fn(i32) -> Index, offset: i32, east: Expr| {
            self.within_bounds(Expr::element("u", at(offset + self.halo)) - (east - next(at(offset))))
        };
        let branch = |direction: i32| {
            vec![
                Statement::ForEach {
                    array: "next".into(),
                    short: 0,
                    value: self.flux_at(direction, Index::Cell),
                },
                Statement::ForEach {
                    array: "next".into(),
                    short: 1,
                    value: update(Index::Cell, 0, next(Index::Cell(1))),
                },
                Statement::Store(
                    "next".into(),
                    Index::End(-1),
                    update(Index::End, -1, self.flux_at(direction, Index::End)),
                ),
            ]
        };
        let plan = Statement::Comment("At first next holds the flux through each cell's lower face.".into());
        let rest = vec![plan, Statement::ByDirection(DIRECTIONS.map(branch))];
        [vec![Statement::LeaveIfEmpty], self.fill_face_weights(), rest].concat()
    }

    /// The fluxes keep a value within the bounds but for rounding, which this removes.
    fn within_bounds(&self, value: Expr) -> Expr {
        let ends = self
            .emitter
            .bounds
            .iter()
            .flat_map(|bounds| [(Builtin::Max, bounds.low()), (Builtin::Min, bounds.high())]);
        ends.fold(value, |value, (builtin, end)| match Rational::from_float(end) {
            Some(end) => Expr::Builtin(builtin, vec![value, Expr::Constant(end)]),
            None => value,
        })
    }
}
