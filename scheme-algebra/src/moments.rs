//! The Taylor series of the exact solution at a point of a stencil.
//!
//! With `x = dx d/dx`, one exact step multiplies `u` by `exp(-c x + d x^2 - e x^3 - f x^4)`. A series lists
//! `q!` times its terms. In two dimensions `dy d/dy` is `k x`, so cross terms are the powers of `k`.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_integer::binomial;
use num_traits::{One, Zero};

use crate::model::Heading;
use crate::{Model, Point, Poly, Term, Var};

pub(crate) fn choose(n: usize, k: usize) -> Poly {
    binomial(BigInt::from(n), BigInt::from(k)).into()
}

pub(crate) fn factorial(n: usize) -> Poly {
    (1..=n).map(Poly::from).product()
}

/// The cells that one exact step moves the field.
pub(crate) fn speed(model: Model) -> Poly {
    match model {
        Model::Plane => Poly::var(Var::Cx) + Poly::var(Var::Cy) * Poly::var(Var::K),
        _ if model.leading_term() == Term::Advection => Poly::var(Var::C),
        _ => Poly::zero(),
    }
}

/// The series at a point, relative to `u[n,j]`.
pub(crate) struct Moments {
    slope: Poly,
    /// The slope's coefficients in `c`, if it has no other variable and there are no higher terms.
    line: Option<[i32; 2]>,
    /// The exponent's series from the second power on, each term with its power.
    higher: Vec<(usize, Poly)>,
    /// The terms before the current one that `higher` needs, latest first.
    previous: VecDeque<Poly>,
    current: Poly,
    q: usize,
}

impl Moments {
    pub fn new(point: Point, model: Model, heading: Heading) -> Self {
        let position = Poly::from(point.x) + Poly::var(Var::K) * point.y.into();
        let travel = point.level * heading.sign();
        let exponent = |term: Term| {
            let factor = factorial(term.derivative()) * (term.sign() * point.level).into();
            (term.derivative(), Poly::var(term.number()) * factor)
        };
        let higher = model.terms().filter(|term| term.derivative() > 1 && point.level != 0);
        Self {
            slope: position - speed(model) * travel.into(),
            line: (model.variables() == [Var::C] || (point.level, point.y) == (0, 0))
                .then_some([point.x, -travel]),
            higher: higher.map(exponent).collect(),
            previous: VecDeque::new(),
            current: Poly::one(),
            q: 0,
        }
    }

    pub fn times(self, weight: Poly) -> Self {
        Self { current: weight, ..self }
    }

    pub fn next_term(&mut self) -> Poly {
        let mut next = &self.slope * &self.current;
        for (power, coefficient) in &self.higher {
            if let Some(earlier) = self.previous.get(power - 2) {
                next += earlier * &(coefficient * &choose(self.q, power - 1));
            }
        }
        let term = std::mem::replace(&mut self.current, next);
        if let Some((highest, _)) = self.higher.last() {
            self.previous.push_front(term.clone());
            self.previous.truncate(highest - 1);
        }
        self.q += 1;
        term
    }

    /// Adds the next term to `sum`. Where the series is geometric in integers and `c`, it is worked in place.
    pub fn add_next_term(&mut self, sum: &mut Poly) {
        match self.line.filter(|&[_, slope]| slope == 0 || self.current.main_var() <= Some(Var::C)) {
            Some([intercept, slope]) => {
                sum.add_in_place(&self.current);
                match slope {
                    0 => self.current.scale(intercept),
                    _ => self.current.scale_by_line(Var::C, intercept, slope),
                }
            }
            None => *sum += self.next_term(),
        }
    }
}
