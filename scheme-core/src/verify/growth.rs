//! Growth just inside and just outside the von Neumann stability range.

use num_traits::{One, Signed, Zero};
use scheme_algebra::rational::ratio;
use scheme_algebra::{IntervalSet, Model, Rational};

use super::Verifier;
use super::operator::{Operator, wave};
use super::report::Check;
use crate::base::Extended;
use crate::base::extended::{Phasor, modulus, to_complex, unit};
use crate::base::roots::{evaluate, roots, rough_roots};

/// Growth below this is the rounding of extended numbers.
const NOISE: f64 = 1e-200;
const WAVES: i32 = 96;
/// So many more are tried where growth is expected and was not found.
const CLOSER_WAVES: usize = 1000;
/// How far from an end the probes are, unless its interval or gap is narrow.
const DISTANCE: f64 = 1.0 / 64.0;

/// What a level makes of a single spike.
fn response(operator: &Operator, level: i32) -> Vec<Phasor> {
    let mut spike = vec![Extended::zero(); 4 * operator.reach + 1];
    spike[2 * operator.reach] = Extended::one();
    operator.apply(level, &spike).into_iter().map(Phasor::from).collect()
}

/// The waves for which an implicit system is nearest to singular. Growth may be confined to a narrow band there.
fn near_poles(operator: &Operator) -> Vec<Phasor> {
    let lead: Vec<_> = response(operator, 1).iter().map(to_complex).collect();
    let Some(last) = lead.iter().rposition(|a| a.norm() > NOISE) else { return Vec::new() };
    let first = lead.iter().position(|a| a.norm() > NOISE).unwrap_or(last);
    rough_roots(&lead[first..=last]).iter().map(|root| unit(&root.arg().into())).collect()
}

/// The largest `|G|^2 - 1` of any mode.
fn largest_growth(operator: &Operator, turns: &[Phasor]) -> f64 {
    let responses: Vec<_> = operator.levels().map(|level| response(operator, level)).collect();
    let growth = |turn: &Phasor| {
        let polynomial: Vec<_> = responses.iter().map(|response| evaluate(response, turn).0).collect();
        let is_zero = |a: &&Phasor| modulus(a) < NOISE;
        let polynomial = &polynomial[polynomial.iter().take_while(is_zero).count()..];
        match polynomial.last() {
            None => -1.0,
            Some(lead) if is_zero(&lead) => f64::INFINITY,
            Some(_) => roots(polynomial, NOISE)
                .iter()
                .map(|root| (root.norm_sqr() - Extended::one()).to_f64())
                .fold(-1.0, f64::max),
        }
    };
    turns.iter().map(growth).fold(-1.0, f64::max)
}

/// Values on both sides of each end of the set's intervals, with whether each is stable.
fn probes(set: &IntervalSet) -> Vec<(Rational, bool)> {
    let ends: Vec<_> =
        set.intervals().iter().flat_map(|interval| <[f64; 2]>::from(interval.bounds())).collect();
    let mut probes = Vec::new();
    for (low, high) in
        set.intervals().iter().filter(|interval| !interval.is_point()).map(|interval| interval.bounds())
    {
        for (end, inwards) in [(low, 1.0), (high, -1.0)].into_iter().filter(|(end, _)| end.is_finite()) {
            let room = ends
                .iter()
                .map(|other| (other - end).abs() / 4.0)
                .filter(|&gap| gap > 0.0)
                .fold(DISTANCE, f64::min);
            let grain = room.log2().floor().exp2();
            for value in [inwards, -inwards].map(|side| ((end / grain * 16.0).round() / 16.0 + side) * grain)
            {
                let value = Rational::from_float(value).unwrap_or_default();
                probes.push((value.clone(), set.covers(Some(&value), Some(&value), true)));
            }
        }
        if high.is_infinite() {
            probes.extend(Rational::from_float(low.max(0.0).ceil() + 10.25).map(|far| (far, true)));
        }
    }
    probes
}

pub(super) fn around_ends(verifier: &Verifier, numbers: &[Rational]) -> Vec<Check> {
    let scheme = verifier.scheme;
    let relation = verifier.scheme.relation();
    let mut points = vec![(numbers.to_vec(), relation.is_stable_at(numbers))];
    for (c, is_stable) in probes(scheme.derivation().stable_set()) {
        match relation.model() {
            Model::Plane if c.is_negative() => {}
            Model::Plane => points.push((vec![c.clone(), c], is_stable)),
            _ => points.push(([vec![c], vec![ratio(0, 1); numbers.len() - 1]].concat(), is_stable)),
        }
    }
    for (i, term) in relation.model().terms().enumerate().skip(1) {
        for (value, is_stable) in probes(&relation.stable_values_of(term.number(), numbers)) {
            if term.is_odd() || !value.is_negative() {
                points.push(([&numbers[..i], &[value], &numbers[i + 1..]].concat(), is_stable));
            }
        }
    }
    let directions: &[[i32; 2]] = if relation.model() == Model::Plane {
        &[[1, 1], [1, -1], [1, 0], [0, 1], [1, 2], [2, 1]]
    } else {
        &[[1, 0]]
    };
    // Rounding splits a double root by more than the noise. The wave equation has one where nothing varies, which
    // on a stencil of every k-th cell is so for some waves too.
    let avoided = i64::from(relation.model() == Model::Wave);
    let angles = (avoided..=WAVES.into())
        .map(|k| ratio(2 * k, 2 * i64::from(WAVES) + avoided))
        .chain((7..14).map(|halvings| ratio(1, 1 << halvings)));
    let turns: Vec<_> = angles.map(|share| unit(&(Extended::pi() * Extended::from(&share)))).collect();
    let check = |(numbers, is_stable): (Vec<Rational>, bool)| {
        // A probe that lands on a pole of the weights has nothing to measure.
        let operators: Vec<_> = directions
            .iter()
            .map(|&direction| Operator::new(verifier, &numbers, direction).ok())
            .collect::<Option<_>>()?;
        let mut squared =
            operators.iter().map(|operator| largest_growth(operator, &turns)).fold(-1.0, f64::max);
        if !is_stable && squared <= NOISE {
            let closer = wave(&(Extended::pi() / (CLOSER_WAVES as f64 + 0.5).into()), 1).take(CLOSER_WAVES);
            squared =
                largest_growth(&operators[0], &closer.chain(near_poles(&operators[0])).collect::<Vec<_>>());
        }
        let seen = if squared > NOISE {
            format!("the worst wave grows by {:.2e} a step", (squared.ln_1p() / 2.0).exp_m1())
        } else {
            "no wave grows".into()
        };
        let name = format!("{} at {}", if is_stable { "stable" } else { "unstable" }, scheme.spell(&numbers));
        Some(Check::new(name, is_stable == (squared <= NOISE), seen))
    };
    points.into_iter().filter_map(check).collect()
}
