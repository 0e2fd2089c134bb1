//! Heat, waves, dispersion and hyperdiffusion: the generated code, the periodic engine and simulations.

use std::f64::consts::TAU;

use scheme_core::algebra::rational::{ratio, snap};
use scheme_core::algebra::{Model, Point, Term};
use scheme_core::laws::{Setup, System};
use scheme_core::limiters::{Fct, Mp};
use scheme_core::methods::ByFace;
use scheme_core::simulation::{
    Function, Grid, InitialData, Pde, Problem, Simulation, SpaceMethod, TimeStepping, Velocity,
};
use scheme_core::sources::Recipe;
use scheme_core::transport::TransportPlan;
use scheme_core::verify::Verifier;
use scheme_core::waves::Spectrum;
use scheme_core::{Error, Plan, Scheme, scheme};
use scheme_tests::support::{self, advanced, assert_close, noise, plain_step, value};

#[scheme(old = -1..=1, equation = "u_t = mu*u_xx", order = 2, stable = 0..=0.5, test)]
struct Heat;

#[scheme(older = [0], old = -2..=2, equation = "u_tt = a^2*u_xx", order = 4, stable = 0..1, test)]
struct String4;

#[scheme(order = 3, equation = "u_t + b*u_xxx = 0", test)]
struct Airy;

#[scheme(order = 5, equation = "u_t + a*u_x + b*u_xxx = mu*u_xx - nu*u_xxxx", test)]
struct Everything;

#[scheme(parameters = [line], flux = "c*u[n,j] + line*c*(1 - c)/2*(u[n,j+1] - u[n,j])")]
struct Blend;

fn declared(points: &str, equation: &str) -> Scheme {
    format!("{points}, equation = \"{equation}\"").parse().unwrap()
}

fn plan_at(scheme: &Scheme, [c, d, e, f]: [f64; 4]) -> Plan {
    Plan::new(scheme, 0.0).courant(c).diffusion(d).dispersion(e).hyperdiffusion(f)
}

/// The weights at `[c, d, e, f]`, mirrored if the first of `c` and `e` that the equation has is negative.
fn mirrored_weights(scheme: &Scheme, all: [f64; 4]) -> Vec<(Point, f64)> {
    let model = scheme.relation().model();
    let sign = model.mirrored_term().map_or(1.0, |term| all[term.derivative() - 1].signum());
    let number = |term: Term| all[term.derivative() - 1] * if term.is_odd() { sign } else { 1.0 };
    let numbers: Vec<_> = model.terms().map(number).collect();
    let weights = scheme.relation().weights().into_iter();
    weights
        .map(|(point, weight)| {
            (Point::new(point.level, point.x * sign as i32), value(scheme, &weight, &numbers))
        })
        .collect()
}

#[test]
fn generated_code_takes_the_numbers_of_its_equation_and_its_parameters() {
    assert_eq!((Heat::ORDER, Heat::leading_error(0.25), Heat::flux(0.25, [1.0, 0.0])), (2, -1.0, 0.25));
    assert_eq!(String4::leading_error(1.0), 0.0);
    let mut spike = [0.0, 1.0, 0.0, 0.0];
    Heat::step_periodic(0.25, &mut spike).unwrap();
    assert_eq!(spike, [0.25, 0.5, 0.25, 0.0]);
    assert!(matches!(Heat::step_periodic(0.6, &mut spike), Err(Error::Unstable(_))));
    assert!(Heat::step_periodic(-0.1, &mut spike).is_err());

    let start = noise(23, 1);
    for sign in [1.0, -1.0] {
        let mut line = start.clone();
        Airy::step_periodic(0.05 * sign, &mut line).unwrap();
        let weights = mirrored_weights(&Scheme::of::<Airy>().unwrap(), [0.0, 0.0, 0.05 * sign, 0.0]);
        assert_close(&line, &plain_step(&weights, std::slice::from_ref(&start)), 1e-15, sign);

        let all @ [c, d, e, f] = [0.4 * sign, 0.1, 0.02, 0.01];
        let mut line = start.clone();
        Everything::step_periodic(c, d, e, f, &mut line).unwrap();
        let weights = mirrored_weights(&Scheme::of::<Everything>().unwrap(), all);
        assert_close(&line, &plain_step(&weights, std::slice::from_ref(&start)), 1e-15, sign);

        let mut line = start.clone();
        Blend::step_periodic(0.4 * sign, 1.0, &mut line).unwrap();
        assert_close(
            &line,
            &advanced::<f64>(&support::plan("lax_wendroff", 0.4 * sign), &start, 1),
            1e-15,
            sign,
        );
    }
    assert!(matches!(Blend::step_periodic(0.4, 1.5, &mut spike), Err(Error::Unstable(_))));
    assert_eq!(Scheme::of::<Blend>().unwrap().with_parameter("line", 1.0).unwrap().order(), 2);
}

