//! `scheme_run::audit`.

use scheme_run::audit::{Audit, Findings, Flow, Stencil, Weight};

use super::{Outcome, is_prose};
use crate::recorded::{same, same_within};

#[test]
fn a_sound_program() -> Outcome {
    let folder = tempfile::tempdir()?;
    let driver = crate::driver::compile(include_str!("../files/driver.rs"), folder.path());
    let findings: Findings = Audit::new([driver]).courant(&[0.25]).timeout(100.0).run()?;
    is_prose(&findings.to_string());
    same::<[bool; 4]>([findings.linear, findings.conservative, findings.symmetric, findings.stable]);
    same::<(Option<usize>, Option<&str>, i32)>((findings.order, findings.matches, findings.digits));
    same::<(Option<f64>, f64)>((findings.asymmetry, findings.resolution));

    let flow: &Flow = &findings.flows[1];
    // The logarithm of a ratio of small errors magnifies their rounding.
    same_within::<[Option<f64>; 2]>(1e-6, [findings.observed_order, flow.observed_order]);
    same::<(f64, Option<usize>, Option<&str>)>((flow.courant, flow.order, flow.matches));
    same::<[bool; 4]>([flow.linear, flow.conservative, flow.stable, flow.remembers]);
    same::<(f64, Option<f64>)>((flow.mass_change, flow.amplification));
    same::<(&[(usize, f64)], &[usize])>((&flow.errors, &flow.odd_cells));

    let Stencil { weights, order, best, is_best, .. } = flow.stencil.clone().unwrap();
    same::<(usize, Option<String>, bool)>((order, best, is_best));
    for Weight { offset, value, best, .. } in weights {
        same::<(i32, f64, Option<f64>)>((offset, value, best));
    }
    Ok(())
}
