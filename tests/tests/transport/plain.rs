//! The tuned sweep against a slow and plain one.

use scheme_core::transport::{Flow, Form, TransportPlan, Values};
use scheme_core::{Boundary, Float, Plan, SimdLevel};
use scheme_tests::support::{advanced, assert_close, noise, scheme, wrap};

use crate::flows::plan;

/// The integral over the last share `c` of the middle cell of the polynomial that has these means.
fn leaving(order: usize, c: f64, mean: impl Fn(i32) -> f64) -> f64 {
    let edges: Vec<i32> = (-(order as i32 + 1) / 2..=order as i32 / 2).collect();
    let amount = |edge: i32| {
        if edge < 0 { (edge + 1..=0).map(&mean).sum::<f64>() } else { -(1..=edge).map(&mean).sum::<f64>() }
    };
    let basis = |edge: i32| {
        edges
            .iter()
            .filter(|&&other| other != edge)
            .map(|&other| (-c - f64::from(other)) / f64::from(edge - other))
            .product::<f64>()
    };
    edges.iter().map(|&edge| basis(edge) * amount(edge)).sum()
}

/// One sweep of a periodic line with land. A wall is a land cell.
fn sweep(order: usize, volumes: &mut [f64], values: &mut [f64], wet: &[bool], fluxes: &[f64]) {
    let n = values.len();
    let flux = |face: usize| if wet[wrap(face, -1, n)] && wet[face % n] { fluxes[face % n] } else { 0.0 };
    let amount = |face: usize| {
        let way = if flux(face) < 0.0 { -1 } else { 1 };
        let (mut k, mut rest, mut whole) =
            (wrap(face, if way > 0 { -1 } else { 0 }, n), flux(face).abs(), 0.0);
        if rest == 0.0 {
            return 0.0;
        }
        while rest > volumes[k] {
            (whole, rest, k) = (whole + volumes[k] * values[k], rest - volumes[k], wrap(k, -way, n));
        }
        let padded = |m: i32| {
            values[(0..=m.abs())
                .map(|i| wrap(k, i * m.signum() * way, n))
                .take_while(|&cell| wet[cell])
                .last()
                .unwrap()]
        };
        f64::from(way) * (whole + volumes[k] * leaving(order, rest / volumes[k], padded))
    };
    let amounts: Vec<_> = (0..=n).map(amount).collect();
    for j in (0..n).filter(|&j| wet[j]) {
        let new = volumes[j] - (flux(j + 1) - flux(j));
        (values[j], volumes[j]) = ((volumes[j] * values[j] - (amounts[j + 1] - amounts[j])) / new, new);
    }
}

struct Problem {
    order: usize,
    shape: Vec<usize>,
    wet: Vec<bool>,
    mass: Vec<f64>,
    tracer: Vec<f64>,
    fluxes: Vec<Vec<f64>>,
    boundary: Boundary,
}

impl Problem {
    /// Each line has a drift of up to `courant` cells, unless it can meet a coast.
    fn new(order: usize, shape: &[usize], land: f64, boundary: Boundary, courant: f64) -> Self {
        let (cells, mut rng) = (shape.iter().product(), fastrand::Rng::with_seed(shape[0] as u64));
        let wet: Vec<_> = (0..cells).map(|cell| cell == 0 || rng.f64() >= land).collect();
        let drift = if land > 0.0 || boundary == Boundary::Wall { 0.0 } else { courant };
        let mut faces = |axis: usize| {
            let (stride, length) = (shape[..axis].iter().product::<usize>(), shape[axis] + 1);
            let line = |face: usize| (face % stride + face / (stride * length) * stride) as f64;
            (0..cells / shape[axis] * length)
                .map(|face| {
                    f64::from((drift * (0.3 * line(face) + 1.0).cos() + 0.1 * (rng.f64() - 0.5)) as f32)
                })
                .collect()
        };
        let fluxes = (0..shape.len()).map(&mut faces).collect();
        let on_water = |values: Vec<f64>, lift: f64| {
            values.iter().zip(&wet).map(|(value, &wet)| if wet { value + lift } else { f64::NAN }).collect()
        };
        Self {
            order,
            shape: shape.into(),
            mass: on_water(noise(cells, 1), 1.5),
            tracer: on_water(noise(cells, 2), 0.0),
            wet,
            fluxes,
            boundary,
        }
    }

    /// Two steps.
    fn plain(&self) -> Vec<f64> {
        let (mut mass, mut tracer, axes) = (self.mass.clone(), self.tracer.clone(), 0..self.shape.len());
        for axis in axes.clone().chain(axes.rev()) {
            let (stride, n) = (self.shape[..axis].iter().product::<usize>(), self.shape[axis]);
            for (outer, inner) in (0..mass.len() / n).map(|line| (line / stride, line % stride)) {
                let cells: Vec<_> = (0..n).map(|j| (outer * n + j) * stride + inner).collect();
                let wall = (self.boundary == Boundary::Wall).then_some(0.0);
                let [mut volumes, mut values] = [&mass, &tracer]
                    .map(|all| cells.iter().map(|&cell| all[cell]).chain(wall).collect::<Vec<_>>());
                let wet: Vec<_> =
                    cells.iter().map(|&cell| self.wet[cell]).chain(wall.map(|_| false)).collect();
                let fluxes: Vec<_> =
                    (0..=n).map(|j| self.fluxes[axis][(outer * (n + 1) + j) * stride + inner]).collect();
                sweep(self.order, &mut volumes, &mut values, &wet, &fluxes);
                cells
                    .iter()
                    .enumerate()
                    .for_each(|(j, &cell)| (mass[cell], tracer[cell]) = (volumes[j], values[j]));
            }
        }
        self.water([tracer, mass].concat())
    }

