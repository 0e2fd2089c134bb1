//! The limiters: published tables, a plain evaluator, and every guarantee that the manual states.

use std::f64::consts::{PI, TAU};

use scheme_core::limiters::{AnyLimiter, Bounds, Fct};
use scheme_core::measures::{Errors, Sum};
use scheme_core::{Plan, Scheme, SimdLevel, verify};
use scheme_tests::support::{
    advanced, assert_close, noise, plain_step, plan, scheme, table, variation, weights, wrap,
};

fn named(name: &str) -> AnyLimiter {
    name.parse().unwrap()
}

/// `mp+bounds` and the like. The bounds are `low..=high`.
fn limited(plan: Plan, names: &str, low: f64, high: f64) -> Plan {
    names.split('+').fold(plan, |plan, name| match name {
        "none" => plan,
        "bounds" => plan.bounds(Bounds::new(low, high).unwrap()),
        _ => plan.limiter(named(name)),
    })
}

fn home(limiter: &AnyLimiter) -> Scheme {
    scheme(limiter.stencils().first().unwrap_or(&"upwind5"))
}

#[test]
fn shis_sine_and_square_reproduces() {
    let shape = |j: f64| match j.rem_euclid(100.0) {
        j if 10.0 < j && j < 30.0 => (PI * (j - 10.0) / 20.0).sin(),
        j => f64::from((50.0..70.0).contains(&j)),
    };
    let rows: Vec<_> =
        table("shi-scalar").into_iter().filter(|row| row.problem == "sine-and-square").collect();
    assert_eq!(rows.len(), 72);
    for row in rows {
        let plan = match row.scheme.strip_prefix("clipped stencil ") {
            Some(range) => plan(&format!("old = {}", range.replace("..", "..=")), 0.0).limiter(named("tvd")),
            None => plan(&row.scheme, 0.0),
        };
        let travel = (row.courant.unwrap() * row.steps.unwrap() as f64).round();
        let field = row.run(plan, (0..100).map(|j| shape(j.into())).collect());
        let exact: Vec<_> = (0..100).map(|j| shape(f64::from(j) - travel)).collect();
        let tolerance =
            if row.measure.contains("sensitive") { 0.02 * row.value() } else { row.digits_shown() };
        row.expect_within(10.0 * Errors::between(&field, &exact).l1, tolerance);
    }
}

#[test]
fn hudsons_square_reproduces() {
    let square: Vec<_> = (0..100).map(|j| f64::from((20..40).contains(&j))).collect();
    let rows = table("hudson")
        .into_iter()
        .filter(|row| row.problem == "square" && !row.scheme.starts_with("MPDATA"));
    let check = |row: scheme_tests::support::Row| {
        let lax_wendroff = plan("lax_wendroff", 0.0);
        let plan = match row.scheme.split_once(' ').unwrap_or((&row.scheme, "")) {
            ("upwind", _) => plan("upwind1", 0.0),
            ("FCT", _) => lax_wendroff.limiter(named("fct-zalesak")),
            // With a linear flux, MacCormack's method is Lax-Wendroff.
            ("MacCormack", q) => lax_wendroff.limiter(named(&format!("yee-{q}"))),
            (_, "") => lax_wendroff,
            (_, name) => lax_wendroff.limiter(named(name)),
        };
        let errors = Errors::between(&row.run(plan, square.clone()), &square);
        row.expect(match row.measure.as_str() {
            "L1 error" => errors.l1,
            "Takacs dissipation" => errors.dissipation,
            _ => errors.dispersion,
        });
    };
    assert_eq!(rows.map(check).count(), 16);
}

