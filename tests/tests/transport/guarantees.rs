//! What a transport keeps, and what it refuses.

use ndarray::{Array2, ShapeBuilder, Slice};
use scheme_core::Boundary::{Open, Periodic, Wall};
use scheme_core::measures::Sum;
use scheme_core::transport::{Entry, Flow, Form, Values};
use scheme_core::{Error, Float};
use scheme_tests::support::{assert_close, noise};

use crate::flows::{differenced, of_stream, plan, rotation, swirl};

const ONE: &f64 = &1.0;
const LIMITERS: [&str; 6] = ["tvd", "mp+bounds", "bounds", "fct", "fct-zalesak", "fct-boris-book+bounds"];

fn patchy(cells: usize, seed: u64) -> Vec<f64> {
    noise(cells, seed).iter().map(|value| (4.0 * value + 0.5).clamp(0.0, 1.0)).collect()
}

fn narrowed<T: Float>(values: &[f64]) -> Vec<T> {
    values.iter().map(|&value| T::from_f64(value)).collect()
}

/// A ragged basin with uneven cells and a random flow that has no divergence.
struct Basin {
    wet: Vec<bool>,
    volumes: Vec<f64>,
    fluxes: [Vec<f64>; 2],
}

const BASIN: [usize; 2] = [37, 23];

impl Basin {
    fn new() -> Self {
        let [nx, ny] = BASIN;
        let wet: Vec<_> = noise(nx * ny, 1).iter().map(|value| *value > -0.35).collect();
        let corners = noise((nx + 1) * (ny + 1), 2);
        let is_free = |i: usize, j: usize| {
            (1..nx).contains(&i)
                && (1..ny).contains(&j)
                && [0, 1, nx, nx + 1].iter().all(|back| wet[j * nx + i - back])
        };
        let fluxes = differenced(BASIN, 2f64.powi(-20), |i, j| {
            if is_free(i, j) { 0.45 * corners[j * (nx + 1) + i] } else { 0.0 }
        });
        Self {
            volumes: noise(nx * ny, 3)
                .iter()
                .map(|value| f64::from(10f32.powf(*value as f32 + 0.5)))
                .collect(),
            wet,
            fluxes,
        }
    }

    /// The wet cells after 50 steps, with `land` in the others.
    fn run<T: Float>(&self, order: usize, names: &str, start: &[f64], land: f64, threads: usize) -> Vec<f64> {
        let mut field: Vec<T> = start
            .iter()
            .zip(&self.wet)
            .map(|(&value, &wet)| T::from_f64(if wet { value } else { land }))
            .collect();
        let plan = plan(order, &BASIN, names)
            .boundaries(&[Wall; 2])
            .wet(self.wet.clone())
            .threads(threads)
            .tile_cells(8);
        let fluxes = self.fluxes.each_ref().map(|faces| narrowed::<T>(faces));
        plan.build()
            .unwrap()
            .advance(&mut [&mut field], &narrowed::<T>(&self.volumes), &Flow::new(&fluxes), 50)
            .unwrap();
        field.iter().zip(&self.wet).map(|(value, &wet)| if wet { value.to_f64() } else { 0.0 }).collect()
    }

    fn mass(&self, field: &[f64]) -> f64 {
        (0..field.len())
            .filter(|&cell| self.wet[cell])
            .map(|cell| field[cell] * self.volumes[cell])
            .collect::<Sum>()
            .value()
    }
}

#[test]
fn coasts_keep_mass_constants_and_range() {
    let (basin, start) = (Basin::new(), patchy(37 * 23, 4));
    for (order, names) in [3, 4, 5, 7].into_iter().flat_map(|order| LIMITERS.map(|names| (order, names))) {
        for (field, epsilon) in [
            (basin.run::<f64>(order, names, &start, f64::NAN, 1), f64::EPSILON),
            (basin.run::<f32>(order, names, &start, f64::NAN, 1), f32::EPSILON.into()),
        ] {
            let slack = if names.contains("bounds") { 0.0 } else { 50.0 * epsilon };
            assert!(field.iter().all(|value| (-slack..=1.0 + slack).contains(value)), "{order} {names}");
            assert!(
                (basin.mass(&field) / basin.mass(&start) - 1.0).abs() < 10.0 * epsilon,
                "{order} {names}"
            );
        }
    }
    for names in ["none", "mp", "fct"] {
        let expected: Vec<_> = basin.wet.iter().map(|&wet| if wet { 0.7 } else { 0.0 }).collect();
        assert_close(&basin.run::<f64>(5, names, &[0.7; 37 * 23], 1e30, 1), &expected, 1e-14, names);
    }
}

