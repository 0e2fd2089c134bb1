//! Declarations of heat, waves, dispersion, hyperdiffusion and their sums.

use scheme_algebra::rational::ratio;
use scheme_algebra::{Model, Point, Rational, Var};
use scheme_codegen::Derivation;

const HEAT: &str = r#"equation = "u_t = mu*u_xx""#;
const WAVE: &str = r#"equation = "u_tt = a^2*u_xx""#;
const SECOND_DIFFERENCES: &str = "old = u[n,j+1] - 2*u[n,j] + u[n,j-1]; \
    new = u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1]; third = u[n,j+2] - 2*u[n,j+1] + 2*u[n,j-1] - u[n,j-2];";

#[track_caller]
fn derived(declaration: &str) -> Derivation {
    Derivation::new(declaration).unwrap_or_else(|error| panic!("{}", error.render(declaration)))
}

fn update(formula: &str) -> String {
    format!("update = \"{SECOND_DIFFERENCES} {formula}\"")
}

fn theta_method() -> String {
    update("(u[n+1,j] - u[n,j])/dt = mu*(theta*new + (1 - theta)*old)/dx^2") + ", parameters = [theta]"
}

/// Nine values fix a weight, which is of a lower degree.
#[track_caller]
fn assert_weight(scheme: &Derivation, point: Point, expected: impl Fn(&Rational) -> Rational) {
    let weight = &scheme.relation().weights()[&point];
    for value in (1..10).map(|k| ratio(k, 7)) {
        assert_eq!(
            weight.evaluate(&scheme.variables(), std::slice::from_ref(&value)),
            Some(expected(&value))
        );
    }
}

fn summary(scheme: &Derivation) -> (String, usize, String) {
    (scheme.equation().to_string(), scheme.relation().order(), scheme.stable_set().to_string())
}

#[track_caller]
fn assert_summary(declaration: &str, equation: &str, order: usize, stable: &str) {
    assert_eq!(summary(&derived(declaration)), (equation.into(), order, stable.into()), "{declaration}");
}

fn whole(value: i64) -> Rational {
    ratio(value, 1)
}

#[test]
fn heat_by_points() {
    let three = derived(&format!("old = -1..=1, {HEAT}"));
    assert_weight(&three, Point::new(0, -1), Clone::clone);
    assert_weight(&three, Point::new(0, 0), |d| whole(1) - d * whole(2));
    assert_summary(three.declaration(), "u_t = mu*u_xx", 2, "[0, 1/2]");
    assert_eq!(three.relation().eta(1)[0].1.evaluate(&[Var::D], &[ratio(1, 6)]), Some(whole(0)));

    let five = derived(&format!("old = -2..=2, {HEAT}"));
    assert_weight(&five, Point::new(0, 2), |d| d * (d * whole(6) - whole(1)) / whole(12));
    assert_weight(&five, Point::new(0, -1), |d| d * whole(2) * (whole(2) - d * whole(3)) / whole(3));
    assert_summary(five.declaration(), "u_t = mu*u_xx", 4, "[0, 2/3]");

    let implicit = derived(&format!("old = -1..=1, new = -1..=1, {HEAT}"));
    assert_weight(&implicit, Point::new(0, 1), |d| ratio(1, 12) + d / whole(2));
    assert_weight(&implicit, Point::new(1, 1), |d| ratio(1, 12) - d / whole(2));
    assert_summary(implicit.declaration(), "u_t = mu*u_xx", 4, "[0, inf)");
}

