//! Every kind of method in flows that vary, between ends, and on grids.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use scheme_core::limiters::{Fct, FctRule, Minmod, Tvd};
use scheme_core::measures::{Errors, Sum};
use scheme_core::methods::{ByFace, Method, Split, Variation};
use scheme_core::{Boundary, Error};
use scheme_tests::support::{advanced, assert_close, noise, plain_step, plan, scheme, weights};

use crate::common::{BOUNDARIES, by_face, carried, method, range, sampled, staircase};

const KINDS: [&str; 16] = [
    "upwind5",
    "lax",
    "matsuno",
    "crank_nicolson",
    "ns5",
    "leapfrog",
    "ab3",
    "holly_preissmann",
    "khaliq_twizell_21_extrapolated",
    "van_leer_2",
    "van_leer_1",
    "mpdata",
    "implicit_lpe_shasta",
    "revpos",
    "ns5 + fct",
    "leapfrog + fct",
];

/// Smooth Courant numbers of both signs for each axis, at most `size`.
fn wavy_flow(shape: &[usize], size: f64, phase: f64) -> Vec<Vec<f64>> {
    let cells: usize = shape.iter().product();
    let faces = |count: &usize| {
        (0..cells / count * (count + 1)).map(|face| size * (0.37 * face as f64 + phase).sin()).collect()
    };
    shape.iter().map(faces).collect()
}

fn slices(flow: &[Vec<f64>]) -> Vec<&[f64]> {
    flow.iter().map(Vec::as_slice).collect()
}

#[test]
fn a_constant_flow_matches_the_plain_evaluator() {
    let cases = [
        ("upwind5", 0.3),
        ("lax", 0.3),
        ("beam_warming", 1.7),
        ("ctcs4", 1.2),
        ("ns5", 3.6),
        ("ns1", 0.4),
        ("box_scheme", 0.7),
    ];
    for (name, speed) in cases {
        let method = method(name);
        for (cells, c) in (1..14).chain([200]).flat_map(|cells| [(cells, speed), (cells, -speed)]) {
            let field = noise(cells, 3);
            let expected = plain_step(&weights(&scheme(name), &[c]), std::slice::from_ref(&field));
            let found = carried(method.clone(), Boundary::Periodic, &vec![c; cells + 1], &field, 1);
            assert_close(&found, &expected, 1e-13, (name, c));
        }
    }
}

#[test]
fn earlier_levels_and_diffusion_match_the_plain_evaluator() {
    for (name, d) in [
        ("asselin", 0.0),
        ("ab3_4", 0.0),
        ("space = -1..=1, time = ab2, diffusion", 0.1),
        ("order = 4, diffusion", 0.2),
    ] {
        let method: Arc<dyn Method> = Arc::new(by_face(name).diffusion(d).unwrap());
        let level = |steps| carried(method.clone(), Boundary::Periodic, &[-0.3; 12], &noise(11, 4), steps);
        let numbers = if d > 0.0 { vec![-0.3, d] } else { vec![-0.3] };
        let expected = plain_step(&weights(&scheme(name), &numbers), &[level(4), level(3), level(2)]);
        assert_close(&level(5), &expected, 1e-14, name);
    }
}

#[test]
fn a_grid_at_constant_velocity_is_the_product_of_its_lines() {
    for name in ["ns5", "leapfrog", "ab3", "holly_preissmann", "khaliq_twizell_21_extrapolated"] {
        let (shape, speeds) = ([5, 9, 4], [0.6, -0.7, 0.5]);
        let line = |axis: usize, steps| {
            let (cells, c) = (shape[axis], speeds[axis]);
            carried(method(name), Boundary::Periodic, &vec![c; cells + 1], &noise(cells, axis as u64), steps)
        };
        let product = |steps| {
            let [x, y, z] = [0, 1, 2].map(|axis| line(axis, steps));
            (0..180).map(|cell| x[cell % 5] * y[cell / 5 % 9] * z[cell / 45]).collect::<Vec<_>>()
        };
        let flow = [0, 1, 2].map(|axis| vec![speeds[axis]; 180 / shape[axis] * (shape[axis] + 1)]);
        let (mut split, mut field) =
            (Split::new(method(name), &shape, &[Boundary::Periodic; 3]).unwrap(), product(0));
        (0..7).for_each(|_| _ = split.step(&mut field, &slices(&flow), &|_, _, _| 0.0).unwrap());
        assert_close(&field, &product(7), 1e-14, name);
    }
}