#[test]
fn the_engine_agrees_with_the_plain_evaluator() {
    let kdv = "u_t + a*u_x + b*u_xxx = 0";
    for (scheme, numbers) in [
        (support::scheme("heat_ftcs"), [0.0, 0.5, 0.0, 0.0]),
        (support::scheme("crandall"), [0.0, 7.0, 0.0, 0.0]),
        (support::scheme("dufort_frankel"), [0.0, 1.5, 0.0, 0.0]),
        (support::scheme("wave_leapfrog"), [0.9, 0.0, 0.0, 0.0]),
        (support::scheme("wave_implicit"), [2.5, 0.0, 0.0, 0.0]),
        (support::scheme("zabusky_kruskal"), [-0.25, 0.0, 0.2, 0.0]),
        (declared("order = 3", "u_t + b*u_xxx = 0"), [0.0, 0.0, -0.1, 0.0]),
        (declared("order = 5", kdv), [-0.5, 0.0, 0.02, 0.0]),
        (declared("space = -2..=2, time = trapezoidal", kdv), [1.5, 0.0, -3.0, 0.0]),
        (declared("space = -2..=2, time = backward", "u_t = mu*u_xx - nu*u_xxxx"), [0.0, 0.5, 0.0, 4.0]),
    ] {
        let weights = mirrored_weights(&scheme, numbers);
        for cells in [1, 2, 3, 7, 64, 131] {
            let mut levels: Vec<_> =
                (0..scheme.relation().depth()).map(|age| noise(cells, age as u64)).collect();
            let mut field = levels[0].clone();
            let mut stepper = plan_at(&scheme, numbers).build(cells).unwrap();
            stepper.restore(&[&[Vec::new()], &levels[1..]].concat()).unwrap();
            stepper.advance(&mut field, 9).unwrap();
            for _ in 0..9 {
                levels.insert(0, plain_step(&weights, &levels));
            }
            // Nine steps with weights of up to 30.
            assert_close(&field, &levels[0], 1e-12, (&scheme, cells));
        }
    }
}

fn random_declaration(rng: &mut fastrand::Rng) -> String {
    let terms: Vec<_> = Term::ALL.iter().copied().filter(|_| rng.u8(..5) < 2).collect();
    let model = Model::of_terms(terms).unwrap_or(Model::Wave);
    let reach = model.highest_term().derivative().div_ceil(2) as i32;
    let span = format!("{}..={}", -reach - rng.i32(0..=1), reach + rng.i32(0..=1));
    let times = ["forward", "backward", "trapezoidal", "rk3", "ab2", "leapfrog"];
    let points = match (model, rng.u8(..4)) {
        (Model::Wave, 0) => format!("old = {span}, older = -1..=1, new = -1..=1"),
        (Model::Wave, _) | (_, 0) => format!("old = {span}, older = [0]"),
        (_, 1) => format!("old = {span}"),
        (_, 2) => format!("old = -{reach}..={reach}, new = -1..=1"),
        _ => format!("space = {span}, time = {}", rng.choice(times).unwrap()),
    };
    format!("{points}, equation = \"{model}\"")
}

#[test]
fn random_declarations_are_verified() {
    let mut rng = fastrand::Rng::with_seed(1928);
    let mut verified = 0;
    for _ in 0..30 {
        // Some points have no scheme, or are past a limit.
        let Ok(scheme) = random_declaration(&mut rng).parse::<Scheme>() else { continue };
        let report = Verifier::new(&scheme).run().unwrap();
        assert!(report.passed(), "{scheme:?}\n{report}");
        verified += 1;
    }
    assert!(verified > 20);
}

