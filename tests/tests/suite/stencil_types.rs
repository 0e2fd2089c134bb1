//! The types that `#[stencil]` declares, and the named stencils.

use std::f64::consts::PI;

use scheme_core::algebra::Rational;
use scheme_core::algebra::rational::{ratio, to_f64};
use scheme_core::expansion::stencil::{RowInput, RowOutput};
use scheme_core::verify::StencilVerifier;
use scheme_core::waves::Response;
use scheme_core::{DeclaredStencil, Number, StencilDerivation, stencil};
use scheme_generated as named;

#[stencil(points = [-3/2, -1/2, 1/2, 3/2], derivative = 1, closures, test)]
struct Staggered;

#[stencil(points = 0..=2, slopes = [0], at = -1, order = 4, test)]
struct NeumannGhost;

#[stencil(edges = [0, 1000, 3000, 7000, 15000], derivative = 1, at = 3000, test)]
struct Levels;

#[stencil(points = -2..=2, derivative = 2, compact = -1..=1, closures, test)]
struct CompactSecond;

#[stencil(points = -20..=20, derivative = 1, test)]
struct Wide;

#[stencil(cells = -1..=2, uneven, closures, test)]
struct StretchedFace;

#[stencil(cells = -1..=1, over = 0..1/2, uneven, test)]
struct StretchedHalf;

#[stencil(points = -2..=2, derivative = 2, uneven, test)]
struct StretchedSecond;

#[stencil(points = -1..=2, over = 0..1, uneven, test)]
struct StretchedMean;

#[stencil(points = -2..=2, derivative = 1, compact = -1..=1, uneven, closures = 4, test)]
struct StretchedCompact;

#[stencil(points = -1..=1, slopes = -1..=1, at = 1/2, uneven, test)]
struct StretchedHermite;

#[stencil(cells = 0..=2, slopes = [-1/2], compact = 0..=1, derivative = 2, uneven, test)]
struct StretchedWall;

#[stencil(points = -2..=2, filter, compact = -1..=1, alpha = 0.4, uneven, closures, test)]
struct StretchedFilter;

#[test]
fn a_type_has_its_weights_and_applies_them_in_any_number() {
    assert_eq!(Staggered::EXACT_WEIGHTS, ["1/24", "-9/8", "9/8", "-1/24"]);
    assert_eq!(Staggered::WEIGHTS, [1.0 / 24.0, -1.125, 1.125, -1.0 / 24.0]);
    assert_eq!((Staggered::ORDER, Staggered::ERROR_DERIVATIVE), (4, 5));
    assert_eq!((Staggered::LEADING_ERROR, Staggered::EXACT_LEADING_ERROR), (-3.0 / 640.0, "-3/640"));
    assert_eq!(Staggered::apply([0.1f32; 4]), 0.0);
    // The slope of x^4 at 1/2, and at 7/2.
    let quartic = [0, 1, 16, 81, 256].map(|u| ratio(u, 1));
    assert_eq!(Staggered::apply_lower_0(&quartic), ratio(1, 2));
    assert_eq!(Staggered::apply_upper_0(&quartic), ratio(343, 2));
    // (x + 1)^3 vanishes at the ghost point.
    assert_eq!(NeumannGhost::apply([1.0, 8.0, 27.0], [3.0]), 0.0);
    assert_eq!(CompactSecond::EXACT_COMPACT_WEIGHTS, ["2/11", "1", "2/11"]);
}

