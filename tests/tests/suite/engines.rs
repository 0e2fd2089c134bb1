//! The choice of engine, as data. Nothing is built or stepped.

use std::sync::Arc;

use scheme_core::Boundary;
use scheme_core::characteristics::Fenton;
use scheme_core::laws::System;
use scheme_core::limiters::{Bounds, Mp};
use scheme_core::methods::Mpdata;
use scheme_core::simulation::*;
use scheme_core::sources::Treatment;

fn method(name: &str) -> SpaceMethod {
    let declared = |text: &str| SpaceMethod::stencil(&text.parse().unwrap());
    match name {
        "explicit" => declared("order = 5"),
        "weights in d" => declared("old = -2..=2, diffusion"),
        "implicit" => declared("space = -1..=1, time = trapezoidal"),
        "three levels" => declared("older = [0], old = [-1, 1]"),
        "hand-written" => SpaceMethod::classical(Arc::new(Mpdata::SMOLARKIEWICZ)),
        "characteristics" => SpaceMethod::characteristics(Fenton::all().next().unwrap()),
        _ => panic!("{name}"),
    }
}

/// The engine for a constant velocity on a uniform, periodic 1-D grid, but for one feature.
fn engine(scheme: &str, feature: &str) -> Result<Engine, String> {
    let mut grid = Grid::unit(&[8]).unwrap();
    let mut pde = Pde::advection(Velocity::components([1.0]));
    let mut space = method(scheme);
    let mut time = TimeStepping::until(1.0);
    match feature {
        "nothing" | "land" => {}
        "2-D" => grid = Grid::unit(&[8, 8]).unwrap(),
        "walls" => grid = grid.boundaries(&[Boundary::Wall]).unwrap(),
        "non-uniform" => grid = Grid::new([Axis::stretched(vec![0.0, 1.0, 3.0, 4.0])]).unwrap(),
        "varying flow" => pde = Pde::advection(Velocity::components([Function::of_place(|[x, ..]| 1.0 + x)])),
        "diffusion" => pde = pde.diffusivity(0.1),
        "source" => pde = pde.sources([1.0]),
        "Hudson's treatment" => {
            pde = pde.sources([1.0]);
            time = time.treatment(Treatment::Explicit);
        }
        "Euler" => pde = Pde::conservation_law(&System::euler(1, 1.4).unwrap()),
        _ => panic!("{feature}"),
    }
    if scheme == "explicit" && feature == "nothing" {
        space = space.limiter(Mp).bounds(Bounds::new(0.0, 1.0).unwrap());
    }
    let mut problem = Problem::new(grid, pde, space, time).unwrap();
    problem.add_land(|cell| feature == "land" && cell == 0).unwrap();
    problem.engine().map_err(|refusal| refusal.to_string())
}

#[test]
fn the_engine_is_the_one_that_the_manual_gives() {
    let page = include_str!("../../../docs/architecture.md");
    let table = page
        .lines()
        .skip_while(|line| !line.starts_with("| With |"))
        .take_while(|line| line.starts_with('|'));
    let rows: Vec<Vec<_>> =
        table.map(|row| row.trim_matches('|').split('|').map(str::trim).collect()).collect();
    assert!(rows.len() > 8);
    for row in &rows[2..] {
        for (scheme, stated) in rows[0].iter().zip(row).skip(1) {
            let chosen = engine(scheme, row[0]).map_or("refused".into(), |engine| format!("{engine:?}"));
            assert_eq!(chosen, *stated, "{scheme} with {}", row[0]);
        }
    }
}

#[test]
fn a_refusal_names_the_feature_and_a_remedy() {
    for (scheme, feature, words) in [
        ("implicit", "land", "land"),
        ("hand-written", "non-uniform", "non-uniform"),
        ("characteristics", "2-D", "more than one axis"),
        ("characteristics", "walls", "walls"),
        ("hand-written", "Euler", "only advection"),
    ] {
        let refusal = engine(scheme, feature).unwrap_err();
        assert!(refusal.contains(words) && refusal.contains("upwind5"), "{refusal}");
    }
}