#[test]
fn the_wave_equation_by_points() {
    let leapfrog = derived(&format!("older = [0], old = -1..=1, stable = 0..1, {WAVE}"));
    assert_weight(&leapfrog, Point::new(0, 1), |c| c * c);
    assert_weight(&leapfrog, Point::new(0, 0), |c| whole(2) - c * c * whole(2));
    assert_weight(&leapfrog, Point::new(-1, 0), |_| whole(-1));
    assert_summary(leapfrog.declaration(), "u_tt = a^2*u_xx", 2, "(-1, 1)");
    // The squared frequency is that of 2 arcsin(c sin(k/2)).
    let eta = leapfrog.relation().eta(3);
    let at_a_half = |(q, eta): &(usize, scheme_algebra::RationalFn)| {
        (*q, eta.evaluate(&[Var::C], &[ratio(1, 2)]).unwrap())
    };
    assert_eq!(
        eta.iter().map(at_a_half).collect::<Vec<_>>(),
        [(4, ratio(3, 2)), (5, whole(0)), (6, whole(0))]
    );
    let numerov = format!("older = -1..=1, old = -1..=1, new = -1..=1, {WAVE}");
    assert_summary(&numerov, "u_tt = a^2*u_xx", 4, "(-1, 1)");
    assert_summary(&format!("order = 64, {WAVE}"), "u_tt = a^2*u_xx", 64, "(-1, 1) (sampled)");
}

#[test]
fn a_formula_is_derived_for_the_equation_that_it_is_consistent_with() {
    let heat = "u_t = mu*u_xx";
    let wave = "u_tt = a^2*u_xx";
    for (formula, equation, order, stable) in [
        ("u[n+1,j] = u[n-1,j] - e*third", "u_t + b*u_xxx = 0", 2, "(-0.384900, 0.384900)"),
        ("u[n+1,j] = u[n,j] + d*old", heat, 2, "[0, 1/2]"),
        ("u[n+1,j] = u[n,j] + dt/dx^2*old", heat, 2, "[0, 1/2]"),
        ("r = nu*Δt/Δx^2; u[n+1,j] - r*new = u[n,j]", "u_t = nu*u_xx", 2, "[0, inf)"),
        ("(u[n+1,j] - u[n,j])/dt = kappa*(new + old)/(2*dx^2)", "u_t = kappa*u_xx", 2, "[0, inf)"),
        ("(u[n+1,j] - u[n-1,j])/(2*dt) = mu*old/dx^2", heat, 2, "{0}"),
        (
            "(u[n+1,j] - u[n-1,j])/(2*dt) = mu*(u[n,j+1] - u[n+1,j] - u[n-1,j] + u[n,j-1])/dx^2",
            heat,
            2,
            "[0, inf)",
        ),
        ("u[n+1,j] = 2*u[n,j] - u[n-1,j] + c^2*old", wave, 2, "(-1, 1)"),
        ("u[n+1,j] = 2*u[n,j] - u[n-1,j] + c^2*new", wave, 1, "(-inf, inf)"),
        ("(u[n+1,j] - 2*u[n,j] + u[n-1,j])/dt^2 - c^2*old/dx^2 = 0", "u_tt = c^2*u_xx", 2, "(-1, 1)"),
        ("(u[n+1,j] - u[n,j])/dt + c*(u[n,j] - u[n,j-1])/dx = 0", "u_t + c*u_x = 0", 1, "[0, 1]"),
        ("u[n+1,j] = u[n,j] - f*(u[n,j+2] + u[n,j-2] - 2*u[n,j] - 4*old)", "u_t = -nu*u_xxxx", 2, "[0, 1/8]"),
    ] {
        assert_summary(&update(formula), equation, order, stable);
        assert!(derived(&update(formula)).equation().is_inferred());
    }
}

