//! Stencils in space: published tables, the defining identities on random stencils, and refusals.

use num_traits::{Signed, Zero};
use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{Rational, Sample, Stencil};
use scheme_codegen::{Derivation, StencilDerivation};

#[track_caller]
fn derive(declaration: &str) -> Stencil {
    match StencilDerivation::new(declaration) {
        Ok(derivation) => derivation.stencil().clone(),
        Err(error) => panic!("{}", error.render(declaration)),
    }
}

/// Such as `1 -27 27 -1 | 24`.
fn fractions(text: &str) -> Vec<Rational> {
    let (tops, bottom) = text.split_once(" | ").unwrap_or((text, "1"));
    let number = |text: &str| text.parse::<Rational>().unwrap();
    tops.split_whitespace().map(|top| number(top) / number(bottom)).collect()
}

fn weights(terms: &[(Rational, Rational)]) -> Vec<Rational> {
    terms.iter().map(|(_, weight)| weight.clone()).collect()
}

/// A sample of `x^power`, by the rules of calculus.
fn of_power(sample: &Sample, power: usize) -> Rational {
    let Some(left) = power.checked_sub(sample.derivative()) else { return Rational::zero() };
    let factor: Rational = (left + 1..=power).map(|k| ratio(k as i64, 1)).product();
    let (a, b) = (sample.start(), sample.end());
    if a == b {
        return factor * a.pow(left as i32);
    }
    factor * (b.pow(left as i32 + 1) - a.pow(left as i32 + 1)) / (b - a) / ratio(left as i64 + 1, 1)
}

#[track_caller]
fn assert_definition_holds(stencil: &Stencil, declaration: &str) {
    let residual = |power: usize| {
        let side = |terms: Vec<(Sample, Rational)>| -> Rational {
            terms.iter().map(|(sample, weight)| of_power(sample, power) * weight).sum()
        };
        side(stencil.right_side()) - side(stencil.left_side())
    };
    let first = stencil.error().derivative;
    assert!((0..first).all(|power| residual(power).is_zero()), "{declaration}");
    let factorial: Rational = (1..=first).map(|k| ratio(k as i64, 1)).product();
    assert_eq!(residual(first) / factorial, stencil.error().coefficient, "{declaration}");
    assert!(!stencil.error().coefficient.is_zero(), "{declaration}");
}

#[test]
fn weights_and_leading_errors_are_the_tabulated_ones() {
    #[rustfmt::skip]
    let table = [
        ("points = [-3/2, -1/2, 1/2, 3/2], derivative = 1", "1 -27 27 -1 | 24", "", 5, "-3/640"),
        ("points = [-1, 0, 1/2, 2], derivative = 2", "10/9 -3 16/9 1/9", "", 4, "1/8"),
        ("points = -2..=2, derivative = 1, compact = -1..=1", "-1 -28 0 28 1 | 36", "1/3 1 1/3", 7, "1/1260"),
        ("points = -2..=2, derivative = 2, compact = -1..=1", "3 48 -102 48 3 | 44", "2/11 1 2/11", 8, "23/55440"),
        ("points = 0..=3, derivative = 1, compact = 0..=1", "-17 9 9 -1 | 6", "1 3", 5, "-1/20"),
        ("points = 0..=2, slopes = [0], at = -1", "-3/2 3 -1/2 -3", "", 4, "-1/4"),
        ("cells = -2..=2", "2 -13 47 27 -3 | 60", "", 5, "-1/60"),
        ("cells = -1..=2", "-1 7 7 -1 | 12", "", 4, "-1/30"),
        ("cells = -1..=1, compact = -1..=1", "1 19 10 | 18", "1/2 1 1/6", 5, "-1/360"),
        ("cells = -1..=2, derivative = 1", "1 -15 15 -1 | 12", "", 5, "-1/90"),
        ("cells = 0..=3, at = -1/2", "25 -23 13 -3 | 12", "", 4, "-1/5"),
        ("edges = [0, 1, 3, 7, 15], at = 3", "-32 116 22 -1 | 105", "", 4, "-12/5"),
        ("points = -2..=2, filter", "-1 4 10 4 -1 | 16", "", 4, "-1/16"),
        // Conservative refinement, Simpson's rule, and a filter of Lele (1992).
        ("cells = -1..=1, over = 0..1/2", "-1 8 1 | 8", "", 3, "3/64"),
        ("points = -1..=1, over = -1..1", "1 4 1 | 6", "", 4, "1/180"),
        ("points = -3..=3, filter, compact = -2..=2, alpha = [0, 0.3]", "1 6 15 20 15 6 1 | 40", "3/10 0 1 0 3/10", 6, "1/40"),
    ];
    for (declaration, right, left, power, coefficient) in table {
        let stencil = derive(declaration);
        assert_eq!(
            [stencil.weights(), &weights(stencil.slopes())].concat(),
            fractions(right),
            "{declaration}"
        );
        assert_eq!(weights(stencil.compact()), fractions(left), "{declaration}");
        assert_eq!(stencil.error().derivative, power, "{declaration}");
        assert_eq!(stencil.error().coefficient.to_string(), coefficient, "{declaration}");
        assert_eq!(stencil.order(), power - stencil.target().derivative());
    }
}

