//! A step of a conservation law allocates nothing. The allocator counts every thread, so this is a
//! program with one test.

use std::alloc::System as Allocator;

use scheme_core::Boundary;
use scheme_core::laws::{Setup, System};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<Allocator> = &INSTRUMENTED_SYSTEM;

#[test]
fn steps_allocate_nothing() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.broadcast(|_| rayon::yield_now());
    pool.install(|| {
        // The fast streams need the fallback.
        for (scheme, limiter, speed) in [
            ("order = 5", "tvd", 2.0),
            ("order = 3", "fd3a", 2.0),
            ("space = -2..=1, time = rk3", "none", 0.1),
        ] {
            let setup =
                Setup::new(&System::euler(2, 1.4).unwrap(), &scheme.parse().unwrap()).limiter_named(limiter);
            let setup = setup.boundary(1, Boundary::Open).prescribe(1, |_, state| state[0] = 1.0);
            let mut solver = setup.build::<f64>(&[150, 150]).unwrap();
            let streams = |[x, ..]: [f64; 3], cell: &mut [f64]| {
                cell.copy_from_slice(&[1.0, f64::copysign(speed, x - 0.5), 0.0, 0.4])
            };
            let start = solver.state_from(streams).unwrap();
            // The first run lets the threads set themselves up.
            solver.advance(&mut start.clone(), 0.0, 0.005, 0.5).unwrap();
            let (mut state, region) = (start.clone(), Region::new(ALLOCATOR));
            solver.advance(&mut state, 0.0, 0.005, 0.5).unwrap();
            assert_eq!(region.change().allocations + region.change().reallocations, 0, "{scheme}");
            assert_eq!(solver.fallbacks() > 0, speed > 1.0);
        }
    });
}
