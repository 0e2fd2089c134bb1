//! The weights of a linear code, read from what it does to a single spike.

use std::f64::consts::TAU;

use scheme_core::algebra::{MAX_POINTS, Model};
use scheme_core::{Plan, Scheme};
use scheme_generated::CATALOGUE;

use super::findings::{Stencil, Weight};
use super::printout::{OutputPrecision, Printed, Printout};
use super::{CELLS, distance};
use crate::error::Result;

const MIDDLE: i32 = CELLS as i32 / 2;

pub(super) struct Response {
    c: f64,
    field: Vec<f64>,
    /// The offsets that the spike reached, ascending, and their weights.
    weights: Vec<(i32, Printed)>,
    precision: OutputPrecision,
}

impl Response {
    pub fn spike() -> Vec<f64> {
        (-MIDDLE..=MIDDLE).map(|j| f64::from(j == 0)).collect()
    }

    pub fn new(c: f64, printout: Printout, precision: OutputPrecision) -> Self {
        let field = printout.values();
        let all: Vec<_> =
            (-MIDDLE..).zip(printout.0.into_iter().rev()).filter(|(_, weight)| weight.value != 0.0).collect();
        // Rounding can leave a speck in a gap. At the ends a tiny weight is a true one.
        let is_clear = |(_, weight): &(i32, Printed)| weight.value.abs() > precision.rounding();
        let is_kept = |i: &usize| {
            is_clear(&all[*i]) || !all[..*i].iter().any(is_clear) || !all[*i..].iter().any(is_clear)
        };
        Self { c, field, weights: (0..all.len()).filter(is_kept).map(|i| all[i]).collect(), precision }
    }

    /// The most by which a weight may be wrong.
    fn uncertainty(&self, (offset, weight): &(i32, Printed)) -> f64 {
        // In `f32` there are no digits to spare, so allow for small weights having small errors.
        let neighbours = self.weights.iter().filter(|(other, _)| (other - offset).abs() <= 1);
        let size = neighbours.map(|(_, weight)| weight.value.abs()).fold(0.0, f64::max);
        let share =
            if self.precision.is_single { (16.0 * size).clamp(0.0, size.max(1.0)) } else { size.max(1.0) };
        weight.resolution.min(self.precision.printing(weight.value.abs())) + self.precision.rounding() * share
    }

    /// The most by which a value of `field`, the result of a step, may differ from what the weights give.
    pub fn tolerance(&self, field: &[f64]) -> f64 {
        let gain: f64 = self.field.iter().map(|weight| weight.abs()).sum();
        let weights: f64 = self.weights.iter().map(|weight| self.uncertainty(weight)).sum();
        weights + 2.0 * (1.0 + gain) * self.precision.noise(field)
    }

    /// The cells, counted from 1, that are not stepped as the middle one is.
    pub fn misfits(&self, before: &[f64], after: &[f64]) -> Vec<usize> {
        let expected = |j: usize| -> f64 {
            let at = |offset: i32| before[(j as i32 + offset).rem_euclid(CELLS as i32) as usize];
            self.weights.iter().map(|(offset, weight)| weight.value * at(*offset)).sum()
        };
        let tolerance = self.tolerance(after);
        (0..CELLS).filter(|&j| distance(&[after[j]], &[expected(j)]) > tolerance).map(|j| j + 1).collect()
    }

    /// The largest von Neumann amplification factor in one step, and whether that is 1 or less, but for rounding.
    pub fn amplification(&self) -> (f64, bool) {
        // A response that wraps round the grid says nothing of waves that do not fit on it.
        let waves = CELLS as u32 * if self.weights.len() > MAX_POINTS { 1 } else { 8 };
        let factor = |wave: u32| {
            let beta = TAU * f64::from(wave) / f64::from(waves);
            let part = |of: fn(f64) -> f64| -> f64 {
                self.weights.iter().map(|(offset, weight)| weight.value * of(beta * f64::from(*offset))).sum()
            };
            part(f64::cos).hypot(part(f64::sin))
        };
        let largest = (0..=waves / 2).map(factor).fold(0.0, f64::max);
        (largest, largest <= 1.0 + self.tolerance(&[]))
    }

