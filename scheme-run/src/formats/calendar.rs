//! The dates of a time axis: section 4.4 of the CF conventions.

use super::timestamp::Timestamp;

pub(super) const DAY: f64 = 86400.0;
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
pub(super) fn day_number(calendar: &str, [year, month, day]: [i64; 3]) -> Option<(&'static str, i64)> {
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

/// The name that CF gives a calendar.
fn usual_name(calendar: &str) -> &str {
    match calendar {
        "" | "utc" | "mixed" => "standard",
        "no_leap" | "365day" | "365_days" | "365" => "noleap",
        "360day" | "360_days" | "360" => "360_day",
        "366day" | "366_days" | "366" => "all_leap",
        "proleptic gregorian" | "iso8601" => "proleptic_gregorian",
        other => other,
    }
}

fn moment(text: &str, calendar: &str) -> Option<Moment> {
    let Timestamp { date: [year, month, day], seconds } = Timestamp::parse(text)?;
    // These calendars go from 1 BC to AD 1, and UDUNITS takes the year 0 for the latter.
    let skips_zero = year <= 0 && matches!(calendar, "standard" | "gregorian" | "julian");
    let (reckoning, days) = day_number(calendar, [year + i64::from(skips_zero), month, day])?;
    Some(Moment { reckoning: reckoning.into(), seconds: days as f64 * DAY + seconds })
}

/// The moment from which times count, given what follows `since` in their unit.
pub(super) fn epoch(date: &str, calendar: Option<&str>) -> Moment {
    let date = date.to_lowercase();
    let calendar = calendar.unwrap_or_default().trim().to_lowercase();
    let calendar = usual_name(&calendar);
    moment(&date, calendar).unwrap_or_else(|| Moment::unread(&date, calendar))
}

impl Moment {
    /// A date that cannot be read matches only itself.
    pub(super) fn unread(date: &str, calendar: &str) -> Self {
        Self { reckoning: super::printable(&format!("{calendar} since {date}")), seconds: 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn hours(from: &str, to: &str, calendar: &str) -> f64 {
        let [from, to] = [from, to].map(|date| epoch(date, Some(calendar)));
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

    /// The hours are those that `udunits2` 2.2.28 gives. It refuses only the last three spellings.
    #[test]
    fn every_spelling_of_a_date_is_read() {
        for (date, expected) in [
            ("2020", 0.0),
            ("2020-2", 744.0),
            ("202002", 744.0),
            ("2020-2-0", 744.0),
            ("20200102", 24.0),
            ("20200102T03", 27.0),
            ("20200102T0330Z", 27.5),
            ("2020-01-02 033036", 27.51),
            ("+2020-1-2T", 24.0),
            ("2020-1-2Z", 24.0),
            ("2020-1-2 3 -6", 33.0),
            ("2020-1-2 3:00 6", 21.0),
            ("2020-1-2 3:00 0530", 21.5),
            ("2020-01-02 00:00:00.0 0:00", 24.0),
            ("2020-1-2 23:59:60", 48.0),
            ("2020/1/2", 24.0),
            ("2020-01-02_03:00:00", 27.0),
            ("2020-01-02 03:00:00 UTC+01:00", 26.0),
        ] {
            assert!((hours("2020-01-01", date, "standard") - expected).abs() < 1e-9, "{date}");
        }
        assert_eq!(hours("0-1-1", "1-1-1", "standard"), 0.0);
        assert_eq!(hours("-1-1-1", "1-1-1", "standard"), 366.0 * 24.0);
        assert_eq!(hours("0-1-1", "1-1-1", "NOLEAP"), 365.0 * 24.0);
    }

    #[test]
    fn a_date_that_cannot_be_read_matches_only_itself() {
        let reckonings = ["the flood", "2020-13-01", "2020-01-01"].map(|date| epoch(date, None).reckoning);
        assert_eq!(reckonings, ["standard since the flood", "standard since 2020-13-01", "standard"]);
    }
}
