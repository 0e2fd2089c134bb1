//! A date, a time of day and a zone, as UDUNITS spells them: `1992-10-8 15:15:42.5 -6:00` or `19921008t2115z`.

pub(super) struct Timestamp {
    /// The year, month and day.
    pub date: [i64; 3],
    /// From that day's midnight in UTC.
    pub seconds: f64,
}

/// The run of digits and `marks` that starts the text, and the rest.
fn split_digits<'a>(text: &'a str, marks: &str) -> (&'a str, &'a str) {
    let rest = text.trim_start_matches(|letter: char| letter.is_ascii_digit() || marks.contains(letter));
    (&text[..text.len() - rest.len()], rest)
}

fn split_sign(text: &str) -> (i8, &str) {
    (if text.starts_with('-') { -1 } else { 1 }, text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// The fields of digits that have no marks between them: so many for the first, two, and the rest.
fn packed(digits: &str, first: usize) -> Vec<&str> {
    let (first, rest) = digits.split_at(first.min(digits.len()));
    let (second, third) = rest.split_at(rest.len().min(2));
    [first, second, third].into_iter().filter(|field| !field.is_empty()).collect()
}

/// The seconds in hours, and perhaps minutes and seconds.
fn duration(fields: &[&str]) -> Option<f64> {
    let seconds = |(field, unit): (&&str, f64)| Some(field.parse::<f64>().ok()? * unit);
    fields.iter().zip([3600.0, 60.0, 1.0]).map(seconds).sum::<Option<f64>>().filter(|_| fields.len() <= 3)
}

/// The date that starts the text, and the rest.
fn date(text: &str) -> Option<([i64; 3], &str)> {
    let (sign, text) = split_sign(text);
    let (digits, rest) = split_digits(text, "-/");
    let fields =
        if digits.contains(['-', '/']) { digits.split(['-', '/']).collect() } else { packed(digits, 4) };
    let mut date = [1; 3];
    for (place, field) in fields.iter().enumerate() {
        *date.get_mut(place)? = field.parse::<i32>().ok()?.into();
    }
    let [year, month, day] = date;
    // UDUNITS takes the month or day 0, as in `0000-00-00`, for the first.
    (!fields.is_empty() && day <= 31).then_some(([year * i64::from(sign), month.max(1), day.max(1)], rest))
}

/// The seconds by which a zone is ahead of UTC.
fn zone(text: &str) -> Option<f64> {
    let text = ["utc", "gmt", "z"].into_iter().fold(text.to_owned(), |text, name| text.replace(name, ""));
    let (sign, offset) = split_sign(text.trim());
    let (digits, "") = split_digits(offset, ":") else { return None };
    let fields = match digits.len() {
        _ if digits.contains(':') => digits.split(':').collect(),
        3 => packed(digits, 1),
        _ => packed(digits, 2),
    };
    Some(f64::from(sign) * duration(&fields)?)
}

impl Timestamp {
    /// `text` is in lower case.
    pub fn parse(text: &str) -> Option<Self> {
        let (date, rest) = date(text.trim())?;
        let (clock, rest) = split_digits(rest.trim_start_matches([' ', '\t', 't', '_']), ":.");
        let fields = match clock.find('.') {
            _ if clock.contains(':') => clock.split(':').collect(),
            Some(1 | 2) => vec![clock],
            _ => packed(clock, 2),
        };
        let clock = duration(&fields).filter(|&seconds| seconds <= 24.0 * 3600.0)?;
        Some(Self { date, seconds: clock - zone(rest)? })
    }
}