#[test]
fn a_formula_for_advection_keeps_its_meaning_and_its_own_names() {
    for declaration in [
        r#"flux = "a = c; b = 2; e = a/b; f = 1; dt = 2; dx = 1; mu = f*dt; mu*e*u[n,j]/dx""#,
        r#"unknowns = [e], flux = "e*u[n,j]""#,
        r#"unknowns = [dt], flux = "dt*u[n,j]""#,
    ] {
        let scheme = derived(declaration);
        assert!(scheme.equation().is_default());
        assert_eq!(scheme.relation(), derived("order = 1").relation());
    }
    // An unknown can supply the flow that the formula lacks.
    let supplied = derived(r#"unknowns = [p], flux = "p*u[n,j] - d*(u[n,j+1] - u[n,j])""#);
    assert_eq!(supplied.relation().model(), Model::Diffusion);
}

#[test]
fn a_stated_equation_may_be_arranged_in_any_way() {
    let usual = derived(r#"old = -2..=2, equation = "u_t + a*u_x + b*u_xxx = mu*u_xx - nu*u_xxxx""#);
    let other = derived(r#"old = -2..=2, equation = "-(u_xxxx*k4) + u_xx - v*u_x = (u_t + beta*u_xxx)""#);
    assert_eq!(usual.relation(), other.relation());
    assert_eq!(other.equation().to_string(), "u_t + v*u_x + beta*u_xxx = mu*u_xx - k4*u_xxxx");
    let with_diffusion = derived(r#"order = 4, equation = "u_t + a*u_x = mu*u_xx""#);
    assert_eq!(with_diffusion.relation(), derived("order = 4, diffusion").relation());
}

#[test]
fn the_theta_method_is_stable_up_to_the_textbook_limit() {
    let symbolic = derived(&theta_method());
    let [d, theta] = [ratio(3, 7), ratio(2, 9)];
    let expected = whole(2) - whole(12) * &d * (whole(1) - &theta * whole(2));
    assert_eq!(symbolic.relation().eta(1)[0].1.evaluate(&symbolic.variables(), &[d, theta]), Some(expected));
    assert!(symbolic.require_values().is_err());
    let cuts: Vec<_> = symbolic.stability_cuts().iter().map(|cut| cut.set.to_string()).collect();
    assert_eq!(cuts, ["[0, 1/2]", "[0, 1]", "[0, inf)", "[0, inf)", "[0, inf)"]);
    for theta in (0..10).map(|k| ratio(k, 21)) {
        let limit = (whole(2) - &theta * whole(4)).recip();
        let by_lines = format!(
            "{HEAT}, parameters = [theta], space = -1..=1, time = multistep(y = [1], f = [theta, 1 - theta])"
        );
        for declaration in [theta_method(), by_lines] {
            assert_summary(
                &format!("{declaration}, theta = {theta}"),
                "u_t = mu*u_xx",
                2,
                &format!("[0, {limit}]"),
            );
        }
    }
}

#[test]
fn the_method_of_lines_is_stable_to_the_end_of_its_time_method() {
    // RK4 reaches -2.785294 along the real axis and sqrt(8) along the imaginary one. AB3 reaches -6/11.
    let third = 1.5 * 3f64.sqrt();
    for (lines, equation, limit) in [
        ("space = -1..=1, time = rk4", "u_t = mu*u_xx", 2.785_293_563 / 4.0),
        ("space = -2..=2, time = rk4", "u_t = mu*u_xx", 2.785_293_563 * 3.0 / 16.0),
        ("space = -1..=1, time = ab3", "u_t = mu*u_xx", 6.0 / 11.0 / 4.0),
        ("space = -2..=2, time = rk4", "u_t = -nu*u_xxxx", 2.785_293_563 / 16.0),
        ("space = -2..=2, time = rk4", "u_t + b*u_xxx = 0", 8f64.sqrt() / third),
    ] {
        let scheme = derived(&format!("{lines}, equation = \"{equation}\""));
        let (_, end) = scheme.stable_set().first_positive().unwrap().bounds();
        assert!((end - limit).abs() < 1e-9 && !scheme.stable_set().is_sampled(), "{lines}: {end}");
    }
}

#[test]
fn an_order_alone_gives_a_stable_scheme_of_that_order() {
    for (equation, orders) in [
        ("u_t = mu*u_xx", [2, 4, 10]),
        ("u_tt = a^2*u_xx", [2, 4, 10]),
        ("u_t + b*u_xxx = 0", [1, 3, 5]),
        ("u_t = -nu*u_xxxx", [2, 4, 10]),
        ("u_t = mu*u_xx - nu*u_xxxx", [4, 6, 8]),
        ("u_t + a*u_x + b*u_xxx = mu*u_xx", [3, 4, 7]),
    ] {
        for order in orders {
            derived(&format!("order = {order}, equation = \"{equation}\"")).require_stable().unwrap();
        }
    }
}

#[test]
fn mistakes_are_pointed_at() {
    let stated = |equation: &str| format!("old = -2..=2, equation = \"{equation}\"");
    let kdv = "u[n+1,j] = u[n-1,j] - c*(u[n,j+1] - u[n,j-1])";
    for (declaration, guilty, words) in [
        (stated("u_t + u*u_x = 0"), "u*u_x", "non-linear"),
        (stated("u_t = -mu*u_xx"), "-mu*u_xx", "grow without bound"),
        (stated("u_t = a*u_x"), "a*u_x", "either sign"),
        (stated("u_t = 0.1*u_xx"), "0.1", "--set mu=0.1"),
        (stated("u_t = mu*u_xx - k*u"), "k*u", "--source"),
        (stated("u_t + g*u_xxxxx = 0"), "g*u_xxxxx", "no term"),
        (stated("u_t = u_xx + k*u_xx"), "k*u_xx", "repeated"),
        (stated("u_t + k*u_x = k*u_xx"), "k*u_xx", "another term"),
        (stated("u_tt + u_t = u_xx"), "u_t", "second term in time"),
        (stated("u_tt = k*u_xx"), "k*u_xx", "a^2"),
        (stated("u_t - mu*u_xx"), "\"u_t - mu*u_xx\"", "with `=`"),
        (format!("old = -1..=1, {HEAT}, diffusion"), "diffusion", "already"),
        (format!("old = -1..=1, {WAVE}"), "old = -1..=1", "older"),
        (format!("old = -1..=0, {HEAT}"), "old = -1..=0", "add points"),
        (format!("space = -1..=1, time = rk4, {WAVE}"), "space = -1..=1, time = rk4", "older"),
        (format!("old = -1..=1, order = 4, {HEAT}"), "4", "`old = -2..=2`"),
        (format!("old = -1..=1, stable = 0..=1, {HEAT}"), "0..=1", "[0, 1/2]"),
        (format!("old = -1..=1, parameters = [theta], {HEAT}"), "theta", "nothing in the scheme"),
        (format!("old = -8..=8, new = -8..=8, {HEAT}"), "old = -8..=8, new = -8..=8", "22 points"),
        (update("u[n+1,j] = u[n,j] + mu*old/dx^2"), "mu*old/dx^2", "dimensions"),
        (update("u[n+1,j] = u[n,j] + mu*old"), "mu", "mu*dt/dx^2"),
        (update("u[n+1,j] = u[n,j] + mu*dt/dx^2*(w*new + (1 - w)*old)"), "w", "parameters = [w]"),
        (update("u[n+1,j] = u[n,j] + c*old") + ", " + HEAT, "c", "no such number"),
        (update("u[n+1,j] = u[n,j] + 2*d*old"), "", "adds 2*d times dx^2 u_xx"),
        (update(&format!("{kdv} + e*third")), "", "adds e times dx^3 u_xxx"),
        (update("u[n+1,j] = 2*u[n,j] - u[n-1,j] + c*old"), "", "should have c^2"),
        (r#"update = "u[n+1,i,j] = u[n,i,j] + mu*dt*u[n,i+1,j]""#.into(), "mu", "two-dimensional"),
        (theta_method() + ", stable = 0..=1", "0..=1", "--set theta"),
        (theta_method() + ", theta = d", "d", "must be a number"),
        ("order = 1, parameters = [d]".into(), "d", "already has a meaning"),
        ("order = 1, parameters = [p, q, r, s, t]".into(), "t", "limit of 4"),
        (
            r#"parameters = [p, q, r, s], flux = "c*u[n,j] + (p*q + r*s)^9*(u[n,j] - u[n,j+1])""#.into(),
            "",
            "limit on work",
        ),
    ] {
        let error = Derivation::new(&declaration).map(drop).expect_err(&declaration);
        let is_placed = guilty.is_empty() || &declaration[error.span()] == guilty;
        assert!(is_placed && error.to_string().contains(words), "{}", error.render(&declaration));
    }
}