#[test]
fn smooth_extrema_keep_their_order() {
    let sine: fn(f64) -> f64 = |x| (TAU * x).sin();
    let bell: fn(f64) -> f64 = |x| (-100.0 * (x - 0.5).powi(2)).exp();
    let flat: fn(f64) -> f64 = |x| (PI * x).sin().powi(4);
    let all = &["none", "mp", "bounds", "mp+bounds"][..];
    for (shape, low, limiters, errors) in [
        (sine, -1.0, all, [6.83e-9, 2.30e-12]),
        (sine, -1.0, &["tvd"], [9.42e-4, 9.49e-4]),
        (bell, 0.0, all, [1.31e-5, 1.55e-7]),
        (bell, 0.0, &["tvd"], [4.78e-3, 4.80e-3]),
        (flat, 0.0, &["none"], [5.80e-8, 7.47e-11]),
        (flat, 0.0, &["bounds"], [7.19e-8, 1.04e-10]),
        (flat, 0.0, &["mp"], [1.37e-7, 1.53e-7]),
    ] {
        let means = scheme_tests::support::means(160, shape);
        for (name, (stencil, expected)) in limiters
            .iter()
            .flat_map(|name| ["upwind5", "upwind7"].into_iter().zip(errors).map(move |pair| (name, pair)))
        {
            let field = advanced::<f64>(&limited(plan(stencil, 0.4), name, low, 1.0), &means, 400);
            let error = Errors::between(&field, &means).max;
            assert!((error / expected - 1.0).abs() < 0.005, "{stencil} {name}: {error:e}, not {expected:e}");
        }
    }
}

#[test]
fn the_choices_of_fct_and_its_long_steps_reproduce() {
    let gaussian: Vec<_> = (1..=100).map(|j| (-400.0 * (f64::from(j) / 100.0 - 0.5).powi(2)).exp()).collect();
    for (name, c, expected) in [
        ("fct", 0.4, 0.02789),
        ("fct-boris-book", 0.4, 0.02786),
        ("fct-zalesak-low", 0.4, 0.02786),
        ("fct-zalesak-prelimited", 0.4, 0.02634),
        ("fct-zalesak", 0.4, 0.07273),
        ("fct", 0.1, 0.0305),
        ("fct", 0.8, 0.0133),
        ("fct", 1.25, 0.0311),
        ("fct", 2.0, 0.0176),
        ("fct", 2.5, 0.0522),
        ("fct", -4.0, 0.0923),
        ("fct", 5.0, 0.118),
    ] {
        let field = advanced::<f64>(
            &plan("ctcs4", c).limiter(named(name)),
            &gaussian,
            (1000.0 / c).abs().round() as u64,
        );
        let error = Errors::between(&field, &gaussian).rms;
        assert!(
            (error / expected - 1.0).abs() < if c == 0.4 { 2e-4 } else { 5e-3 },
            "{name} at {c}: {error}"
        );
    }
}

/// The TVD clip as published, on a correction that is recovered from a plain, unlimited step.
fn plain_tvd_step(scheme: &Scheme, [c, d]: [f64; 2], u: &[f64]) -> Vec<f64> {
    let n = u.len();
    let old: Vec<_> = weights(scheme, &[c, d][..scheme.relation().model().variables().len()])
        .into_iter()
        .filter(|(point, _)| point.level == 0)
        .collect();
    let flux = |j: usize| {
        let at = |k: i32| u[wrap(j, k, n)];
        let moved =
            |x: i32| if x < 0 { (x + 1..=0).map(at).sum::<f64>() } else { -(1..=x).map(at).sum::<f64>() };
        let e = old.iter().map(|(point, weight)| weight * moved(point.x)).sum::<f64>() - c * at(0);
        let (ahead, behind) = (at(1) - at(0), at(0) - at(-1));
        let s = ahead.signum();
        let top = (c * ahead.abs()).min((1.0 - c - 2.0 * d) * s * behind).max(0.0);
        c * at(0) + s * (s * e).max(-d * ahead.abs()).min(top)
    };
    (0..n).map(|j| u[j] - (flux(j) - flux(wrap(j, -1, n)))).collect()
}

#[test]
fn the_tuned_clip_matches_a_plain_one_at_every_short_length() {
    for (text, d) in [("upwind5", 0.0), ("centred8", 0.0), ("lax", 0.0), ("order = 4, diffusion", 0.2)] {
        let scheme = scheme(text);
        for cells in 1..70 {
            let start = noise(cells, cells as u64);
            let expected = plain_tvd_step(&scheme, [0.3, d], &plain_tvd_step(&scheme, [0.3, d], &start));
            for level in SimdLevel::available() {
                let plan = Plan::new(&scheme, 0.3).diffusion(d).simd(level).limiter(named("tvd"));
                assert_close(
                    &advanced::<f64>(&plan, &start, 2),
                    &expected,
                    16.0 * f64::EPSILON,
                    (text, level),
                );
                assert_close(
                    &advanced::<f32>(&plan, &start, 2),
                    &expected,
                    16.0 * f64::from(f32::EPSILON),
                    (text, level),
                );
            }
        }
    }
}