#[test]
fn optimised_weights_are_those_of_tam_and_webb() {
    // Each tolerance is a unit in the last published place.
    let table = [
        ("1.1", [0.770882380518, -0.166705904415, 0.020843142770], 1e-12),
        ("pi/2", [0.79926643, -0.18941314, 0.02651995], 1e-8),
    ];
    for (end, published, tolerance) in table {
        let declaration = format!("points = -3..=3, derivative = 1, order = 4, optimise = 0..={end}");
        let stencil = derive(&declaration);
        for (offset, value) in (1..).zip(published) {
            assert!((to_f64(&stencil.weights()[3 + offset]) - value).abs() < tolerance);
            assert_eq!(stencil.weights()[3 + offset], -&stencil.weights()[3 - offset]);
        }
        assert_eq!(stencil.order(), 4);
        assert_definition_holds(&stencil, &declaration);
    }
}

/// At the least squared error, the error is orthogonal to every change that keeps the order. The stencil of
/// highest order differs from the optimum by such a change.
#[test]
fn an_optimum_is_stationary_for_every_kind_of_sample() {
    let on_wave = |stencil: &Stencil, k: f64| {
        let left = stencil.left_side().into_iter().map(|(sample, weight)| (sample, -weight));
        stencil.right_side().into_iter().chain(left).fold([0.0; 2], |[re, im], (sample, weight)| {
            let half = k * to_f64(&(sample.end() - sample.start())) / 2.0;
            let mean = if half == 0.0 { 1.0 } else { half.sin() / half };
            let size = to_f64(&weight) * mean * k.powi(sample.derivative() as i32);
            let phase =
                k * to_f64(&sample.centre()) + sample.derivative() as f64 * std::f64::consts::FRAC_PI_2;
            [re + size * phase.cos(), im + size * phase.sin()]
        })
    };
    for samples in [
        "points = -4..=2, derivative = 1",
        "points = -3..=3, derivative = 2",
        "cells = -3..=2",
        "cells = -2..=2, over = 0..1/2",
        "points = -2..=2, derivative = 1, compact = -1..=1",
        "points = -1..=2, slopes = [0], at = 1/3",
        "points = -4..=4, filter",
        "edges = [0, 1, 1.5, 3, 4, 5], at = 2",
    ] {
        let best = derive(&format!("{samples}, order = 2, optimise = 0.5..=2"));
        let highest = derive(samples);
        assert_definition_holds(&best, samples);
        let mut sums = [0.0; 3];
        for k in (0..4000).map(|i| 0.5 + 1.5 * (f64::from(i) + 0.5) / 4000.0) {
            let ([a, b], [c, d]) = (on_wave(&best, k), on_wave(&highest, k));
            sums = [sums[0] + a * (c - a) + b * (d - b), sums[1] + a * a + b * b, sums[2] + c * c + d * d];
        }
        // The midpoint rule's own error is some 1e-6.
        assert!(
            sums[0].abs() < 1e-4 * (sums[1] * sums[2]).sqrt() && sums[1] < sums[2],
            "{samples}: {sums:?}"
        );
    }
}

