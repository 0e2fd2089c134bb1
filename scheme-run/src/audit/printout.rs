//! The numbers that a program prints, and how far they can be trusted.

/// One printed number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Printed {
    pub value: f64,
    /// Half a unit in the last place that was printed.
    pub resolution: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Printout(pub Vec<Printed>);

/// The start of someone else's text, with nothing that a terminal would act on.
pub(super) fn quote(text: &str, most: usize) -> String {
    text.chars().take(most).map(|c| if c.is_control() { '?' } else { c }).collect()
}

/// Reads C's forms, and Fortran's: `1D-3`, `0.1-100`, and stars for what overflows its field.
fn number(word: &str) -> Option<Printed> {
    let word = word.to_ascii_lowercase().replace('d', "e");
    if word.trim_start_matches(['+', '-']).starts_with("nan") || word.contains("**") {
        return Some(Printed { value: f64::NAN, resolution: 0.0 });
    }
    let bare_exponent =
        word.rfind(['+', '-']).filter(|&at| at > 0 && word.len() == at + 4 && word.contains('.'));
    let (digits, exponent) =
        word.split_once('e').or(bare_exponent.map(|at| word.split_at(at))).unwrap_or((&word, "0"));
    let value = word.parse().or_else(|_| format!("{digits}e{exponent}").parse()).ok()?;
    let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
    Some(Printed { value, resolution: 0.5 * 10f64.powf(exponent.parse::<f64>().ok()? - decimals as f64) })
}

impl Printout {
    /// Reads exactly `count` numbers, or says what was printed instead.
    pub fn parse(text: &str, count: usize) -> Result<Self, String> {
        let mut numbers = Vec::new();
        for word in text.split(|c: char| c.is_whitespace() || c == ',').filter(|word| !word.is_empty()) {
            // Fortran may print `3*0.0` for three zeros.
            let repeated = word.split_once('*').and_then(|(times, rest)| Some((times.parse().ok()?, rest)));
            let (times, rest) =
                repeated.filter(|(times, _)| (1..=count).contains(times)).unwrap_or((1, word));
            let number = number(rest)
                .ok_or_else(|| format!("printed `{}`, which is not a number", quote(word, 40)))?;
            numbers.extend(std::iter::repeat_n(number, times));
            if numbers.len() > count {
                return Err(format!("printed more than {count} numbers"));
            }
        }
        match numbers.len() {
            printed if printed == count => Ok(Self(numbers)),
            printed => Err(format!("printed {printed} numbers, not {count}")),
        }
    }

    pub fn values(&self) -> Vec<f64> {
        self.0.iter().map(|number| number.value).collect()
    }
}

/// How exact a program's answers are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct OutputPrecision {
    /// The significant digits that it prints.
    pub digits: i32,
    /// Whether it computes in `f32`.
    pub is_single: bool,
}

impl OutputPrecision {
    /// From the answer to data that use every digit.
    pub fn of(printout: &Printout) -> Self {
        let digits = |number: &Printed| {
            ((number.value.abs() / (2.0 * number.resolution)).log10().floor().max(-1.0) + 1.0) as i32
        };
        let mut digits: Vec<_> = printout.0.iter().map(digits).collect();
        digits.sort_unstable();
        let is_single = |number: &Printed| {
            let slack = 1.01 * number.resolution + 2.0 * f64::EPSILON * number.value.abs();
            (f64::from(number.value as f32) - number.value).abs() <= slack
        };
        // Formats drop trailing zeros, so the middle count is the true one.
        Self { digits: digits[digits.len() / 2].min(17), is_single: printout.0.iter().all(is_single) }
    }

    pub fn epsilon(self) -> f64 {
        if self.is_single { f32::EPSILON.into() } else { f64::EPSILON }
    }

    /// What a step's arithmetic may add to a value of size 1. There is room to be generous in `f64`.
    pub fn rounding(self) -> f64 {
        self.epsilon() * if self.is_single { 4.0 } else { 64.0 }
    }

    /// What printing may add to a value of up to this size.
    pub fn printing(self, size: f64) -> f64 {
        0.5 * 10f64.powf(size.max(1.0).log10().ceil() - f64::from(self.digits))
    }

    /// The most by which one value of this field may be wrong.
    pub fn noise(self, field: &[f64]) -> f64 {
        let size = field.iter().fold(1.0, |most: f64, value| most.max(value.abs()));
        self.printing(size) + self.rounding() * size
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_c_and_fortran_print_them() {
        let printout =
            Printout::parse("1.5e-3, -.25D+01\n0.5-100 2*7 ****** -nan(ind) +Infinity", 8).unwrap().values();
        assert_eq!(printout[..5], [1.5e-3, -2.5, 0.5e-100, 7.0, 7.0]);
        assert!(printout[5..].iter().all(|value| !value.is_finite()));
        for rubbish in ["1-2", "e", "1e", "0x10", "9*1", "\u{fffd}", "1 2", ""] {
            assert!(Printout::parse(rubbish, 1).is_err(), "{rubbish}");
        }
    }

    #[test]
    fn precision_is_seen_in_the_digits() {
        let seen = |print: fn(f64) -> String| {
            let text: Vec<_> = (1..100).map(|k| print(0.5 + f64::from(k).sin() / 4.0)).collect();
            let OutputPrecision { digits, is_single } =
                OutputPrecision::of(&Printout::parse(&text.join(" "), 99).unwrap());
            (digits, is_single)
        };
        assert_eq!(seen(|x| format!("{x:.16e}")), (17, false));
        assert_eq!(seen(|x| format!("{:.16e}", f64::from(x as f32))), (17, true));
        assert_eq!(seen(|x| format!("{x:.12}")), (12, false));
        assert_eq!(seen(|x| format!("{x:.6}")).0, 6);
        assert_eq!(seen(|_| "inf".into()).0, 17);
    }
}
