//! The lengths and dates of [`Edition::First`](super::Edition::First). They are kept for restarts, and must never change.

use super::calendar::{DAY, Moment, day_number};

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

/// The seconds in `H`, `H:M` or `H:M:S`.
fn clock(text: &str) -> Option<f64> {
    let part =
        |(part, unit): (&str, f64)| Some(part.parse().ok().filter(|part: &f64| part.is_finite())? * unit);
    if text.is_empty() { Some(0.0) } else { text.splitn(3, ':').zip([3600.0, 60.0, 1.0]).map(part).sum() }
}

/// Reads such as `1992-10-8 15:15:42.5 -6:00` or `2020-01-01t00:00z`.
fn date(text: &str, calendar: &str) -> Option<Moment> {
    let text = text.trim_end_matches("utc").trim_end_matches("gmt").trim_end_matches('z').trim();
    let (day, time) = text.split_once([' ', 't']).unwrap_or((text, ""));
    let numbers = day.split('-').map(|part| part.parse::<i32>().ok().map(i64::from));
    let (reckoning, days) = day_number(calendar, numbers.collect::<Option<Vec<_>>>()?.try_into().ok()?)?;
    let (time, zone) = time.split_at(time.find(['+', '-']).unwrap_or(time.len()));
    let ahead = match zone.get(1..).unwrap_or_default() {
        digits if digits.len() > 2 && !digits.contains(':') => {
            let (hours, minutes) = digits.split_at_checked(digits.len() - 2)?;
            clock(&format!("{hours}:{minutes}"))?
        }
        other => clock(other)?,
    };
    let seconds =
        days as f64 * DAY + clock(time.trim())? + if zone.starts_with('-') { ahead } else { -ahead };
    Some(Moment { reckoning: reckoning.into(), seconds })
}

/// The moment from which a unit such as `hours since 1900-01-01` counts.
pub(super) fn epoch(unit: &str, calendar: Option<&str>) -> Moment {
    let unit = unit.to_lowercase();
    let calendar = calendar.unwrap_or("standard").trim().to_lowercase();
    let Some((_, text)) = unit.split_once(" since ") else { return Moment::default() };
    date(text.trim(), &calendar).unwrap_or_else(|| Moment::unread(text.trim(), &calendar))
}