fn random_declaration(rng: &mut fastrand::Rng) -> String {
    let mut list = |count: usize, bottom: i32| {
        let mut tops: Vec<_> = (-9..=9).collect();
        rng.shuffle(&mut tops);
        tops[..count].sort_unstable();
        format!(
            "[{}]",
            tops[..count].iter().map(|top| format!("{top}/{bottom}")).collect::<Vec<_>>().join(", ")
        )
    };
    let [few, several, many, wide, slopes, compact] =
        [(3, 1), (5, 2), (8, 3), (6, 1), (2, 2), (2, 1)].map(|(count, bottom)| list(count, bottom));
    let kind = ["points", "cells", "edges"][rng.usize(..3)];
    let mut keys = vec![format!("{kind} = {}", [few, several, many, wide][rng.usize(..4)])];
    keys.push(format!("derivative = {}", rng.usize(..3)));
    let place = rng.i32(-6..6);
    keys.push(if rng.bool() {
        format!("at = {place}/4")
    } else {
        format!("over = {place}/4..{}/4", place + 3)
    });
    keys.extend((rng.usize(..3) == 0).then(|| format!("slopes = {slopes}")));
    keys.extend((rng.usize(..3) == 0).then(|| format!("compact = {compact}")));
    keys.join(", ")
}

#[test]
fn random_stencils_meet_their_definition() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut derived = 0;
    for _ in 0..300 {
        let declaration = random_declaration(&mut rng);
        if let Ok(derivation) = StencilDerivation::new(&declaration) {
            let stencil = derivation.stencil();
            assert_definition_holds(stencil, &declaration);
            assert!(stencil.error().derivative >= stencil.right_side().len() + stencil.left_side().len() - 1);
            derived += 1;
        }
    }
    assert!(derived > 250, "{derived}");
}

#[test]
fn the_widest_stencil_has_its_closed_form() {
    // The weight at offset j of 2n + 1 centred points is (-1)^(j+1) n!^2 / (j (n-j)! (n+j)!).
    let stencil = derive("points = -32..=32, derivative = 1, order = 64");
    let mut product = ratio(-1, 1);
    for j in 1..=32 {
        product *= ratio(j - 33, 32 + j);
        assert_eq!(stencil.weights()[32 + j as usize], &product / ratio(j, 1));
    }
}

#[test]
fn closures_are_the_published_rows() {
    let rows = |declaration: &str| derive(declaration).closures().unwrap().clone();
    let staggered = rows("points = -3/2..=3/2, derivative = 1, closures");
    assert_eq!(staggered.lower()[0].weights(), fractions("-22 17 9 -5 1 | 24"));
    assert_eq!(staggered.upper()[0].weights(), fractions("-1 5 -9 -17 22 | 24"));
    assert_eq!(staggered.targets(10), Some(9));
    // The rows that go with the schemes of Lele (1992).
    let third = rows("points = -1..=1, derivative = 1, compact = -1..=1, closures = 3");
    assert_eq!(third.lower()[0].weights(), fractions("-5 4 1 | 2"));
    assert_eq!(weights(third.lower()[0].compact()), fractions("1 2"));
    let sixth = rows("points = -2..=2, derivative = 1, compact = -1..=1, closures");
    assert_eq!(sixth.lower()[0].weights(), fractions("-197 -25 300 -100 25 -3 | 60"));
    assert_eq!(weights(sixth.lower()[1].compact()), fractions("1/8 1 3/4"));
    // On four points, the rows of the two ends and of the interior are dependent.
    assert_eq!(rows("points = -1..=1, derivative = 1, compact = -1..=1, closures").fewest_samples(), 5);
    // Symmetry gives the second row its order on three points.
    let second = rows("points = -2..=2, derivative = 2, closures = 2");
    assert_eq!(second.lower()[0].weights(), fractions("2 -5 4 -1"));
    assert_eq!(second.lower()[1].weights(), fractions("1 -2 1"));
}

