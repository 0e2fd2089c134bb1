//! Exact solutions, against which to verify a run. Those of a single jump at `x = 0` depend on `x/t` alone.

mod burgers;
mod dam_break;
pub(crate) mod linear;
mod shock_tube;

pub use burgers::{BurgersBox, burgers_riemann};
pub use dam_break::DamBreak;
pub use shock_tube::ShockTube;

/// The root of an increasing function that is negative at `low` and not at `high`, to the last bit.
fn bisect(function: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    loop {
        let middle = low + (high - low) / 2.0;
        if !(low < middle && middle < high) {
            return high;
        }
        if function(middle) < 0.0 { low = middle } else { high = middle }
    }
}