#[test]
fn the_budget_closes_and_a_restart_changes_no_bit() {
    let mut rng = fastrand::Rng::with_seed(6);
    for (name, method) in KINDS.map(|name| (name, method(name))) {
        for shape in [&[1][..], &[2], &[17], &[9, 1], &[8, 11], &[3, 8, 4]] {
            let ends: Vec<_> = shape.iter().map(|_| BOUNDARIES[rng.usize(..3)]).collect();
            let fresh = || Split::new(method.clone(), shape, &ends).unwrap();
            let run = |restart: u8| {
                let (mut split, mut field) = (fresh(), vec![1.0; shape.iter().product()]);
                for step in 0..9 {
                    if step == restart {
                        let state = std::mem::replace(&mut split, fresh()).state();
                        split.restore(&state).unwrap();
                    }
                    let (before, flow) = (Sum::of(&field), wavy_flow(shape, 0.45, f64::from(step)));
                    let crossed = split
                        .step(&mut field, &slices(&flow), &|_, side, line| (side + line % 2) as f64)
                        .unwrap();
                    let gap = Sum::of(&field) - before - (crossed.inflow - crossed.outflow);
                    let size: f64 = field.iter().map(|value| 1.0 + value.abs()).sum();
                    assert!(gap.abs() < 1e-14 * size, "{name} {shape:?} {ends:?}: {gap}");
                }
                field
            };
            assert_eq!(run(rng.u8(1..8)), run(0), "{name}");
        }
    }
}

#[test]
fn a_mirrored_flow_gives_the_mirrored_field() {
    let mut rng = fastrand::Rng::with_seed(7);
    let fast = ["crank_nicolson", "cn4_fct", "ns5 + fct"].map(|name| (name, 3.5));
    for (name, size) in KINDS.map(|name| (name, 0.45)).into_iter().chain(fast) {
        for boundary in BOUNDARIES {
            let field = staircase(23, &mut rng);
            let courant = sampled(24, 23, 0.0, |x| size * (0.2 + 0.8 * (TAU * x).cos()));
            let turned =
                |values: &[f64], sign: f64| values.iter().rev().map(|value| sign * value).collect::<Vec<_>>();
            let there = carried(method(name), boundary, &courant, &field, 4);
            let back = carried(method(name), boundary, &turned(&courant, -1.0), &turned(&field, 1.0), 4);
            assert_close(&turned(&back, 1.0), &there, 1e-11, (name, boundary));
        }
    }
}

#[test]
fn an_inflow_fills_an_open_line_and_ripples_leave() {
    let slow = KINDS.into_iter().chain([
        "leapfrog4",
        "ab3_4",
        "asselin",
        "upwind9",
        "centred8",
        "ns3",
        "ns4",
        "ns2",
        "box_scheme",
        "khaliq_twizell_22",
    ]);
    let implicit = [
        "crank_nicolson",
        "ctcs4",
        "ns3",
        "ns4",
        "ns5",
        "khaliq_twizell_20",
        "implicit_lax_wendroff",
        "box_scheme",
        "cn4_fct",
    ];
    let fast = implicit.into_iter().flat_map(|name| [(name, 0.9), (name, 1.3), (name, 2.5), (name, 4.5)]);
    for (name, c) in slow.map(|name| (name, 0.45)).chain(fast).chain([
        ("beam_warming", 1.8),
        ("upwind4", 1.8),
        ("leapfrog", 0.95),
    ]) {
        let (mut split, mut field) =
            (Split::new(method(name), &[20], &[Boundary::Open]).unwrap(), noise(20, 8));
        let mut ripples = || {
            (0..3000).for_each(|_| _ = split.step(&mut field, &[&[c; 21]], &|_, _, _| 1.0).unwrap());
            Errors::between(&field, &[1.0; 20]).rms
        };
        // The shortest waves of an undamped scheme hardly move.
        let (early, late) = (ripples(), ripples());
        assert!(early < 0.1 && late < early + 1e-12, "{name} at {c}: {early}, then {late}");
    }
}

#[test]
fn noise_stays_bounded_in_a_varying_flow_or_is_refused() {
    for name in KINDS.into_iter().chain([
        "ctcs4",
        "ns4",
        "ns3",
        "leapfrog4",
        "box_scheme",
        "ns1",
        "khaliq_twizell_22",
        "fe_crank_nicolson",
    ]) {
        for size in [0.3, 0.6, 1.1, 2.5] {
            let courant = sampled(61, 60, 0.0, |x| size * (1.0 + 0.5 * (TAU * x).sin()));
            let (mut split, mut field) =
                (Split::new(method(name), &[60], &[Boundary::Periodic]).unwrap(), noise(60, 8));
            let outcome =
                (0..1500).try_for_each(|_| split.step(&mut field, &[&courant], &|_, _, _| 1.0).map(drop));
            assert!(
                outcome.is_ok() || size > 0.5 && matches!(outcome, Err(Error::Unstable(_))),
                "{name} at {size}"
            );
            // The flow itself squeezes the field threefold.
            assert!(range(&field).1 < 3.0, "{name} at {size}");
        }
    }
}