#[test]
fn a_whole_operator_has_one_exact_row_for_each_target() {
    // The first target, and how many there are on 16 samples.
    for (declaration, first, count) in [
        ("points = -3..=3, derivative = 1", "0", 16),
        ("points = 0..=3, derivative = 2", "0", 16),
        ("points = 2..=4, derivative = 1", "0", 16),
        ("points = [-3, -1, 1, 3], derivative = 1", "0", 16),
        ("points = -5/2..=5/2", "1/2", 15),
        ("points = -1..=2, at = 1/3", "1/3", 15),
        ("cells = -2..=2", "-1/2", 17),
        ("cells = -1..=1, at = 0", "0", 16),
        ("cells = -1..=1, over = 0..1/2", "1/4", 16),
        ("cells = -1..=2, over = 0..1", "1/2", 15),
        ("cells = -1..=1, compact = -1..=1", "-1/2", 17),
        ("points = -2..=2, derivative = 1, compact = -2..=2", "0", 16),
        ("points = -1..=1, slopes = -1..=1, derivative = 2", "0", 16),
        ("points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1", "0", 16),
        ("points = -2..=2, filter, compact = -1..=1, alpha = 0.4", "0", 16),
    ] {
        let stencil = derive(&format!("{declaration}, closures"));
        let rows: Vec<_> = stencil.rows(16).unwrap().collect();
        assert_eq!(rows.len(), count, "{declaration}");
        for (number, (start, row)) in (0..).zip(rows) {
            let offsets = row.samples().offsets();
            let shift = ratio(start as i64, 1) - &offsets[0];
            assert_eq!(
                row.target().centre() + &shift,
                &fractions(first)[0] + ratio(number, 1),
                "{declaration}"
            );
            assert!(&offsets[offsets.len() - 1] + &shift < ratio(16, 1) && row.order() >= stencil.order());
            assert!(
                row.compact()
                    .iter()
                    .all(|(offset, _)| (0.0..count as f64).contains(&(number as f64 + to_f64(offset))))
            );
            assert_definition_holds(row, declaration);
        }
        assert!(stencil.rows(stencil.closures().unwrap().fewest_samples() - 1).is_none());
    }
}

#[test]
fn an_uneven_stencil_has_the_order_of_any_widths() {
    for (declaration, any, uniform) in [
        ("points = -1..=1, derivative = 2", 1, 2),
        ("points = -1..=1, derivative = 1", 2, 2),
        ("points = [-1/2, 1/2], derivative = 1", 2, 2),
        ("cells = -1..=2", 4, 4),
        ("cells = -1..=2, derivative = 1", 3, 4),
        ("cells = -1..=1, at = 0", 3, 4),
    ] {
        let stencil = derive(&format!("{declaration}, uneven"));
        assert_eq!((stencil.order(), stencil.uniform_order()), (any, uniform), "{declaration}");
    }
    let stretched = derive("cells = -1..=2, uneven").on_grid(&fractions("1 2 4 8")).unwrap();
    assert_eq!(stretched.weights(), derive("edges = [0, 1, 3, 7, 15], at = 3").weights());
    assert!(stretched.error().coefficient.is_negative());
}

