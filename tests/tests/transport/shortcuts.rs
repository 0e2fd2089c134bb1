//! Paired sweeps, skipped cells and ranks change no bit.

use ndarray::{ArrayD, IxDyn, Slice};
use scheme_core::Boundary::{Open, Periodic, Wall};
use scheme_core::Error;
use scheme_core::ranks::{Block, on_threads};
use scheme_core::transport::{Entry, Flow, Form, TransportPlan};

use crate::flows::plan;

const STEPS: u64 = 6;

struct Trial {
    shape: Vec<usize>,
    plan: TransportPlan,
    wet: ArrayD<bool>,
    volumes: ArrayD<f64>,
    fluxes: Vec<ArrayD<f64>>,
    plume: ArrayD<f64>,
    inflow: Option<f64>,
}

/// An array of the cells, or of one axis's faces. `value` is given places from 0 to 1, x first.
fn laid<T>(shape: &[usize], faces: Option<usize>, mut value: impl FnMut(&[f64]) -> T) -> ArrayD<T> {
    let stored: Vec<_> =
        (0..shape.len()).rev().map(|axis| shape[axis] + usize::from(faces == Some(axis))).collect();
    ArrayD::from_shape_fn(IxDyn(&stored), |index| {
        value(
            &(0..shape.len())
                .map(|axis| index[shape.len() - 1 - axis] as f64 / shape[axis] as f64)
                .collect::<Vec<_>>(),
        )
    })
}

fn part<T: Clone>(array: &ArrayD<T>, block: &Block, faces: Option<usize>) -> ArrayD<T> {
    let own = |axis: usize| {
        Slice::from(block.own(axis).start..block.own(axis).end + usize::from(faces == Some(axis)))
    };
    array.slice_each_axis(|axis| own(array.ndim() - 1 - axis.axis.index())).to_owned()
}

fn trial(seed: u64) -> Trial {
    let mut random = fastrand::Rng::with_seed(seed);
    let shapes: [&[usize]; 8] =
        [&[11], &[2500], &[9, 14], &[3, 700], &[150, 170], &[530, 40], &[36, 600], &[30, 26, 35]];
    let shape = shapes[seed as usize % shapes.len()].to_vec();
    let boundaries: Vec<_> =
        shape.iter().map(|_| random.choice([Periodic, Periodic, Open, Wall]).unwrap()).collect();
    let (has_land, is_uneven) = (random.u8(..3) == 0, random.bool());
    let is_free = !has_land && !boundaries.contains(&Wall);
    let courant = random.choice(if is_free { [0.7, 0.9, 4.3] } else { [0.05, 0.1, 0.1] }).unwrap();
    let limiter = random.choice(["none", "tvd", "mp", "fct", "mp+bounds"]).unwrap();
    let plan = plan(random.choice([2, 5, 8]).unwrap(), &shape, limiter)
        .boundaries(&boundaries)
        .form(Form::MixingRatio);
    let wave = |place: f64| (std::f64::consts::TAU * place).sin();
    let flux = |axis: usize| {
        let (drift, stretch) = (random.f64() - 0.5, if random.bool() { 0.01 } else { 0.0 });
        laid(&shape, Some(axis), |at| {
            courant
                * (drift
                    + 0.5 * wave(at[(axis + 1) % at.len()]) * f64::from(at.len() > 1)
                    + stretch * wave(at[axis]))
        })
    };
    let fluxes = (0..shape.len()).map(flux).collect();
    let centre: Vec<_> = shape.iter().map(|_| random.f64()).collect();
    let is_near = |at: &[f64]| at.iter().zip(&centre).all(|(a, b)| (a - b).abs() < 0.12);
    Trial {
        wet: laid(&shape, None, |_| !has_land || random.u8(..12) > 0),
        volumes: laid(&shape, None, |at| if is_uneven { 1.3 + 0.3 * wave(at[0]) } else { 1.0 }),
        plume: laid(&shape, None, |at| if is_near(at) { random.f64() } else { 0.0 }),
        inflow: random.bool().then(|| random.f64()),
        shape,
        plan,
        fluxes,
    }
}

#[test]
fn many_steps_on_any_ranks_are_single_steps_beside_a_tracer_that_fills_the_grid() {
    for seed in 0..96 {
        let Trial { shape, plan, wet, volumes, fluxes, plume, inflow } = trial(seed);
        let entering = |_: Entry| inflow.unwrap_or(0.0);
        let mut transport = plan.clone().wet(wet.iter().copied()).build().unwrap();
        let mut fields = [plume.clone(), volumes.mapv(|_| 0.5)];
        for _ in 0..STEPS {
            transport.step(&mut fields, &volumes, &Flow::new(&fluxes).inflow(&entering)).unwrap();
        }
        let budget = transport.budget(0);

        for ranks in [1, 2, 3 + seed as usize % 7] {
            let outcomes = on_threads(ranks, |team| -> Result<_, Error> {
                let block = Block::new(&team, &shape)?;
                let mut transport = plan.clone().wet(part(&wet, &block, None)).build_on(&block)?;
                let own: Vec<_> =
                    (0..shape.len()).map(|axis| part(&fluxes[axis], &block, Some(axis))).collect();
                let flow = if inflow.is_some() { Flow::new(&own).inflow(&entering) } else { Flow::new(&own) };
                let mut field = part(&plume, &block, None);
                transport.advance(&mut [&mut field], &part(&volumes, &block, None), &flow, STEPS)?;
                let is_same = field.mapv(f64::to_bits) == part(&fields[0], &block, None).mapv(f64::to_bits);
                Ok((is_same, transport.total_budget(0)?))
            });
            assert_eq!(outcomes, vec![Ok((true, budget)); ranks], "seed {seed}, {ranks} ranks");
        }
    }
}