#[test]
fn upwinding_reports_its_inflow() {
    let (mut split, mut field) =
        (Split::new(method("upwind1"), &[10], &[Boundary::Open]).unwrap(), [0.0; 10]);
    for _ in 0..4 {
        let crossed = split.step(&mut field, &[&[0.5; 11]], &|_, _, _| 1.0).unwrap();
        assert_eq!((crossed.inflow, crossed.outflow), (0.5, 0.0));
    }
    assert_eq!(Sum::of(&field), 2.0);
}

#[test]
fn fct_is_positive_in_any_flow() {
    let mut rng = fastrand::Rng::with_seed(9);
    let rules = [
        FctRule::Steinle,
        FctRule::BorisBook,
        FctRule::Zalesak,
        FctRule::ZalesakPrelimited,
        FctRule::ZalesakLow,
    ];
    for (rule, name) in
        rules.into_iter().flat_map(|rule| ["ctcs4", "ns5", "upwind5", "ftcs"].map(|name| (rule, name)))
    {
        let method = Arc::new(by_face(name).limiter(Fct::default().rule(rule)).unwrap());
        for boundary in BOUNDARIES {
            let courant = &wavy_flow(&[31], 5.4 * rng.f64(), rng.f64())[0];
            let (least, most) =
                range(&carried(method.clone(), boundary, courant, &staircase(31, &mut rng), 5));
            assert!(least >= -1e-13 * most.max(1.0), "{name} {rule:?}: {least}");
        }
    }
    // The implicit system is singular here, and upwinding exact.
    assert_eq!(
        carried(method("cn4_fct"), Boundary::Periodic, &[1.0; 5], &[1.0, 2.0, 3.0, 4.0], 1),
        [4.0, 1.0, 2.0, 3.0]
    );
}

#[test]
fn fct_takes_a_low_order_scheme_where_it_is_positive() {
    let over =
        |low: &str| Arc::new(by_face("ctcs4").limiter(Fct::default().low_order(&scheme(low))).unwrap());
    let field = staircase(30, &mut fastrand::Rng::with_seed(1));
    let run = |method, c: f64| carried(method, Boundary::Open, &[c; 31], &field, 5);
    let default = carried(method("cn4_fct"), Boundary::Open, &[0.7; 31], &field, 5);
    assert_close(&run(over("upwind1"), 0.7), &default, 1e-14, "upwind1");
    assert!(range(&run(over("implicit_upwind"), 2.5)).0 >= -1e-13);
    assert!(over("lax_wendroff").check_speeds(0.5..=0.5).unwrap_err().to_string().contains("not positive"));
}

/// The order that three grids show, and the one that is claimed, for a flow with divergence.
fn orders(name: &str, axes: usize, boundary: Boundary, flow: Variation) -> (f64, usize) {
    let method = method(name);
    let run = |cells: usize| {
        let mut split = Split::new(method.clone(), &vec![cells; axes], &vec![boundary; axes]).unwrap();
        let (rows, dx) = (cells.pow(axes as u32 - 1), 1.0 / cells as f64);
        let grid = |[nx, ny]: [usize; 2], [sx, sy]: [f64; 2], f: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
            let y = |k: usize| if axes == 1 { 0.2 } else { ((k / nx) as f64 + sy) * dx };
            (0..nx * ny).map(|k| f(((k % nx) as f64 + sx) * dx, y(k))).collect()
        };
        let mut field = grid([cells, rows], [0.5; 2], &|x, y| 2.0 + (TAU * x).cos() * (TAU * y).cos());
        for step in 0..cells / 2 {
            let pace = if flow == Variation::Unsteady { (3.0 * (step as f64 + 0.5) * dx).cos() } else { 1.0 };
            let speed = |along: f64, across: f64| match boundary {
                Boundary::Wall => 0.2 * pace * (PI * along).sin() * (1.0 + (PI * across).cos()),
                _ => 0.1 * pace * (2.0 + (TAU * (along + across)).sin()),
            };
            let along_x = grid([cells + 1, rows], [0.0, 0.5], &speed);
            let along_y = grid([cells, rows + 1], [0.5, 0.0], &|x, y| -speed(y, x) / 2.0);
            split.step(&mut field, &[&along_x[..], &along_y][..axes], &|_, _, _| 0.0).unwrap();
        }
        (field, split.accuracy(flow).order())
    };
    // Every third point of a grid three times as fine is a point of the coarse one.
    let gap = |cells: usize, coarse: &[f64], fine: &[f64]| {
        let same = |k: usize| fine[3 * (k % cells) + 1 + (axes - 1) * (3 * (k / cells) + 1) * 3 * cells];
        Errors::between(coarse, &(0..coarse.len()).map(same).collect::<Vec<_>>()).l1
    };
    let cells = if axes == 1 { 120 } else { 12 };
    let [(coarse, claim), (middle, _), (fine, _)] = [1, 3, 9].map(|factor| run(factor * cells));
    ((gap(cells, &coarse, &middle) / gap(3 * cells, &middle, &fine)).log(3.0), claim)
}

