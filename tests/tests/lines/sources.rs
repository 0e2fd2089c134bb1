//! Strang splitting round any stepper.

use std::f64::consts::TAU;
use std::sync::Arc;

use scheme_core::measures::Errors;
use scheme_core::methods::Split;
use scheme_core::sources::{Source, Strang, WithSlope};
use scheme_core::{Boundary, Error};
use scheme_tests::support::{assert_close, noise};

use crate::common::{method, sampled};

fn strang(rate: impl Fn(f64) -> f64 + Send + Sync + 'static, cells: usize) -> Strang {
    Strang::new(Arc::new(move |_: [f64; 3], _: f64, u: f64| rate(u)), &[&vec![0.0; cells]]).unwrap()
}

#[test]
fn each_cell_sees_its_own_place_and_time_on_any_number_of_threads() {
    let axes = [37, 300, 3].map(|count| noise(count, count as u64));
    let source = |[x, y, z]: [f64; 3], t: f64, _: f64| x + 10.0 * y + 100.0 * z + t;
    let expected: Vec<_> = (0..33_300)
        .map(|k| source([axes[0][k % 37], axes[1][k / 37 % 300], axes[2][k / 11_100]], 1.5, 0.0))
        .collect();
    for threads in [1, 2, 7] {
        let strang =
            Strang::new(Arc::new(source), &axes.each_ref().map(Vec::as_slice)).unwrap().threads(threads);
        let (mut double, mut single) = (vec![0.0f64; 33_300], vec![0.0f32; 33_300]);
        strang.before(&mut double, 1.0, 2.0).unwrap();
        strang.after(&mut single, 0.0, 2.0).unwrap();
        assert_eq!(double, expected);
        assert!(single.iter().zip(&expected).all(|(&found, &value)| found == value as f32));
    }
}

#[test]
fn the_difference_matches_the_derivative_in_any_units() {
    for unit in [1.0, (-200f64).exp2(), 200f64.exp2()] {
        let rate = move |_: [f64; 3], _: f64, u: f64| unit * (1.0 - (3.0 * u / unit).exp());
        let slope = move |_: [f64; 3], _: f64, u: f64| -3.0 * (3.0 * u / unit).exp();
        let half = |source: Arc<dyn Source>| {
            let mut field: Vec<_> = noise(300, 1).iter().map(|value| value * unit).collect();
            Strang::new(source, &[&[0.0; 300]]).unwrap().before(&mut field, 0.0, 0.5).unwrap();
            field
        };
        assert_close(&half(Arc::new(rate)), &half(Arc::new(WithSlope(rate, slope))), 1e-10 * unit, unit);
    }
}

#[test]
fn a_jump_or_an_edge_in_the_source_does_not_stop_a_run() {
    let mut field = [0.5, 0.0];
    strang(|u| f64::from(u >= 0.5), 2).before(&mut field, 0.0, 0.5).unwrap();
    assert_eq!(field, [0.75, 0.0]);
    strang(f64::sqrt, 2).before(&mut field, 0.0, 0.01).unwrap();
    assert_eq!(field[1], 0.0);
}

#[test]
fn it_is_second_order_round_a_scheme_with_any_number_of_levels() {
    for name in ["ctcs4", "leapfrog", "ab3_4"] {
        let error = |cells: usize| {
            let (dt, decay) = (0.5 / cells as f64, strang(|u| -u, cells));
            let exact = |t: f64| sampled(cells, cells, 0.0, |x| (-t).exp() * (TAU * (x - t)).sin());
            let (mut split, mut field) =
                (Split::new(method(name), &[cells], &[Boundary::Periodic]).unwrap(), exact(0.0));
            for time in (0..cells).map(|step| step as f64 * dt) {
                split
                    .carried_mut()
                    .chain([&mut field[..]])
                    .for_each(|level| _ = decay.before(level, time, dt).unwrap());
                split.step(&mut field, &[&vec![0.5; cells + 1]], &|_, _, _| 0.0).unwrap();
                split
                    .carried_mut()
                    .chain([&mut field[..]])
                    .for_each(|level| _ = decay.after(level, time, dt).unwrap());
            }
            Errors::between(&field, &exact(0.5)).l1
        };
        assert!(error(100) / error(200) > 3.9, "{name}");
    }
}

#[test]
fn a_blow_up_stops_the_run_at_its_time_and_cell() {
    let (explosive, mut field) = (strang(|u| u * u, 3), [0.1f64, 1.0, 0.1]);
    let stop = (0..200).map(|step| f64::from(step) / 100.0).find_map(|time| {
        let outcome =
            explosive.before(&mut field, time, 0.01).and_then(|_| explosive.after(&mut field, time, 0.01));
        outcome.err().map(|error| (time, error))
    });
    assert!(matches!(stop, Some((0.99, Error::Stopped(ref text))) if text.contains("cell 1")), "{stop:?}");
    assert!(field.iter().all(|value| value.is_finite()));
    assert!(matches!(strang(f64::ln, 1).before(&mut [-1.0], 0.0, 0.1), Err(Error::Stopped(_))));
    assert!(matches!(strang(|_| 1e38, 1).before(&mut [0.0f32], 0.0, 1.0), Err(Error::Stopped(_))));
}

#[test]
fn land_is_left_alone() {
    let mut field = [f64::NAN, 1.0, 1e300];
    strang(|u| -u * u, 3).mask(&[false, true, false]).unwrap().before(&mut field, 0.0, 2.0).unwrap();
    assert!(field[0].is_nan() && (field[1] - 0.5).abs() < 1e-10 && field[2] == 1e300);
}

#[test]
fn a_stiff_source_is_warned_of_however_short_the_step() {
    let warning = |mu: f64, dt: f64| {
        let source = strang(move |u| -mu * u * (u - 1.0) * (u - 0.5), 2);
        source.before(&mut [1.0, 0.0], 0.0, dt).unwrap().warning(dt / 0.01)
    };
    assert!(warning(1000.0, 1e-3).unwrap().contains("5.00") && warning(1000.0, 1e-6).is_some());
    assert!(warning(100.0, 1e-3).is_some() && warning(10.0, 1e-3).is_none());
}
