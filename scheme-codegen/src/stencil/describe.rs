//! A derived stencil, as text for people: in rustdoc, on the terminal and in a report.

use num_traits::{Signed, Zero};
use scheme_algebra::rational::to_f64;
use scheme_algebra::{Rational, Sample, Stencil};

use super::derivation::StencilDerivation;
use super::fourier;
use crate::Section;

impl StencilDerivation {
    /// All that was found exactly, as `mepde derive` prints it.
    pub fn describe(&self) -> String {
        let head = format!(
            "Declaration  {}\nTarget       {}\nOrder        {}\nError        {}\n",
            self.declaration(),
            self.stencil().target(),
            self.order_in_words(),
            self.error_in_words()
        );
        self.sections().iter().fold(head, |text, section| format!("{text}\n{section}"))
    }

    /// The order; for an uneven stencil, on any grid and on a uniform one.
    pub fn order_in_words(&self) -> String {
        let stencil = self.stencil();
        match (stencil.order(), stencil.uniform_order()) {
            (order, _) if !stencil.is_uneven() => order.to_string(),
            (order, uniform) if uniform == order => format!("{order} for any widths"),
            (order, uniform) => format!("{order} for any widths; {uniform} where they are uniform"),
        }
    }

    /// The leading term of the right side less the left.
    pub fn error_in_words(&self) -> String {
        let stencil = self.stencil();
        let error = stencil.error();
        let cells = match stencil.uniform_order() {
            _ if self.has_own_units() => String::new(),
            1 => " dx".into(),
            order => format!(" dx^{order}"),
        };
        let grid = if stencil.is_uneven() { ", on a uniform grid" } else { "" };
        format!("{}{cells} u^({}){grid}", self.spell(&error.coefficient), error.derivative)
    }

    /// The weights of each side, and the rows at each boundary.
    pub fn sections(&self) -> Vec<Section> {
        let stencil = self.stencil();
        let rows = |terms: Vec<(Sample, Rational)>| {
            terms.into_iter().map(|(sample, weight)| (sample.to_string(), self.spell(&weight)))
        };
        let mut notes = Vec::new();
        if !self.has_own_units() {
            match stencil.target().derivative() {
                0 => {}
                1 => notes.push("divide the sum by dx".into()),
                power => notes.push(format!("divide the sum by dx^{power}")),
            }
            notes.extend((!stencil.slopes().is_empty()).then(|| "multiply each slope by dx".into()));
        }
        let grid = if stencil.is_uneven() { " on a uniform grid" } else { "" };
        let notes = if notes.is_empty() { String::new() } else { format!(" ({})", notes.join("; ")) };
        let mut sections = vec![Section::new(format!("Weights{grid}{notes}"), rows(stencil.right_side()))];
        if !stencil.compact().is_empty() {
            sections
                .push(Section::new("Compact side (its sum equals the sum above)", rows(stencil.left_side())));
        }
        if let Some(closures) = stencil.closures() {
            for (end, sample, rows) in
                [("lower", "first", closures.lower()), ("upper", "last", closures.upper())]
            {
                let heading = format!("Rows at the {end} boundary{grid} (the {sample} sample is at 0)");
                let rows = rows.iter().map(|row| (format!("order {}", row.order()), self.equation(row)));
                sections.push(Section::new(heading, rows));
            }
            sections.retain(|section| !section.rows().is_empty());
        }
        sections
    }

    /// `(k* dx)^p` as a formula in `kdx`, for the [`Stencil::wavenumber_power`] `p`; or where that is 0, the
    /// transfer function. `I` is the imaginary unit.
    pub fn modified_wavenumber(&self) -> String {
        fourier::modified_wavenumber(self.stencil(), |value| self.spell(value))
    }

    /// What [`modified_wavenumber`](Self::modified_wavenumber) stands for.
    pub fn modified_wavenumber_name(&self) -> String {
        match self.stencil().wavenumber_power() {
            0 => "transfer function".into(),
            1 => "k* dx".into(),
            power => format!("(k* dx)^{power}"),
        }
    }

    fn has_own_units(&self) -> bool {
        matches!(self.stencil().samples(), scheme_algebra::Samples::Edges(_))
    }

    /// Optimised weights are rounded, so their fractions would say nothing.
    fn spell(&self, value: &Rational) -> String {
        const READABLE_BITS: u64 = 40;
        if self.stencil().optimised_band().is_none() || value.denom().bits() <= READABLE_BITS {
            return value.to_string();
        }
        format!("{:?}", to_f64(value))
    }

    fn equation(&self, row: &Stencil) -> String {
        let side = |terms: Vec<(Sample, Rational)>| {
            let term = |(sample, weight): &(Sample, Rational)| {
                let sign = if weight.is_negative() { '-' } else { '+' };
                match self.spell(&weight.abs()) {
                    size if size == "1" => format!(" {sign} {sample}"),
                    size => format!(" {sign} {size} {sample}"),
                }
            };
            let text: String = terms.iter().filter(|(_, weight)| !weight.is_zero()).map(term).collect();
            text.strip_prefix(" + ").map_or_else(|| text.replacen(" - ", "-", 1), String::from)
        };
        format!("{} = {}", side(row.left_side()), side(row.right_side()))
    }
}
