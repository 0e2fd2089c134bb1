//! Verifies an order in a test.

use scheme_core::verify::Verifier;
use scheme_core::{Scheme, scheme};

/// `test` writes a test that runs every check on the generated flux.
#[scheme(order = 9, test)]
struct Upwind9;

/// The same by hand, to choose the Courant number or to look at the figures.
#[test]
fn ninth_order_is_seen_near_the_stability_limit() {
    let scheme = Scheme::of::<Upwind9>().unwrap();
    let report = Verifier::new(&scheme).at(&[0.95]).run().unwrap();
    assert!(report.passed(), "{report}");
    assert!((report.observed_order() - 9.0).abs() < 0.05);
}
