//! Sizes are those that `udunits2` 2.2.28 prints, but for the spellings that only people use.

use super::*;

#[track_caller]
fn check(size: fn(&str) -> Option<f64>, known: &[(&str, f64)], others: &[&str]) {
    for &(unit, expected) in known {
        // udunits2 prints 15 digits.
        assert!(
            size(unit).is_some_and(|found| (found / expected - 1.0).abs() < 1e-14),
            "{unit}: {:?}",
            size(unit)
        );
    }
    others.iter().for_each(|unit| assert_eq!(size(unit), None, "{unit}"));
}

#[test]
fn lengths_have_factors_and_prefixes_whose_case_matters() {
    let known = [
        ("100 km", 1e5),
        ("100km", 1e5),
        ("1e3 m", 1e3),
        ("m/100", 0.01),
        ("m 100", 100.0),
        ("2.5*(km)", 2500.0),
        ("Mm", 1e6),
        ("mm", 1e-3),
        ("dam", 10.0),
        ("µm", 1e-6),
        ("Kilometers", 1e3),
        ("kmeter", 1e3),
        ("km2/m", 1e6),
        ("nautical_miles", 1852.0),
        ("miles", 1609.344),
        ("inches", 0.0254),
        ("US_survey_feet", 0.304800609601219),
        ("km @ 5", 1e3),
        ("KM", 1e3),
        ("kms", 1e3),
        ("10^3 m", 1e3),
    ];
    check(metres, &known, &["", "1", "ms", "m2", "degrees", "level", "0 m", "(m", "m)", "m^", "m/"]);
}

#[test]
fn rates_are_known_by_their_dimensions() {
    let speeds = [
        ("m-s-1", 1.0),
        ("cm.s**-1", 0.01),
        ("1e-2 m/s", 0.01),
        ("m/(100 s)", 0.01),
        ("s-1 m", 1.0),
        ("Mm/day", 1e6 / 86400.0),
        ("km PER hour", 1.0 / 3.6),
        ("m year-1", 3.16887646408185e-8),
        ("kts", 0.514444444444444),
        ("ms-1", 1.0),
        ("cms^-1", 0.01),
        ("m s^{-1}", 1.0),
        ("m s -1", 1.0),
        ("M/Min", 1.0 / 60.0),
    ];
    check(metres_per_second, &speeds, &["m/s/s", "m/100s", "m3/s", "kg m-2 s-1"]);
    check(
        square_metres_per_second,
        &[("km2 s-1", 1e6), ("cm²/s", 1e-4), ("(km)^2/h", 1e6 / 3600.0)],
        &["Sv"],
    );
    check(pascals_per_second, &[("hPa/day", 1.0 / 864.0), ("Pa s**-1", 1.0), ("ubar/s", 0.1)], &["m/s"]);
    check(degrees_per_second, &[("degrees/day", 1.0 / 86400.0)], &["s-1"]);
}

#[test]
fn angles_pressures_and_times_are_known() {
    let angles =
        [("radians", 57.2957795130823), ("arcmin", 1.0 / 60.0), ("degreesW", -1.0), ("0.1 degree_N", 0.1)];
    check(degrees, &angles, &["degC", "m"]);
    check(pascals, &[("MPa", 1e6), ("mPa", 1e-3), ("N m-2", 1.0), ("millibars", 1e2), ("HPA", 1e2)], &["m"]);
    let times =
        [("3 hours since 2020-1-1", 10800.0), ("h@2020", 3600.0), ("Ms", 1e6), ("common_years", 31536e3)];
    check(seconds, &times, &["months since 2020-1-1", "years", "m"]);
}

#[test]
fn no_text_causes_a_panic() {
    let pieces: Vec<_> = "m s k ( ) ^ - 1 99 . / e ² ⁻ µ @ since per * °".split(' ').chain([" "]).collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut speeds = 0;
    for _ in 0..20_000 {
        let unit: String = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        speeds += usize::from(metres_per_second(&unit).is_some_and(f64::is_normal));
    }
    assert!(speeds > 0);
}
