//! Steady incompressible flow in a driven cavity, by artificial compressibility.

mod flow;

use flow::Cavity;

fn main() -> Result<(), scheme_core::Error> {
    let runs = [
        ("order = 2, diffusion", true, 2.20e-3),
        ("order = 4, diffusion", true, 2.08e-3),
        ("order = 2", false, 7.04e-4),
    ];
    for (scheme, pressure_diffuses, expected) in runs {
        let steady =
            Cavity { reynolds: 100.0, delta: 2.0, cells: 40, pressure_diffuses }.solve(&scheme.parse()?)?;
        let steps = steady.steps;
        let u = steady.u_error;
        let p = steady.p_error;
        println!("{scheme}: steady after {steps} steps, with errors {u:.2e} in u and {p:.2e} in p");
        assert!((u / expected - 1.0).abs() < 5e-3);
    }
    Ok(())
}
