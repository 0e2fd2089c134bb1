//! Times a stencil along one axis of a periodic array. `compare.py` runs it.
//!
//! Its arguments are the stencil, the threads, the axis and the shape, x first. It reads the values from `u.bin`,
//! writes the result to `out.bin`, and prints the best time in seconds.

use std::time::{Duration, Instant};

use scheme_core::{OperatorPlan, StencilDerivation};

const TIMED_FOR: Duration = Duration::from_millis(200);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let derivation = StencilDerivation::new(&arguments.next().ok_or("give a stencil")?)?;
    let numbers = arguments.map(|word| word.parse()).collect::<Result<Vec<usize>, _>>()?;
    let [threads, axis, ref shape @ ..] = numbers[..] else {
        return Err("give the threads and the axis".into());
    };
    let mut operator =
        OperatorPlan::new(derivation.stencil()).periodic().threads(threads).build(shape, axis)?;

    let u: Vec<_> =
        std::fs::read("u.bin")?.as_chunks().0.iter().map(|bytes| f64::from_ne_bytes(*bytes)).collect();
    let mut out = u.clone();
    let mut best = Duration::MAX;
    let start = Instant::now();
    while start.elapsed() < TIMED_FOR {
        let call = Instant::now();
        operator.apply(&u, &mut out)?;
        best = best.min(call.elapsed());
    }
    std::fs::write("out.bin", out.iter().flat_map(|value| value.to_ne_bytes()).collect::<Vec<_>>())?;
    println!("{}", best.as_secs_f64());
    Ok(())
}
