//! The closed forms against plain elimination, floating point, and published formulas.

use nalgebra::{DMatrix, DVector};
use num_traits::{One, Zero};
use scheme_core::algebra::rational::ratio;
use scheme_core::algebra::{Point, Rational, Var};

use scheme_tests::support::{assert_close, scheme, value, weights};

fn random_offsets(rng: &mut fastrand::Rng, count: usize, reach: i32) -> Vec<i32> {
    let mut offsets = rng.choose_multiple(-reach..=reach, count);
    offsets.sort_unstable();
    offsets
}

/// Solves `sum w[k] k^q = moments[q]` by Gauss-Jordan elimination.
fn eliminate(offsets: &[i32], moments: &[Rational]) -> Vec<Rational> {
    let row = |(q, moment): (usize, &Rational)| {
        offsets.iter().map(|&k| ratio(k.into(), 1).pow(q as i32)).chain([moment.clone()]).collect()
    };
    let mut rows: Vec<Vec<Rational>> = moments.iter().enumerate().map(row).collect();
    for i in 0..rows.len() {
        let pivot: Vec<_> = rows[i].iter().map(|entry| entry / &rows[i][i]).collect();
        for row in &mut rows {
            *row = row.iter().zip(&pivot).map(|(entry, p)| entry - &row[i] * p).collect();
        }
        rows[i] = pivot;
    }
    rows.into_iter().map(|mut row| row.pop().unwrap()).collect()
}

#[test]
fn closed_form_weights_equal_those_of_plain_elimination() {
    let mut rng = fastrand::Rng::with_seed(7);
    for trial in 0..60 {
        let offsets = random_offsets(&mut rng, 3 + trial % 10, 12);
        let numbers = [ratio(rng.i64(-40..40), 17), ratio(trial as i64 % 2, 7)];
        let mut moments = vec![Rational::one(), -&numbers[0]];
        for n in 1..offsets.len() - 1 {
            moments.push(-&numbers[0] * &moments[n] + ratio(2 * n as i64, 1) * &numbers[1] * &moments[n - 1]);
        }
        let derived =
            scheme(&format!("old = {offsets:?}{}", if numbers[1].is_zero() { "" } else { ", diffusion" }));
        let found = derived.relation().weights();
        let found: Vec<_> = offsets
            .iter()
            .map(|&k| found[&Point::new(0, k)].evaluate(&[Var::C, Var::D], &numbers).unwrap())
            .collect();
        assert_eq!(found, eliminate(&offsets, &moments), "{offsets:?}");
        assert_eq!(derived.order(), offsets.len() - 1);
    }
}

#[test]
fn closed_form_weights_match_a_floating_point_solve() {
    let mut rng = fastrand::Rng::with_seed(8);
    for count in (2..=8).cycle().take(40) {
        let (offsets, c) = (random_offsets(&mut rng, count, 4), rng.f64());
        let matrix = DMatrix::from_fn(count, count, |q, k| f64::from(offsets[k]).powi(q as i32));
        let solved = matrix.lu().solve(&DVector::from_fn(count, |q, _| (-c).powi(q as i32))).unwrap();
        let derived: Vec<_> = weights(&scheme(&format!("old = {offsets:?}")), &[c])
            .into_iter()
            .map(|(_, weight)| weight)
            .collect();
        // These Vandermonde matrices have condition numbers below 1e6.
        assert_close(&derived[..count], solved.as_slice(), 1e6 * f64::EPSILON, &offsets);
    }
}

#[test]
fn weights_are_right_at_high_order() {
    let weights = scheme("old = -11..=10").relation().weights();
    let at = |k| weights[&Point::new(0, k)].evaluate(&[Var::C], &[ratio(1, 2)]).unwrap();
    assert_eq!((at(10), at(0)), (ratio(46189, 549755813888), ratio(85530896451, 137438953472)));
}