#[test]
fn narrow_bands_of_growth_and_slow_or_singular_paths_of_refinement_are_measured() {
    for (points, equation) in [
        ("old = -2..=2, new = -1..=1", "u_t = mu*u_xx"),
        ("old = -3..=3, new = -1..=1", "u_t = mu*u_xx - nu*u_xxxx"),
        ("old = -1..=1, older = [0], new = [-1, 1]", "u_tt = a^2*u_xx"),
        ("old = -2..=3, new = [-1, 1]", "u_t + a*u_x + b*u_xxx = 0"),
        ("old = [-4, -3, -1, 1, 2], older = [1], new = [-1, 1]", "u_t + a*u_x = -nu*u_xxxx"),
        ("space = -2..=3, time = backward", "u_t + a*u_x = mu*u_xx - nu*u_xxxx"),
    ] {
        let report = Verifier::new(&declared(points, equation)).run().unwrap();
        assert!(report.passed(), "{points}\n{report}");
    }
}

#[test]
fn a_wrong_claim_or_flux_fails_verification() {
    let heat = support::scheme("heat_ftcs");
    assert!(!Verifier::new(&heat).claimed_order(4).run().unwrap().passed());
    let misprinted =
        Verifier::new(&heat).flux(|d, u| d[0].clone() * (u[0].clone() - u[1].clone()) * 1.001.into());
    assert!(!misprinted.run().unwrap().passed());
    assert!(!Verifier::new(&support::scheme("wave_leapfrog")).claimed_order(3).run().unwrap().passed());
}

#[test]
fn linear_kdv_is_stable_while_its_fastest_wave_turns_by_less_than_a_right_angle() {
    let scheme = support::scheme("zabusky_kruskal");
    for (c, e) in (0..5).flat_map(|c| (-9..=9).map(move |e| (f64::from(c) / 4.1, f64::from(e) / 12.0))) {
        let turn = |beta: f64| (c * beta.sin() + e * ((2.0 * beta).sin() - 2.0 * beta.sin())).abs();
        let fastest = (0..2000).map(|k| turn(f64::from(k) * TAU / 4000.0)).fold(0.0, f64::max);
        assert_eq!(
            scheme.relation().is_stable_at(&[c, e].map(|number| snap(number).unwrap())),
            fastest < 1.0
        );
    }
    assert!(!support::scheme("wave_leapfrog").relation().is_stable_at(&[ratio(1, 1)]));
}

#[test]
fn waves_have_their_textbook_factors() {
    let beta = TAU / 8.0;
    let heat = Spectrum::new(&support::scheme("heat_ftcs"), &[0.3]).unwrap().wave(8.0).unwrap();
    assert!(
        (heat.amplification - (1.0 - 1.2 * (beta / 2.0).sin().powi(2))).abs() < 1e-14
            && heat.phase_speed.is_nan()
    );
    for c in [0.01, 0.7] {
        let wave = Spectrum::new(&support::scheme("wave_leapfrog"), &[c]).unwrap().wave(8.0).unwrap();
        assert!((wave.phase_speed - 2.0 * (c * (beta / 2.0).sin()).asin() / (c * beta)).abs() < 1e-10);
    }
}

/// The largest error against `exact(x, t)`, which the problem must know too.
fn error(scheme: &Scheme, pde: Pde, cells: usize, time: TimeStepping, exact: fn(f64, f64) -> f64) -> f64 {
    let problem =
        Problem::new(Grid::unit(&[cells]).unwrap(), pde, SpaceMethod::stencil(scheme), time).unwrap();
    let initial = Function::of_place(move |[x, ..]| exact(x, 0.0));
    let mut simulation =
        Simulation::new(&problem, problem.cell_values::<f64>(&initial, 0.0).unwrap()).unwrap();
    simulation.run().unwrap();
    let end = simulation.clock().time();
    assert!(simulation.clock().short_step().is_some());
    let expected: Vec<f64> =
        problem.cell_values(&Function::of_place(move |[x, ..]| exact(x, end)), 0.0).unwrap();
    // Five Gauss points average these waves to about this.
    assert_close(
        &problem.exact_solution(InitialData::Function(&initial), end).unwrap(),
        &expected,
        1e-10,
        scheme,
    );
    problem.errors(simulation.state(), &expected).unwrap().max
}