/// On random grids, in units from microns to megametres, the weights are those of the exact solver: exactly
/// in fractions, and to rounding in floats.
fn assert_run_time_weights<D: DeclaredStencil, const N: usize>(
    in_fractions: fn([Rational; N]) -> Vec<Rational>,
    in_doubles: fn([f64; N]) -> Vec<f64>,
) {
    let derivation = D::derivation().unwrap();
    let stencil = derivation.stencil();
    let mut rng = fastrand::Rng::with_seed(11);
    for unit in [ratio(1, 1 << 30), ratio(1, 1), ratio(1 << 20, 1)].iter().cycle().take(30) {
        let mut position = ratio(-40, 1) * unit;
        let sizes: [Rational; N] = std::array::from_fn(|_| {
            let width = ratio(rng.i64(4..16), 1) * unit;
            position += &width;
            if stencil.samples().are_averages() { width } else { position.clone() }
        });
        let exact = stencil.on_grid(&sizes).unwrap();
        let parts =
            [exact.slopes(), exact.compact()].map(|part| part.iter().map(|term| term.1.clone()).collect());
        let parts: Vec<Vec<Rational>> = [exact.weights().to_vec()].into_iter().chain(parts).collect();
        let mut rounded = in_doubles(sizes.each_ref().map(to_f64)).into_iter();
        assert_eq!(in_fractions(sizes), parts.concat(), "{}", D::DECLARATION);
        for part in parts {
            // A few hundred operations round, on grids whose widths differ fourfold.
            let bound = 1e-12 * part.iter().map(|weight| to_f64(weight).abs()).sum::<f64>();
            for (weight, found) in part.iter().zip(&mut rounded) {
                assert!(
                    (found - to_f64(weight)).abs() <= bound,
                    "{}: {found} for {}",
                    D::DECLARATION,
                    to_f64(weight)
                );
            }
        }
    }
}

#[test]
fn run_time_weights_are_those_of_the_exact_solver() {
    macro_rules! check {
        ($type:ty) => {
            assert_run_time_weights::<$type, _>(|x| <$type>::weights(x).into(), |x| <$type>::weights(x).into())
        };
        ($type:ty, $($part:tt),*) => {
            assert_run_time_weights::<$type, _>(
                |x| [$(&<$type>::weights(&x).$part[..]),*].concat(),
                |x| [$(&<$type>::weights(x).$part[..]),*].concat(),
            )
        };
    }
    check!(StretchedFace);
    check!(StretchedHalf);
    check!(StretchedSecond);
    check!(StretchedMean);
    check!(StretchedCompact, 0, 1);
    check!(StretchedHermite, 0, 1);
    check!(StretchedWall, 0, 1, 2);
    check!(StretchedFilter, 0, 1);
    let widths = [1, 2, 4, 8].map(|width| ratio(width, 1));
    assert_eq!(StretchedFace::weights(widths), [-32, 116, 22, -1].map(|weight| ratio(weight, 105)));
}

#[test]
fn single_precision_does_not_underflow_on_a_fine_grid() {
    let x = [0.0, 1.0, 2.5, 3.0, 4.5].map(|x: f32| x * 1e-12);
    let curvature = StretchedSecond::apply(x, x.map(|x| x * x));
    assert!((curvature - 2.0).abs() < 1e-4, "{curvature}");
}

#[test]
fn a_misprint_in_a_row_fails_verification() {
    struct Misprinted;
    impl DeclaredStencil for Misprinted {
        const DECLARATION: &'static str = Staggered::DECLARATION;
        fn run_row<T: Number>(row: usize, window: RowInput<'_, T>) -> Option<RowOutput<T>> {
            Staggered::run_row(row.min(1), window)
        }
    }
    let report = StencilVerifier::of::<Misprinted>().unwrap().run().unwrap();
    let failed: Vec<_> =
        report.checks().iter().filter(|check| !check.passed()).map(|check| check.name()).collect();
    assert_eq!(failed, ["upper row of u_x(-1/2)"]);
}

#[test]
fn every_named_stencil_is_verified_at_the_order_in_its_name() {
    for entry in named::STENCILS {
        let report = entry.verifier().unwrap().run().unwrap();
        assert!(report.passed(), "{}: {report}", entry.name());
        let digits: String = entry.name().chars().filter(char::is_ascii_digit).collect();
        assert_eq!(digits.parse().unwrap_or(4), entry.order(), "{}", entry.name());
    }
}

