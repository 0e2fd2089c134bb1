//! That verification passes what is right, and fails what is not.

use std::ops::RangeInclusive;
use std::sync::Arc;

use scheme_core::methods::{HollyPreissmann, Line, Method, Step};
use scheme_core::verify::{self, Report, Verifier};
use scheme_core::{Boundary, Error, Extended, Scheme};
use scheme_generated::{Upwind1, Upwind5};
use scheme_run::catalogue::{self, Choice};

use scheme_tests::support::scheme;

fn failures(report: &Report) -> Vec<&str> {
    report.checks().iter().filter(|check| !check.passed()).map(|check| check.name()).collect()
}

#[test]
fn the_whole_catalogue_is_verified() {
    for listing in catalogue::list().unwrap() {
        let report = match catalogue::find(&listing.name).unwrap() {
            Choice::Scheme(scheme) => Verifier::new(&scheme).run(),
            Choice::Method(method) => verify::method(&method),
            // The search that limiters need is slow, and has its own test.
            _ => continue,
        };
        assert!(report.as_ref().unwrap().passed(), "{}\n{}", listing.name, report.unwrap());
    }
}

#[test]
fn every_order_up_to_twenty_is_confirmed() {
    for order in 1..=20 {
        let report = Verifier::new(&scheme(&format!("order = {order}"))).run().unwrap();
        assert!(report.passed() && report.observed_order().round() == f64::from(order), "{report}");
    }
}

#[test]
fn the_conditioning_of_a_wide_implicit_scheme_is_allowed_for() {
    let report = Verifier::new(&scheme("old = -8..=8, new = -8..=8")).run().unwrap();
    assert!(report.passed(), "{report}");
}

#[test]
fn one_weight_off_by_a_millionth_is_caught() {
    let (fifth, first) = (Scheme::of::<Upwind5>().unwrap(), Scheme::of::<Upwind1>().unwrap());
    let flux = |slip: f64, cell: usize| {
        move |c: &[Extended], window: &[Extended]| {
            Upwind5::flux(c[0].clone(), window.first_chunk().unwrap()) + window[cell].clone() * slip.into()
        }
    };
    assert!(Verifier::new(&fifth).flux(flux(0.0, 0)).run().unwrap().passed());
    for cell in 0..5 {
        let report = Verifier::new(&fifth).flux(flux(1e-6, cell)).run().unwrap();
        assert!(
            ["order", "leading error", "tuned sweep"].iter().all(|name| failures(&report).contains(name)),
            "{report}"
        );
    }
    // On any grid the first-order error hides this one; the very long wave does not.
    let report = Verifier::new(&first)
        .flux(|c, window| (c[0].clone() + 1e-6.into()) * window[0].clone())
        .run()
        .unwrap();
    assert!(failures(&report).contains(&"leading error"), "{report}");
}

#[test]
fn a_wrong_order_claim_is_caught() {
    for claim in [4, 6] {
        assert_eq!(
            failures(&Verifier::new(&scheme("upwind5")).claimed_order(claim).run().unwrap()),
            ["order"]
        );
    }
}

#[test]
fn a_flux_with_another_stable_set_is_caught() {
    let report = Verifier::new(&scheme("lax_wendroff"))
        .flux(|c, u| c[0].clone() * (u[0].clone() + u[1].clone()) * 0.5.into())
        .run()
        .unwrap();
    assert!(failures(&report).contains(&"stable at c = 0.984375"), "{report}");
}

#[test]
fn a_method_that_leaks_or_overstates_its_range_is_caught() {
    #[derive(Debug)]
    struct Flawed;
    impl Method for Flawed {
        fn order(&self) -> usize {
            3
        }
        fn stable(&self) -> RangeInclusive<f64> {
            0.0..=1.5
        }
        fn carried(&self) -> usize {
            HollyPreissmann.carried()
        }
        fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>, Error> {
            Ok(Box::new(Leaky(HollyPreissmann.start(cells, boundary)?)))
        }
    }
    struct Leaky(Box<dyn Step>);
    impl Step for Leaky {
        fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
            line.values[0] *= 1.0 - 1e-10;
            self.0.step(line)
        }
    }
    let report = verify::method(&(Arc::new(Flawed) as Arc<dyn Method>)).unwrap();
    assert!(
        matches!(failures(&report)[..], ["conservation", stable] if stable.starts_with("stable at")),
        "{report}"
    );
}

pub fn random_declaration(rng: &mut fastrand::Rng) -> String {
    let mut offsets = |count: RangeInclusive<usize>, reach: i32| {
        let count = rng.usize(count);
        format!("{:?}", rng.choose_multiple(-reach..=reach, count))
    };
    let (wide, narrow, new, older) =
        (offsets(3..=7, 4), offsets(3..=4, 2), offsets(1..=3, 2), offsets(1..=2, 1));
    let times = [
        "forward",
        "backward",
        "trapezoidal",
        "leapfrog",
        "asselin",
        "ab2",
        "ab3",
        "am3",
        "abm3",
        "magazenkov",
        "leapfrog_trapezoidal",
        "rk2",
        "rk3",
        "ssprk3",
        "rk4",
    ];
    match rng.u8(..7) {
        0 => format!("old = {wide}"),
        1 => format!("old = {wide}, diffusion"),
        2 => format!("old = {narrow}, new = {new}"),
        3 => format!("old = {narrow}, older = {older}"),
        4 => format!("space = {narrow}, time = {}", rng.choice(times).unwrap()),
        5 => format!("space = -1..=1, diffusion, time = {}", rng.choice(times).unwrap()),
        _ => format!(
            "flux = 'c*u[n,j] + c*({} - c*{})/8*(u[n,j+1] - u[n,j]) + c/{}*(u[n+1,j] - u[n,j])'",
            rng.u8(..5),
            rng.u8(..5),
            rng.u8(2..9)
        ),
    }
}

#[test]
fn random_declarations_are_verified() {
    let mut rng = fastrand::Rng::with_seed(2024);
    let mut verified = 0;
    for _ in 0..40 {
        let declaration = random_declaration(&mut rng);
        // The highest order on some points solves the wave equation, and is refused.
        let Ok(scheme) = declaration.parse::<Scheme>() else { continue };
        let report = Verifier::new(&scheme).run().unwrap();
        assert!(report.passed(), "{declaration}\n{report}");
        verified += 1;
    }
    assert!(verified > 30);
}