#[test]
fn leading_errors_and_singular_values_are_the_published_ones() {
    let c: f64 = 0.3;
    let (s, one, four, nine) = (c * c, 1.0 - c * c, 4.0 - c * c, 9.0 - c * c);
    for (name, order, eta, singular) in [
        ("upwind1", 1, 1.0 - c, "none"),
        ("lax", 1, one / c, "none"),
        ("lax_wendroff", 2, -one, "none"),
        ("beam_warming", 2, (1.0 - c) * (2.0 - c), "none"),
        ("upwind3", 3, -one * (2.0 - c), "none"),
        ("rusanov4", 4, one * four, "none"),
        ("upwind4", 4, -one * (2.0 - c) * (3.0 - c), "none"),
        ("upwind5", 5, one * four * (3.0 - c), "none"),
        ("crank_nicolson", 2, -(2.0 + s) / 2.0, "none"),
        ("fe_crank_nicolson", 2, -s / 2.0, "none"),
        ("ctcs4", 4, one * four / 6.0, "{-1, 1}"),
        ("khaliq_twizell_20", 2, -one, "none"),
        ("khaliq_twizell_21", 2, -1.0, "none"),
        ("khaliq_twizell_22", 2, -1.0, "none"),
        ("ns1", 3, -(2.0 + s).powi(2) / (3.0 * c), "{0}"),
        ("ns2", 3, -(2.0 + s) / c, "{0}"),
        ("ns3", 4, (34.0 + 10.0 * s + s * s) / 6.0, "none"),
        ("ns4", 6, -one * four * (5.0 + s) / 6.0, "{-1, 1}"),
        ("ns5", 8, one * four * nine * (16.0 - s) / 70.0, "{-3, -1, 1, 3}"),
        ("box_scheme", 2, one / 2.0, "{0}"),
        ("matsuno", 1, c, "none"),
        ("implicit_upwind", 1, 1.0 + c, "{-1/2}"),
        ("implicit_lax_wendroff", 1, 2.0 * c, "none"),
        ("leapfrog", 2, -one, "none"),
        ("leapfrog4", 2, s, "none"),
        ("ab2", 2, (5.0 * s - 2.0) / 2.0, "none"),
        ("ab3", 2, -1.0, "none"),
        ("ab3_4", 3, -9.0 * s * c, "none"),
    ] {
        let scheme = scheme(name);
        let (q, derived) = &scheme.relation().eta(1)[0];
        assert_eq!((scheme.order(), *q), (order, order + 1), "{name}");
        assert_close(&[value(&scheme, derived, &[c]) / eta], &[1.0], 8.0 * f64::EPSILON, name);
        assert_eq!(scheme.relation().singular_set().to_string(), singular, "{name}");
    }
}

#[test]
fn later_terms_of_the_modified_equation_are_the_published_ones() {
    for (name, third) in [
        ("upwind1", "-(c - 1)*(2*c - 1)"),
        ("downwind", "-(c + 1)*(2*c + 1)"),
        ("ftcs", "-2*c^2 - 1"),
        ("lax", "-2*(c - 1)*(c + 1)"),
        ("implicit_lax_wendroff", "-5*c^2 - 1"),
    ] {
        assert_eq!(scheme(name).relation().eta(2)[1].1.to_string(), third, "{name}");
    }
    // Upwinding's amplification factor is 1 - c + c exp(-x), whose cumulants at c = 1/2 are known.
    let upwind = scheme("upwind1");
    let eta: Vec<_> = upwind.relation().eta(9).iter().map(|(_, eta)| value(&upwind, eta, &[0.5])).collect();
    assert_eq!(eta, [0.5, 0.0, -0.25, 0.0, 0.5, 0.0, -2.125, 0.0, 15.5]);
}