    /// The highest degree of polynomial that the weights advect exactly.
    fn order(&self) -> usize {
        let holds = |degree: usize| {
            let power = |offset: i32| (f64::from(offset) + self.c).powi(degree as i32);
            let moment: f64 = self.weights.iter().map(|(offset, weight)| weight.value * power(*offset)).sum();
            let slack: f64 =
                self.weights.iter().map(|weight| self.uncertainty(weight) * power(weight.0).abs()).sum();
            (moment - f64::from(degree == 0)).abs() <= slack
        };
        (0..self.weights.len()).take_while(|&degree| holds(degree)).last().unwrap_or(0)
    }

    /// Whether the weights end only because a fixed number of decimals was printed.
    fn is_cut_short(&self) -> bool {
        let is_last_digit = |(_, weight): &(i32, Printed)| {
            weight.value.abs() < 20.0 * weight.resolution.min(self.precision.printing(1.0))
        };
        let has_fixed_decimals =
            self.weights.windows(2).all(|pair| pair[0].1.resolution == pair[1].1.resolution);
        has_fixed_decimals && self.weights.first().into_iter().chain(self.weights.last()).any(is_last_digit)
    }

    /// What a scheme does to the spike, unless it is singular here.
    fn response_of(&self, scheme: &Scheme) -> Option<Vec<f64>> {
        let mut field = Self::spike();
        let plan = Plan::new(scheme, self.c).allow_unstable(true).threads(1);
        plan.build(CELLS).and_then(|mut stepper| stepper.advance(&mut field, 1)).ok().map(|()| field)
    }

    fn agrees(&self, field: &[f64]) -> bool {
        distance(&self.field, field) <= 2.0 * self.precision.noise(field)
    }

    /// The stencil, if it is explicit, and the name of the scheme in the catalogue, if it is one.
    pub fn identify(&self) -> Result<(Option<Stencil>, Option<&'static str>)> {
        let mut named = Vec::new();
        for entry in CATALOGUE {
            let scheme = entry.scheme()?;
            if scheme.relation().model() == Model::Advection && scheme.relation().depth() == 1 {
                named.push((entry.name(), scheme));
            }
        }
        let matched = named
            .iter()
            .find(|(_, scheme)| self.response_of(scheme).is_some_and(|field| self.agrees(&field)));
        let name = matched.map(|(name, _)| *name);
        let is_implicit = matched.is_some_and(|(_, scheme)| !scheme.relation().is_explicit());
        if is_implicit || self.weights.len() > MAX_POINTS || self.weights.is_empty() {
            return Ok((None, name));
        }

        let mut offsets: Vec<_> =
            self.weights.iter().map(|(offset, _)| offset * self.c.signum() as i32).collect();
        offsets.sort_unstable();
        let declaration = match (offsets[0], offsets[offsets.len() - 1]) {
            (first, last) if (last - first) as usize + 1 == offsets.len() => {
                format!("old = {first}..={last}")
            }
            _ => format!("old = {offsets:?}"),
        };
        // One point makes no scheme.
        let best = declaration.parse::<Scheme>().ok();
        let field = best.as_ref().and_then(|best| self.response_of(best));
        let is_best = field.as_ref().is_some_and(|field| self.agrees(field));
        if !is_best && name.is_none() && self.is_cut_short() {
            return Ok((None, None));
        }
        let weight = |&(offset, weight): &(i32, Printed)| Weight {
            offset,
            value: weight.value,
            best: field.as_ref().map(|field| field[(MIDDLE - offset) as usize]),
        };
        let name_of = |best: Scheme| {
            let same =
                named.iter().find(|(_, scheme)| scheme.relation().weights() == best.relation().weights());
            same.map_or(declaration, |(name, _)| (*name).into())
        };
        let stencil = Stencil {
            weights: self.weights.iter().map(weight).collect(),
            order: self.order(),
            is_best,
            best: best.map(name_of),
        };
        Ok((Some(stencil), name))
    }
}