#[test]
fn a_mistake_is_named_and_underlined() {
    #[rustfmt::skip]
    let table = [
        ("points = [-1, 1/2, 0.5], derivative = 1", "0.5", "repeated"),
        ("points = [-1, 1], slopes = [0], at = 1/2", "slopes = [0]", "singular"),
        ("points = -2..=2, filter, compact = -1..=1", "filter", "alpha = 0.4"),
        ("points = -2..=2, filter, compact = -1..=1, alpha = 0.5", "alpha = 0.5", "vanishes"),
        ("points = -2..=2, filter, compact = -1..=1, alpha = -0.7", "alpha = -0.7", "vanishes"),
        ("points = -1..=1, derivative = 1, order = 3", "3", "out of reach"),
        ("points = -2..=2, derivative = 1, order = 3", "3", "the order is 4"),
        ("points = -1..=1, derivative = 2, uneven, order = 2", "2", "only on a uniform grid"),
        ("points = -40..=40, derivative = 1", "-40..=40", "81 points is past the limit"),
        ("points = 0..=1000000000, derivative = 1", "1000000000", "past the limit"),
        ("points = -1..=1, derivative = 1000000", "1000000", "limit"),
        ("points = -1..=1, derivative = 3", "derivative = 3", "at least 4"),
        ("points = -1..=1", "points = -1..=1", "one of the samples"),
        ("cells = 0..=1, over = -1/2..3/2", "over = -1/2..3/2", "exactly a sum"),
        ("points = -2..2", "-2..2", "both its ends"),
        ("points = 0..=5/2", "0..=5/2", "steps of 1"),
        ("edges = [0, 3, 1], at = 1", "edges = [0, 3, 1]", "increase"),
        ("edges = [0, 1, 3]", "edges = [0, 1, 3]", "`at` or `over`"),
        ("points = -1..=1, cells = -1..=1", "cells = -1..=1", "two ways"),
        ("points = -1..=1, derivitive = 1", "derivitive", "`derivative`"),
        ("points = -1..=2, filter", "filter", "odd number of centred points"),
        ("points = -3..=3, derivative = 1, optimise = 0..=1", "optimise = 0..=1", "order that is kept"),
        ("points = -3..=3, derivative = 1, order = 6, optimise = 0..=1", "order = 6", "no weight free"),
        ("points = -3..=3, derivative = 1, order = 4, optimise = 0..=4", "0..=4", "pi"),
        ("points = -3..=3, derivative = 1, order = 4, optimise = 0..=1, uneven", "uneven", "one dx"),
        ("points = 0..=2, at = -1, uneven", "uneven", "within their span"),
        ("points = -1..=1, derivative = 1, closures = 3", "closures = 3", "which is 2"),
        ("points = [-1, 0, 1/2], derivative = 1, closures", "closures", "whole cells apart"),
        ("points = 1..=3, closures", "closures", "is itself a sample"),
        ("points = -1..=1, derivative = 1, alpha = 1/4", "alpha = 1/4", "`compact`"),
    ];
    for (declaration, guilty, words) in table {
        let error = StencilDerivation::new(declaration).expect_err(declaration);
        assert!(error.to_string().contains(words), "{declaration}: {error}");
        assert_eq!(&declaration[error.span()], guilty, "{error}");
    }
}

#[test]
fn a_stencil_is_told_from_a_scheme() {
    for stencil in
        ["cells = -2..=2", "order = 4, points = [-1, 1]", "stencil(points = 0..=1)", "pionts = 0..=1"]
    {
        assert!(StencilDerivation::is_declared_by(stencil), "{stencil}");
    }
    for scheme in
        ["order = 5", "space = stencil(cells = -2..=2), time = rk3", "alpha = c; u[n+1,j] = alpha*u[n,j]"]
    {
        assert!(!StencilDerivation::is_declared_by(scheme), "{scheme}");
    }
}

