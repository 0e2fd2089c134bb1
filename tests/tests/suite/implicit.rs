//! The cyclic banded solve against dense LU.

use scheme_core::{Error, Plan, SimdLevel};

use scheme_tests::support::{advanced, assert_close, noise, plain_step, plan, scheme, weights, wrap};

/// Above c = 1 the symbols of ctcs4, ns4 and ns5 wind round the origin.
const CASES: [(&str, f64); 14] = [
    ("crank_nicolson", 0.4),
    ("crank_nicolson", -60.0),
    ("crank_nicolson", 0.0),
    ("ctcs4", 1.2),
    ("ctcs4", 2.0),
    ("ctcs4", 0.99),
    ("ns4", -1.2),
    ("ns5", 1.2),
    ("ns5", 3.5),
    ("ns1", 0.5),
    ("khaliq_twizell_20", 2.0),
    ("box_scheme", 0.3),
    ("old = [0, 1], new = [1]", 0.5),
    ("space = -1..=0, time = tableau(a = [[1/2], [1/2, 1/2]], b = [1/2, 1/2])", 3.0),
];

/// These periodic matrices have condition numbers of up to a few hundred.
const CONDITION: f64 = 500.0;

#[test]
fn the_solve_matches_dense_lu() {
    for (declaration, c) in CASES {
        let scheme = scheme(declaration);
        let weights = weights(&scheme, &[c]);
        for cells in (1..=20).chain([100, 201]) {
            let field = noise(cells, 2);
            let expected = plain_step(&weights, std::slice::from_ref(&field));
            for level in SimdLevel::available() {
                let plan = Plan::new(&scheme, c).simd(level);
                assert_close(
                    &advanced::<f64>(&plan, &field, 1),
                    &expected,
                    CONDITION * f64::EPSILON,
                    (declaration, c),
                );
                assert_close(
                    &advanced::<f32>(&plan, &field, 1),
                    &expected,
                    CONDITION * f64::from(f32::EPSILON),
                    (declaration, c),
                );
            }
        }
    }
}

#[test]
fn long_lines_leave_no_residual() {
    for (declaration, c) in CASES {
        let weights = weights(&scheme(declaration), &[c]);
        for (cells, level) in
            [3001, 20_000, 100_003].into_iter().zip(SimdLevel::available().into_iter().cycle())
        {
            let old = noise(cells, 6);
            let new = advanced::<f64>(&plan(declaration, c).simd(level), &old, 1);
            let residual = |j: usize| {
                weights
                    .iter()
                    .map(|(p, weight)| {
                        weight
                            * if p.level == 1 { new[wrap(j, p.x, cells)] } else { -old[wrap(j, p.x, cells)] }
                    })
                    .sum()
            };
            assert_close(
                &(0..cells).map(residual).collect::<Vec<_>>(),
                &vec![0.0; cells],
                CONDITION * f64::EPSILON * weights.iter().map(|(_, weight)| weight.abs()).sum::<f64>(),
                (declaration, c),
            );
        }
    }
}

#[test]
fn small_cyclic_systems_have_their_exact_answers() {
    for (c, numerators, denominator) in [
        (1.0, &[1, 0][..], 1.0),
        (1.0, &[15, 10, -6], 19.0),
        (1.0, &[4, 2, 1, -2], 5.0),
        (4.0, &[1, 2, 4, -2], 5.0),
    ] {
        let spike: Vec<_> = (0..numerators.len()).map(|j| f64::from(j == 0)).collect();
        let expected: Vec<_> = numerators.iter().map(|&n| f64::from(n) / denominator).collect();
        assert_close(
            &advanced::<f64>(&plan("crank_nicolson", c), &spike, 1),
            &expected,
            4.0 * f64::EPSILON,
            c,
        );
    }
}

#[test]
fn a_singular_system_is_refused_and_its_regular_neighbour_is_solved() {
    for (name, c) in [("ctcs4", 1.0), ("ns4", 1.0), ("ns5", 3.0), ("box_scheme", 0.0)] {
        let error = plan(name, c).build::<f64>(100).unwrap_err();
        assert!(
            matches!(&error, Error::Singular(text) if text.contains(&format!("c = {c} on 100 cells"))),
            "{error}"
        );
        let mut expected = noise(101, 1);
        let found = advanced::<f64>(&plan(name, c), &expected, 1);
        expected.rotate_right(c as usize);
        assert_close(&found, &expected, CONDITION * f64::EPSILON, name);
    }
    assert!(matches!(plan("ns1", 0.0).build::<f64>(9), Err(Error::Singular(_))));
}

#[test]
fn a_new_stepper_goes_on_with_the_same_bits_whatever_the_grid_leaves_of_a_vector() {
    for (text, cells) in [("khaliq_twizell_21", 2050), ("crank_nicolson", 1931), ("ns5", 4100)] {
        for level in SimdLevel::available() {
            let plan = plan(text, 2.5).simd(level);
            let start = noise(cells, 7);
            let resumed = advanced::<f64>(&plan, &advanced::<f64>(&plan, &start, 4), 2);
            assert!(advanced::<f64>(&plan, &start, 6) == resumed, "{text} on {level}");
        }
    }
}