#[test]
fn land_values_and_threads_change_no_bit() {
    let (basin, start) = (Basin::new(), patchy(37 * 23, 5));
    for names in ["none", "mp+bounds", "fct"] {
        for (land, threads) in [(1e30, 2), (f64::NAN, 3), (-1.0, 7)] {
            assert_eq!(
                basin.run::<f64>(5, names, &start, land, threads),
                basin.run::<f64>(5, names, &start, 0.0, 1),
                "{names}"
            );
        }
    }
}

#[test]
fn a_block_in_the_swirl_keeps_its_mass_at_any_step() {
    let block: Vec<_> = (0..64 * 64)
        .map(|cell| f64::from((24..40).contains(&(cell % 64)) && (36..52).contains(&(cell / 64))))
        .collect();
    for (names, courant) in
        LIMITERS.into_iter().chain(["mp", "none"]).flat_map(|names| [(names, 0.9), (names, 9.0)])
    {
        let (mut field, fluxes) = (block.clone(), swirl(64, courant / 64.0));
        plan(5, &[64; 2], names)
            .boundaries(&[Wall; 2])
            .build()
            .unwrap()
            .advance(&mut [&mut field], Values::uniform(ONE), &Flow::new(&fluxes), 200)
            .unwrap();
        assert!((Sum::of(&field) / 256.0 - 1.0).abs() < 1e-13, "{names} {courant}");
        assert!(
            !LIMITERS.contains(&names) || field.iter().all(|value| (-1e-13..=1.0 + 1e-13).contains(value)),
            "{names} {courant}"
        );
    }
}

#[test]
fn divergent_flows_keep_what_their_form_promises() {
    let (shape, cells) = ([12, 9, 7], 12 * 9 * 7);
    let drifting = |faces: usize, drift: f64| {
        noise(faces, faces as u64).iter().map(|flux| drift + 0.04 * flux).collect::<Vec<_>>()
    };
    let fluxes = [drifting(13 * 9 * 7, 2.3), drifting(12 * 10 * 7, -0.4), drifting(12 * 9 * 8, 0.0)];
    let (flow, start) = (
        Flow::new(&fluxes).diffusion([Values::uniform(&0.9), Values::uniform(&0.0), Values::uniform(&0.01)]),
        patchy(cells, 6),
    );
    let is_within =
        |field: &[f64], high: f64| field.iter().all(|value| (-1e-14..=high + 1e-14).contains(value));
    for names in LIMITERS {
        let mut density = start.clone();
        plan(5, &shape, &names.replace("bounds", "positive"))
            .build()
            .unwrap()
            .advance(&mut [&mut density], Values::uniform(ONE), &flow, 5)
            .unwrap();
        assert!(
            (Sum::of(&density) / Sum::of(&start) - 1.0).abs() < 1e-15 && is_within(&density, 9.0),
            "{names}"
        );

        let mut both = [start.clone(), vec![0.3; cells]];
        plan(5, &shape, names)
            .form(Form::MixingRatio)
            .build()
            .unwrap()
            .advance(&mut both, Values::uniform(ONE), &flow, 5)
            .unwrap();
        assert!(is_within(&both[0], 1.0), "{names}");
        assert_close(&both[1], &vec![0.3; cells], 1e-14, names);

        let (mut both, mut mass, mut transport) =
            ([start.clone(), vec![0.3; cells]], vec![1.0; cells], plan(5, &shape, names).build().unwrap());
        (0..5).for_each(|_| _ = transport.step_with_mass(&mut both, &mut mass, &flow).unwrap());
        let amount = both[0].iter().zip(&mass).map(|(ratio, mass)| ratio * mass).collect::<Sum>().value();
        assert!((amount / Sum::of(&start) - 1.0).abs() < 1e-15 && is_within(&both[0], 1.0), "{names}");
        assert_close(&both[1], &vec![0.3; cells], 1e-14, names);
    }
}

