//! Every row of `shi-systems.csv`.

use scheme_core::laws::exact::{BurgersBox, DamBreak, ShockTube};
use scheme_core::laws::{Setup, System};
use scheme_core::{Boundary, Scheme};
use scheme_tests::support::scheme;

use crate::cavity::Cavity;
use crate::problems::{SOD, centres, distance, gas, simple_wave, standing_wave, tube};
use crate::reflection::Reflection;

#[derive(Debug, serde::Deserialize)]
struct Row {
    scheme: String,
    problem: String,
    /// Such as `100` or `128x64`.
    cells: String,
    steps: Option<u64>,
    measure: String,
    recomputed: f64,
}

/// The steps of a run, and each measure of it, by the start of its name.
type Outcome = (u64, Vec<(&'static str, f64)>);

/// The scheme and the limiter that a row names.
fn method(name: &str, suffix: &str) -> (Scheme, String) {
    let Some((prefix, rest)) = name.split_once("stencil ") else {
        let order = if name == "minmod" { "2" } else { &name[2..3] };
        return (scheme(&format!("order = {order}")), name.to_lowercase());
    };
    let limiter = match prefix {
        "clipped " => "tvd",
        "tight-clipped " => "tight",
        _ => "none",
    };
    (
        scheme(&format!("old = {}{suffix}", rest.split(' ').next().unwrap().replace("..", "..="))),
        limiter.into(),
    )
}

fn setup(system: &System, name: &str, boundary: Boundary) -> Setup {
    let (scheme, limiter) = method(name, "");
    Setup::new(system, &scheme).limiter_named(&limiter).boundary(0, boundary)
}

/// The numbers in a problem's name.
fn numbers(row: &Row) -> Vec<f64> {
    row.problem.split([' ', '=']).filter_map(|word| word.parse().ok()).collect()
}

fn states(problem: &str) -> [[f64; 3]; 2] {
    match problem.split(' ').next().unwrap() {
        "sod" => SOD,
        "sonic" => [[1.0, 0.75, 1.0], SOD[1]],
        "123" => [[1.0, -2.0, 0.4], [1.0, 2.0, 0.4]],
        _ => [[0.42, 0.9275, 0.30313], SOD[1]],
    }
}

fn exact_tube(problem: &str) -> ShockTube {
    ShockTube::new(1.4, states(problem)[0], states(problem)[1]).unwrap()
}

fn exact(row: &Row, _cells: usize) -> Outcome {
    let tube = exact_tube(&row.problem);
    let measures = vec![
        ("middle depth", DamBreak::new(1.0, 1.0, 0.1).unwrap().middle_depth()),
        ("star pressure", tube.star_pressure()),
        ("star velocity", tube.star_velocity()),
        ("left star density", tube.star_densities()[0]),
        ("right star density", tube.star_densities()[1]),
    ];
    (0, measures)
}

fn run_tube(problem: &str, setup: Setup, cells: usize, time: f64) -> (u64, Vec<f64>) {
    let mut solver = setup.entropy_fix(!problem.ends_with("without entropy fix")).build(&[cells]).unwrap();
    let mut state = tube(&mut solver, states(problem));
    let steps = solver.advance(&mut state, 0.0, time, 0.8).unwrap();
    assert_eq!(solver.fallbacks() > 0, problem == "123");
    (steps, state[..cells].to_vec())
}

fn shock_tube(row: &Row, cells: usize) -> Outcome {
    let (time, exact) = (if row.problem == "123" { 0.15 } else { 0.2 }, exact_tube(&row.problem));
    let (steps, density) = run_tube(&row.problem, setup(&gas(1), &row.scheme, Boundary::Open), cells, time);
    let within = |low: f64, high: f64| -> Vec<f64> {
        centres(cells).zip(&density).filter(|(x, _)| (low..high).contains(x)).map(|(_, &rho)| rho).collect()
    };
    let error =
        distance(&density, &centres(cells).map(|x| exact.at((x - 0.5) / time)[0]).collect::<Vec<_>>());
    let [high, low] = exact.star_densities();
    let contact =
        within(0.6, 0.77).iter().filter(|&rho| (0.05..0.95).contains(&((rho - low) / (high - low)))).count();
    let jump = within(0.45, 0.55).windows(2).map(|pair| (pair[1] - pair[0]).abs()).fold(0.0, f64::max);
    (steps, vec![("L1 error", error), ("cells in contact", contact as f64), ("largest density jump", jump)])
}

fn viscous_tube(row: &Row, cells: usize) -> Outcome {
    let run = |name, cells| {
        run_tube(
            &row.problem,
            setup(&gas(1), name, Boundary::Open).viscosity(1.0 / numbers(row)[0]),
            cells,
            0.2,
        )
    };
    let ((steps, coarse), (_, fine)) = (run(&row.scheme, cells), run("clipped stencil -2..1", 8 * cells));
    let fine: Vec<_> = fine.chunks(8).map(|eight| eight.iter().sum::<f64>() / 8.0).collect();
    (steps, vec![("L1 distance", distance(&coarse, &fine))])
}

fn blast(row: &Row, cells: usize) -> Outcome {
    let mut solver = setup(&gas(1), &row.scheme, Boundary::Wall).build::<f64>(&[cells]).unwrap();
    let pressure = |x: f64| [1000.0, 0.1, 100.0][usize::from(x > 0.1) + usize::from(x > 0.9)];
    let mut state =
        solver.state_from(|[x, ..], cell| cell.copy_from_slice(&[1.0, 0.0, pressure(x)])).unwrap();
    let steps = solver.advance(&mut state, 0.0, 0.028, 0.8).unwrap();
    (steps, vec![("max density", state[..cells].iter().copied().fold(0.0, f64::max))])
}

/// The problems whose measure is the error of the first component.
fn against_solution(row: &Row, cells: usize) -> Outcome {
    let axes = if row.problem == "acoustics-2d" { 2 } else { 1 };
    let (system, boundary, time) = match row.problem.as_str() {
        "burgers-box" => (System::burgers(), Boundary::Open, 0.2),
        "dam-break" => (System::shallow_water(1, 1.0).unwrap(), Boundary::Open, 0.25),
        "simple-wave" => (gas(1), Boundary::Periodic, 0.5),
        _ => (System::acoustics(axes, 4.0, 1.0).unwrap(), Boundary::Periodic, 0.4),
    };
    let mut solver = setup(&system, &row.scheme, boundary).build(&vec![cells; axes]).unwrap();
    let (square, dam) =
        (BurgersBox::new([0.25, 0.5], 1.0, -0.5).unwrap(), DamBreak::new(1.0, 1.0, 0.1).unwrap());
    let [mut state, expected] = [0.0, time].map(|time| match row.problem.as_str() {
        "burgers-box" => centres(cells).map(|x| square.at(x, time)).collect(),
        "dam-break" => {
            solver.state_from(|[x, ..], cell| cell.copy_from_slice(&dam.at((x - 0.5) / time))).unwrap()
        }
        "simple-wave" => simple_wave(cells, time),
        _ => standing_wave(&mut solver, axes, time),
    });
    let steps = solver.advance(&mut state, 0.0, time, 0.8).unwrap();
    (steps, vec![("L1 error", distance(&state, &expected[..cells.pow(axes as u32)]))])
}

fn wedge(row: &Row, cells: usize) -> Outcome {
    let (scheme, limiter) = method(&row.scheme, "");
    let run = Reflection::run(&scheme, &limiter, numbers(row)[0], numbers(row)[1], cells).unwrap();
    let (peak, mean) = (run.max_pressure(), run.mean_pressure(0.7, 0.8));
    (run.steps, vec![("foot", run.foot()), ("max wall pressure", peak), ("mean wall pressure", mean)])
}

fn cavity(row: &Row, cells: usize) -> Outcome {
    let pressure_diffuses = !row.scheme.ends_with("without pressure diffusion");
    let (scheme, _) = method(&row.scheme, if pressure_diffuses { ", diffusion" } else { "" });
    let cavity = Cavity { reynolds: numbers(row)[0], delta: numbers(row)[1], cells, pressure_diffuses };
    let steady = cavity.solve(&scheme).unwrap();
    let steps = steady.steps;
    (
        steps,
        vec![("L1 error of u", steady.u_error), ("L1 error of p", steady.p_error), ("steps", steps as f64)],
    )
}

/// Checks the rows that `keep` picks, of which there must be `count`.
fn check(count: usize, keep: impl Fn(&Row) -> bool) {
    let mut table = csv::Reader::from_reader(&include_bytes!("../../reference/shi-systems.csv")[..]);
    let rows: Vec<Row> = table.deserialize().map(Result::unwrap).filter(keep).collect();
    assert_eq!(rows.len(), count);
    let mut misses = Vec::new();
    for group in rows.chunk_by(|a, b| (&a.scheme, &a.problem, &a.cells) == (&b.scheme, &b.problem, &b.cells))
    {
        let row = &group[0];
        let run = match row.problem.split(' ').next().unwrap() {
            _ if row.scheme == "exact" => exact,
            "sod" | "sonic" | "123" => shock_tube,
            "viscous-tube" => viscous_tube,
            "blast" => blast,
            "wedge" => wedge,
            "cavity" => cavity,
            _ => against_solution,
        };
        let (steps, measures) = run(row, row.cells.split('x').next().unwrap().parse().unwrap_or(0));
        for row in group {
            let (_, measured) = measures.iter().find(|(name, _)| row.measure.starts_with(name)).unwrap();
            // Noise of the size of rounding moves FD4A and FD4B by 0.8%, and the others by under 1e-9.
            let share = if row.measure.contains("sensitive") { 0.02 } else { 1e-6 };
            let is_close = (measured - row.recomputed).abs() <= share * row.recomputed + 1e-14;
            if !is_close || steps != row.steps.unwrap_or(0) {
                misses.push(format!("{measured:e} in {steps} steps for {row:?}"));
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

fn is_among(row: &Row, names: &[&str]) -> bool {
    names.iter().any(|name| row.problem.starts_with(name))
}

#[test]
fn lines_and_acoustics() {
    check(82, |row| !is_among(row, &["blast", "wedge", "cavity"]));
}

#[test]
fn blast_waves() {
    check(6, |row| row.problem == "blast" && row.cells == "400");
}

#[test]
#[ignore = "slow"]
fn blast_waves_on_a_fine_grid() {
    check(4, |row| row.problem == "blast" && row.cells != "400");
}

#[test]
fn wedges() {
    check(13, |row| is_among(row, &["wedge"]));
}

#[test]
fn cavities() {
    check(11, |row| is_among(row, &["cavity"]));
}
