//! Units of length, pressure, time and speed, as UDUNITS and people spell them.

use super::calendar::{Moment, epoch};

/// The metres in a unit of length.
pub(super) fn metres(unit: &str) -> Option<f64> {
    match unit.trim().to_lowercase().replace("meter", "metre").trim_end_matches('s') {
        "m" | "metre" => Some(1.0),
        "km" | "kilometre" => Some(1e3),
        "cm" | "centimetre" => Some(1e-2),
        "mm" | "millimetre" => Some(1e-3),
        "ft" | "foot" | "feet" => Some(0.3048),
        _ => None,
    }
}

/// The pascals in a unit of pressure.
pub(super) fn pascals(unit: &str) -> Option<f64> {
    match unit.trim().to_lowercase().trim_end_matches('s') {
        "pa" | "pascal" => Some(1.0),
        "hpa" | "hectopascal" | "mb" | "mbar" | "millibar" => Some(1e2),
        "kpa" => Some(1e3),
        "dbar" | "decibar" => Some(1e4),
        "bar" => Some(1e5),
        "atm" => Some(101_325.0),
        _ => None,
    }
}

/// The seconds in a unit of time, such as `hours since 1900-01-01`. Months and years have no one length.
pub(super) fn seconds(unit: &str) -> Option<f64> {
    match unit.to_lowercase().split(" since").next()?.trim() {
        "ns" | "nanosecond" | "nanoseconds" => Some(1e-9),
        "us" | "microsecond" | "microseconds" => Some(1e-6),
        "ms" | "msec" | "millisecond" | "milliseconds" => Some(1e-3),
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "min" | "mins" | "minute" | "minutes" => Some(60.0),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(3600.0),
        "d" | "day" | "days" => Some(86400.0),
        "week" | "weeks" => Some(604800.0),
        _ => None,
    }
}

/// The size of a unit that is some measure over a time, with `size` giving that of the measure.
pub(super) fn per_second(unit: &str, size: fn(&str) -> Option<f64>) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace("⁻¹", "-1").replace("**", "").replace(['^', '{', '}'], "");
    let (measure, time) = match unit.strip_suffix("-1") {
        // Strictly a frequency, but no velocity means that.
        Some("ms") => ("m", "s"),
        Some(product) => product.split_once([' ', '.', '*', '·'])?,
        None => unit.split_once('/').or_else(|| unit.split_once(" per "))?,
    };
    Some(size(measure)? / seconds(time)?)
}

/// The metres a second in a unit of speed.
pub(super) fn metres_per_second(unit: &str) -> Option<f64> {
    match unit.trim().to_lowercase().as_str() {
        "1" => Some(1.0),
        "kt" | "kts" | "kn" | "knot" | "knots" => Some(1852.0 / 3600.0),
        "mph" => Some(1609.344 / 3600.0),
        unit => per_second(unit, metres),
    }
}

/// The times of a variable's records.
#[derive(Clone, Debug, PartialEq)]
pub struct Times {
    pub first: Moment,
    /// Seconds from the first.
    pub elapsed: Vec<f64>,
    /// If not, they have been taken for seconds.
    pub has_unit: bool,
}

pub(super) fn times(times: &[f64], unit: Option<&str>, calendar: Option<&str>) -> Result<Times, String> {
    let factor = match unit {
        None | Some("1") => 1.0,
        Some(unit) => {
            seconds(unit).ok_or_else(|| format!("the time unit `{unit}` is no known number of seconds"))?
        }
    };
    if !times.iter().all(|time| time.is_finite()) || !times.is_sorted_by(|a, b| a < b) {
        return Err("the times do not rise".into());
    }
    let mut first = epoch(unit.unwrap_or_default(), calendar);
    first.seconds += times[0] * factor;
    let elapsed = times.iter().map(|time| (time - times[0]) * factor).collect();
    Ok(Times { first, elapsed, has_unit: unit.is_some_and(|unit| unit != "1") })
}
