//! The methods that work line by line in plain `f64`.

mod classical;
mod common;
mod fenton;
mod flows;
mod hudson;
mod sources;
mod steinle;

#[path = "../../../examples/examples/gas_discharge.rs"]
mod gas_discharge;
#[path = "../../../examples/examples/long_waves.rs"]
mod long_waves;

#[test]
fn the_gas_discharge_passes_its_checks() {
    gas_discharge::main().unwrap();
}

#[test]
fn the_long_waves_converge() {
    long_waves::main().unwrap();
}
