//! The scheme's own arithmetic, run with no shortcut on lines of extended numbers.

use num_traits::{One, Zero};
use scheme_algebra::{FluxForm, Model, Point, Rational, Term, Window};

use super::Verifier;
use crate::base::extended::{Phasor, modulus, unit};
use crate::base::roots::evaluate;
use crate::base::{Extended, Result};
use crate::physics::exact::linear::steps_in_period;

enum Coefficients {
    Flux(FluxForm<Extended>),
    /// A two-dimensional formula, on fields that vary along one direction only.
    Weights(Vec<(Point, Extended)>),
}

pub(super) struct Operator<'a> {
    verifier: &'a Verifier<'a>,
    numbers: Vec<Extended>,
    form: Coefficients,
    /// The cells that a step reads on either side.
    pub reach: usize,
    /// The number of the equation's leading term. For advection it is the cells that the flow travels in a step.
    pub speed: Extended,
    model: Model,
}

fn total(terms: impl Iterator<Item = Extended>) -> Extended {
    terms.fold(Extended::zero(), |sum, term| sum + term)
}

/// `exp(i beta j)` for `j = first, first + 1, ...`
pub(super) fn wave(beta: &Extended, first: i32) -> impl Iterator<Item = Phasor> + use<> {
    let turn = unit(beta);
    std::iter::successors(Some(turn.powi(first)), move |value| Some(value * &turn))
}

impl<'a> Operator<'a> {
    /// In two dimensions, cell `(i, j)` has the value of cell `direction . (i, j)` of the line.
    pub fn new(verifier: &'a Verifier<'a>, exact: &[Rational], direction: [i32; 2]) -> Result<Self> {
        let scheme = verifier.scheme;
        let model = verifier.scheme.relation().model();
        let numbers: Vec<_> = exact.iter().map(Extended::from).collect();
        let direction = if model == Model::Plane { direction } else { [1, 0] };
        let along = |point: Point| Point::new(point.level, point.x * direction[0] + point.y * direction[1]);
        let form = match model {
            Model::Plane => Coefficients::Weights(
                scheme.weights(exact)?.iter().map(|(point, weight)| (along(*point), weight.into())).collect(),
            ),
            _ => Coefficients::Flux(scheme.table(exact)?),
        };
        Ok(Self {
            reach: scheme
                .relation()
                .points()
                .map(|point| along(point).x.unsigned_abs() as usize)
                .fold(1, usize::max),
            speed: total(numbers.iter().zip(direction).map(|(c, cells)| c.clone() * f64::from(cells).into())),
            model,
            verifier,
            numbers,
            form,
        })
    }

    pub fn depth(&self) -> usize {
        self.verifier.scheme.relation().depth()
    }

    fn face_flux(&self, flux: &Window<Extended>, window: &[Extended]) -> Extended {
        let own = || self.verifier.flux.as_ref().map(|flux| flux(&self.numbers, window));
        let generated = || (self.verifier.scheme.generated?.face_flux)(&self.numbers, window);
        let tabled =
            || total(flux.weights.iter().zip(window).map(|(weight, value)| weight.clone() * value.clone()));
        if window.is_empty() { Extended::zero() } else { own().or_else(generated).unwrap_or_else(tabled) }
    }

    /// What a level adds to `known levels - new level`, for each cell of `line` that is at least
    /// the reach from both ends.
    pub fn apply(&self, level: i32, line: &[Extended]) -> Vec<Extended> {
        let cells = self.reach..line.len() - self.reach;
        let at = |cell: usize, offset: i32| cell.wrapping_add_signed(offset as isize);
        let sign = Extended::from(if level == 1 { -1.0 } else { 1.0 });
        match &self.form {
            Coefficients::Flux(table) => {
                let age = usize::try_from(-level).ok();
                let (flux, carry) =
                    age.map_or((&table.new, &sign), |age| (&table.known[age], &table.carry[age]));
                let face =
                    |cell: usize| self.face_flux(flux, &line[at(cell, flux.first)..][..flux.weights.len()]);
                let faces: Vec<_> = (cells.start - 1..cells.end).map(face).collect();
                let change = |(cell, pair): (usize, &[Extended])| {
                    carry.clone() * line[cell].clone() - (pair[1].clone() - pair[0].clone())
                };
                cells.zip(faces.windows(2)).map(change).collect()
            }
            Coefficients::Weights(weights) => {
                let own = || weights.iter().filter(|(point, _)| point.level == level);
                cells
                    .map(|cell| {
                        total(own().map(|(point, weight)| weight.clone() * line[at(cell, point.x)].clone()))
                            * sign.clone()
                    })
                    .collect()
            }
        }
    }