#[test]
fn simulations_converge_at_the_derived_order_to_an_end_between_steps() {
    type Case = (Scheme, fn() -> Pde, f64, fn(f64, f64) -> f64);
    let heat = || Pde::advection(Velocity::components([0.0])).diffusivity(0.02);
    let decayed = |x: f64, t: f64| (TAU * x).sin() * (-0.02 * TAU * TAU * t).exp();
    let struck = || Pde::wave(2.0, Function::of_place(|[x, ..]| -2.0 * TAU * (TAU * x).cos()));
    let travelled = |x: f64, t: f64| (TAU * (x - 2.0 * t)).sin();
    let airy = || Pde::advection(Velocity::components([0.0])).dispersion(-0.01);
    let dispersed = |x: f64, t: f64| (TAU * x - 0.01 * TAU.powi(3) * t).sin();
    let hyper = || Pde::advection(Velocity::components([0.0])).hyperdiffusivity(1e-4);
    let smoothed = |x: f64, t: f64| (TAU * x).sin() * (-1e-4 * TAU.powi(4) * t).exp();
    let cases: [Case; 11] = [
        (
            declared(
                "space = stencil(points = -2..=2, derivative = 2, compact = -1..=1), time = rk4",
                "u_t = mu*u_xx",
            ),
            heat,
            0.3,
            decayed,
        ),
        (
            declared(
                "space = stencil(points = -2..=2, derivative = 3), time = trapezoidal",
                "u_t + b*u_xxx = 0",
            ),
            airy,
            2.0,
            dispersed,
        ),
        (support::scheme("heat_ftcs"), heat, 0.4, decayed),
        (support::scheme("crandall"), heat, 0.5, decayed),
        (support::scheme("dufort_frankel"), heat, 0.1, decayed),
        (declared("space = -2..=2, time = ab3", "u_t = mu*u_xx"), heat, 0.09, decayed),
        (support::scheme("wave_implicit"), struck, 1.3, travelled),
        (declared("order = 6", "u_tt = a^2*u_xx"), struck, 0.7, travelled),
        (declared("space = -2..=2, time = leapfrog", "u_t + b*u_xxx = 0"), airy, 0.3, dispersed),
        (declared("order = 3", "u_t + b*u_xxx = 0"), airy, 0.1, dispersed),
        (declared("order = 4", "u_t = -nu*u_xxxx"), hyper, 0.07, smoothed),
    ];
    for (scheme, pde, number, exact) in cases {
        let [coarse, fine] = [32, 64]
            .map(|cells| error(&scheme, pde(), cells, TimeStepping::until(0.7713).courant(number), exact));
        // The next term of the error is still some per cent of the first.
        let order = (coarse / fine).log2();
        assert!((order - scheme.order() as f64).abs() < 0.15, "{scheme:?}: {order}");
    }
}

#[test]
fn what_is_for_advection_refuses_other_schemes() {
    let unset = Scheme::of::<Blend>().unwrap();
    for (scheme, words) in [(support::scheme("heat_ftcs"), "for advection"), (unset, "needs a value")] {
        let with_low_order = support::plan("lax_wendroff", 0.4).limiter(Fct::default().low_order(&scheme));
        for error in [
            Plan::new(&scheme, 0.4).limiter(Mp).build::<f64>(8).map(drop),
            with_low_order.build::<f64>(8).map(drop),
            TransportPlan::new(&scheme, &[8]).build::<f64>().map(drop),
            Setup::new(&System::burgers(), &scheme).build::<f64>(&[8]).map(drop),
            ByFace::new(&scheme).map(drop),
            Recipe::stencil(&scheme).map(drop),
        ] {
            assert!(error.as_ref().is_err_and(|error| error.to_string().contains(words)), "{error:?}");
        }
    }
    let heat = support::scheme("heat_ftcs");
    assert!(Plan::new(&heat, 0.25).courant(0.1).build::<f64>(8).is_err());
    assert!(support::plan("upwind5", 0.25).dispersion(0.1).build::<f64>(8).is_err());
    let still = || Pde::advection(Velocity::components([0.0]));
    for (name, pde) in
        [("upwind5", still().dispersion(1.0)), ("upwind5", Pde::wave(1.0, 0.0)), ("wave_leapfrog", still())]
    {
        let method = SpaceMethod::stencil(&support::scheme(name));
        assert!(
            Problem::new(Grid::unit(&[8]).unwrap(), pde, method, TimeStepping::until(1.0))
                .unwrap()
                .engine()
                .is_err()
        );
    }
}
