//! A scheme of the method of lines, piece by piece: its face value, its tendency and its stages.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use scheme_algebra::rational::ratio;
use scheme_algebra::{Point, Rational, RationalFn, Relation, Stage, Var};
use scheme_codegen::Staged;
use scheme_codegen::languages::program::{Expr, Index, Parameter, Routine, Shape, Statement};

use super::face::cell_name;
use super::settings::{Direction, SchemeSettings};
use crate::emit::arithmetic::{product, sum, weighted};

pub(super) fn overview(name: &str) -> String {
    format!(
        "The routines from {name}_tendency on take a step in stages, so that you can fill the ghost cells or add \
         other terms between them. The others have the stages multiplied out."
    )
}

pub(super) fn routines(settings: SchemeSettings, staged: &Staged) -> Vec<Routine> {
    let mut routines =
        SpaceFlux::of(settings, &staged.forward).map(|flux| flux.routines()).unwrap_or_default();
    let steps = staged.time.steps();
    let turns: &[_] = if steps.len() == 1 { &[""] } else { &["odd_", "even_"] };
    routines.extend(turns.iter().zip(steps).flat_map(|(turn, stages)| stages_of_step(turn, stages)));
    routines.extend(staged.filter.as_ref().map(filter));
    routines
}

/// The flux of the differences in space, which is a sum of the numbers times fixed weights.
struct SpaceFlux<'a> {
    settings: SchemeSettings<'a>,
    /// From the cell upwind of the face.
    offsets: Vec<i32>,
    /// For each number, the weight of each offset.
    weights: Vec<(Var, Vec<Rational>)>,
    halo: i32,
    /// The offsets and weights of a compact stencil's left side.
    left: Vec<(i32, Rational)>,
}

impl<'a> SpaceFlux<'a> {
    fn of(settings: SchemeSettings<'a>, forward: &Relation) -> Option<Self> {
        // Level n+1 is level n plus the tendency, so on level n their fluxes add up.
        let mut terms = BTreeMap::<_, RationalFn>::new();
        for (point, weight) in forward.flux_form()?.terms() {
            let sum = terms.entry(point.x).or_insert_with(RationalFn::zero);
            *sum = &*sum + weight;
        }
        terms.retain(|_, weight| !weight.is_zero());
        let new = forward.weights().into_iter().filter(|(point, _)| point.level == 1);
        let left: Vec<_> =
            new.map(|(point, weight)| Some((point.x, weight.as_constant()?))).collect::<Option<_>>()?;
        let total: Rational = left.iter().map(|(_, weight)| weight).sum();
        let variables = settings.variables();
        let alone = |&var: &Var| {
            let numbers: Vec<_> = variables.iter().map(|&other| ratio((other == var).into(), 1)).collect();
            Some((
                var,
                terms.values().map(|weight| weight.evaluate(variables, &numbers)).collect::<Option<_>>()?,
            ))
        };
        let offsets: Vec<_> = terms.keys().copied().collect();
        Some(Self {
            settings,
            halo: offsets.iter().map(|&x| x.max(1 - x)).fold(1, i32::max),
            weights: variables.iter().map(alone).collect::<Option<_>>()?,
            offsets,
            left: left.into_iter().map(|(offset, weight)| (offset, weight / &total)).collect(),
        })
    }

    fn routines(&self) -> Vec<Routine> {
        self.face_value().into_iter().chain([self.flux(), self.tendency()]).collect()
    }

    /// What a routine that would give `array` gives if the stencil is compact.
    fn if_compact(&self, array: &str) -> String {
        if let [(0, _)] = self.left[..] {
            return String::new();
        }
        let term = |(offset, weight): &(i32, Rational)| {
            (format!("{array}[j{offset:+}]").replace("+0", ""), weight.clone())
        };
        let left = spelt(&self.left.iter().map(term).collect());
        format!(" The stencil is compact, so it gives {left}, which you then solve for {array}.")
    }

    fn window(&self, direction: Direction, index: impl Fn(i32) -> Index) -> impl Iterator<Item = Expr> {
        self.offsets.iter().map(move |&x| Expr::element("u", index(direction.in_window(self.halo, x))))
    }

    fn face_value(&self) -> Option<Routine> {
        let (_, weights) = self.weights.iter().find(|(var, _)| *var == Var::C)?;
        let spelt: Vec<_> = weights.iter().map(Rational::to_string).collect();
        let value = |direction| {
            vec![Statement::Return(weighted(weights.iter().zip(self.window(direction, Index::At))))]
        };
        Some(Routine {
            name: "face_value".into(),
            doc: format!(
                "The value at the face in the middle of a window of {} cells. The advective flux is the velocity \
                 times this. Only the sign of c is used, so it may be that velocity. Along the flow the weights are {}.{}",
                2 * self.halo,
                spelt.join(", "),
                self.if_compact("face")
            ),
            is_public: true,
            inputs: vec![("c".into(), Shape::Number), ("u".into(), Shape::Window(2 * self.halo as usize))],
            outputs: vec![("face".into(), Shape::Number)],
            body: self.settings.by_direction(value),
        })
    }

    fn flux(&self) -> Routine {
        let cells = || self.offsets.iter().map(|&x| cell_name(Point::new(0, x)));
        let term = |(var, weights): &(Var, Vec<Rational>)| {
            product(Expr::name(var.name()), weighted(weights.iter().zip(cells().map(Expr::name))))
        };
        Routine {
            name: "stage_flux".into(),
            doc: "The flux of the differences in space, times dt/dx, along the flow from cell 0 to cell p1."
                .into(),
            is_public: false,
            inputs: self.settings.numbers().chain(cells().map(|name| (name, Shape::Cell))).collect(),
            outputs: vec![("flux".into(), Shape::Number)],
            body: vec![Statement::Return(sum(self.weights.iter().map(term)))],
        }
    }

