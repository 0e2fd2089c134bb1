//! The language: what it means, and what it refuses.

use scheme_core::{Derivation, Scheme};

use scheme_tests::support::scheme;

/// The message, and the text that it points at.
#[track_caller]
fn refusal(declaration: &str) -> (String, &str) {
    let error = Derivation::new(declaration).expect_err(declaration);
    (error.to_string(), &declaration[error.span()])
}

#[test]
fn mistakes_are_named_and_located() {
    for (declaration, cause, place) in [
        ("", "points of level n are missing", ""),
        ("old = [-1, 0, -1]", "repeated", "-1"),
        ("old = []", "empty", "[]"),
        ("old = [0]", "three points", "old = [0]"),
        ("old = -33..=32", "limit of 65", "-33..=32"),
        ("old = [0, -129]", "-128..=128", "-129"),
        ("old = [0, 0.5]", "whole number", "0.5"),
        ("order = 65", "1 to 64", "65"),
        ("order = 0", "1 to 64", "0"),
        ("old = -1..=1, order = 4", "2 is the most possible", "4"),
        ("old = -1..=1, order = 1", "the order is 2", "1"),
        ("old = -1..=1, old = -1..=0", "twice", "old = -1..=0"),
        ("old = -1..=0, diffusion", "two points cannot", "old = -1..=0"),
        ("old = -1..=1, asselin = 0.1", "three time levels", "0.1"),
        ("older = [0], old = [-1, 1], stable = 0..=1", "(-1, 1)", "0..=1"),
        ("space = -1..=1", "time method", "-1..=1"),
        (
            "space = -1..=1, time = tableau(a = [[]], b = [2])",
            "moves the field by 2*c",
            "space = -1..=1, time = tableau(a = [[]], b = [2])",
        ),
        ("flux = 'c*u[n,j]^2'", "non-linear", "u[n,j]^2"),
        ("flux = 'c/u[n,j]'", "non-linear", "u[n,j]"),
        ("flux = 'c*u[n,j] + 1'", "not linear", "c*u[n,j] + 1"),
        ("flux = 'u[n,j]*c/(c - c)'", "divides by zero", "(c - c)"),
        ("flux = 'u[n,j]*c*0^-1'", "divides by zero", "0"),
        ("flux = '2*c*u[n,j]'", "inconsistent", "flux = '2*c*u[n,j]'"),
        (
            "update = 'u[n+1,j] = c*u[n,j-1]'",
            "multiplies a constant field by c",
            "update = 'u[n+1,j] = c*u[n,j-1]'",
        ),
        ("update = 'u[n,j] = u[n,j-1]'", "level n+1", "update = 'u[n,j] = u[n,j-1]'"),
        ("update = 'u[n+1,j] = u[n-4,j]'", "n-3", "n-4"),
        ("update = 'u[n+1,j] = u[n,i,j]'", "number of indices", "u[n+1,j]"),
        ("flux = 'u[n,j]'", "times dt/dx", "flux = 'u[n,j]'"),
        ("flux = 'c*q[n,j]'", "called `u`", "q[n,j]"),
        ("flux = 'c*[u[n,j]]'", "round ones", "[u[n,j]]"),
        ("flux = 'abs(c)*u[n,j]'", "mirrors", "abs(c)"),
        ("flux = 'c*u[j,n]'", "comes first", "u[j,n]"),
        ("flux = 'c*u_j^{n}'", "TeX", "{"),
        ("flux = 'c*u[n+1,j]', time = rk3", "fixed weights", "flux = 'c*u[n+1,j]', time = rk3"),
        (
            "flux = 'c*u[n,j] + c^2*(u[n,j+1] - u[n,j])', time = ab2",
            "fixed weights",
            "flux = 'c*u[n,j] + c^2*(u[n,j+1] - u[n,j])', time = ab2",
        ),
        ("space = -1..=1, time = rk3, flux = 'c*u[n,j]'", "two ways", "flux = 'c*u[n,j]'"),
        ("flux = 'v*u[n,j]'", "unknown name", "v"),
        ("flux = 'c u[n,j]'", "needs `*`", "u"),
        ("flux = '9^9^9^9*u[n,j]'", "limit", "9^9^9"),
        ("flux = '(1+c)^99999999*u[n,j]'", "limit", "(1+c)^99999999"),
        ("flux = '1e999999999*u[n,j]'", "limit", "1e999999999"),
        ("unknowns = [a], flux = 'a*a*u[n,j]'", "linearly", "a*a"),
        ("unknowns = [a, b], flux = '(a + b)*u[n,j]'", "do not determine", "b"),
    ] {
        let (message, guilty) = refusal(declaration);
        assert!(message.contains(cause) && guilty == place, "{declaration}: {message:?} at {guilty:?}");
    }
}