#[test]
fn long_steps_are_a_shift_and_a_short_step() {
    let start = noise(23, 1);
    for (text, c, rest, shift) in [("upwind5", 3.25, 0.25, 3), ("centred6", -50.5, -0.5, 46 * 23 - 50)] {
        let mut expected = plain_step(&weights(&scheme(text), &[rest]), std::slice::from_ref(&start));
        expected.rotate_right(shift % 23);
        assert_close(&advanced::<f64>(&plan(text, c), &start, 1), &expected, 8.0 * f64::EPSILON, text);
    }
    // Beam-Warming at 1.25 is Lax-Wendroff at 0.25, one cell on.
    let mut expected = plain_tvd_step(&scheme("lax_wendroff"), [0.25, 0.0], &start);
    expected.rotate_right(1);
    assert_close(
        &advanced::<f64>(&plan("beam_warming", 1.25).limiter(named("tvd")), &start, 1),
        &expected,
        8.0 * f64::EPSILON,
        "",
    );
}

#[test]
fn tiles_and_threads_change_no_bit() {
    let start = noise(1500, 3);
    for (text, names) in [
        ("upwind5", "mp+bounds"),
        ("upwind9", "tvd"),
        ("upwind5", "fct-zalesak"),
        ("leapfrog", "fct"),
        ("ab3", "mp"),
    ] {
        let plan = limited(plan(text, -0.4), names, -0.5, 0.5);
        assert_eq!(
            advanced::<f64>(&plan, &start, 9),
            advanced::<f64>(&plan.tile_cells(170).threads(3), &start, 9),
            "{text} {names}"
        );
    }
}

#[test]
fn every_limiter_keeps_its_promise_unless_it_has_a_caveat() {
    for limiter in AnyLimiter::all() {
        let scheme = if limiter.name() == "hybrid" { scheme("rusanov4") } else { home(&limiter) };
        let report = verify::limiter(&scheme, Some(&limiter), false).unwrap();
        assert_eq!(report.passed(), limiter.caveat().is_none(), "{limiter:?}\n{report}");
    }
}

#[test]
fn promises_hold_for_other_kinds_of_scheme() {
    for (text, name, is_bounded) in [
        ("centred8", Some("tvd"), false),
        ("space = -2..=2, time = rk3", Some("tvd"), false),
        ("upwind7", Some("mp"), true),
        ("centred6", None, true),
        ("ns5", Some("fct"), false),
        ("leapfrog4", Some("fct"), false),
    ] {
        let report = verify::limiter(&scheme(text), name.map(named).as_ref(), is_bounded).unwrap();
        assert!(report.passed(), "{text}\n{report}");
    }
}

#[test]
fn published_counter_examples_raise_the_variation() {
    for (name, c, d, [x, y, z], grown) in [
        ("fd4a", 0.9, 0.0, [1.0, 101.0, 291.0], 582.193),
        ("fd4b", 0.9, 0.0, [1.0, 101.0, 291.0], 582.754),
        ("fdv4", 0.9, 0.0009, [1.0, 1001.0, 2901.0], 5819.55),
        ("hybrid", 0.5, 0.0, [1.0, 6.0, 7.0], 14.125),
    ] {
        let after = advanced::<f64>(&plan(name, c).diffusion(d), &[0.0, 0.0, 0.0, 0.0, x, y, z, z, z, z], 1);
        assert!((variation(&after) / grown - 1.0).abs() < 1e-6, "{name}: {}", variation(&after));
    }
}

#[test]
fn diffusion_keeps_the_variation_and_the_bounds() {
    let mut rng = fastrand::Rng::with_seed(8);
    for text in ["fdv2a", "fdv2b", "fdv3", "order = 3, diffusion", "order = 6, diffusion"] {
        for seed in 0..40 {
            let c = f64::from(rng.u8(4..=16)) / 20.0;
            let (start, d) =
                (noise(20, seed), (1.0 - c) * rng.f64() * if text == "fdv3" { 0.05 } else { 0.5 });
            let plan = plan(text, c).diffusion(d);
            if text.starts_with("order") {
                let after = advanced::<f64>(&limited(plan.clone(), "bounds", -0.5, 0.5), &start, 3);
                assert!((Sum::of(&after) - Sum::of(&start)).abs() < 1e-14, "{text} {c} {d}");
            }
            let plan = if text.starts_with("order") { plan.limiter(named("tvd")) } else { plan };
            assert!(
                variation(&advanced::<f64>(&plan, &start, 1)) <= variation(&start) + 1e-14,
                "{text} {c} {d}"
            );
        }
    }
}

