//! Generates the schemes of orders 1 to 20 at run time, and measures each one's order.

use scheme_core::verify::Verifier;
use scheme_core::{Error, Scheme};

fn main() -> Result<(), Error> {
    println!("order  measured  stable interval");
    for order in 1..=20 {
        let scheme: Scheme = format!("order = {order}").parse()?;
        let report = Verifier::new(&scheme).run()?;
        let stable = scheme.derivation().stable_set().first_positive().map(ToString::to_string);
        println!("{order:5}  {:8.3}  {}", report.observed_order(), stable.unwrap_or_default());
        assert!(report.passed(), "{report}");
    }
    Ok(())
}
