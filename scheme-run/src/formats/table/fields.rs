//! Lines, their fields, and the numbers in them.

use std::borrow::Cow;

use crate::formats::calendar::epoch;

/// Stands for any run of white space as a delimiter.
pub(super) const SPACE: u8 = b' ';

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// From 1.
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    /// What follows the mark, if this is a comment. A spreadsheet's `#N/A` and `#DIV/0!` are entries.
    pub fn comment(self) -> Option<&'a str> {
        let text = self.text.trim_start();
        let is_entry = || {
            ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"]
                .iter()
                .any(|entry| text.starts_with(entry))
        };
        text.strip_prefix(['#', '%', '!']).or_else(|| text.strip_prefix("//")).filter(|_| !is_entry())
    }

    /// Whether this is neither a comment, nor a blank row, nor a rule under a header.
    pub fn has_content(self) -> bool {
        let is_made_of =
            |marks: &str| self.text.chars().all(|letter| letter.is_whitespace() || marks.contains(letter));
        // A lone pair of quotes is how a single column shows a missing value.
        let is_blank = is_made_of(",;\"") && self.text.trim() != "\"\"";
        let is_rule = is_made_of("-=+|`") && self.text.trim().len() > 2;
        !(is_blank || is_rule || self.comment().is_some())
    }

    /// Replaces `fields` by this line's, without their quotes and padding.
    pub fn split(self, delimiter: u8, fields: &mut Vec<&'a str>) {
        let ends_field = |byte: u8| byte == delimiter || (delimiter == SPACE && byte == b'\t');
        fields.clear();
        let mut rest = if delimiter == SPACE { self.text.trim() } else { self.text };
        loop {
            rest = if delimiter == SPACE { rest.trim_start() } else { rest.trim_start_matches(' ') };
            let mut is_quoted = false;
            let may_quote = rest.starts_with('"');
            let end = rest.bytes().position(|byte| {
                is_quoted ^= may_quote && byte == b'"';
                !is_quoted && ends_field(byte)
            });
            let field = rest[..end.unwrap_or(rest.len())].trim();
            let unquoted =
                ['"', '\''].iter().find_map(|&quote| field.strip_prefix(quote)?.strip_suffix(quote));
            fields.push(unquoted.map_or(field, str::trim));
            match end.map(|end| &rest[end + 1..]) {
                Some(after) if !(delimiter == SPACE && after.trim_start().starts_with("# ")) => rest = after,
                _ => return,
            }
        }
    }

    pub fn fields(self, delimiter: u8) -> Vec<&'a str> {
        let mut fields = Vec::new();
        self.split(delimiter, &mut fields);
        fields
    }
}

pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    text.lines().zip(1..).map(|(text, number)| Line { number, text })
}

/// The number in a field, with either decimal mark; NaN if it is marked as missing.
pub(super) fn number(field: &str) -> Option<f64> {
    if let Ok(plain) = field.parse() {
        return Some(plain);
    }
    if ["", "na", "n/a", "#n/a", "null", "none", "--"].iter().any(|mark| field.eq_ignore_ascii_case(mark)) {
        return Some(f64::NAN);
    }
    if field.starts_with(',') || field.ends_with(',') {
        return None;
    }
    let respell = |letter| match letter {
        ',' => '.',
        'D' | 'd' => 'e',
        '−' => '-',
        other => other,
    };
    let mut text: String = field.chars().map(respell).collect();
    // Fortran leaves out the letter before an exponent of three digits.
    if let [.., b'0'..=b'9', b'+' | b'-', _, _, _] = text.as_bytes()
        && text.contains('.')
    {
        text.insert(text.len() - 4, 'e');
    }
    text.parse().ok()
}

/// Whether a field is a number that is not missing.
pub(super) fn is_value(field: &str) -> bool {
    number(field).is_some_and(|value| !value.is_nan())
}

/// A spreadsheet would run a cell that starts with one of these.
const FORMULA_MARKS: [char; 4] = ['=', '+', '-', '@'];

