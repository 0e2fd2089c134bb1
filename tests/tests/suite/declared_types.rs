//! What the macro generates, used as an outside crate uses it.

use scheme_core::algebra::rational::{ratio, to_f32, to_f64};
use scheme_core::algebra::{Rational, Var};
use scheme_core::{Declared, Error, Plan, Scheme, scheme};

use scheme_tests::support::{self, advanced, assert_close, noise, plain_step, weights};

#[scheme(old = -2..=1, test)]
struct Upwind3;

#[scheme(old = -4..=3)]
struct Upwind7;

#[scheme(order = 20, test)]
struct Centred20;

#[scheme(old = -43..=-38, stable = 40..=41, test)]
struct FarUpwind;

#[scheme(old = -2..=2, new = -2..=2, order = 8, stable = .., test)]
struct Ns5;

#[scheme(older = [0], old = [-1, 1], stable = 0..1, test)]
struct Leapfrog;

#[scheme(old = -2..=2, diffusion, test)]
struct Viscous;

#[scheme(space = -2..=2, time = rk3, test)]
struct Centred4;

#[scheme(update = "u[n+1,j] = u[n,j] - c*(u[n,j] - u[n,j-1])", order = 1, stable = 0..=1, test)]
struct Donor;

#[scheme(unknowns = [a], test, flux = "right = u[n,j+1] - u[n,j]; left = u[n,j] - u[n,j-1];
                                       c*u[n,j] + c*(1-c)/2 * (a*right + (1-a)*left)")]
struct Blend;

#[scheme(update = "u[n+1,i,j] = (1 - cx - cy)*u[n,i,j] + cx*u[n,i-1,j] + cy*u[n,i,j-1]", test)]
struct Planar;

#[scheme(old = 0..=1, allow_unstable, test)]
struct Downwind;

#[test]
fn every_kind_has_its_items() {
    let orders = [
        Ns5::ORDER,
        Leapfrog::ORDER,
        Viscous::ORDER,
        Centred4::ORDER,
        Donor::ORDER,
        Blend::ORDER,
        Planar::ORDER,
    ];
    assert_eq!(orders, [8, 2, 4, 3, 1, 3, 1]);
    assert_eq!((Upwind3::leading_error(0.5), Leapfrog::leading_error(0.5)), (-1.125, -0.75));
    assert_eq!(Blend::flux_weights(ratio(1, 3)), Upwind3::flux_weights(ratio(1, 3)));
    assert_close(
        &[Viscous::flux(0.25, 0.1, [2.0; 4]), Viscous::leading_error(1.0, 0.0)],
        &[0.5, 0.0],
        4.0 * f64::EPSILON,
        "viscous",
    );
    assert_eq!(Upwind3::DECLARATION, "old = -2..=1, test");
}

#[test]
fn both_directions_work() {
    for (c, expected) in [(0.25, [0, 0, -7, 105, 35, -5, 0, 0]), (-0.25, [0, -5, 35, 105, -7, 0, 0, 0])] {
        let (spike, expected) =
            ([0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0], expected.map(|n| f64::from(n) / 128.0));
        let mut line = spike;
        Upwind3::step_periodic(c, &mut line).unwrap();
        assert_close(&line, &expected, f64::EPSILON, c);
        assert_eq!(advanced::<f64>(&Plan::new(&Scheme::of::<Upwind3>().unwrap(), c), &spike, 1), expected);
    }
}

#[test]
fn a_grid_may_be_smaller_than_the_stencil() {
    let mut line = [1.0, 0.0, 0.0];
    Upwind7::step_periodic(0.5, &mut line).unwrap();
    assert_close(&line, &[1269.0 / 2048.0, 1269.0 / 2048.0, -490.0 / 2048.0], f64::EPSILON, "three cells");
    let mut single = [0.3f32];
    Upwind7::step_periodic(0.5, &mut single).unwrap();
    assert_eq!(single, [0.3]);
    assert!(Upwind7::step_periodic::<f64>(0.5, &mut []).unwrap_err().to_string().contains("no cells"));
}