#[test]
fn a_host_s_masses_move_alike_on_any_ranks() {
    for seed in 96..112 {
        let Trial { shape, plan, wet, volumes, fluxes, plume, .. } = trial(seed);
        let moved = |block: &Block| {
            let mut transport = plan.clone().wet(part(&wet, block, None)).build_on(block).unwrap();
            let own: Vec<_> = (0..shape.len()).map(|axis| part(&fluxes[axis], block, Some(axis))).collect();
            let (mut field, mut mass) = (part(&plume, block, None), part(&volumes, block, None));
            for _ in 0..2 {
                transport.step_with_mass(&mut [&mut field], &mut mass, &Flow::new(&own)).unwrap();
            }
            [field, mass]
        };
        let whole = moved(&Block::new(&Default::default(), &shape).unwrap());
        let agree = on_threads(4, |team| {
            let block = Block::new(&team, &shape).unwrap();
            moved(&block) == whole.each_ref().map(|array| part(array, &block, None))
        });
        assert_eq!(agree, [true; 4], "seed {seed}");
    }
}

/// A step passes forty thin cells where it passes two of the others, so its reach is not that of the usual cell.
#[test]
fn halos_and_segments_reach_past_runs_of_thin_cells() {
    for (seed, shape) in [&[3000][..], &[400, 17], &[18, 300]].into_iter().enumerate() {
        let long = usize::from(shape[0] < 100);
        let mut random = fastrand::Rng::with_seed(seed as u64);
        let volumes = laid(shape, None, |at| if (at[long] * 6.0 + 0.2).fract() < 0.5 { 0.05 } else { 1.0 });
        let drift = |at: &[f64]| if at.len() > 1 { 2.0 * (5.0 * at[1 - long]).cos() } else { -2.0 };
        let fluxes: Vec<_> = (0..shape.len())
            .map(|axis| {
                laid(shape, Some(axis), |at| if axis == long { drift(at) + 0.03 * random.f64() } else { 0.0 })
            })
            .collect();
        let start = laid(shape, None, |_| random.f64());
        let moved = |block: &Block| {
            let mut transport = plan(5, shape, "tvd").build_on(block).unwrap();
            let own: Vec<_> = (0..shape.len()).map(|axis| part(&fluxes[axis], block, Some(axis))).collect();
            let (mut field, mut mass) = (part(&start, block, None), part(&volumes, block, None));
            transport.step_with_mass(&mut [&mut field], &mut mass, &Flow::new(&own)).unwrap();
            (field, mass)
        };
        let (whole, mass) = moved(&Block::new(&Default::default(), shape).unwrap());
        // A flux that one side of a cut found otherwise would lose far more than the rounding of these sums.
        assert!(((&whole * &mass).sum() - (&start * &volumes).sum()).abs() < 1e-10, "{shape:?}");
        assert!(whole.iter().all(|value| (-1e-11..1.0 + 1e-11).contains(value)), "{shape:?}");
        for ranks in [2, 3, 6] {
            let agree = on_threads(ranks, |team| {
                let block = Block::new(&team, shape).unwrap();
                moved(&block).0 == part(&whole, &block, None)
            });
            assert_eq!(agree, vec![true; ranks], "{shape:?}");
        }
    }
}

#[test]
fn what_is_kept_of_a_steady_flow_serves_that_flow_alone() {
    let shape = [40, 33];
    let flow = |speed: f64| {
        [0, 1].map(|axis| laid(&shape, Some(axis), |at| speed * (6.0 * at[1 - axis] + 0.2 * at[axis]).sin()))
    };
    let volumes = laid(&shape, None, |at| 1.0 + at[0] * at[1]);
    let start = laid(&shape, None, |at| (9.0 * at[0] + 5.0 * at[1]).sin());
    let build = || plan(5, &shape, "mp").form(Form::MixingRatio).build::<f64>().unwrap();
    let (mut kept, mut field, mut expected) = (build(), start.clone(), start);
    let mut steps = 0;
    for (speed, count, is_unchanged) in
        [(0.6, 5, false), (0.6, 1, true), (-3.1, 1, false), (-3.1, 2, true), (0.2, 6, false)]
    {
        let fluxes = flow(speed);
        kept.advance(&mut [&mut field], &volumes, &Flow::new(&fluxes).unchanged(is_unchanged), count)
            .unwrap();
        for _ in 0..count {
            let mut fresh = build();
            fresh.resume_at(steps);
            fresh.step(&mut [&mut expected], &volumes, &Flow::new(&fluxes)).unwrap();
            steps += 1;
        }
        assert_eq!(field, expected, "after {steps} steps");
    }
}

#[test]
fn a_plume_diffuses_in_the_sub_steps_of_its_whole_line() {
    let shape = [20, 600];
    let conductances = [0.0, 1.0]
        .map(|axis| laid(&shape, Some(axis as usize), |at| axis * if at[1] < 0.1 { 3.0 } else { 0.4 }));
    let still = [0, 1].map(|axis| laid(&shape, Some(axis), |_| 0.0));
    let volumes = laid(&shape, None, |_| 1.0);
    // Far from the plume, a trace keeps the lines from being cut short.
    let [alone, with_trace] = [0.0, 1.0].map(|trace| {
        let mut field =
            laid(&shape, None, |at| if at[1] == 0.0 { trace } else { f64::from((at[1] - 0.6).abs() < 0.01) });
        let flow = Flow::new(&still).diffusion(&conductances);
        plan(5, &shape, "none").build().unwrap().step(&mut [&mut field], &volumes, &flow).unwrap();
        field.slice_axis(ndarray::Axis(0), (300..420).into()).to_owned()
    });
    assert_eq!(alone, with_trace);
}
