//! `scheme_core::laws`.

use scheme_core::laws::exact::{BurgersBox, DamBreak, ShockTube, burgers_riemann};
use scheme_core::laws::{BuiltIn, Equation, Ghost, Setup, Solver, System, Wave};
use scheme_core::{Boundary, Real, SimdLevel};

use super::{Outcome, includes, is_prose, limiter, rough, scheme};
use crate::recorded::{ROUNDING_IN_F32, same, same_within};

/// Cars that slow down as the road fills. It gives every item, and only its kernels are compiled here.
#[derive(Clone)]
struct Traffic {
    top_speed: f64,
}

impl Equation<1> for Traffic {
    const DIMENSIONS: usize = 2;
    const VISCOUS_DIMENSIONS: usize = 2;
    const VECTORS: &'static [usize] = &[];
    const POSITIVE: &'static [usize] = &[0];
    const IS_LINEAR: bool = false;

    fn names(&self) -> [&'static str; 1] {
        ["cars"]
    }
    fn flux<V: Real>(&self, [u]: [V; 1]) -> [V; 1] {
        [u.splat(self.top_speed) * (u - u * u)]
    }
    fn speeds<V: Real>(&self, [u]: [V; 1]) -> [V; 2] {
        [u.splat(self.top_speed) * (u.splat(1.0) - u - u); 2]
    }
    fn waves<V: Real>(&self, [left]: [V; 1], [right]: [V; 1]) -> [Wave<V, 1>; 1] {
        let one = left.splat(1.0);
        [Wave::new(one.splat(self.top_speed) * (one - left - right), right - left, [one])]
    }
    fn primitive_names(&self) -> [&'static str; 1] {
        ["percent"]
    }
    fn primitive<V: Real>(&self, [u]: [V; 1]) -> [V; 1] {
        [u * u.splat(100.0)]
    }
    fn conserved<V: Real>(&self, [percent]: [V; 1]) -> [V; 1] {
        [percent / percent.splat(100.0)]
    }
    fn viscous_flux<V: Real>(&self, [left]: [V; 1], [right]: [V; 1]) -> [V; 1] {
        [(left - right) * left.splat(2.0)]
    }
    fn diffusivity<V: Real>(&self, [u]: [V; 1]) -> V {
        u.splat(2.0)
    }
    fn speed_signs<V: Real>(&self, [u]: [V; 1]) -> [V; 2] {
        [u.splat(0.5) - u; 2]
    }
    fn along(&self, axis: usize) -> Self {
        Self { top_speed: self.top_speed / (1 + axis) as f64 }
    }
}

/// An equation that gives only what it must.
#[derive(Clone)]
struct Drift;

impl Equation<1> for Drift {
    fn names(&self) -> [&'static str; 1] {
        ["u"]
    }
    fn flux<V: Real>(&self, state: [V; 1]) -> [V; 1] {
        state
    }
    fn speeds<V: Real>(&self, [u]: [V; 1]) -> [V; 2] {
        [u.splat(1.0); 2]
    }
    fn waves<V: Real>(&self, [left]: [V; 1], [right]: [V; 1]) -> [Wave<V, 1>; 1] {
        [Wave::new(left.splat(1.0), right - left, [left.splat(1.0)])]
    }
}

#[test]
fn the_defaults_of_an_equation() {
    same((Drift::DIMENSIONS, Drift::VISCOUS_DIMENSIONS, Drift::VECTORS, Drift::POSITIVE, Drift::IS_LINEAR));
    same((Drift.names(), Drift.primitive_names(), Drift.primitive([2.0]), Drift.conserved([2.0])));
    same((Drift.viscous_flux([2.0], [0.5]), Drift.diffusivity([2.0]), Drift.speed_signs([2.0])));
    same((Drift.along(1).flux([2.0]), Drift.speeds([2.0]), Drift.waves([2.0], [0.5]).len()));
}

#[test]
fn an_equation_of_ones_own() -> Outcome {
    let system = System::new("traffic", Traffic { top_speed: 1.5 });
    same::<f64>(system.wave_error(&[0.2], &[0.9])?);
    let mut solver = Setup::new(&system, &scheme("order = 3")).viscosity(0.01).build::<f64>(&[6, 4])?;
    let mut state = solver.state_from(|[x, y, _], cell| cell[0] = 30.0 + 10.0 * (6.3 * (x + y)).sin())?;
    same::<u64>(solver.advance(&mut state, 0.0, 0.2, 0.5)?);
    solver.to_primitive(&mut state)?;
    same(state);
    Ok(())
}