#[test]
fn limits_hold_just_below_and_just_above() {
    let nested = |depth: usize| format!("flux = '{}c{}*u[n,j]'", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(scheme(&nested(100)).order(), 1);
    assert!(refusal(&nested(101)).0.contains("100 deep"));
    assert!(refusal(&format!("flux = '{}c'", "-".repeat(60_000))).0.contains("100 deep"));
    let long = |bytes: usize| format!("flux = 'c*u[n,j]{}'", "+0".repeat(bytes / 2 - 4));
    assert_eq!(scheme(&long(65_536)).order(), 1);
    assert!(refusal(&long(65_538)).0.contains("64 kB"));
    let squarings: String = (0..40).map(|i| format!("a{} = a{i}*a{i}; ", i + 1)).collect();
    assert!(refusal(&format!("flux = 'a0 = 1 + c; {squarings} a40*u[n,j]'")).0.contains("degree 64"));
    assert!(
        refusal(&format!("flux = 'a = (1 + c + d)^30; {} a*u[n,j]'", "a*a + ".repeat(9000)))
            .0
            .contains("limit")
    );
    assert_eq!(scheme("old = -32..=32").order(), 64);
    assert_eq!(scheme("old = [-128, 128]").order(), 1);
}

#[test]
fn formulas_read_as_mathematics() {
    let upwind = scheme("upwind1").relation().weights();
    for formula in [
        "(c + -c^2 + c*c)*u[n,j]",
        "2^3^2/512*c*u[n,j]",
        "(0.1 + 0.2)/0.3*c*u[n,j]",
        "v = c; here = u[n,i]; v*here",
    ] {
        assert_eq!(scheme(&format!("flux = '{formula}'")).relation().weights(), upwind, "{formula}");
    }
    let own =
        scheme("space = -2..=2, time = tableau(a = [[], [1/2], [-1, 2]], b = [1/6, 2/3, 1/6]), order = 3");
    assert_eq!(own.relation().weights(), scheme("space = -2..=2, time = rk3").relation().weights());
}

#[test]
fn a_false_claim_shows_the_misprints_of_steinle() {
    let equation_2_45 = |factor: &str| {
        format!(
            "order = 4, flux = 'c*u[n,j] + c*(1-c)/2*(u[n,j+1] - u[n,j]) - c*(1-c^2)/6*(u[n,j+1] - 2*u[n,j] + u[n,j-1])
             + c*(1-c^2)*{factor}/24*(u[n,j+2] - 3*u[n,j+1] + 3*u[n,j] - u[n,j-1])'"
        )
    };
    assert!(equation_2_45("(c-2)").parse::<Scheme>().is_ok());
    let message = refusal(&equation_2_45("(2+c)")).0;
    assert!(
        message.starts_with("the order is 3, not 4: it is spoilt by eta_4 = 4*(c - 1)*(c + 1);"),
        "{message}"
    );

    let equation_3_50 = |ten: i32| {
        format!(
            "order = 6, flux = 'c/4*(u[n+1,j] + u[n+1,j+1] + u[n,j] + u[n,j+1])
             + (136 + 4*c^2*({ten} + c^2))/720*(u[n+1,j+1] - u[n+1,j] - u[n,j+1] + u[n,j])
             - (1-c^2)*(4-c^2)/720*(u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1] - u[n,j+2] - u[n,j+1] + u[n,j] + u[n,j-1])'"
        )
    };
    assert!(equation_3_50(10).parse::<Scheme>().is_ok());
    assert!(
        refusal(&equation_3_50(1)).0.starts_with("the order is 2, not 6: it is spoilt by eta_3 = -3*c^2/10;")
    );
}

