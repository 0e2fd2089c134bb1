//! An axis's range, ticks and labels.

use crate::formats::Kind;

pub(super) type Range = [f64; 2];

/// The least and the greatest of the finite values; the wrong way round if there are none.
pub(super) fn range_of(values: impl IntoIterator<Item = f64>) -> Range {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], value| [least.min(value), most.max(value)])
}

/// The range with a share added at each end. One that is no more than rounding is opened out.
pub(super) fn padded([least, most]: Range, share: f64) -> Range {
    let size = least.abs().max(most.abs());
    if least > most {
        [0.0, 1.0]
    } else if size < 1e-290 {
        [-1.0, 1.0]
    } else {
        let margin = if most - least > 1e-10 * size { share * most - share * least } else { 0.05 * size };
        [(least - margin).max(f64::MIN), (most + margin).min(f64::MAX)]
    }
}

/// A name with its units.
pub(super) fn caption(name: &str, units: Option<&str>) -> String {
    match units.filter(|&units| units != "1") {
        Some(units) => format!("{name} ({})", with_powers(units)),
        None => name.into(),
    }
}

pub(super) struct PlotAxis {
    pub range: Range,
    pub ticks: Vec<(f64, String)>,
    pub caption: String,
}

impl PlotAxis {
    /// With no more than about `most` intervals between ticks.
    pub fn linear(range: Range, most: f64, kind: Kind, caption: String) -> Self {
        let least_step = range[1] / most - range[0] / most;
        let step = match [10.0, 15.0, 20.0, 30.0, 60.0, 90.0].into_iter().find(|&step| step >= least_step) {
            Some(degrees) if kind != Kind::Plain && least_step > 5.0 => degrees,
            _ => round_step(least_step),
        };
        let size = range[0].abs().max(range[1].abs());
        Self {
            range,
            ticks: multiples(range, step).map(|x| (x, label(x, step, size, kind))).collect(),
            caption,
        }
    }

    /// For a range of logarithms to base 10.
    pub fn decades(range: Range, most: f64, caption: String) -> Self {
        let step = round_step((range[1] - range[0]) / most).max(1.0);
        Self { range, ticks: multiples(range, step).map(|x| (x, power_of_ten(x as i32))).collect(), caption }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        // Halved, so that no difference overflows.
        (value / 2.0 - self.range[0] / 2.0) / (self.range[1] / 2.0 - self.range[0] / 2.0)
    }
}

fn round_step(least: f64) -> f64 {
    let decade = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * decade)
        .find(|&step| step >= least * 0.999)
        .unwrap_or(10.0 * decade)
}

fn multiples([least, most]: Range, step: f64) -> impl Iterator<Item = f64> {
    // A tick a hair outside the range, as when a peak of 1 has lost a little, still belongs to it.
    let first = (least / step - 0.01).ceil() as i64;
    let last = (most / step + 0.01).floor() as i64;
    (first..=last).take(50).map(move |i| i as f64 * step)
}

fn raised(digits: &str) -> String {
    let raise = |letter: char| letter.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    digits.chars().map(|letter| raise(letter).unwrap_or('⁻')).collect()
}

fn power_of_ten(exponent: i32) -> String {
    format!("10{}", raised(&exponent.to_string()))
}

/// Units such as `m2 s**-1` as they are printed.
fn with_powers(units: &str) -> String {
    let factors = units.split(' ').map(|factor| {
        let base = factor.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == '-');
        let name = base.trim_end_matches(['*', '^']);
        let power = &factor[base.len()..];
        let is_power =
            name.chars().all(|letter| letter.is_alphabetic() || letter == '/') && power.parse::<i8>().is_ok();
        if is_power && !name.is_empty() { format!("{name}{}", raised(power)) } else { factor.into() }
    });
    factors.collect::<Vec<_>>().join(" ")
}

/// A number to the precision of `step`, on an axis whose numbers reach `size`.
pub(super) fn label(x: f64, step: f64, size: f64, kind: Kind) -> String {
    let decimals = |step: f64| (-step.log10() - 1e-9).ceil().max(0.0) as usize;
    let degrees = |x: f64, [negative, positive]: [&str; 2]| {
        let side = if x.abs() < step / 2.0 || x.abs() == 180.0 {
            ""
        } else if x < 0.0 {
            negative
        } else {
            positive
        };
        format!("{:.*}°{side}", decimals(step), x.abs())
    };
    let text = match kind {
        Kind::Longitude => degrees((x + 180.0).rem_euclid(360.0) - 180.0, ["W", "E"]),
        Kind::Latitude => degrees(x, ["S", "N"]),
        Kind::Plain if (1e-3..1e6).contains(&size) => format!("{x:.*}", decimals(step)),
        Kind::Plain if x == 0.0 => "0".into(),
        Kind::Plain => {
            let exponent = size.log10().floor();
            let unit = 10f64.powf(exponent);
            format!("{:.*}×{}", decimals(step / unit), x / unit, power_of_ten(exponent as i32))
        }
    };
    text.replace('-', "−")
}