#[test]
fn departure_points_in_one_cell_keep_the_range() {
    // Cells a hundred times apart in size, so that many faces take from the same one.
    let volumes: Vec<_> = noise(200, 1).iter().map(|value| 100f64.powf(*value)).collect();
    for (names, flux) in
        ["tvd", "bounds", "mp+bounds"].into_iter().flat_map(|names| [(names, 0.7), (names, -13.0)])
    {
        let start = patchy(200, 2);
        let mut field = start.clone();
        plan(5, &[200], names)
            .build()
            .unwrap()
            .advance(&mut [&mut field], &volumes, &Flow::new([Values::uniform(&flux)]), 3)
            .unwrap();
        let mass = |field: &[f64]| {
            field.iter().zip(&volumes).map(|(value, volume)| value * volume).collect::<Sum>().value()
        };
        assert!((mass(&field) / mass(&start) - 1.0).abs() < 1e-14, "{names}");
        assert!(field.iter().all(|value| (-1e-13..=1.0 + 1e-13).contains(value)), "{names}");
    }
}

#[test]
fn a_cell_that_empties_both_ways_is_refused_and_left_alone() {
    let (mut field, fluxes) = (vec![0.0, 1.0, 0.0], vec![0.0, -0.6, 0.6, 0.0]);
    let mut transport = plan(1, &[3], "none").build().unwrap();
    let Err(Error::TooLong { cell, share, .. }) =
        transport.step(&mut [&mut field], Values::uniform(ONE), &Flow::new([&fluxes]))
    else {
        panic!()
    };
    assert_eq!((cell, &field[..]), ([1, 0, 0], &[0.0, 1.0, 0.0][..]));
    let shorter: Vec<_> = fluxes.iter().map(|flux| flux * share).collect();
    transport.step(&mut [&mut field], Values::uniform(ONE), &Flow::new([&shorter])).unwrap();
}

#[test]
fn budgets_close() {
    let (mut field, mut transport) =
        (vec![0.0; 10], plan(1, &[10], "none").boundaries(&[Open]).build().unwrap());
    transport
        .advance(
            &mut [&mut field],
            Values::uniform(&0.1),
            &Flow::new([Values::uniform(&0.05)]).inflow(&|_| 1.0),
            4,
        )
        .unwrap();
    assert_eq!((transport.budget(0).inflow, transport.budget(0).outflow), (0.2, 0.0));

    let inflow = |entry: Entry| f64::from(entry.cell[0] % 5 < 2 || entry.cell[1] % 7 < 3);
    for (names, courant) in
        LIMITERS.into_iter().chain(["none"]).flat_map(|names| [(names, 0.8), (names, 3.5)])
    {
        let turning = rotation(40, courant / 125.0);
        for (shape, flow) in
            [(&[40, 40][..], Flow::new(&turning)), (&[1600], Flow::new([Values::uniform(&courant)]))]
        {
            let (start, boundaries) = (patchy(1600, 3), [Open; 2]);
            let (mut field, mut transport) = (
                start.clone(),
                plan(5, shape, names).boundaries(&boundaries[..shape.len()]).build().unwrap(),
            );
            transport.advance(&mut [&mut field], Values::uniform(ONE), &flow.inflow(&inflow), 30).unwrap();
            let budget = transport.budget(0);
            assert!(budget.inflow > 10.0 && budget.outflow > 5.0);
            assert!(
                (Sum::of(&field) - Sum::of(&start) - budget.inflow + budget.outflow).abs()
                    < 1e-14 * Sum::of(&start),
                "{names} {courant} {shape:?}"
            );
        }
    }
}

#[test]
fn open_ends_stay_stable_in_a_flow_that_crosses_them_both_ways() {
    for (order, courant) in [(3, 0.3), (5, 0.05), (5, 0.9), (7, 2.5), (9, 0.9)] {
        let (mut field, fluxes) = (
            noise(24 * 24, 1),
            of_stream(24, courant / 24.0, |x, y| (5.0 * x + 1.0).sin() * (4.0 * y + 0.5).sin() / 5.0),
        );
        plan(order, &[24; 2], "none")
            .boundaries(&[Open; 2])
            .build()
            .unwrap()
            .advance(&mut [&mut field], Values::uniform(ONE), &Flow::new(&fluxes), 6000)
            .unwrap();
        assert!(field.iter().all(|value| value.abs() < 0.5), "{order} {courant}");
    }
}