#[test]
fn damaged_declarations_never_panic() {
    let mut rng = fastrand::Rng::with_seed(13);
    let pieces: Vec<char> = "0123456789-+*/^()[],;=.'\" cdujné".chars().collect();
    let mut refused = 0;
    for entry in scheme_generated::CATALOGUE.iter().cycle().take(1500) {
        let mut text: Vec<char> = entry.scheme().unwrap().derivation().declaration().chars().collect();
        let at = rng.usize(..text.len());
        text.splice(at..at + rng.usize(..2), rng.choice(&pieces).copied());
        refused += usize::from(String::from_iter(text).parse::<Scheme>().is_err());
    }
    assert!((500..1500).contains(&refused));
}

/// Each of these once took minutes.
#[test]
fn wide_stencils_are_derived_or_refused_by_name() {
    let stable = |declaration| scheme(declaration).derivation().stable_set().to_string();
    // Lax-Wendroff on every 128th cell.
    assert_eq!(stable("old = [-128, 0, 128]"), "[-128, 128]");
    assert_eq!(stable("old = [-128, 0, 128], new = [-128, 0, 128]"), "(-inf, inf)");

    // Adams-Bashforth 3 is stable up to 12/(5 sqrt(11)) on the imaginary axis.
    let rate = |beta: f64| {
        let weights = (1..=32).map(f64::from).scan(-2.0, |weight, m| {
            *weight *= -(33.0 - m) / (32.0 + m);
            Some(*weight / m * (m * beta).sin())
        });
        weights.sum::<f64>()
    };
    let expected = 2.4 / 11f64.sqrt() / (0..3142).map(|k| rate(f64::from(k) / 1e3)).fold(0.0, f64::max);
    let wide = scheme("space = -32..=32, time = ab3");
    let end = wide.derivation().stable_set().first_positive().unwrap().bounds().1;
    // A costly end is found to four decimals, from within.
    assert!((0.0..1.1e-4).contains(&(expected - end)), "{end}, not {expected}");

    assert!(refusal("old = -32..=32, new = -32..=32, older = -32..=31").0.contains("degree 200"));
    let terms = |declaration, count| scheme(declaration).relation().check_terms(count).is_ok();
    assert!(terms("order = 5", 100) && !terms("order = 5", 101));
    assert!(!terms("old = -1..=1, new = -1..=1, diffusion", 100));
}

#[test]
fn a_typed_flux_takes_a_time_method() {
    // Wicker and Skamarock (2002) print these fluxes, which are the best on their points.
    let fourth = "c*(7*(u[n,j+1] + u[n,j]) - u[n,j+2] - u[n,j-1])/12";
    let third = format!("{fourth} - c*(3*(u[n,j+1] - u[n,j]) - u[n,j+2] + u[n,j-1])/12");
    let diffusing = "c*(u[n,j+1] + u[n,j])/2 - d*(u[n,j+1] - u[n,j])";
    for (flux, space) in [(fourth, "-2..=2"), (&third, "-2..=1"), (diffusing, "-1..=1, diffusion")] {
        for time in ["rk3", "leapfrog", "trapezoidal"] {
            let [typed, best] = [format!("flux = '{flux}'"), format!("space = {space}")]
                .map(|way| format!("{way}, time = {time}").parse::<scheme_core::Scheme>().unwrap());
            assert_eq!(typed.relation(), best.relation(), "{space}, {time}");
        }
    }
}