#[test]
fn the_order_that_is_claimed_is_seen() {
    use Boundary::{Periodic, Wall};
    use Variation::{Steady, Unsteady};
    for name in KINDS.into_iter().chain(["ctcs4", "cn4_fct", "cn2pos", "revfct", "smolarkiewicz"]) {
        for (axes, boundary, flow) in [
            (1, Periodic, Steady),
            (1, Wall, Steady),
            (1, Periodic, Unsteady),
            (2, Periodic, Steady),
            (2, Wall, Steady),
        ] {
            let (seen, claim) = orders(name, axes, boundary, flow);
            // The grids with two axes are coarse, and `lax` too diffusive to show an order on them.
            assert!(
                seen > claim as f64 - 0.2 || name == "lax" && axes == 2,
                "{name} {axes} {boundary:?} {flow:?}: {seen}"
            );
            assert!(
                seen < claim as f64 + 0.5 || axes == 2 || flow == Unsteady,
                "{name} {boundary:?}: {seen}"
            );
        }
    }
}

#[test]
fn a_refused_step_changes_nothing() {
    let refusal = |name: &str, along_y: [f64; 5], inflow: f64| {
        let mut split = Split::new(method(name), &[1, 4], &[Boundary::Open, Boundary::Periodic]).unwrap();
        let (mut field, state) = (noise(4, 1), split.state());
        let error = split.step(&mut field, &[&[0.5; 8], &along_y], &|_, _, _| inflow).unwrap_err();
        assert_eq!((field, split.state()), (noise(4, 1), state));
        error
    };
    assert!(matches!(refusal("ctcs4", [1.0; 5], 0.0), Error::Singular(_)));
    assert!(matches!(refusal("ns1", [0.5, 0.0, 0.5, 0.5, 0.5], 0.0), Error::Singular(_)));
    assert!(matches!(refusal("leapfrog", [1.0; 5], 0.0), Error::Unstable(_)));
    assert!(refusal("mpdata", [0.5, 0.5, -1.5, -1.5, 0.5], 0.0).to_string().contains("cell 3"));
    assert!(refusal("mpdata", [0.5, 1.5, 1.5, 0.5, 0.5], 0.0).to_string().contains("c = 1.5"));
    assert!(refusal("upwind1", [0.0, -0.6, 0.6, 0.0, 0.0], 0.0).to_string().contains("cell 1"));
    assert!(refusal("cn4_fct", [0.5, f64::NAN, 0.5, 0.5, 0.5], 0.0).to_string().contains("face 1 along y"));
    assert!(refusal("lw_fct", [1e9; 5], 0.0).to_string().contains("sub-steps"));
    assert!(refusal("upwind1", [0.5; 5], f64::NAN).to_string().contains("inflow"));
}

#[test]
fn what_cannot_work_is_refused() {
    let refusal = |result: Result<ByFace, Error>| result.unwrap_err().to_string();
    assert!(refusal(ByFace::new(&scheme("lw_split"))).contains("two-dimensional"));
    assert!(refusal(by_face("ctcs4").limiter(Tvd)).contains("fct"));
    assert!(refusal(by_face("upwind5").limiter(Minmod)).contains("made for"));
    assert!(refusal(by_face("ctcs4").diffusion(0.1)).contains("no diffusion"));
    assert!(refusal(by_face("order = 2, diffusion").diffusion(0.1).unwrap().limiter(Minmod)).contains("tvd"));
    let grid = |shape: &[usize]| Split::new(method("leapfrog"), shape, &vec![Boundary::Wall; shape.len()]);
    assert!([&[][..], &[0], &[2; 4], &[usize::MAX; 2]].iter().all(|shape| grid(shape).is_err()));
    assert!(grid(&[3]).unwrap().step(&mut [0.0; 3], &[&[0.1; 3]], &|_, _, _| 0.0).is_err());
    assert!(grid(&[3]).unwrap().restore(&[0.0; 4]).is_err());
    assert_eq!(advanced::<f64>(&plan("mpdata", 1.0), &[1.0, 0.0], 1), [0.0, 1.0]);
    assert!(plan("mpdata", 1.0).build::<f32>(2).is_err());
}
