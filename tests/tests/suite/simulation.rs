//! A Rust user does what the program does, with closures and data in place of text and files.

use std::f64::consts::{PI, TAU};

use scheme_core::laws::System;
use scheme_core::limiters::{Bounds, Mp};
use scheme_core::simulation::*;
use scheme_core::{Boundary, Error};
use scheme_run::{Case, Field};

fn upwind5() -> SpaceMethod {
    SpaceMethod::stencil(&"order = 5".parse().unwrap())
}

fn finished<'a>(problem: &'a Problem, initial: &[Function]) -> Simulation<'a, f64> {
    let fields = initial.iter().flat_map(|function| problem.cell_values(function, 0.0).unwrap());
    let mut simulation = Simulation::new(problem, fields.collect()).unwrap();
    simulation.run().unwrap();
    simulation
}

#[test]
fn closures_give_the_bits_that_the_programs_expressions_do() {
    let mut case = Case::default();
    case.cells = vec![24, 16];
    case.boundary = vec!["open".into(), "wall".into()];
    case.vx = Some("(1 + y)*(1 + t)".into());
    case.initial = vec!["x*y".into()];
    case.inflow = vec!["y*t".into()];
    case.source = vec!["x - u*u".into()];
    case.diffusivity = Some(0.01);
    case.limiter = Some("mp".into());
    case.time = Some(0.5);
    let outcome = scheme_run::run(&case).unwrap();

    let grid = Grid::unit(&[24, 16]).unwrap().boundaries(&[Boundary::Open, Boundary::Wall]).unwrap();
    let shear = Function::of_place_and_time(|[_, y, _], t| (1.0 + y) * (1.0 + t));
    let pde = Pde::advection(Velocity::components([shear]))
        .inflows([Function::of_place_and_time(|[_, y, _], t| y * t)])
        .sources([Function::of_state(|[x, ..], _, [u]| x - u * u)])
        .diffusivity(0.01);
    let problem = Problem::new(grid, pde, upwind5().limiter(Mp), TimeStepping::until(0.5)).unwrap();
    let simulation = finished(&problem, &[Function::of_place(|[x, y, _]| x * y)]);
    assert_eq!(Field::F64(simulation.state().into()), outcome.field);
    assert_eq!(simulation.diagnostics().budget.map(|budget| budget.inflow), outcome.summary.inflow);
    assert_eq!(simulation.diagnostics().warnings, [""; 0]);
}

#[test]
fn a_shock_tube_meets_its_exact_solution() {
    let grid = Grid::unit(&[400]).unwrap().boundaries(&[Boundary::Open]).unwrap();
    let pde = Pde::conservation_law(&System::euler(1, 1.4).unwrap());
    let problem = Problem::new(grid, pde, upwind5(), TimeStepping::until(0.2)).unwrap();
    let jump = |left, right| Function::of_place(move |[x, ..]| if x < 0.5 { left } else { right });
    let initial = [jump(1.0, 0.125), 0.0.into(), jump(1.0, 0.1)];
    let simulation = finished(&problem, &initial);
    let start =
        || Some(initial.iter().flat_map(|own| problem.cell_values::<f64>(own, 0.0).unwrap()).collect());
    let exact = problem.exact_solution(InitialData::Values(&start), 0.2).unwrap();
    let primitive = problem.primitive(simulation.state()).unwrap();
    // Each of the two jumps is smeared over a few cells.
    assert!(problem.errors(&primitive[800..], &exact[800..]).unwrap().l1 < 1e-3);
    assert_eq!(simulation.diagnostics().limiter, "tvd");
}

#[test]
fn records_on_a_sphere_turn_a_wave_by_the_integral_of_their_speed() {
    const RADIUS: f64 = 2.0;
    let axes = [Axis::uniform(0.0, 360.0, 64), Axis::uniform(-60.0, 60.0, 12)];
    let grid =
        Grid::new(axes).and_then(|grid| grid.boundaries(&[Boundary::Periodic, Boundary::Wall])).unwrap();
    let grid = grid.metric(Metric::Sphere { radius: RADIUS, vertical_unit: 1.0 }).unwrap();
    // A solid rotation, at 1 and then 2 radians in unit time.
    let wind = Records::new("the wind", &[Placement::LowerFaces, Placement::Centres], |record, block| {
        let speed = |row: usize| (1 + record) as f64 * RADIUS * (10.0 * row as f64 - 55.0).to_radians().cos();
        Ok(block[1].clone().flat_map(|row| vec![speed(row); block[0].len()]).collect())
    });
    let pde = Pde::advection(Velocity::components([wind.at_times(vec![0.0, 1.0])]));
    let problem = Problem::new(grid, pde, upwind5(), TimeStepping::until(1.0)).unwrap();
    let wave = Function::of_place_and_time(|[lon, ..], t| (lon.to_radians() - t - t * t / 2.0).sin());
    let simulation = finished(&problem, std::slice::from_ref(&wave));
    // A row's area is (10 degrees)^2/24 less than its middle gives, so 1.5 radians are 1.9e-3 too many.
    assert!(
        problem.errors(simulation.state(), &problem.cell_values(&wave, 1.0).unwrap()).unwrap().max < 2e-3
    );
    let area = problem.integral(&vec![1.0; 64 * 12]).unwrap();
    assert!((area / (4.0 * PI * RADIUS * RADIUS * 60f64.to_radians().sin()) - 1.0).abs() < 1e-14);
}