#[test]
fn a_stencil_under_a_time_method_is_the_scheme_on_its_points() {
    for (space, same) in [
        ("stencil(cells = -2..=2), time = rk3", "space = -3..=2, time = rk3"),
        ("stencil(points = -2..=2, derivative = 1), time = ab3", "space = -2..=2, time = ab3"),
        (
            "stencil(points = 0..=2, at = 1, derivative = 1), time = magazenkov",
            "space = -1..=1, time = magazenkov",
        ),
        (
            "stencil(cells = 0..=1, derivative = 1), time = forward",
            "old = -1..=1, equation = 'u_t = mu*u_xx'",
        ),
        (
            "[stencil(cells = 0..=1), stencil(points = -1..=1, derivative = 2)], time = rk2",
            "space = -1..=1, time = rk2, diffusion",
        ),
        // Linear finite elements have the mass matrix of Pade's derivative.
        (
            "stencil(points = -1..=1, derivative = 1, compact = -1..=1), time = trapezoidal",
            "flux = 'c/4*(u[n,j] + u[n,j+1] + u[n+1,j] + u[n+1,j+1]) + (u[n+1,j+1] - u[n+1,j] - u[n,j+1] + u[n,j])/6'",
        ),
        (
            "stencil(points = -1..=1, derivative = 2, compact = -1..=1), time = trapezoidal",
            "old = -1..=1, new = -1..=1, equation = 'u_t = mu*u_xx'",
        ),
    ] {
        let [ours, theirs] = [&format!("space = {space}"), same].map(|text| Derivation::new(text).unwrap());
        assert_eq!(ours.relation().weights(), theirs.relation().weights(), "{space}");
        if same.starts_with("space") {
            assert_eq!(ours.method_of_lines(), theirs.method_of_lines(), "{space}");
        }
    }
}

/// With a centred stencil, the limit is that of the time method on the imaginary axis, over the largest `k* dx`.
#[test]
fn the_stable_range_follows_from_the_modified_wavenumber() {
    for space in [
        "points = -2..=2, derivative = 1, compact = -1..=1",
        "points = -3..=3, derivative = 1, compact = -2..=2",
        "points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1",
    ] {
        let stencil = derive(space);
        let modified = |k: f64| {
            let right =
                stencil.right_side().into_iter().map(|(x, w)| to_f64(&w) * (k * to_f64(x.start())).sin());
            let left =
                stencil.left_side().into_iter().map(|(x, w)| to_f64(&w) * (k * to_f64(x.start())).cos());
            right.sum::<f64>() / left.sum::<f64>()
        };
        let largest = (0..31_416).map(|i| modified(f64::from(i) * 1e-4)).fold(0.0, f64::max);
        for (time, reach) in [("rk4", 8f64.sqrt()), ("rk3", 3f64.sqrt()), ("leapfrog", 1.0)] {
            let scheme = Derivation::new(&format!("space = stencil({space}), time = {time}")).unwrap();
            let limit = scheme.stable_set().first_positive().unwrap().bounds().1;
            // The search for the largest is good to the square of its step.
            assert!(
                (limit - reach / largest).abs() < 1e-7 && !scheme.stable_set().is_sampled(),
                "{space}, {time}: {limit}"
            );
        }
    }
}

#[test]
fn a_stencil_that_cannot_be_stepped_is_refused() {
    for (space, words) in [
        ("stencil(points = -2..=2, filter)", "first to fourth derivative"),
        ("stencil(points = -3/2..=3/2, derivative = 1)", "staggered"),
        ("stencil(points = [-1, 0, 1/3], derivative = 1)", "whole cells apart"),
        ("stencil(cells = -1..=1, uneven)", "uniform grid"),
        ("stencil(cells = -1..=1, closures)", "no boundary"),
        ("stencil(cells = -1..=1, slopes = [0])", "slopes"),
        ("stencil(cells = -1..=1), diffusion", "a stencil for each term"),
        ("[stencil(cells = -1..=1), stencil(cells = [0])]", "second stencil"),
        ("stencil(cells = -1..=1, order = 4)", "out of reach"),
        ("stencil(cells = -16..=16)", "past the limit"),
    ] {
        let error = Derivation::new(&format!("space = {space}, time = rk3")).expect_err(space);
        assert!(error.to_string().contains(words), "{space}: {error}");
    }
}