/// A name that a spreadsheet, and our own reader, will take for text.
pub(super) fn guarded(name: &str) -> Cow<'_, str> {
    if name.starts_with(FORMULA_MARKS) || number(name).is_some() {
        format!("'{name}").into()
    } else {
        name.into()
    }
}

/// The name and the units in a heading such as `u (m/s)`.
pub(super) fn heading(field: &str) -> (String, Option<String>) {
    let field = field.replace("\"\"", "\"");
    if let Some(name) = field.strip_prefix('\'') {
        return (name.into(), None);
    }
    let brackets = [('(', ')'), ('[', ']')];
    match brackets.iter().find_map(|&(open, close)| field.strip_suffix(close)?.split_once(open)) {
        Some((name, units))
            if name.ends_with(' ')
                || field.ends_with(']')
                || name.len() == 1 && !units.contains(['x', 'y', 'z']) =>
        {
            (name.trim().into(), Some(units.trim().into()))
        }
        _ => (field, None),
    }
}

/// Watches the commas in numbers, which may be decimal marks or may set off thousands.
#[derive(Default)]
pub(super) struct Marks<'a> {
    point: Option<(usize, &'a str)>,
    comma: Option<(usize, &'a str)>,
    comma_is_decimal: bool,
}

impl<'a> Marks<'a> {
    pub fn note(&mut self, line: usize, field: &'a str) {
        if let Some(at) = field.bytes().position(|byte| byte == b',') {
            self.comma.get_or_insert((line, field));
            let (whole, fraction) = (field[..at].trim_start_matches(['+', '-', '−']), &field[at + 1..]);
            self.comma_is_decimal |= fraction.len() != 3 || whole.len() > 3 || whole.starts_with('0');
        } else if self.point.is_none() && field.contains('.') {
            self.point = Some((line, field));
        }
    }

    /// Fails unless the commas were certainly decimal marks, as they are between semicolons.
    pub fn check(&self, delimiter: u8) -> Result<(), String> {
        const REMEDY: &str = "write every number with a decimal point and no mark for thousands";
        match (self.comma, self.point) {
            (Some((line, comma)), Some((other, point))) => Err(format!(
                "line {line} has {comma:?} but line {other} has {point:?}, so the decimal mark is unclear; {REMEDY}"
            )),
            (Some((line, comma)), None) if !self.comma_is_decimal && delimiter != b';' => Err(format!(
                "line {line} has {comma:?}, whose comma may mark decimals or thousands; {REMEDY}"
            )),
            _ => Ok(()),
        }
    }
}

/// Whether a label is that of a spreadsheet's or pandas's totals.
pub(super) fn is_total(field: &str) -> bool {
    let labels = ["total", "totals", "grand total", "total result", "all", "sum", "mean", "average"];
    labels.iter().any(|label| field.eq_ignore_ascii_case(label))
}

/// Whether a field looks like a date or a time of day, in any country's order.
pub(super) fn is_moment(field: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let field = field.to_lowercase();
    let has_numbers = |word: &str| {
        let count = |mark| if word.split(mark).all(is_digits) { word.split(mark).count() } else { 0 };
        let is_month = count('-') == 2 && word.len() == 7 && word.find('-') == Some(4);
        count(':') > 1 || is_month || ['-', '/', '.'].map(count).contains(&3)
    };
    let words = || field.split([' ', '-', '/', ',', '.']);
    let is_month = |word: &str| word.len() == 3 && MONTHS.contains(&word);
    field.split([' ', 't']).any(has_numbers) || words().any(is_month) && words().any(is_digits)
}

/// The unit of [`date`].
pub(super) const DATE_UNIT: &str = "seconds since 2000-01-01";

/// A date that starts with its year. In other dates, the day cannot be told from the month.
pub(super) fn date(field: &str) -> Option<f64> {
    let moment = (field.find(['-', '/']) == Some(4)).then(|| epoch(field, None))?;
    let origin = epoch("2000-01-01", None);
    (moment.reckoning == origin.reckoning).then_some(moment.seconds - origin.seconds)
}
