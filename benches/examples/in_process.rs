//! Times that can only be taken within one process, in seconds. `compare.py` reads them.

use std::f64::consts::TAU;
use std::hint::black_box;
use std::time::Instant;

use scheme_core::algebra::{Model, Point, Rational, RationalFn, Relation, Var};
use scheme_core::{Plan, Scheme, scheme};

const CELLS: usize = 4096;
const STEPS: u64 = 3000;
const ROUNDS: usize = 40;

#[scheme(old = -3..=2)]
struct Upwind5;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
type Contender<'a> = (&'a str, Box<dyn FnMut() -> Result<()> + 'a>);

/// Prints each contender's best time. They take turns.
fn race(contenders: &mut [Contender]) -> Result<()> {
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..ROUNDS {
        for ((_, run), best) in contenders.iter_mut().zip(&mut best) {
            let start = Instant::now();
            run()?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    contenders.iter().zip(best).for_each(|((name, _), seconds)| println!("{name}: {seconds}"));
    Ok(())
}

fn stepping<'a>(name: &'a str, plan: Plan, start: &'a [f64]) -> Result<Contender<'a>> {
    let mut stepper = plan.threads(1).build(CELLS)?;
    Ok((name, Box::new(move || Ok(stepper.advance(&mut start.to_vec(), STEPS)?))))
}

/// The weights on the old level, lowest offset first, and then the leading error.
fn derive_order_20() -> Result<Vec<RationalFn>> {
    let points: Vec<_> = (-10..=10).map(|x| Point::new(0, x)).chain([Point::new(1, 0)]).collect();
    let relation = Relation::highest_order(black_box(&points), Model::Advection)?;
    let old = relation.weights().into_iter().filter(|(point, _)| point.level == 0);
    Ok(old.map(|(_, weight)| weight).chain(relation.eta(1).into_iter().map(|(_, eta)| eta)).collect())
}

fn main() -> Result<()> {
    let sine: Vec<f64> = (0..CELLS).map(|j| (TAU * j as f64 / 64.0).sin()).collect();
    let spike: Vec<f64> = (0..CELLS).map(|j| f64::from(j == CELLS / 2)).collect();
    let single_steps = || {
        let mut line = sine.clone();
        Ok((0..STEPS).try_for_each(|_| Upwind5::step_periodic(0.4, &mut line))?)
    };
    let upwind = Plan::new(&"order = 1".parse()?, 0.5);
    race(&mut [
        stepping("run time", Plan::new(&"old = -3..=2".parse()?, 0.4), &sine)?,
        stepping("macro", Plan::new(&Scheme::of::<Upwind5>()?, 0.4), &sine)?,
        ("step_periodic", Box::new(single_steps)),
        stepping("sine", upwind.clone(), &sine)?,
        // A spike's tails pass through the subnormal numbers, which some processors are slow on.
        stepping("spike", upwind, &spike)?,
        ("order 20", Box::new(|| derive_order_20().map(drop))),
    ])?;

    let c = [Rational::new(2.into(), 5.into())];
    let derived = derive_order_20()?;
    let values = derived.iter().filter_map(|weight| Some(weight.evaluate(&[Var::C], &c)?.to_string()));
    println!("order 20 at c = 2/5: {}", values.collect::<Vec<_>>().join(" "));
    Ok(())
}