#[test]
fn thin_grids_many_tracers_and_any_strides_agree() {
    let (start, fluxes) = (patchy(256, 1), swirl(16, 0.1));
    let mut expected = start.clone();
    plan(5, &[16, 16], "mp")
        .build()
        .unwrap()
        .advance(&mut [&mut expected], Values::uniform(ONE), &Flow::new(&fluxes), 4)
        .unwrap();

    let (mut many, still) = (vec![start.clone(); 11], vec![0.0; 512]);
    let thin = Flow::new([&fluxes[0], &still, &fluxes[1]]);
    plan(5, &[16, 1, 16], "mp").build().unwrap().advance(&mut many, Values::uniform(ONE), &thin, 4).unwrap();
    many.iter().for_each(|tracer| assert_close(tracer, &expected, 1e-15, "16 x 1 x 16"));

    let mut haloed =
        Array2::from_shape_fn(
            (20, 20).f(),
            |(j, i)| if j < 16 && i < 16 { start[16 * j + i] } else { f64::NAN },
        );
    let mut interior = [haloed.slice_each_axis_mut(|_| Slice::from(..16))];
    plan(5, &[16, 16], "mp")
        .build()
        .unwrap()
        .advance(&mut interior, Values::uniform(ONE), &Flow::new(&fluxes), 4)
        .unwrap();
    assert!(interior[0].iter().eq(&expected));
}

#[test]
fn bad_input_is_named() {
    let (good, mut fluxes) = (swirl(8, 0.1), swirl(8, 0.1));
    fluxes[1][8 * 3 + 5] = f64::NAN;
    let refusal = |names: &str, mut field: Vec<f64>, flow: Flow<f64>| {
        let mut transport = plan(5, &[8, 8], names).boundaries(&[Open, Periodic]).build().unwrap();
        transport.step(&mut [&mut field], Values::uniform(ONE), &flow).unwrap_err().to_string()
    };
    let outwards: Vec<_> = (0..72).map(|face| 0.01 * f64::from(face % 9)).collect();
    for (message, words) in [
        (refusal("none", vec![0.0; 64], Flow::new(&fluxes)), "(i = 5, j = 2) is NaN"),
        (refusal("none", vec![0.0; 63], Flow::new(&good)), "[63], but the grid needs [8, 8]"),
        (refusal("none", vec![0.0; 64], Flow::new([&good[0]])), "1 arrays"),
        (refusal("bounds", vec![2.0; 64], Flow::new(&good)), "outside the bounds"),
        (refusal("bounds", vec![0.0; 64], Flow::new([&outwards, &good[1]])), "mixing-ratio"),
        (
            refusal(
                "bounds",
                vec![0.0; 64],
                Flow::new([Values::uniform(&0.5), Values::uniform(&0.0)]).inflow(&|_| 2.0),
            ),
            "inflow",
        ),
        (
            refusal(
                "none",
                vec![0.0; 64],
                Flow::new(&good).diffusion([Values::uniform(&-1.0), Values::uniform(&0.0)]),
            ),
            "negative",
        ),
        (plan(5, &[2], "none").wet([false; 2]).build::<f64>().unwrap_err().to_string(), "no water"),
    ] {
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_bad_conductance_is_found_on_any_face() {
    let mut transport = plan(5, &[37], "tvd").boundaries(&[Wall]).build().unwrap();
    for (face, bad) in (1..37).zip([-1e-9, f64::NAN, f64::INFINITY].into_iter().cycle()) {
        let (mut conductances, mut field) = (vec![0.1; 38], patchy(37, 1));
        conductances[face] = bad;
        let flow = Flow::new([Values::uniform(&0.0)]).diffusion([&conductances]);
        let message = transport.step(&mut [&mut field], Values::uniform(ONE), &flow).unwrap_err().to_string();
        assert!(message.contains("conductance") && field == patchy(37, 1), "face {face}: {message}");
    }
}
