//! `scheme_core::methods`.

use std::ops::RangeInclusive;
use std::sync::Arc;

use scheme_core::methods::{
    Accuracy, Antidiffusive, ByFace, Extrapolated, HollyPreissmann, Line, Method, Monitored, Mpdata, Split,
    Step, Variation, shapiro, shapiro_grid,
};
use scheme_core::transport::Budget;
use scheme_core::{Boundary, Error, Plan};

use super::{Outcome, is_prose, limiter, rough, scheme};
use crate::recorded::same;

/// Upwinding for a flow to the right, which gives only what it must.
#[derive(Debug)]
struct Donor;

impl Method for Donor {
    fn order(&self) -> usize {
        1
    }
    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }
    fn start(&self, _cells: usize, _boundary: Boundary) -> Result<Box<dyn Step>, Error> {
        Ok(Box::new(Self))
    }
}

impl Step for Donor {
    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        let first = line.courant[0] * line.inflow[0].unwrap_or(line.values[line.values.len() - 1]);
        let mut entering = first;
        for (value, c) in line.values.iter_mut().zip(&line.courant[1..]) {
            let leaving = c * *value;
            *value += entering - leaving;
            entering = leaving;
        }
        [first, entering]
    }
}

/// The same from the mean of the last two levels, which gives every item.
#[derive(Debug)]
struct Lagging {
    is_prepared: bool,
}

impl Method for Lagging {
    fn order(&self) -> usize {
        1
    }
    fn least_order(&self) -> Option<f64> {
        Some(0.5)
    }
    fn varying_order(&self) -> usize {
        1
    }
    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }
    fn check_speeds(&self, speeds: RangeInclusive<f64>) -> Result<(), Error> {
        Donor.check_speeds(speeds)
    }
    fn check_data(&self, field: &[f64]) -> Result<(), Error> {
        Donor.check_data(field)
    }
    fn caveat(&self) -> Option<&'static str> {
        Some("it lags")
    }
    fn carried(&self) -> usize {
        1
    }
    fn line_copies(&self) -> usize {
        0
    }
    fn start(&self, _cells: usize, _boundary: Boundary) -> Result<Box<dyn Step>, Error> {
        Ok(Box::new(Self { is_prepared: false }))
    }
}

impl Step for Lagging {
    fn prepare(&mut self, courant: &[f64]) -> Result<(), Error> {
        self.is_prepared = true;
        Donor.prepare(courant)
    }
    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        assert!(self.is_prepared);
        for (value, older) in line.values.iter_mut().zip(line.carried.iter_mut()) {
            let mean = if line.age == 0 { *value } else { (*value + *older) / 2.0 };
            *older = std::mem::replace(value, mean);
        }
        Donor.step(line)
    }
}

#[test]
fn every_method_on_a_periodic_grid() -> Outcome {
    const SHARPENED: Mpdata = Mpdata::SMOLARKIEWICZ.scaled().passes(2);
    let crank_nicolson = scheme("space = -1..=1, time = trapezoidal");
    let methods: [Arc<dyn Method>; 17] = [
        Arc::new(Antidiffusive::PhoenicalShasta),
        Arc::new(Antidiffusive::ImplicitShasta),
        Arc::new(Antidiffusive::Revfct),
        Arc::new(Antidiffusive::Cn2pos),
        Arc::new(Antidiffusive::Revpos),
        Arc::new(Monitored::VanLeer1),
        Arc::new(Monitored::SelfAdjustingHybrid),
        Arc::new(Mpdata::HUDSON),
        Arc::new(Mpdata::SUPERBEE),
        Arc::new(SHARPENED),
        Arc::new(HollyPreissmann),
        Arc::new(Extrapolated::new(&crank_nicolson, 2_u8, 0.0..=1.0)?),
        Arc::new(ByFace::new(&crank_nicolson)?.limiter(limiter("fct"))?),
        Arc::new(ByFace::new(&scheme("old = -1..=1, diffusion"))?.diffusion(0.1)?),
        Arc::new(ByFace::new(&scheme("order = 3"))?.limiter(limiter("tvd"))?),
        Arc::new(Donor),
        Arc::new(Lagging { is_prepared: false }),
    ];
    for method in methods {
        same((method.order(), method.least_order(), method.varying_order(), method.stable().into_inner()));
        method.caveat().into_iter().for_each(is_prose);
        let mut field = rough(10);
        Plan::for_method(method, 0.4).build(10)?.advance(&mut field, 4)?;
        same(field);
    }
    assert!(Donor.carried() == 0 && Donor.line_copies() > 0);
    Mpdata::HUDSON.start(10, Boundary::Wall)?.prepare(&[0.0; 11])?;
    assert!(matches!(Donor.check_speeds(0.5..=1.5), Err(Error::Unstable(_))));
    Ok(())
}

#[test]
fn a_split_run_in_a_varying_flow() -> Outcome {
    let build =
        || Split::new(Arc::new(Lagging { is_prepared: false }), &[4, 3], &[Boundary::Open, Boundary::Wall]);
    let courant: [&[f64]; 2] = [&rough(15), &rough(16)];
    let inflow = |axis: usize, side: usize, line: usize| 0.1 * (1 + axis + side + line) as f64;
    let mut field = rough(12);
    let mut first = build()?.allow_unstable(false);
    let budget: Budget = first.step(&mut field, &courant, &inflow)?;
    same([budget.inflow, budget.outflow]);
    first.carried_mut().for_each(|level| level[0] += 0.25);

    let state: Vec<f64> = first.state();
    let mut second = build()?;
    second.restore(&state)?;
    second.step(&mut field, &courant, &inflow)?;
    second.forget();
    second.step(&mut field, &courant, &inflow)?;
    same(field);
    Ok(())
}

#[test]
fn the_order_of_a_split_run() -> Outcome {
    let split = Split::new(Arc::new(ByFace::new(&scheme("order = 3"))?), &[8], &[Boundary::default()])?;
    for flow in [Variation::Constant, Variation::Steady, Variation::Unsteady] {
        let accuracy: Accuracy = split.accuracy(flow);
        same::<usize>(accuracy.order());
        is_prose(&accuracy.to_string());
    }
    Ok(())
}

#[test]
fn shapiros_filter() -> Outcome {
    let mut field = rough(12);
    shapiro(&mut field, Boundary::Periodic);
    shapiro_grid(&mut field, &[4, 3], &[Boundary::Wall, Boundary::Open])?;
    same(field);
    Ok(())
}