#[test]
fn bounds_hold_exactly_in_both_precisions() {
    let start: Vec<_> = noise(300, 5).iter().map(|value| if *value < 0.2 { 0.25 } else { 0.75 }).collect();
    for (text, names) in [("upwind5", "mp+bounds"), ("centred8", "bounds"), ("ns5", "fct+bounds")] {
        let plan = limited(plan(text, 0.37), names, 0.25, 0.75);
        for (field, epsilon) in [
            (advanced::<f64>(&plan, &start, 50), f64::EPSILON),
            (advanced::<f32>(&plan, &start, 50), f32::EPSILON.into()),
        ] {
            assert!(field.iter().all(|value| (0.25..=0.75).contains(value)), "{text}");
            assert!((Sum::of(&field) / Sum::of(&start) - 1.0).abs() < 50.0 * epsilon, "{text}");
        }
    }
}

#[test]
fn no_limiter_depends_on_units_or_overflows() {
    let scaled =
        |field: &[f64], power: i32| field.iter().map(|value| value * 2f64.powi(power)).collect::<Vec<_>>();
    let start = noise(40, 6);
    for limiter in AnyLimiter::all() {
        let plan = Plan::new(&home(&limiter), 0.3).limiter(limiter.clone());
        let awkward = advanced::<f64>(&plan, &[1600.0, 1600.0, 0.0, -1.36e-307, 0.0, 0.0], 3);
        assert!(awkward.iter().all(|value| value.is_finite()), "{limiter:?}");
        for power in [-200, 200, 1008] {
            assert_eq!(
                advanced::<f64>(&plan, &scaled(&start, power), 3),
                scaled(&advanced::<f64>(&plan, &start, 3), power),
                "{limiter:?}"
            );
        }
        for power in [-40, 40, 112] {
            assert_eq!(
                advanced::<f32>(&plan, &scaled(&start, power), 3),
                scaled(&advanced::<f32>(&plan, &start, 3), power),
                "{limiter:?}"
            );
        }
    }
}

#[test]
fn the_low_order_scheme_of_fct_can_be_chosen() {
    let start = noise(30, 7);
    let with = |low: &str| plan("upwind5", 0.4).limiter(Fct::default().low_order(&scheme(low)));
    assert_close(
        &advanced::<f64>(&with("upwind1"), &start, 5),
        &advanced::<f64>(&plan("uw5_fct", 0.4), &start, 5),
        1e-15,
        "",
    );
    assert!(advanced::<f64>(&with("implicit_upwind"), &start, 5).iter().all(|value| value.abs() <= 0.5));
    assert!(with("lax_wendroff").build::<f64>(30).unwrap_err().to_string().contains("positive"));
}

#[test]
fn misfits_are_refused_by_name() {
    for (plan, words) in [
        (plan("upwind5", 0.4).limiter(named("superbee")), "fit it are tvd, mp, fct"),
        (plan("ns5", 0.4).limiter(named("mp")), "fit it are fct"),
        (plan("leapfrog", 0.4).bounds(Bounds::new(0.0, 1.0).unwrap()), "bounds alone"),
        (plan("order = 4, diffusion", 0.6).diffusion(0.3).limiter(named("tvd")), "c + 2d <= 1"),
        (plan("order = 4, diffusion", 0.4).diffusion(0.1).limiter(named("mp")), "diffusion"),
    ] {
        let message = plan.build::<f64>(10).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    assert!(Bounds::new(1.0, 0.0).is_err() && Bounds::new(f64::NAN, 0.0).is_err());
    let mut stepper = limited(plan("upwind5", 0.4), "bounds", 0.0, 1.0).build(3).unwrap();
    assert!(stepper.advance(&mut [0.0, 1.5, 0.0], 1).unwrap_err().to_string().contains("cell 1"));
}
