//! `scheme_core::verify`.

use std::sync::Arc;

use scheme_core::methods::{Method, Mpdata};
use scheme_core::verify::{self, Check, Report, Verifier};

use super::{Outcome, is_prose, limiter, scheme};
use crate::recorded::{same, same_within};

#[test]
fn a_scheme() -> Outcome {
    let scheme = scheme("order = 3");
    let report: Report = Verifier::new(&scheme).at(&[0.4]).run()?;
    assert!(report.passed() && report.checks().iter().all(Check::passed));
    same::<&[(usize, f64)]>(report.errors());
    // The logarithm of a ratio of small errors magnifies their rounding.
    same_within::<f64>(1e-6, report.observed_order());
    is_prose(&report.to_string());
    is_prose(report.checks()[0].name());
    is_prose(report.checks()[0].detail());
    assert!(!Verifier::new(&scheme).claimed_order(4).run()?.passed());
    Ok(())
}

#[test]
fn a_flux_by_hand() -> Outcome {
    let scheme = scheme("order = 1");
    let passes = |scale: f64| {
        let verifier = Verifier::new(&scheme)
            .flux(move |numbers, window| numbers[0].clone() * window[0].clone() * scale.into());
        verifier.run().map(|report| report.passed())
    };
    assert!(passes(1.0)? && !passes(1.01)?);
    Ok(())
}

#[test]
fn a_limiter_and_a_method() -> Outcome {
    assert!(verify::limiter(&scheme("order = 2"), Some(&limiter("minmod")), true)?.passed());
    let method: Arc<dyn Method> = Arc::new(Mpdata::HUDSON);
    assert!(verify::method(&method)?.passed());
    Ok(())
}