    /// From the oldest level to the new one.
    pub fn levels(&self) -> impl Iterator<Item = i32> + use<> {
        1 - self.depth() as i32..=1
    }

    /// The amplification polynomial, from stepping a cosine round a whole grid of `cells` cells.
    pub fn on_grid(&self, cells: usize) -> (Extended, Vec<Phasor>) {
        let beta = Extended::pi() * 2.0.into() / (cells as f64).into();
        let wave: Vec<_> = wave(&beta, -(self.reach as i32)).take(cells + 2 * self.reach).collect();
        let cosine: Vec<_> = wave.iter().map(|value| value.re.clone()).collect();
        let symbol = |level: i32| {
            let projections = self
                .apply(level, &cosine)
                .into_iter()
                .zip(&wave[self.reach..])
                .map(|(out, mode)| mode.conj() * out);
            projections.sum::<Phasor>() / Extended::from(cells as f64 / 2.0)
        };
        let polynomial = self.levels().map(symbol).collect();
        (beta, polynomial)
    }

    /// The same from one cell, for a wave too long for any grid.
    pub fn at_one_cell(&self, beta: &Extended) -> Vec<Phasor> {
        let (cosine, sine): (Vec<_>, Vec<_>) =
            wave(beta, -(self.reach as i32)).take(2 * self.reach + 1).map(|z| (z.re, z.im)).unzip();
        self.levels()
            .map(|level| {
                Phasor::new(self.apply(level, &cosine).remove(0), self.apply(level, &sine).remove(0))
            })
            .collect()
    }

    /// The steps for which a wave of so many cells is followed.
    pub fn steps_in_period(&self, cells: usize) -> f64 {
        steps_in_period(self.model.leading_term(), self.speed.to_f64().abs(), cells as f64)
    }

    /// What one exact step does to the wave. Of the wave equation's two, it is the one whose error leads.
    pub fn exact_factor(&self, beta: &Extended) -> Phasor {
        let direction = self.verifier.scheme.relation().wave_direction();
        let leading = (self.model.leading_term(), self.speed.clone() * f64::from(direction).into());
        let of_term = |(term, number): (Term, Extended)| {
            Phasor::new(Extended::zero(), beta.clone()).powu(term.derivative() as u32)
                * (number * f64::from(term.sign()).into())
        };
        let others = self.model.terms().zip(self.numbers.iter().cloned()).skip(1);
        let exponent: Phasor = others.chain([leading]).map(of_term).sum();
        unit(&exponent.im) * exponent.re.exp()
    }

    /// The relative error of the physical mode in one step.
    pub fn defect(&self, beta: &Extended, polynomial: &[Phasor]) -> Phasor {
        Self::defect_from(self.exact_factor(beta), polynomial)
    }

    /// That of the root which Newton's method finds from an `exact` factor.
    pub fn defect_from(exact: Phasor, polynomial: &[Phasor]) -> Phasor {
        let mut root = exact.clone();
        for _ in 0..40 {
            let (value, slope) = evaluate(polynomial, &root);
            if modulus(&value) == 0.0 || slope.norm_sqr().is_zero() {
                break;
            }
            root = root - value / slope;
        }
        if exact.norm_sqr().is_zero() { Phasor::one() } else { root / exact - Phasor::one() }
    }
}
