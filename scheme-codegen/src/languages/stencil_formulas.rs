//! A stencil and its closures, in a form that any typesetter can print.

use num_traits::{One, Signed, Zero};
use scheme_algebra::rational::to_f64;
use scheme_algebra::{Rational, Sample, Samples, Stencil};

use super::formulas::{Formulas, Row, read};
use crate::StencilDerivation;

/// A fraction with more bits than this is shown as a decimal.
const MOST_BITS: u64 = 64;
/// Small fractions take more room than their digits, so these lines are short.
const ROOM: usize = 40;

/// Writes samples by their offsets from one index.
struct Notation {
    /// Such as `j`. Positions stand alone if it is empty.
    index: &'static str,
    /// Whether lengths are in cells.
    has_dx: bool,
}

fn size(value: &Rational) -> String {
    match value.abs() {
        size if size.denom().bits() > MOST_BITS => {
            let text = format!("{:?}", to_f64(&size));
            text.split_once('e').map_or(text.clone(), |(digits, power)| format!("{digits}(10^{{{power}}})"))
        }
        size if size.is_integer() => size.to_string(),
        size => format!("{{{}}}{{{}}}", size.numer(), size.denom()),
    }
}

fn weighted<'a>(terms: impl Iterator<Item = (&'a Rational, String)>) -> String {
    let term = |(weight, value): (&Rational, String)| {
        let size = if weight.abs().is_one() { String::new() } else { size(weight) };
        format!("{}{size}{value}", if weight.is_negative() { "-" } else { "+" })
    };
    terms.filter(|(weight, _)| !weight.is_zero()).map(term).collect()
}

impl Notation {
    fn place(&self, offset: &Rational) -> String {
        match self.index {
            "" => offset.to_string(),
            index if offset.is_zero() => index.into(),
            index => format!("{index}{}{offset}", if offset.is_positive() { "+" } else { "" }),
        }
    }

    fn sample(&self, sample: &Sample) -> String {
        let is_cell = self.has_dx && (sample.end() - sample.start()).is_one();
        let place = match sample.is_mean() && !is_cell {
            true => format!("[{},{}]", self.place(sample.start()), self.place(sample.end())),
            false => self.place(&sample.centre()),
        };
        format!("{}_{{{place}}}{}", if sample.is_mean() { 'ū' } else { 'u' }, derivative(sample.derivative()))
    }

    fn dx(&self, power: usize) -> String {
        match power {
            _ if !self.has_dx => String::new(),
            0 => String::new(),
            1 => "Δx".into(),
            _ => format!("Δx^{{{power}}}"),
        }
    }

    /// The left side, and the right side less its leading error.
    fn equation(&self, stencil: &Stencil) -> [Row; 2] {
        let target = stencil.target();
        let left = match stencil.compact() {
            [] => self.sample(target),
            terms => {
                weighted(terms.iter().map(|(offset, alpha)| (alpha, self.sample(&target.shifted(offset)))))
            }
        };
        let samples = stencil.samples().list();
        let values = stencil.weights().iter().zip(samples.iter().map(|sample| self.sample(sample)));
        let slopes = stencil.slopes().iter().map(|(offset, weight)| {
            (weight, self.dx(1) + &self.sample(&Sample::at(offset.clone()).of_derivative(1)))
        });
        let sum = weighted(values.chain(slopes));
        let sum = sum.trim_start_matches('+');
        let right = match self.dx(target.derivative()).as_str() {
            "" => sum.into(),
            power => format!("{{1}}{{{power}}}({sum})"),
        };
        let error = stencil.error();
        let term = format!("{}u{}", self.dx(stencil.uniform_order()), derivative(error.derivative));
        let error = weighted([(&-&error.coefficient, term)].into_iter());
        [read(left.trim_start_matches('+')), read(&format!("{right}{error}+⋯"))]
    }
}

fn derivative(order: usize) -> String {
    match order {
        0 => String::new(),
        1..=3 => format!("^{{{}}}", "′".repeat(order)),
        _ => format!("^{{({order})}}"),
    }
}

impl Formulas {
    /// The equation of a stencil with its leading error, and those of any closures.
    pub fn of_stencil(derivation: &StencilDerivation) -> Self {
        let stencil = derivation.stencil();
        let has_dx = !matches!(stencil.samples(), Samples::Edges(_));
        let equations = |index, rows: &[Stencil]| -> Vec<_> {
            rows.iter().map(|row| Notation { index, has_dx }.equation(row)).collect()
        };
        let mut sections =
            vec![("Stencil", equations(if has_dx { "j" } else { "" }, std::slice::from_ref(stencil)))];
        let mut summary = format!("Order {}.", stencil.order());
        if stencil.samples().are_averages() || stencil.target().is_mean() {
            summary += " A bar marks an average.";
        }
        if stencil.is_filter() {
            summary += " The values on the left are the filtered ones.";
        }
        if stencil.is_uneven() {
            summary += " These are the weights of a uniform grid. On any other they follow from the same conditions.";
        }
        if let Some(closures) = stencil.closures() {
            summary += " The samples are numbered from 0 to N.";
            sections.push(("Lower boundary", equations("", closures.lower())));
            sections.push(("Upper boundary", equations("N", closures.upper())));
        }
        sections.retain(|(_, equations)| !equations.is_empty());
        Self { declaration: derivation.declaration().into(), summary, sections, room: ROOM }
    }
}
