//! Hudson's test problems, and his methods on a law that is not linear.

use std::f64::consts::TAU;
use std::sync::Arc;

use scheme_core::limiters::{Superbee, Tvd};
use scheme_core::measures::{Errors, Sum};
use scheme_core::sources::{Balance, Burgers, Linear, Recipe, ScalarLaw, Source, Treatment};
use scheme_core::{Boundary, Error};
use scheme_tests::support::{Row, assert_close, scheme, table};

use crate::common::{BOUNDARIES, range, sampled};

fn stencil(name: &str) -> Recipe {
    Recipe::stencil(&scheme(name)).unwrap()
}

/// The method that the table calls `label`.
fn recipe(label: &str) -> Recipe {
    let first = |choices: &[(&str, &'static str)]| {
        choices.iter().find(|(word, _)| label.contains(word)).map(|choice| choice.1)
    };
    let named = [
        ("MPDATA superbee", "mpdata_superbee"),
        ("MPDATA", "mpdata"),
        ("Q1", "maccormack_q1"),
        ("Q2", "maccormack_q2"),
        ("Q3", "maccormack_q3"),
        ("MacCormack", "maccormack"),
        ("upwind II", "implicit_upwind_2"),
        ("upwind I", "implicit_upwind_1"),
    ];
    let stencils =
        [("upwind", "upwind1"), ("Friedrichs", "lax"), ("Beam", "beam_warming"), ("", "lax_wendroff")];
    let treatments = [
        ("Strang", "strang"),
        ("explicit", "explicit"),
        ("Taylor", "taylor"),
        ("Roe state", "roe-state"),
        ("Roe", "roe"),
        ("", "semi-implicit"),
    ];
    let base = first(&named).map_or_else(|| stencil(first(&stencils).unwrap()), |name| name.parse().unwrap());
    let limited = if label.contains("superbee") && !label.contains("MPDATA") {
        base.limiter(Superbee).unwrap()
    } else {
        base
    };
    limited.treatment(first(&treatments).unwrap().parse().unwrap()).unwrap()
}

fn bistable(mu: f64) -> Arc<dyn Source> {
    Arc::new(move |_: [f64; 3], _: f64, u: f64| -mu * u * (u - 1.0) * (u - 0.5))
}

fn run(balance: &mut Balance, mut field: Vec<f64>, dt: f64, steps: u64) -> Vec<f64> {
    (0..steps).for_each(|step| _ = balance.step(&mut field, step as f64 * dt, dt).unwrap());
    field
}

fn measure(row: &Row) -> f64 {
    let (cells, steps) = (row.cells.unwrap(), row.steps.unwrap());
    let (dx, front) = (1.0 / cells as f64, |x: f64, t: f64| f64::from(x <= 0.3 + t + 1e-9));
    let smooth = |x: f64, t: f64| {
        let w = 0.25 + 0.15 * (TAU * (x - t)).sin();
        0.5 + w / (4.0 * w * w + (1.0 - 4.0 * w * w) * (-2.5 * t).exp()).sqrt()
    };
    let (source, exact): (Arc<dyn Source>, &dyn Fn(f64, f64) -> f64) = match &*row.problem {
        "H1" => (Arc::new(move |[x, ..]: [f64; 3], t: f64, _: f64| -(-t).exp() * front(x, t)), &|x, t| {
            (-t).exp() * front(x, t)
        }),
        "H2" => (bistable(1.0), &front),
        "H4" => (bistable(5.0), &smooth),
        "square" => (bistable(0.0), &|x, _| f64::from((0.195..0.395).contains(&x))),
        stiff => (bistable(stiff.strip_prefix("H3 mu=").unwrap().parse().unwrap()), &front),
    };
    let is_periodic = ["H4", "square"].contains(&&*row.problem);
    let (count, boundary) =
        if is_periodic { (cells, Boundary::Periodic) } else { (cells + 1, Boundary::Open) };
    let (dt, at) = (row.courant.unwrap() * dx, |t: f64| sampled(count, cells, 0.0, |x| exact(x, t)));
    let mut balance =
        Balance::new(&recipe(&row.scheme), Arc::new(Linear(1.0)), source, count, [0.0, dx], boundary)
            .unwrap();
    let field = run(&mut balance, at(0.0), dt, steps);
    if row.measure == "L1 error" {
        return Errors::between(&field, &at(steps as f64 * dt)).l1 * count as f64 * dx;
    }
    let last = field.windows(2).rposition(|u| u[0] >= 0.5 && u[1] < 0.5).unwrap();
    dx * (last as f64 + (field[last] - 0.5) / (field[last] - field[last + 1]))
}

#[test]
fn the_table_reproduces() {
    let is_ours = |row: &Row| {
        !row.scheme.contains("as printed") && (row.problem != "square" || row.scheme.starts_with('M'))
    };
    let check = |row: Row| row.expect(measure(&row));
    assert_eq!(table("hudson").into_iter().filter(is_ours).map(check).count(), 152);
}

fn every_recipe() -> Vec<(String, Recipe)> {
    let stencils = ["lax_wendroff", "beam_warming", "upwind5"].map(|name| (name, stencil(name)));
    let bases = Recipe::NAMES.iter().map(|&name| (name, name.parse().unwrap())).chain(stencils);
    let treated = |(name, base): (&'static str, Recipe)| {
        Treatment::NAMES.iter().map(move |how| {
            Some((format!("{name} {how}"), base.clone().treatment(how.parse().unwrap()).ok()?))
        })
    };
    bases.flat_map(treated).flatten().collect()
}

#[test]
fn each_has_its_order_on_burgers_with_a_source_in_x_t_and_u() {
    for (name, recipe) in every_recipe() {
        for sign in [1.0, -1.0] {
            let exact = move |x: f64, t: f64| sign * (1.0 + 0.3 * (TAU * x - t).sin());
            let source = Arc::new(move |[x, ..]: [f64; 3], t: f64, u: f64| {
                sign * 0.3 * (TAU * x - t).cos() * (TAU * exact(x, t) - 1.0) + 2.0 * (exact(x, t) - u)
            });
            let error = |cells: usize| {
                let dx = 1.0 / cells as f64;
                let mut balance = Balance::new(
                    &recipe,
                    Arc::new(Burgers),
                    source.clone(),
                    cells,
                    [0.0, dx],
                    Boundary::Periodic,
                )
                .unwrap();
                let at = |t: f64| sampled(cells, cells, 0.0, |x| exact(x, t));
                Errors::between(&run(&mut balance, at(0.0), dx / 2.0, cells as u64 / 2), &at(0.25)).l1
            };
            let seen = (error(160) / error(320)).log2();
            // Superbee cuts part of the second order term.
            let spare = if name.starts_with("mpdata_superbee") { 0.7 } else { 0.2 };
            assert!((-0.2..spare).contains(&(seen - recipe.order() as f64)), "{name}: {seen}");
        }
    }
}

#[test]
fn mass_is_kept_and_a_restart_changes_no_bit() {
    let traffic: Arc<dyn ScalarLaw> = Arc::new((|u: f64| u * (1.0 - u), |u: f64| 1.0 - 2.0 * u));
    for (name, recipe) in every_recipe() {
        for (boundary, cells) in
            BOUNDARIES.into_iter().flat_map(|boundary| [1, 2, 3, 40].map(|cells| (boundary, cells)))
        {
            let fresh = || {
                Balance::new(&recipe, traffic.clone(), bistable(0.0), cells, [0.0, 1.0], boundary).unwrap()
            };
            let start = sampled(cells, cells, 0.3, |x| 0.5 + 0.3 * (TAU * x).sin());
            let (whole, mut first, mut second) =
                (run(&mut fresh(), start.clone(), 0.25, 9), fresh(), fresh());
            let part = run(&mut first, start.clone(), 0.25, 4);
            second.restore(&first.state()).unwrap();
            assert_eq!(run(&mut second, part, 0.25, 5), whole, "{name}");
            let drift = Sum::of(&whole) - Sum::of(&start);
            assert!(
                boundary == Boundary::Open || drift.abs() < 1e-13,
                "{name} {boundary:?} {cells}: {drift}"
            );
        }
    }
}

#[test]
fn a_shock_moves_rightly_and_a_fan_opens() {
    let recipe = stencil("upwind5").limiter(Tvd).unwrap();
    let solve = |left: f64, right: f64| {
        let mut balance =
            Balance::new(&recipe, Arc::new(Burgers), bistable(0.0), 200, [0.0025, 0.005], Boundary::Open)
                .unwrap();
        run(&mut balance, sampled(200, 200, 0.5, |x| if x < 0.5 { left } else { right }), 0.0025, 100)
    };
    let (shock, fan) = (solve(1.0, 0.0), solve(-1.0, 1.0));
    // Either is within one cell's worth of the exact solution.
    assert!(Errors::between(&shock, &sampled(200, 200, 0.5, |x| f64::from(x < 0.625))).l1 < 0.005);
    assert!(Errors::between(&fan, &sampled(200, 200, 0.5, |x| (4.0 * x - 2.0).clamp(-1.0, 1.0))).l1 < 0.01);
    assert!(range(&shock).1 < 1.0 + 1e-13, "{:?}", range(&shock));
}

#[test]
fn an_inflow_fills_the_line() {
    for (name, recipe) in every_recipe() {
        for (speed, expected) in [(1.0, 2.0), (-1.0, 3.0)] {
            let mut balance =
                Balance::new(&recipe, Arc::new(Linear(speed)), bistable(0.0), 10, [0.0, 1.0], Boundary::Open)
                    .unwrap();
            balance.set_inflow([Some(2.0), Some(3.0)]).unwrap();
            assert_close(&run(&mut balance, vec![1.0; 10], 0.5, 400), &[expected; 10], 1e-6, &name);
        }
    }
}

#[test]
fn a_failed_step_says_why_and_changes_nothing() {
    let failure = |recipe: Recipe, rate: f64, dt: f64| {
        let source = Arc::new(move |[x, ..]: [f64; 3], _: f64, u: f64| if x == 2.0 { rate * u } else { -u });
        let mut field = [1.0; 4];
        let mut balance =
            Balance::new(&recipe, Arc::new(Linear(1.0)), source, 4, [0.0, 1.0], Boundary::Open).unwrap();
        let error = balance.step(&mut field, 7.0, dt).unwrap_err();
        assert_eq!(field, [1.0; 4]);
        error
    };
    for (label, rate) in
        [("semi-implicit", 2.0), ("Taylor", 4.0), ("Strang", 8.0), ("MPDATA", 4.0), ("explicit", f64::NAN)]
    {
        let error = failure(recipe(label), rate, 0.5);
        assert!(
            matches!(&error, Error::Stopped(text) if text.contains("t = 7") && text.contains("cell 2")),
            "{error}"
        );
    }
    assert!(matches!(failure(recipe("Taylor"), 0.0, 1.5), Error::Unstable(_)));
    assert!(recipe("MPDATA").treatment(Treatment::Taylor).is_err() && recipe("MPDATA").limiter(Tvd).is_err());
    assert!(stencil("upwind1").treatment("roe:1.5".parse().unwrap()).is_err());
    assert!(Recipe::stencil(&scheme("leapfrog")).is_err() && "macormack".parse::<Recipe>().is_err());
}
