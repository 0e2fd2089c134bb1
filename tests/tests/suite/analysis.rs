//! Stable sets and waves.

use std::f64::consts::TAU;

use scheme_core::algebra::rational::ratio;
use scheme_core::measures::Errors;
use scheme_core::waves::Spectrum;

use scheme_tests::support::{advanced, assert_close, plan, scheme};

/// Fenton's five-level scheme, with three-point interpolation.
const FIVE_LEVEL: &str = r#"update = "slope = u[n-1,j+1] - u[n-1,j-1];
    u[n+1,j] = u[n-3,j] - 2*c*slope + 8*(u[n,j] - u[n-2,j] + c*slope)""#;

#[test]
fn stable_sets_are_exact() {
    for (declaration, expected) in [
        ("old = -3..=0", "[1, 2] and {0, 3}"),
        ("old = -4..=1", "[1, 2] and {-1, 0, 3, 4}"),
        ("ftcs", "{0}"),
        ("leapfrog", "(-1, 1)"),
        ("older = [0], old = [-2, -1, 1, 2]", "(-1, 1)"),
        ("old = [0], new = -1..=1", "(-inf, -1] and [1, inf) and {0}"),
        ("asselin", "[-0.904534, 0.904534]"),
        ("space = -1..=1, time = ssprk3", "[-1.732051, 1.732051]"),
        (FIVE_LEVEL, "none"),
    ] {
        assert_eq!(scheme(declaration).derivation().stable_set().to_string(), expected, "{declaration}");
    }
    assert_eq!(scheme(FIVE_LEVEL).order(), 2);
    let on_the_points_of_ab2 = scheme("old = -1..=1, older = [-1, 1]");
    assert!(on_the_points_of_ab2.relation().is_stable_at(&[ratio(45, 100)]));
    assert!(!on_the_points_of_ab2.relation().is_stable_at(&[ratio(55, 100)]));
}

#[test]
fn schemes_that_pass_the_shortest_wave_alone_are_unstable() {
    for (declaration, c, d) in [
        ("ftcs", 0.1, 0.0),
        ("old = -2..=1", 1.75, 0.0),
        ("old = -2..=1, diffusion", 0.5, 1.25),
        ("old = -2..=2", 1.8, 0.0),
        ("old = -10..=10", 1.5, 0.0),
    ] {
        let scheme = scheme(declaration);
        let numbers = &[c, d][..scheme.relation().model().variables().len()];
        assert!(
            Spectrum::new(&scheme, numbers).unwrap().wave(2.0).unwrap().amplification
                <= 1.0 + 4.0 * f64::EPSILON
        );
        assert!(!plan(declaration, c).diffusion(d).allow_unstable(true).is_stable(), "{declaration}");
    }
}

#[test]
fn a_stable_set_agrees_with_the_test_at_single_points() {
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..40 {
        let declaration = crate::verification::random_declaration(&mut rng).replace(", diffusion", "");
        let scheme = scheme(&declaration);
        let set = scheme.derivation().stable_set();
        for c in (0..12).map(|_| ratio(rng.i64(-300..300), 101)).filter(|_| !set.is_sampled()) {
            assert_eq!(
                set.covers(Some(&c), Some(&c), true),
                scheme.relation().is_stable_at(std::slice::from_ref(&c)),
                "{declaration} at {c}"
            );
        }
    }
}

#[test]
fn regions_with_diffusion_and_in_two_dimensions_are_the_published_ones() {
    assert_eq!(
        scheme("old = -1..=1, diffusion").relation().stable_diffusion(&ratio(1, 2)).to_string(),
        "[0, 3/8]"
    );
    assert_eq!(
        scheme("old = -2..=0, diffusion").relation().stable_diffusion(&ratio(3, 2)).to_string(),
        "[0, 3/8]"
    );
    let band =
        scheme("old = -2..=2, diffusion").relation().stable_diffusion(&ratio(3, 2)).intervals()[0].bounds();
    assert_close(&[band.0, band.1], &[0.055, 0.185], 0.005, "a band that leaves out d = 0");

    let limit = |name: &str| {
        scheme(name).relation().stable_along([ratio(1, 1), ratio(1, 8)]).intervals()[0].bounds().1
    };
    let found =
        ["leapfrog_2d", "upwind_direct", "upwind_split", "lw_direct", "lw_cross", "lw_split"].map(limit);
    // Ends are bisected to 2^-22.
    assert_close(&found, &[8.0 / 9.0, 8.0 / 9.0, 1.0, 0.0, 1.25f64.powf(-1.5), 1.0], 1e-6, "cy = cx/8");
}

#[test]
fn wave_parameters_are_the_published_ones() {
    for (name, expected) in
        [("upwind3", [0.918986, 0.999324, 0.996659]), ("crank_nicolson", [1.0, 0.931215, 0.797989])]
    {
        let wave = Spectrum::new(&scheme(name), &[0.4]).unwrap().wave(10.0).unwrap();
        assert_close(
            &[wave.amplitude_response, wave.phase_speed, wave.group_velocity],
            &expected,
            5e-7,
            name,
        );
    }
    let leapfrog = Spectrum::new(&scheme("leapfrog"), &[0.5]).unwrap().wave(3.0).unwrap();
    let beta = TAU / 3.0;
    assert_close(
        &[leapfrog.phase_speed],
        &[(0.5 * beta.sin()).asin() / (0.5 * beta)],
        1e-12,
        "the physical mode",
    );
}

#[test]
fn the_resolution_for_an_error_gives_that_error_in_a_run() {
    for name in ["upwind3", "upwind5", "ctcs4", "leapfrog"] {
        let cells = Spectrum::new(&scheme(name), &[0.5]).unwrap().points_per_wavelength(1e-3).unwrap();
        let error = |cells: f64| {
            let wave: Vec<_> = (0..cells as usize).map(|j| (TAU * j as f64 / cells).sin()).collect();
            Errors::between(&advanced::<f64>(&plan(name, 0.5), &wave, 2 * cells as u64), &wave).rms
                * 2f64.sqrt()
        };
        assert!(error(cells.ceil()) <= 1e-3 && 1e-3 < error(cells.floor() - 1.0), "{name} at {cells} cells");
    }
}

#[test]
fn takacs_splits_a_wrong_size_from_a_wrong_place() {
    let wave = |size: f64, phase: f64| -> Vec<f64> {
        (0..50).map(|j| size * (TAU * f64::from(j) / 50.0 + phase).sin()).collect()
    };
    let (damped, moved) = (
        Errors::between(&wave(0.8, 0.0), &wave(1.0, 0.0)),
        Errors::between(&wave(1.0, 0.3), &wave(1.0, 0.0)),
    );
    let found = [damped.dissipation, damped.dispersion, moved.dissipation, moved.dispersion];
    assert_close(&found, &[0.02, 0.0, 0.0, 1.0 - 0.3f64.cos()], 4.0 * f64::EPSILON, "Takacs");
}
