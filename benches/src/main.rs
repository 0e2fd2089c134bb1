//! Speeds that are compared within one process. `compare.py` compares mepde with other codes.

use std::f64::consts::TAU;
use std::time::Instant;

use scheme_core::{Error, Plan, Scheme, scheme};

const CELLS: usize = 4096;
const ROUNDS: usize = 40;

#[scheme(old = -3..=2)]
struct Upwind5;

type Contender<'a> = (&'a str, Box<dyn FnMut() -> Result<(), Error> + 'a>);

/// Prints each contender's best speed, and its ratio to the first one's. They take turns.
fn race(title: &str, steps: u64, mut contenders: Vec<Contender>) -> Result<(), Error> {
    let mut best = vec![f64::INFINITY; contenders.len()];
    for _ in 0..ROUNDS {
        for ((_, run), best) in contenders.iter_mut().zip(&mut best) {
            let start = Instant::now();
            run()?;
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{title}");
    for ((name, _), seconds) in contenders.iter().zip(&best) {
        println!(
            "  {name:34} {:6.3}e9 cells/s  {:5.2}",
            CELLS as f64 * steps as f64 / seconds / 1e9,
            best[0] / seconds
        );
    }
    Ok(())
}

fn stepping<'a>(name: &'a str, plan: Plan, start: &'a [f64], steps: u64) -> Result<Contender<'a>, Error> {
    let mut stepper = plan.threads(1).build(CELLS)?;
    Ok((name, Box::new(move || stepper.advance(&mut start.to_vec(), steps))))
}

fn main() -> Result<(), Error> {
    let steps = 3000;
    let sine: Vec<f64> = (0..CELLS).map(|j| (TAU * j as f64 / 64.0).sin()).collect();
    let spike: Vec<f64> = (0..CELLS).map(|j| f64::from(j == CELLS / 2)).collect();

    let single_steps = || {
        let mut line = sine.clone();
        (0..steps).try_for_each(|_| Upwind5::step_periodic(0.4, &mut line))
    };
    let ways = vec![
        stepping("declared at run time", Plan::new(&"old = -3..=2".parse()?, 0.4), &sine, steps)?,
        stepping("declared by the macro", Plan::new(&Scheme::of::<Upwind5>()?, 0.4), &sine, steps)?,
        ("one call of step_periodic a step", Box::new(single_steps)),
    ];
    race("upwind5", steps, ways)?;

    // A spike's tails pass through the subnormal numbers, which some processors are slow on.
    let upwind = Plan::new(&"order = 1".parse()?, 0.5);
    race(
        "upwind1",
        steps,
        vec![
            stepping("a sine", upwind.clone(), &sine, steps)?,
            stepping("a spike on zeros", upwind, &spike, steps)?,
        ],
    )
}
