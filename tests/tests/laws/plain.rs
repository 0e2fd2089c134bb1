//! Acoustics is two scalar waves, so the slow and plain evaluator of a scheme's weights can check it.

use scheme_core::SimdLevel;
use scheme_core::laws::{Setup, System};
use scheme_tests::support::{assert_close, noise, plain_step, scheme, weights};

#[test]
fn acoustics_is_advection_both_ways_at_every_length() {
    let schemes = [
        "upwind",
        "lax",
        "beam_warming",
        "upwind5",
        "order = 20",
        "old = [-40, -1, 0, 1, 40], allow_unstable",
        "order = 4, diffusion",
        "space = -2..=1, time = rk3",
    ];
    let system = System::acoustics(1, 1.0, 1.0).unwrap();
    for text in schemes {
        let (scheme, d) = (scheme(text), if text.contains("diffusion") { 0.125 } else { 0.0 });
        let numbers = |c: f64| if d > 0.0 { vec![c, d] } else { vec![c] };
        let (rightward, leftward) = (weights(&scheme, &numbers(0.375)), weights(&scheme, &numbers(-0.375)));
        for (cells, level) in
            (1..36).chain([511, 512, 513, 2100]).zip(SimdLevel::available().into_iter().cycle())
        {
            let (right, left) = (noise(cells, 1), noise(cells, 2));
            let state = |right: &[f64], left: &[f64]| -> Vec<f64> {
                [1.0, -1.0]
                    .iter()
                    .flat_map(|sign| right.iter().zip(left).map(move |(a, b)| a + sign * b))
                    .collect()
            };
            let mut found = state(&right, &left);
            let setup =
                Setup::new(&system, &scheme).domain(0, 0.0, cells as f64).diffusivity(d / 0.375).simd(level);
            setup.build(&[cells]).unwrap().step(&mut found, 0.0, 0.375).unwrap();
            let expected = state(&plain_step(&rightward, &[right]), &plain_step(&leftward, &[left]));
            assert_close(&found, &expected, 1e-14, (text, cells, level));
        }
    }
}