    fn tendency(&self) -> Routine {
        let settings = self.settings;
        let branch = |direction: Direction| {
            let [lower, upper] = [0, 1].map(|face| {
                let numbers = settings.numbers().map(|(name, _)| settings.as_declared(&name, direction));
                let cells = self.window(direction, |k| Index::Cell(k + face));
                Expr::Call("stage_flux".into(), numbers.chain(cells).collect())
            });
            let value = if direction == Direction::Forward { lower - upper } else { upper - lower };
            vec![Statement::ForEach { array: "k".into(), range: Index::At(0)..Index::End(0), value }]
        };
        Routine {
            name: "tendency".into(),
            doc: format!(
                "k = dt du/dt in n cells{}. u holds them between {} ghost cells at each end, which the caller fills.{}",
                settings.for_either_sign(),
                self.halo,
                self.if_compact("k")
            ),
            is_public: true,
            inputs: settings.numbers().chain([("u".into(), Shape::Line(2 * self.halo))]).collect(),
            outputs: vec![("k".into(), Shape::Line(0))],
            body: settings.by_direction(branch),
        }
    }
}

/// Arrays, each with its weight.
type Terms = Vec<(String, Rational)>;

fn spelt(terms: &Terms) -> String {
    let term = |(name, weight): &(String, Rational)| match weight {
        _ if weight.is_one() => name.clone(),
        _ if (-weight).is_one() => format!("-{name}"),
        _ => format!("{weight} {name}"),
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" + ").replace("+ -", "- ")
}

/// A routine that fills `output` with a weighted sum of whole lines.
fn combination(name: String, doc: String, terms: &Terms, output: &str) -> Routine {
    let line = |name: &str| -> Parameter { (name.into(), Shape::Line(0)) };
    let value = weighted(terms.iter().map(|(name, weight)| (weight, Expr::element(name, Index::Cell(0)))));
    Routine {
        name,
        doc,
        is_public: true,
        inputs: terms.iter().map(|(name, _)| line(name)).collect(),
        outputs: vec![line(output)],
        body: vec![Statement::ForEach { array: output.into(), range: Index::At(0)..Index::End(0), value }],
    }
}

/// Level n is `u`, with tendency `k0`. Stage 1 is the first that differs from it, and has tendency `k1`.
fn stages_of_step(turn: &str, stages: &[Stage]) -> Vec<Routine> {
    let is_level_n = |stage: &Stage| {
        stage.values == [Rational::one()] && stage.past_slopes.iter().chain(&stage.slopes).all(Zero::is_zero)
    };
    let numbered = stages.iter().scan(0, |count, stage| {
        *count += usize::from(!is_level_n(stage));
        Some(if is_level_n(stage) { 0 } else { *count })
    });
    let numbers: Vec<_> = numbered.collect();
    let aged = |letter: &str, age: usize| format!("{letter}_{}", Point::new(-(age as i32), 0).level_name());
    let stage_routine = |(stage, &number): (&Stage, &usize)| {
        let mut known = Terms::new();
        let mut unknown = Terms::new();
        let values = stage.values.iter().enumerate();
        values.for_each(|(age, weight)| {
            add(&mut known, if age == 0 { "u".into() } else { aged("u", age) }, weight)
        });
        let slopes = stage.past_slopes.iter().enumerate();
        slopes.for_each(|(age, weight)| {
            add(&mut known, if age == 0 { "k0".into() } else { aged("k", age) }, weight)
        });
        for (&other, weight) in numbers.iter().zip(&stage.slopes) {
            add(if other < number { &mut known } else { &mut unknown }, format!("k{other}"), weight);
        }
        let mut doc = format!("Stage {number}: next = {}.", spelt(&known));
        if number == 1 {
            doc += " u is level n, and k0 its tendency; k1 is that of stage 1, and so on. No array has ghost cells.";
        }
        if known.iter().any(|(name, _)| name.contains("older")) {
            doc += " The older levels are n-1, n-2 and so on.";
        }
        if !unknown.is_empty() {
            doc += &format!(" It is implicit: the stage is next + {}, for which you solve.", spelt(&unknown));
        }
        if numbers.last() == Some(&number) {
            doc += " This stage is level n+1.";
        }
        if !turn.is_empty() {
            doc += " Odd and even steps are taken in turn.";
        }
        combination(format!("{turn}stage{number}"), doc, &known, "next")
    };
    stages.iter().zip(&numbers).filter(|(_, number)| **number > 0).map(stage_routine).collect()
}

fn add(terms: &mut Terms, name: String, weight: &Rational) {
    match terms.iter_mut().find(|(known, _)| *known == name) {
        Some((_, sum)) => *sum += weight,
        None if weight.is_zero() => {}
        None => terms.push((name, weight.clone())),
    }
}

fn filter(strength: &Rational) -> Routine {
    let weights = [strength.clone(), Rational::one() - strength - strength, strength.clone()];
    let terms = ["u_new", "u", "u_older"].map(String::from).into_iter().zip(weights).collect();
    let doc =
        format!("The Robert-Asselin filter: filtered = {}. It is the next step's u_older.", spelt(&terms));
    combination("filter".into(), doc, &terms, "filtered")
}
