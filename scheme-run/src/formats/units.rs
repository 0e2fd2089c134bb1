//! Units of length, time and speed, as UDUNITS and people spell them.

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

/// The metres a second in a unit of speed.
pub(super) fn metres_per_second(unit: &str) -> Option<f64> {
    let unit = unit.trim().to_lowercase().replace("⁻¹", "-1").replace("**", "").replace(['^', '{', '}'], "");
    let (length, time) = match unit.as_str() {
        "1" => return Some(1.0),
        "kt" | "kts" | "kn" | "knot" | "knots" => return Some(1852.0 / 3600.0),
        "mph" => return Some(1609.344 / 3600.0),
        // Strictly a frequency, but no velocity means that.
        "ms-1" => ("m", "s"),
        unit => match unit.strip_suffix("-1") {
            Some(product) => product.split_once([' ', '.', '*', '·'])?,
            None => unit.split_once('/').or_else(|| unit.split_once(" per "))?,
        },
    };
    Some(metres(length)? / seconds(time)?)
}

/// The times of records, in seconds from the first. Times with no unit are taken as they are.
pub(super) fn elapsed(times: &[f64], unit: Option<&str>) -> Result<Vec<f64>, String> {
    let factor = match unit {
        None | Some("1") => 1.0,
        Some(unit) => {
            seconds(unit).ok_or_else(|| format!("the time unit `{unit}` is no known number of seconds"))?
        }
    };
    if !times.iter().all(|time| time.is_finite()) || !times.is_sorted_by(|a, b| a < b) {
        return Err("the times do not rise".into());
    }
    Ok(times.iter().map(|time| (time - times[0]) * factor).collect())
}
