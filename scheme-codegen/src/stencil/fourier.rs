//! A stencil's response to the wave `exp(i k x)`, as a formula in `k dx`.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use scheme_algebra::{Rational, Sample, Stencil};

/// What `k dx` is called.
const ANGLE: &str = "kdx";

/// The modified wavenumber, to [`Stencil::wavenumber_power`]. `spell` writes a positive coefficient.
pub(super) fn modified_wavenumber(stencil: &Stencil, spell: impl Fn(&Rational) -> String) -> String {
    let derivative = stencil.target().derivative() as i32;
    let side = |terms: &[(Sample, Rational)], power: i32| series(stencil, terms, power, &spell);
    let top = side(&stencil.right_side(), stencil.wavenumber_power() as i32 - derivative);
    match side(&stencil.left_side(), -derivative) {
        bottom if bottom == "1" => top,
        bottom => format!("({top})/({bottom})"),
    }
}

/// The terms on the wave, divided by `i^m` and multiplied by `k dx` to `extra_power`.
fn series(
    stencil: &Stencil,
    terms: &[(Sample, Rational)],
    extra_power: i32,
    spell: &impl Fn(&Rational) -> String,
) -> String {
    let centre = stencil.target().centre();
    let spacing = stencil.spacing();
    // The real and the imaginary part, each by the power of k dx, the function and its frequency.
    let mut parts = [BTreeMap::<_, Rational>::new(), BTreeMap::new()];
    for (sample, weight) in terms {
        for term in sample.point_terms() {
            let power = term.level as i32 - 1;
            let turns = power - stencil.target().derivative() as i32;
            let size = weight * term.factor / spacing.pow(turns);
            let distance = (term.position - &centre) / &spacing;
            for (function, turns, size) in
                [("cos", turns, size.clone()), ("sin", turns + 1, size * distance.signum())]
            {
                let signed = if turns.rem_euclid(4) < 2 { size } else { -size };
                let key = (power + extra_power, function, distance.abs());
                *parts[turns.rem_euclid(2) as usize].entry(key).or_default() += signed;
            }
        }
    }
    match parts.map(|part| sum(&part, spell)) {
        [real, imaginary] if imaginary.is_empty() => real,
        [real, imaginary] if real.is_empty() => format!("I*({imaginary})"),
        [real, imaginary] => format!("{real} + I*({imaginary})"),
    }
}

fn sum(terms: &BTreeMap<(i32, &str, Rational), Rational>, spell: &impl Fn(&Rational) -> String) -> String {
    let mut text = String::new();
    for ((power, function, frequency), coefficient) in terms.iter().filter(|(_, size)| !size.is_zero()) {
        text += match (text.is_empty(), coefficient.is_negative()) {
            (true, true) => "-",
            (true, false) => "",
            (false, true) => " - ",
            (false, false) => " + ",
        };
        let size = coefficient.abs();
        let mut factors = Vec::new();
        if !size.is_one() || frequency.is_zero() && *power <= 0 {
            factors.push(spell(&size));
        }
        let angle = if power.abs() == 1 { ANGLE.into() } else { format!("{ANGLE}^{}", power.abs()) };
        factors.extend((*power > 0).then(|| angle.clone()));
        if frequency.is_one() {
            factors.push(format!("{function}({ANGLE})"));
        } else if !frequency.is_zero() {
            factors.push(format!("{function}({frequency}*{ANGLE})"));
        }
        text += &factors.join("*");
        if *power < 0 {
            text += &format!("/{angle}");
        }
    }
    text
}