#[test]
fn poles_of_the_weights_are_singular_values() {
    let singular = |text: &str| scheme(text).relation().singular_set();
    assert!(singular("old = -1..=1, new = [-1, 1]").covers(Some(&ratio(0, 1)), Some(&ratio(0, 1)), true));
    assert!(singular("old = [-2, 0, 1], new = -1..=1").covers(Some(&ratio(4, 3)), Some(&ratio(4, 3)), true));
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let found: Vec<_> =
        singular("old = [-2, 0, 2], new = [0, 1]").intervals().iter().map(|point| point.bounds().0).collect();
    for pole in [golden, 1.0 - golden] {
        assert!(found.iter().any(|c| (c - pole).abs() <= 2.0 * f64::EPSILON), "{found:?}");
    }
}

#[test]
fn templates_find_their_unknowns() {
    let diagonal = scheme(
        r#"unknowns = [a1, a2, b1, b2], flux = "
           a1*(u[n+1,j] + u[n+1,j+1] + u[n,j] + u[n,j+1])
         + a2*(u[n+1,j-1] + u[n+1,j] + u[n+1,j+1] + u[n+1,j+2] + u[n,j-1] + u[n,j] + u[n,j+1] + u[n,j+2])
         + b1*(u[n+1,j+1] - u[n+1,j] - u[n,j+1] + u[n,j])
         + b2*(u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1] - u[n,j+2] - u[n,j+1] + u[n,j] + u[n,j-1])""#,
    );
    assert_eq!(diagonal.relation().weights(), scheme("ns5").relation().weights());
    let unknowns = |scheme: scheme_core::Scheme| -> Vec<_> {
        scheme.derivation().unknowns().iter().map(|(_, value)| value.to_string()).collect()
    };
    assert_eq!(unknowns(diagonal)[..2], ["-c*(c - 4)*(c + 4)/84", "c*(c^2 + 5)/168"]);
    assert_eq!(unknowns(scheme("ns3")), ["c/4", "(c^2 + 2)/48"]);
    assert_eq!(unknowns(scheme("ns1")), ["(2*c^2 + 1)/(6*c)", "(c^2 + 2)/24", "(c - 1)*(c + 1)/(6*c)"]);
    let cross = r#"unknowns = [a], update = "u[n+1,i,j] = u[n,i,j] + a*(u[n,i+1,j+1] - u[n,i+1,j-1] - u[n,i-1,j+1] + u[n,i-1,j-1])
        - cx*(u[n,i+1,j] - u[n,i-1,j])/2 + cx^2*(u[n,i+1,j] - 2*u[n,i,j] + u[n,i-1,j])/2
        - cy*(u[n,i,j+1] - u[n,i,j-1])/2 + cy^2*(u[n,i,j+1] - 2*u[n,i,j] + u[n,i,j-1])/2""#;
    assert_eq!(unknowns(scheme(cross)), ["cx*cy/4"]);
}

#[test]
fn orders_with_diffusion_depend_on_the_path() {
    for (stencil, fixed_numbers, fixed_viscosity) in [
        ("-1..=1", 2, 2),
        ("-2..=0", 2, 1),
        ("-2..=1", 3, 2),
        ("-2..=2", 4, 4),
        ("-3..=1", 4, 3),
        ("-3..=2", 5, 4),
        ("-3..=3", 6, 6),
    ] {
        let scheme = scheme(&format!("old = {stencil}, diffusion"));
        assert_eq!(
            (scheme.order(), scheme.relation().diffusive_order()),
            (fixed_numbers, fixed_viscosity),
            "{stencil}"
        );
    }
}

#[test]
fn two_dimensional_formulas_have_their_cross_terms_and_orders() {
    let direct = scheme("lw_direct").relation().plane_terms(1);
    assert_eq!(
        (direct.len(), direct[0].derivatives, direct[0].coefficient.to_string()),
        (1, [1, 1], "-cx*cy".into())
    );
    let orders = ["leapfrog_2d", "upwind_direct", "upwind_split", "lw_direct", "lw_cross", "lw_split"]
        .map(|name| scheme(name).order());
    assert_eq!(orders, [2, 1, 1, 1, 2, 2]);
}