#[test]
fn built_in_systems() -> Outcome {
    includes(System::built_in().map(BuiltIn::name), "burgers acoustics shallow-water euler");
    let euler = System::built_in().find(|one| one.name() == "euler").unwrap();
    assert!(euler.constants().contains(&("gamma", 1.4)));
    let limiters = "none tvd tight mp minmod superbee van-leer mc fd2a fd2b fd3a fd3b fd4a fd4b";
    includes(System::limiter_names(), limiters);
    includes::<&'static str>(Setup::limiter_names(), limiters);
    const { assert!(System::MAX_COMPONENTS >= 16_usize) };

    let named = System::named("euler", 1, &|constant| (constant == "gamma").then_some(1.2))?;
    let water = System::shallow_water(2, 9.81)?;
    for system in [System::burgers(), System::acoustics(3, 2.0, 0.5)?, water, System::euler(2, 1.4)?, named] {
        same::<(&str, &[&str], &[&str])>((system.name(), system.conserved_names(), system.primitive_names()));
        let mut cell = rough(system.components());
        system.cell_to_conserved(&mut cell)?;
        same(&cell);
        system.cell_to_primitive(&mut cell)?;
        same(&cell);
    }
    Ok(())
}

#[test]
fn a_stream_of_gas_against_a_wall() -> Outcome {
    let inflow = |&Ghost { position, time, is_upper, .. }: &Ghost, state: &mut [f64]| {
        if !is_upper {
            state.copy_from_slice(&[1.0 + 0.1 * position[0], 0.5 + 0.1 * time, 1.0]);
        }
    };
    let setup = Setup::new(&System::euler(1, 1.4)?, &scheme("order = 3"))
        .limiter_named("tight")
        .domain(0, -1.0, 1.0)
        .boundary(0, Boundary::Wall)
        .prescribe(0, inflow)
        .entropy_fix(false)
        .threads(2)
        .simd(SimdLevel::best());
    assert!(setup.state_copies() >= 1_usize);
    let mut solver: Solver<f64> = setup.build(&[10])?;
    same::<(&str, &str, usize)>((solver.system().name(), solver.limiter(), solver.order()));
    same::<[f64; 2]>([solver.max_courant(), solver.default_courant()]);
    is_prose(solver.order_note());

    let mut state = [[1.0; 10], [0.5; 10], [1.0; 10]].concat();
    solver.to_conserved(&mut state)?;
    solver.check(&state)?;
    same::<[f64; 2]>([solver.rate(&state, 0.0)?, solver.stable_dt(&state, 0.0, 1.0, 0.8)?]);
    solver.step(&mut state, 0.0, 0.05)?;
    solver.sweep(&mut state, 0, 0.05, 0.05)?;
    same::<f64>(solver.step_towards(&mut state, 0.1, 1.0, 0.8)?);
    same::<(Vec<f64>, u64)>((state, solver.fallbacks()));
    Ok(())
}

#[test]
fn diffusion_in_single_precision() -> Outcome {
    let setup = Setup::new(&System::burgers(), &scheme("old = -1..=1, diffusion")).limiter(limiter("tvd"));
    let mut state = [0.2_f32, 1.0, 0.6, 0.4, 0.3, 0.1];
    setup.diffusivity(0.01).build(&[6])?.step(&mut state, 0.0, 0.05)?;
    same_within(ROUNDING_IN_F32, state);
    Ok(())
}

#[test]
fn exact_solutions() -> Outcome {
    let tube = ShockTube::new(1.4, [1.0, 0.0, 1.0], [0.125, 0.0, 0.1])?;
    same::<(f64, f64, [f64; 2])>((tube.star_pressure(), tube.star_velocity(), tube.star_densities()));
    same::<[f64; 3]>(tube.at(-0.5));
    let dam = DamBreak::new(9.81, 2.0, 1.0)?;
    same::<(f64, [f64; 2])>((dam.middle_depth(), dam.at(-4.0)));
    same::<[f64; 2]>([burgers_riemann(-1.0, 1.0, 0.25), BurgersBox::new([0.0, 1.0], 1.0, 0.0)?.at(1.5, 4.0)]);
    Ok(())
}