#[test]
fn one_step_matches_the_plain_evaluator_at_every_length() {
    fn check<D: Declared>(numbers: &[f64], step: impl Fn(&mut [f64]) -> Result<(), Error>) {
        let weights = weights(&Scheme::of::<D>().unwrap(), numbers);
        for cells in (1..=200).chain([511, 512, 513, 1025, 1540]) {
            let mut line = noise(cells, 3);
            let expected = plain_step(&weights, &[line.clone()]);
            step(&mut line).unwrap();
            assert_close(&line, &expected, 8.0 * f64::EPSILON, (D::DECLARATION, numbers));
        }
    }
    for sign in [1.0, -1.0] {
        check::<Centred20>(&[0.7 * sign], |line| Centred20::step_periodic(0.7 * sign, line));
        check::<FarUpwind>(&[40.25 * sign], |line| FarUpwind::step_periodic(40.25 * sign, line));
        check::<Donor>(&[0.3 * sign], |line| Donor::step_periodic(0.3 * sign, line));
        check::<Viscous>(&[0.3 * sign, 0.2], |line| Viscous::step_periodic(0.3 * sign, 0.2, line));
    }
}

#[test]
fn a_refused_step_leaves_the_line_alone() {
    let mut line = [1.0, 2.0, 3.0];
    assert!(matches!(Viscous::step_periodic(0.5, 0.6, &mut line), Err(Error::Unstable(_))));
    assert!(matches!(Upwind3::step_periodic(f64::NAN, &mut line), Err(Error::Setting(_))));
    assert_eq!(line, [1.0, 2.0, 3.0]);
    assert!(matches!(Upwind3::step_periodic(0.5, &mut [0.0, f64::NAN]), Err(Error::Data { cell: 1, .. })));
    Upwind3::step_periodic(2.0, &mut line).unwrap();
    assert_close(&line, &[2.0, 3.0, 1.0], 8.0 * f64::EPSILON, "an exact shift is stable");
    let mut short = line;
    Upwind3::step_periodic(-4.5, &mut line).unwrap();
    Upwind3::step_periodic(-0.5, &mut short).unwrap();
    short.rotate_left(1);
    assert_eq!(line, short, "a long step");
    assert!(Downwind::step_periodic(0.5, &mut line).is_ok());
}

/// A number that records the constants that the generated code asks for.
#[derive(Clone)]
struct Constants(Vec<scheme_core::Constant>);

macro_rules! gather {
    ($($operator:ident $method:ident),*) => {$(
        impl std::ops::$operator for Constants {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self([self.0, other.0].concat())
            }
        }
    )*};
}
gather!(Add add, Sub sub, Mul mul, Div div);

impl scheme_core::Number for Constants {
    fn constant(&self, value: scheme_core::Constant) -> Self {
        Self(vec![value])
    }
}

#[test]
fn generated_constants_are_exact_and_rounded_once() {
    use scheme_core::Number;
    let none = || Constants(Vec::new());
    let constants: Vec<_> = Centred20::flux_weights(none())
        .into_iter()
        .chain(Upwind7::flux_weights(none()))
        .flat_map(|weight| weight.0)
        .collect();
    assert_eq!(constants.len(), 20 * 21 + 7 * 8);
    for constant in constants {
        assert_eq!(
            (0f64.constant(constant), 0f32.constant(constant)),
            (to_f64(&constant.exact()), to_f32(&constant.exact()))
        );
    }
    let c = ratio(7, 10);
    let form = support::scheme("order = 20").relation().flux_form().unwrap();
    let derived: Vec<Rational> = form.known[0]
        .weights
        .iter()
        .map(|weight| weight.evaluate(&[Var::C], std::slice::from_ref(&c)).unwrap())
        .collect();
    assert_eq!(Centred20::flux_weights(c)[..], derived);
}