#[test]
fn named_stencils_have_their_published_weights() {
    assert_eq!(named::WickerSkamarock3::EXACT_WEIGHTS, ["-1/6", "5/6", "1/3"]);
    assert_eq!(named::WickerSkamarock6::EXACT_WEIGHTS[3..], ["37/60", "-2/15", "1/60"]);
    // Lele's a/2, b/4 and c/6, for a = 17/12, b = 101/150 and c = 1/100.
    assert_eq!(named::Lele10::EXACT_WEIGHTS[4..], ["17/24", "101/600", "1/600"]);
    assert_eq!(named::Lele10::EXACT_COMPACT_WEIGHTS[3..], ["1/2", "1/20"]);
    assert_eq!(named::Lele8::EXACT_COMPACT_WEIGHTS[2], "3/8");
    assert_eq!(named::Lele10Second::EXACT_COMPACT_WEIGHTS[3..], ["334/899", "43/1798"]);
    assert_eq!(named::Lele6Staggered::EXACT_COMPACT_WEIGHTS[2], "9/62");
    assert_eq!(named::Lele6Midpoint::EXACT_COMPACT_WEIGHTS[2], "3/10");
    // (5 + 6 alpha)/8, (1 + 2 alpha)/4 and (2 alpha - 1)/16.
    assert_eq!(named::Lele4Filter::WEIGHTS[2..], [0.925, 0.45, -0.0125]);
    assert_eq!(named::Staggered8::EXACT_WEIGHTS[4..], ["1225/1024", "-245/3072", "49/5120", "-5/7168"]);
    assert_eq!(named::Shapiro8::WEIGHTS[4..], [186.0, 56.0, -28.0, 8.0, -1.0].map(|w| w / 256.0));
}

fn response(declaration: &str) -> Response {
    Response::new(StencilDerivation::new(declaration).unwrap().stencil())
}

#[test]
fn modified_wavenumbers_are_the_closed_forms() {
    for k in [0.01, 0.7, 2.0, 3.0] {
        let lele = (14.0 / 9.0 * f64::sin(k) + f64::sin(2.0 * k) / 18.0) / (1.0 + 2.0 / 3.0 * f64::cos(k));
        let table = [
            (named::Lele6::DECLARATION, lele, 0.0),
            ("cells = [0]", k.sin(), k.cos() - 1.0),
            ("points = -1..=1, derivative = 2", 2.0 - 2.0 * k.cos(), 0.0),
            (named::Shapiro8::DECLARATION, 1.0 - (k / 2.0).sin().powi(8), 0.0),
        ];
        for (declaration, real, imaginary) in table {
            let found = response(declaration).modified_wavenumber(k);
            assert!((found.re - real).hypot(found.im - imaginary) < 1e-14, "{declaration} at {k}: {found}");
        }
    }
}

#[test]
fn resolving_efficiencies_are_those_of_lele() {
    // The share of the waves up to k dx = pi whose error is below 1%, which he gives to two places.
    let table = [
        ("points = -1..=1, derivative = 1", 0.08),
        ("points = -2..=2, derivative = 1", 0.23),
        (named::Lele4::DECLARATION, 0.35),
        (named::Lele6::DECLARATION, 0.50),
        (named::Lele10::DECLARATION, 0.68),
    ];
    for (declaration, efficiency) in table {
        let points = response(declaration).points_per_wavelength(0.01).unwrap();
        assert!((2.0 / points - efficiency).abs() < 0.01, "{declaration}: {}", 2.0 / points);
    }
    // The error of this one-sided row is about (2 sin(k dx/2))^64/65, under weights of 1e17.
    let points = response("points = 0..=64, derivative = 1").points_per_wavelength(0.01).unwrap();
    assert!((2.0 * (PI / points).sin() - 1.0).abs() < 0.02, "{points}");
}
