//! `scheme_core::sources`. A split source may be integrated better than it was, but no worse.

use std::sync::Arc;

use scheme_core::measures::Errors;
use scheme_core::sources::{
    Balance, Burgers, Linear, Points, Recipe, ScalarLaw, Source, Stiffness, Strang, Treatment, WithSlope,
};
use scheme_core::{Boundary, Error};

use super::{Outcome, includes, is_prose, limiter, rough, scheme};
use crate::recorded::{no_larger, same, same_within};

/// Decay at the rate `1 + x + t`, which gives every item.
struct Decay;

impl Source for Decay {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        self.slopes(at, u, rates);
        rates.iter_mut().zip(u).for_each(|(rate, u)| *rate *= u);
    }
    fn slopes(&self, at: &Points<'_>, _u: &[f64], slopes: &mut [f64]) -> bool {
        slopes.iter_mut().zip(at.position[0]).for_each(|(slope, x)| *slope = -(1.0 + x + at.time));
        true
    }
}

/// The same, which gives only what it must.
struct DecayWithoutSlope;

impl Source for DecayWithoutSlope {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        Decay.rates(at, u, rates);
    }
}

struct Cubic;

impl ScalarLaw for Cubic {
    fn flux(&self, u: f64) -> f64 {
        u * u * u / 3.0
    }
    fn speed(&self, u: f64) -> f64 {
        u * u
    }
}

fn balance(recipe: &Recipe, law: Arc<dyn ScalarLaw>) -> Result<Balance, Error> {
    Balance::new(recipe, law, Arc::new(Decay), 8, [0.0, 0.125], Boundary::Open)
}

#[test]
fn strang_splitting() -> Outcome {
    let closure = |[x, ..]: [f64; 3], time: f64, u: f64| -(1.0 + x + time) * u;
    let slope = |[x, ..]: [f64; 3], time: f64, _: f64| -(1.0 + x + time);
    let pair = WithSlope(closure, slope);
    assert_eq!(pair.0([1.0; 3], 1.0, 1.0), pair.1([1.0; 3], 1.0, 1.0));
    let sources: [Arc<dyn Source>; 4] =
        [Arc::new(Decay), Arc::new(DecayWithoutSlope), Arc::new(closure), Arc::new(pair)];
    for source in sources {
        let strang = Strang::new(source, &[&[0.0, 0.5, 1.0]])?.mask(&[true, false, true])?.threads(2);
        let mut field = [1.0; 3];
        let stiffness: Stiffness =
            strang.before(&mut field, 0.0, 0.2)?.max(strang.after(&mut field, 0.0, 0.2)?);
        // Half-way through a step there is no saying at which time the slope, of 2 to 2.2, is taken.
        same_within(0.04, stiffness.per_step());
        is_prose(&stiffness.warning(0.5).unwrap());
        assert!(Stiffness::default().warning(0.5).is_none());
        no_larger(Errors::between(&field, &[f64::exp(-0.22), 1.0, f64::exp(-0.42)]).max);
    }
    Ok(())
}

#[test]
fn a_balance_with_a_split_source() -> Outcome {
    let recipe = Recipe::stencil(&scheme("order = 2"))?.treatment(Treatment::Strang)?;
    let stepped = |rate: f64| -> Result<Vec<f64>, Error> {
        let source = Arc::new(move |_: [f64; 3], _: f64, u: f64| -rate * u);
        let mut field = rough(8);
        let mut balance =
            Balance::new(&recipe, Arc::new(Linear(1.0)), source, 8, [0.0, 0.125], Boundary::Periodic)?;
        balance.step(&mut field, 0.0, 0.1)?;
        Ok(field)
    };
    // Even decay commutes with linear transport.
    let exact: Vec<f64> = stepped(0.0)?.iter().map(|value| value * f64::exp(-0.2)).collect();
    no_larger(Errors::between(&stepped(2.0)?, &exact).max);
    Ok(())
}

#[test]
fn hudsons_treatments() -> Outcome {
    includes(Treatment::NAMES, "strang explicit semi-implicit taylor roe roe-state");
    assert_eq!("roe:0.25".parse::<Treatment>()?, Treatment::Roe(0.25));
    assert_eq!(Treatment::default(), Treatment::Strang);
    for treatment in [
        Treatment::Explicit,
        Treatment::SemiImplicit,
        Treatment::Taylor,
        Treatment::Roe(0.5),
        Treatment::RoeState(0.25),
    ] {
        let recipe =
            Recipe::stencil(&scheme("order = 2"))?.limiter(limiter("minmod"))?.treatment(treatment)?;
        same::<(usize, f64)>((recipe.order(), recipe.most_courant()));
        let mut balance = balance(&recipe, Arc::new(Burgers))?.allow_unstable(false);
        balance.set_inflow([Some(0.95), None])?;
        let mut field = rough(8);
        same::<f64>(balance.largest_speed(&field));
        balance.step(&mut field, 0.0, 0.05)?;
        same(field);
    }
    Ok(())
}

#[test]
fn hudsons_methods() -> Outcome {
    let names = "mpdata mpdata_superbee maccormack maccormack_q1 maccormack_q2 maccormack_q3 implicit_upwind_1 \
                 implicit_upwind_2";
    includes(Recipe::NAMES, names);
    for name in names.split_whitespace() {
        let recipe = name.parse::<Recipe>()?.treatment(Treatment::SemiImplicit)?;
        let mut field = rough(8);
        let mut first = balance(&recipe, Arc::new(Cubic))?;
        first.step(&mut field, 0.0, 0.05)?;
        let state: Vec<f64> = first.state();
        let mut second = balance(&recipe, Arc::new((|u: f64| u * u * u / 3.0, |u: f64| u * u)))?;
        second.restore(&state)?;
        second.step(&mut field, 0.05, 0.05)?;
        same(field);
    }
    Ok(())
}

#[test]
fn scalar_laws() {
    let linear = Linear(2.0);
    same::<[f64; 5]>([linear.0, linear.flux(3.0), linear.speed(3.0), Burgers.flux(3.0), Burgers.speed(3.0)]);
}
