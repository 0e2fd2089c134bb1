//! Units of length, angle, pressure and time, and their rates, as UDUNITS and people spell them.

mod grammar;
mod names;
#[cfg(test)]
mod tests;
mod unit;

use super::calendar::{Moment, epoch};
use super::first_edition;
use grammar::{parse, split_origin, with_plain_powers};
use unit::{ANGLE, ANGLE_RATE, AREA_RATE, LENGTH, NUMBER, PRESSURE, PRESSURE_RATE, Powers, SPEED, TIME};

/// The size of a unit in the base units, if it has these powers of them. A shift of its origin is passed over.
fn size(unit: &str, powers: Powers) -> Option<f64> {
    let sized = |text: &str| parse(text).filter(|unit| unit.powers == powers).map(unit::Unit::size);
    let (unit, _) = split_origin(unit);
    sized(unit).or_else(|| sized(&unit.to_lowercase()))
}

/// The same for a rate. `ms-1` is strictly a frequency, but no velocity means that.
fn rate(unit: &str, powers: Powers) -> Option<f64> {
    size(unit, powers).or_else(|| {
        let joined = with_plain_powers(unit).replace('^', "");
        let product = joined.strip_suffix("-1")?;
        let (measure, time) = product.split_at_checked(product.len().checked_sub(1)?)?;
        size(&format!("{measure} {time}-1"), powers)
    })
}

/// Whether a unit only says that there is none.
pub(crate) fn is_none(unit: &str) -> bool {
    let words = ["", "-", "none", "unitless", "dimensionless", "nondimensional", "non-dimensional"];
    size(unit, NUMBER) == Some(1.0) || words.contains(&unit.trim().to_lowercase().as_str())
}

/// The metres in a unit of length.
pub(crate) fn metres(unit: &str) -> Option<f64> {
    let plural = || unit.trim().strip_suffix(['s', 'S']).filter(|symbol| symbol.len() > 1);
    size(unit, LENGTH).or_else(|| size(plural()?, LENGTH))
}

/// The degrees in a unit of angle. Those to the west or south are negative.
pub(crate) fn degrees(unit: &str) -> Option<f64> {
    size(unit, ANGLE).or_else(|| size(&unit.trim().replace(' ', "_"), ANGLE))
}

/// The pascals in a unit of pressure.
pub(crate) fn pascals(unit: &str) -> Option<f64> {
    size(unit, PRESSURE).or_else(|| size(unit.trim().strip_suffix('s')?, PRESSURE))
}

/// Whether a unit measures time, be it in months or years.
pub(super) fn is_time(unit: &str) -> bool {
    size(unit, TIME).is_some()
}

/// Whether a unit is a time since a date.
pub(super) fn is_dated(unit: &str) -> bool {
    is_time(unit) && split_origin(unit).1.is_some()
}

/// The seconds in a unit of time, such as `hours since 1900-01-01`. Months and years are left out:
/// UDUNITS gives them one length, and most files mean those of the calendar.
pub(super) fn seconds(unit: &str) -> Option<f64> {
    let measure = split_origin(unit).0.to_lowercase();
    let mut words = measure.split(|letter: char| !letter.is_alphabetic() && letter != '_');
    let is_vague = words.any(|word| matches!(word.trim_end_matches('s'), "month" | "year" | "yr" | "a"));
    size(unit, TIME).filter(|_| !is_vague)
}

/// The metres a second in a unit of speed.
pub(crate) fn metres_per_second(unit: &str) -> Option<f64> {
    if unit.trim() == "1" { Some(1.0) } else { rate(unit, SPEED) }
}

/// The pascals a second in a unit of omega.
pub(crate) fn pascals_per_second(unit: &str) -> Option<f64> {
    rate(unit, PRESSURE_RATE)
}

/// The degrees a second in a unit of angular velocity.
pub(crate) fn degrees_per_second(unit: &str) -> Option<f64> {
    rate(unit, ANGLE_RATE)
}

/// The square metres a second in the unit of a stream function.
pub(crate) fn square_metres_per_second(unit: &str) -> Option<f64> {
    rate(unit, AREA_RATE)
}

/// The times of a variable's records.
#[derive(Clone, Debug, PartialEq)]
pub struct Times {
    pub first: Moment,
    /// The same, as [`Edition::First`](super::Edition::First) reads its date.
    pub(super) first_in_first_edition: Moment,
    /// Seconds from the first.
    pub elapsed: Vec<f64>,
    /// If not, they have been taken for seconds.
    pub has_unit: bool,
}

pub(super) fn times(times: &[f64], unit: Option<&str>, calendar: Option<&str>) -> Result<Times, String> {
    const MONTH_OF_30_DAYS: f64 = 30.0 * 86400.0;
    let unit = unit.filter(|unit| !is_none(unit));
    let (measure, date) = split_origin(unit.unwrap_or("s"));
    let factor = match (measure.to_lowercase().as_str(), calendar) {
        ("month" | "months", Some("360_day")) => MONTH_OF_30_DAYS,
        _ => seconds(measure).ok_or_else(|| {
            format!("the time unit `{}` is no known number of seconds", unit.unwrap_or_default())
        })?,
    };
    if !times.iter().all(|time| time.is_finite()) || !times.is_sorted_by(|a, b| a < b) {
        return Err("the times do not rise".into());
    }
    let first_after = |epoch: Moment| Moment { seconds: epoch.seconds + times[0] * factor, ..epoch };
    Ok(Times {
        first: first_after(date.map(|date| epoch(date, calendar)).unwrap_or_default()),
        first_in_first_edition: first_after(first_edition::epoch(unit.unwrap_or_default(), calendar)),
        elapsed: times.iter().map(|time| (time - times[0]) * factor).collect(),
        has_unit: unit.is_some(),
    })
}