    fn water(&self, both: Vec<f64>) -> Vec<f64> {
        let wet = self.wet.iter().cycle();
        assert!(both.iter().zip(wet.clone()).all(|(value, &wet)| value.is_nan() != wet));
        both.into_iter().zip(wet).filter(|(_, wet)| **wet).map(|(value, _)| value).collect()
    }

    fn tuned<T: Float>(&self, level: SimdLevel) -> Vec<f64> {
        let narrow = |values: &Vec<f64>| values.iter().map(|&value| T::from_f64(value)).collect::<Vec<_>>();
        let (mut mass, mut tracer, fluxes) =
            (narrow(&self.mass), narrow(&self.tracer), self.fluxes.iter().map(narrow).collect::<Vec<_>>());
        let plan = plan(self.order, &self.shape, "none")
            .boundaries(&vec![self.boundary; self.shape.len()])
            .wet(self.wet.clone());
        let mut transport =
            plan.form(Form::MixingRatio).simd(level).threads(3).tile_cells(20).build::<T>().unwrap();
        (0..2).for_each(|_| {
            _ = transport.step_with_mass(&mut [&mut tracer], &mut mass, &Flow::new(&fluxes)).unwrap()
        });
        self.water(tracer.into_iter().chain(mass).map(T::to_f64).collect())
    }

    fn check(&self, courant: f64) {
        // Each sweep rounds sums of up to `courant` cells a few times, and divides by a volume near 1.
        let (expected, roundings) = (self.plain(), 32.0 * (1.0 + courant) * self.shape.len() as f64);
        for level in SimdLevel::available() {
            let context = (self.order, &self.shape, self.boundary, courant, level);
            assert_close(&self.tuned::<f64>(level), &expected, roundings * f64::EPSILON, context);
            assert_close(&self.tuned::<f32>(level), &expected, roundings * f64::from(f32::EPSILON), context);
        }
    }
}

#[test]
fn every_level_is_right_on_lines_of_every_length() {
    for cells in (1..70).chain([150, 1000, 5001]) {
        let order = [5, 1, 8, 3, 2][cells % 5];
        Problem::new(order, &[cells], 0.0, Boundary::Periodic, 7.0).check(7.0);
        Problem::new(order, &[cells], 0.1, [Boundary::Periodic, Boundary::Wall][cells % 2], 0.0).check(0.0);
    }
}

#[test]
fn every_level_is_right_in_two_and_three_dimensions() {
    for shape in [&[37, 23][..], &[64, 48], &[300, 2], &[1, 90], &[16, 1, 16], &[9, 18, 5], &[3, 4, 33]] {
        for order in [4, 5, 7] {
            Problem::new(order, shape, 0.0, Boundary::Periodic, 0.8).check(0.8);
            Problem::new(order, shape, 0.0, Boundary::Periodic, 5.0).check(5.0);
            Problem::new(order, shape, 0.15, Boundary::Periodic, 0.0).check(0.0);
            Problem::new(order, shape, 0.02, Boundary::Wall, 0.0).check(0.0);
        }
    }
}

#[test]
fn wide_windows_are_right_beside_land_and_in_long_steps() {
    for order in [9, 10, 13] {
        Problem::new(order, &[37, 23], 0.0, Boundary::Periodic, 3.0).check(3.0);
        Problem::new(order, &[200, 17], 0.05, Boundary::Wall, 0.0).check(0.0);
    }
}

#[test]
fn any_explicit_scheme_gives_its_own_weights_in_a_constant_flow() {
    let interpolating =
        ["order = 1", "old = -2..=0", "old = -3..=1", "order = 6", "order = 9", "order = 15", "order = 19"];
    let others = [
        "u[n+1,j] = (u[n,j+1] + u[n,j-1])/2 - c/2*(u[n,j+1] - u[n,j-1])",
        "u[n+1,j] = u[n,j] - c*(u[n,j] - u[n,j-1]) - c*(1 - c)/4*(u[n,j+1] - u[n,j] - u[n,j-1] + u[n,j-2])",
        "space = -1..=1, time = rk3",
        "space = -3..=2, time = rk4",
    ];
    let start = noise(90, 3);
    for text in interpolating.into_iter().chain(others) {
        for c in [0.375, -0.625] {
            let scheme = scheme(text);
            let expected = advanced::<f64>(&Plan::new(&scheme, c), &start, 1);
            for level in SimdLevel::available() {
                let mut field = start.clone();
                let mut transport = TransportPlan::new(&scheme, &[90]).simd(level).build().unwrap();
                transport
                    .step(&mut [&mut field], Values::uniform(&1.0), &Flow::new([Values::uniform(&c)]))
                    .unwrap();
                // Each of up to twenty terms is rounded a few times.
                assert_close(&field, &expected, 64.0 * f64::EPSILON, (text, c, level));
            }
        }
    }
}