#[test]
fn a_run_goes_on_from_a_checkpoint_bit_for_bit() {
    let leapfrog = SpaceMethod::stencil(&"older = [0], old = [-1, 1]".parse().unwrap());
    let pde = Pde::advection(Velocity::components([1.0]))
        .sources([Function::of_state(|_, _, [u]| -40.0 * u * u * u)]);
    let problem = Problem::new(Grid::unit(&[30]).unwrap(), pde, leapfrog, TimeStepping::steps(40)).unwrap();
    let wave = Function::of_place(|[x, ..]| (TAU * x).sin());
    let mut first = Simulation::<f64>::new(&problem, problem.cell_values(&wave, 0.0).unwrap()).unwrap();
    first.advance(17).unwrap();
    let checkpoint = first.checkpoint();
    assert!(checkpoint.steps == 17 && checkpoint.shortened_dt.is_some());
    let mut rest = Simulation::resume(&problem, first.into_state(), &checkpoint, Change::Nothing).unwrap();
    rest.run().unwrap();
    assert_eq!(rest.state(), finished(&problem, &[wave]).state());
}

#[test]
fn what_does_not_fit_is_refused_and_does_not_panic() {
    let still = || Pde::advection(Velocity::components([0.0]));
    let start = |grid: Result<Grid, Error>, pde: Pde, state: Vec<f64>| {
        let method = upwind5().bounds(Bounds::new(0.0, 1.0)?);
        let problem = Problem::new(grid?, pde, method, TimeStepping::until(1.0))?;
        Simulation::new(&problem, state)?.run()
    };
    let four = || Grid::unit(&[4]);
    let short = Records::new("the wind", &[Placement::Faces], |_, _| Ok(vec![1.0]));
    let brief = Records::new("the wind", &[Placement::Faces], |_, block| Ok(vec![1.0; block[0].len()]));
    let globe = Metric::Sphere { radius: 1.0, vertical_unit: 1.0 };
    let in_kilometres = four().and_then(|grid| grid.metric(Metric::Cartesian { units: [1e3; 3] }));
    let of_field = Function::of_state(|_, _, [u]| u);
    for (outcome, words) in [
        (start(Grid::unit(&[]), still(), vec![]), "axes"),
        (start(Grid::unit(&[0]), still(), vec![]), "zero cells"),
        (start(Grid::new([Axis::stretched(vec![0.0, 2.0, 1.0])]), still(), vec![0.0; 2]), "rise"),
        (start(four().unwrap().metric(globe), still(), vec![]), "latitude"),
        (start(Grid::unit(&[2, 2]).unwrap().metric(globe), still(), vec![0.0; 4]), "cannot be periodic"),
        (start(in_kilometres, Pde::conservation_law(&System::burgers()), vec![0.0; 4]), "other units"),
        (start(four(), still(), vec![0.0; 3]), "3 values"),
        (start(four(), still(), vec![2.0; 4]), "outside the bounds"),
        (start(four(), still(), vec![f64::NAN; 4]), "finite"),
        (start(four(), still().inflows([1.0]), vec![0.0; 4]), "open boundary"),
        (start(four(), still().sources([1.0, 2.0]), vec![0.0; 4]), "one source for each"),
        (
            start(four(), still().sources([Function::of_state(|_, _, [u, v]| u * v)]), vec![0.0; 4]),
            "more variables",
        ),
        (start(four(), Pde::advection(Velocity::components([1.0, 1.0])), vec![0.0; 4]), "2 components"),
        (start(four(), Pde::advection(Velocity::stream_function(1.0)), vec![0.0; 4]), "two axes"),
        (
            start(four(), Pde::advection(Velocity::components([of_field])), vec![0.0; 4]),
            "depends on the field",
        ),
        (start(four(), Pde::advection(Velocity::components([short])), vec![0.0; 4]), "gave 1 values"),
        (
            start(
                four(),
                Pde::advection(Velocity::components([brief.at_times(vec![0.0, 0.5])])),
                vec![0.0; 4],
            ),
            "ends at",
        ),
    ] {
        let refusal = outcome.unwrap_err().to_string();
        assert!(refusal.contains(words), "{words}: {refusal}");
    }
}
