//! The dates of a time axis: section 4.4 of the CF conventions.

const DAY: f64 = 86400.0;
/// The days of a common year before each month.
const DAYS_BEFORE: [i64; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
/// The Julian day number of 1 January 2000. Counting from there keeps the seconds small.
const MILLENNIUM: i64 = 2_451_545;

/// A time, which can be compared with others of the same reckoning.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Moment {
    /// A calendar; or the text of a date that could not be read; or nothing, if there is no date.
    pub reckoning: String,
    pub seconds: f64,
}

/// The reckoning of a calendar, and the number of a day in it.
fn day_number(calendar: &str, [year, month, day]: [i64; 3]) -> Option<(&'static str, i64)> {
    let before = *DAYS_BEFORE.get(usize::try_from(month - 1).ok()?)?;
    let is_gregorian = match calendar {
        "360_day" => return Some(("360_day", 360 * (year - 2000) + 30 * (month - 1) + day - 1)),
        "noleap" | "365_day" => return Some(("noleap", 365 * (year - 2000) + before + day - 1)),
        "all_leap" | "366_day" => {
            return Some(("all_leap", 366 * (year - 2000) + before + i64::from(month > 2) + day - 1));
        }
        "standard" | "gregorian" => [year, month, day] >= [1582, 10, 15],
        "proleptic_gregorian" => true,
        "julian" => false,
        _ => return None,
    };
    // Years that start in March end with their leap day.
    let (year, month) = (year + 4800 - i64::from(month < 3), (month + 9) % 12);
    let julian = day + (153 * month + 2) / 5 + 365 * year + year.div_euclid(4) - 32083;
    let skipped = if is_gregorian { year.div_euclid(100) - year.div_euclid(400) - 38 } else { 0 };
    Some(("standard", julian - skipped - MILLENNIUM))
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
    let (unit, calendar) = (unit.to_lowercase(), calendar.unwrap_or("standard").trim().to_lowercase());
    let Some((_, text)) = unit.split_once(" since ") else { return Moment::default() };
    date(text.trim(), &calendar).unwrap_or_else(|| Moment {
        reckoning: super::printable(&format!("{calendar} since {}", text.trim())),
        seconds: 0.0,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(from: &str, to: &str, calendar: &str) -> f64 {
        let [from, to] = [from, to].map(|date| epoch(&format!("days since {date}"), Some(calendar)));
        assert_eq!(from.reckoning, to.reckoning);
        (to.seconds - from.seconds) / 3600.0
    }

    #[test]
    fn calendars_have_their_own_years() {
        for (calendar, days) in
            [("standard", 1), ("julian", 2), ("noleap", 1), ("all_leap", 2), ("360_day", 3)]
        {
            assert_eq!(hours("1900-02-28", "1900-3-1", calendar), 24.0 * f64::from(days), "{calendar}");
        }
        assert_eq!(hours("1582-10-04", "1582-10-15", "gregorian"), 24.0);
        assert_eq!(hours("1582-10-04", "1582-10-15", "proleptic_gregorian"), 11.0 * 24.0);
        // The first times in the files of 1948 of NCEP's reanalysis, and the Unix time of 2020.
        assert_eq!(hours("1-1-1 00:00:0.0", "1948-01-01", "standard"), 17_067_072.0);
        assert_eq!(hours("1970-01-01", "2020-01-01T00:00:00Z", "standard") * 3600.0, 1_577_836_800.0);
    }

    #[test]
    fn zones_are_taken_off() {
        for local in ["15:30 -6:00", "15:30-6", "15:30:00 -0600", "23:00+01:30", "21:30 UTC"] {
            assert_eq!(hours("1992-10-8", &format!("1992-10-8 {local}"), "standard"), 21.5, "{local}");
        }
    }

    #[test]
    fn a_date_that_cannot_be_read_matches_only_itself() {
        let reckonings = ["the flood", "2020-13-01", "2020-01-01"]
            .map(|date| epoch(&format!("s since {date}"), None).reckoning);
        assert_eq!(reckonings, ["standard since the flood", "standard since 2020-13-01", "standard"]);
    }
}
