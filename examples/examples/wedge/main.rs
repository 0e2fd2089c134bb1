//! The shock on a wedge: Mach reflection on gentle ramps, and regular reflection on a steep one.

mod reflection;

use reflection::Reflection;

fn main() -> Result<(), scheme_core::Error> {
    let scheme = "order = 5".parse()?;
    // A Mach stem runs ahead of the undisturbed shock, which is at 0.85.
    for (mach, degrees, foot) in [(1.7, 25.0, 0.901), (2.0, 46.0, 0.881), (2.0, 49.0, 0.863)] {
        let run = Reflection::run(&scheme, "tvd", mach, degrees, 128)?;
        let steps = run.steps;
        let peak = run.max_pressure();
        println!(
            "Mach {mach} on {degrees} degrees: {steps} steps, foot at {:.3}, pressure up to {peak:.2}",
            run.foot()
        );
        assert!((run.foot() - foot).abs() < 1e-3);
    }
    let pressure = Reflection::run(&scheme, "tvd", 2.0, 60.0, 128)?.mean_pressure(0.7, 0.8);
    println!("Mach 2 on 60 degrees: wall pressure {pressure:.3}; two-shock theory gives 13.783");
    assert!((pressure / 13.783 - 1.0).abs() < 2e-3);
    Ok(())
}
