//! What a derivation found, as text for people: in rustdoc, in messages and on the terminal.

use std::fmt;

use num_traits::{Signed, Zero};
use scheme_algebra::rational::ratio;
use scheme_algebra::{IntervalSet, Model, Point, Poly, RationalFn, Var};

use crate::Derivation;
use crate::declaration::equation::listed;

/// A heading and named values. It displays as an aligned block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    heading: String,
    rows: Vec<(String, String)>,
}

impl Section {
    pub(crate) fn new(heading: impl Into<String>, rows: impl IntoIterator<Item = (String, String)>) -> Self {
        Self { heading: heading.into(), rows: rows.into_iter().collect() }
    }

    /// What the values are.
    pub fn heading(&self) -> &str {
        &self.heading
    }

    /// The names and values.
    pub fn rows(&self) -> &[(String, String)] {
        &self.rows
    }
}

impl fmt::Display for Section {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
        writeln!(f, "{}", self.heading)?;
        self.rows.iter().try_for_each(|(name, value)| writeln!(f, "  {name:width$}  {value}"))
    }
}

/// A grid value as a formula spells it: `u[n+1,j-2]`.
pub(crate) fn value_name(point: Point, model: Model) -> String {
    let index =
        |letter: &str, offset: i32| if offset == 0 { letter.into() } else { format!("{letter}{offset:+}") };
    match model {
        Model::Plane => {
            format!("u[{},{},{}]", index("n", point.level), index("i", point.x), index("j", point.y))
        }
        _ => format!("u[{},{}]", index("n", point.level), index("j", point.x)),
    }
}

impl Derivation {
    /// All that was found, as `mepde derive` prints it, with `terms` orders of the modified equation.
    pub fn describe(&self, terms: usize) -> String {
        let mut head = format!("Declaration  {}\n", self.declaration());
        head.extend(self.equation_in_words().map(|equation| format!("Equation     {equation}\n")));
        head += &format!("Order        {}\n", self.order_in_words());
        head.extend(self.unknowns().iter().map(|(name, value)| format!("Unknown      {name} = {value}\n")));
        let sections =
            [Some(self.weights()), self.flux(), Some(self.modified_equation(terms)), Some(self.stability())];
        sections.iter().flatten().fold(head, |text, section| format!("{text}\n{section}"))
    }

    /// The equation and its numbers, unless it is the default.
    pub(crate) fn equation_in_words(&self) -> Option<String> {
        let equation = self.equation();
        let how = if equation.is_inferred() { " (found from the formula)" } else { "" };
        (!equation.is_default()).then(|| format!("{equation}{how}, with {}", equation.numbers()))
    }

    /// The weights, newest level first.
    pub fn weights(&self) -> Section {
        let mut weights: Vec<_> = self.relation().weights().into_iter().collect();
        weights.sort_by_key(|(point, _)| -point.level);
        let rows = weights
            .iter()
            .map(|(point, weight)| (value_name(*point, self.relation().model()), weight.to_string()));
        Section::new("Weights (the terms at n+1 sum to the others)", rows)
    }

    /// The flux through a face. Two-dimensional schemes have none.
    pub fn flux(&self) -> Option<Section> {
        let form = self.relation().flux_form()?;
        let name = |point| value_name(point, Model::Advection);
        let carried = form.carried().filter(|(_, share)| !share.is_zero()).map(|(point, share)| match share
            .to_string()
        {
            share if share == "1" => name(point),
            share => format!("({share})*{}", name(point)),
        });
        let heading = format!(
            "Flux F[j+1/2], where u[n+1,j] = {} - (F[j+1/2] - F[j-1/2])",
            carried.collect::<Vec<_>>().join(" + ")
        );
        Some(Section::new(heading, form.terms().map(|(point, weight)| (name(point), weight.to_string()))))
    }

    /// The first `terms` orders of the modified equivalent PDE.
    pub fn modified_equation(&self, terms: usize) -> Section {
        let relation = self.relation();
        if relation.model() == Model::Plane {
            let name = |[x, y]: [usize; 2]| format!("m_{}{}", "x".repeat(x), "y".repeat(y));
            let rows = relation
                .plane_terms(terms)
                .into_iter()
                .map(|term| (name(term.derivatives), term.coefficient.to_string()));
            return Section::new(
                "MEPDE  u_t + a u_x + b u_y = (m_xx dx^2 u_xx + m_xy dx dy u_xy + ...)/dt",
                rows,
            );
        }
        let [left, right] = self.equation().sides(" ");
        let exact = if right == "0" { String::new() } else { right + " + " };
        let factor = self.equation().error_factor(None);
        let rows = relation.eta(terms).into_iter().map(|(q, eta)| (format!("eta_{q}"), eta.to_string()));
        Section::new(
            format!("MEPDE  {left} = {exact}sum {factor} eta_q d^q u/dx^q{}", self.waves_described()),
            rows,
        )
    }

    /// Which waves the modified equation is for, if those of the wave equation differ.
    fn waves_described(&self) -> &'static str {
        let relation = self.relation();
        let has_odd_powers = |weight: &RationalFn| {
            [weight.numerator(), weight.denominator()]
                .into_iter()
                .any(|poly| poly.substitute(Var::C, &-Poly::var(Var::C)) != *poly)
        };
        let differ = || {
            relation.weights().values().any(has_odd_powers)
                || relation.eta(2).iter().any(|(_, eta)| has_odd_powers(eta))
        };
        match relation.wave_direction() {
            _ if relation.model() != Model::Wave || !differ() => "",
            1 => ", for waves to the right",
            _ => ", for waves to the left",
        }
    }

    /// Cuts through the stable region of a scheme with two variables: the stable `d` at several
    /// `c`, or the stable `cx` along several lines `cy = slope cx`. Each comes with that `c` or slope.
    pub fn stable_region(&self) -> Vec<(f64, IntervalSet)> {
        let relation = self.relation();
        let cut = |quarters: i64| match relation.model() {
            Model::Plane => relation.stable_along([ratio(1, 1), ratio(quarters, 4)]),
            _ => relation.stable_diffusion(&ratio(quarters, 4)),
        };
        let quarters: &[i64] = match relation.model() {
            Model::Diffusion => &[0, 1, 2, 3, 4, 6, 8],
            Model::Plane => &[0, 1, 2, 4, 8, 16],
            _ => &[],
        };
        quarters.iter().map(|&quarters| (quarters as f64 / 4.0, cut(quarters))).collect()
    }

    /// What [`Self::stable_set`] is a set of, as in `c` or `c at d = 0`.
    #[doc(hidden)]
    pub fn stable_number(&self) -> String {
        let model = self.relation().model();
        let names: Vec<_> = model.variables().iter().map(|var| var.name()).collect();
        match names[..] {
            _ if model == Model::Plane => "cx = cy".into(),
            [only] => only.into(),
            _ => format!("{} at {} = 0", names[0], names[1..].join(" = ")),
        }
    }

    /// The stable set in words, or what it waits for.
    #[doc(hidden)]
    pub fn stable_set_in_words(&self) -> String {
        match self.parameters() {
            [] => self.stable_set().to_string(),
            unset => format!("depends on {}", listed(unset.iter().map(|var| var.name()))),
        }
    }

    /// Where the scheme is stable, and where its system is singular.
    pub fn stability(&self) -> Section {
        let model = self.relation().model();
        let mut rows = Vec::new();
        if let Some(unset) = self.parameters().first() {
            let remedy =
                format!("{}; give a value, as in --set {}=1/2", self.stable_set_in_words(), unset.name());
            rows.push((format!("stable {}", self.stable_number()), remedy));
        } else if model == Model::Plane {
            let cuts = self.stable_region().into_iter();
            rows.extend(cuts.map(|(slope, set)| (format!("stable cx at cy = {slope} cx"), set.to_string())));
        } else {
            rows.push((format!("stable {}", self.stable_number()), self.stable_set().to_string()));
        }
        for cut in self.stability_cuts() {
            let at_rest = model.variables().iter().filter(|var| ![cut.free, cut.held].contains(var));
            let at_rest: String = at_rest.map(|var| format!(", {} = 0", var.name())).collect();
            let place = format!("stable {} at {} = {}{at_rest}", cut.free.name(), cut.held.name(), cut.at);
            rows.push((place, cut.set.to_string()));
        }
        let singular = self.relation().singular_set();
        if !singular.intervals().is_empty() {
            rows.push((
                format!("singular, on some grids, at {}", model.variables()[0].name()),
                singular.to_string(),
            ));
        }
        Section::new("Stability", rows)
    }

    /// The order in words; with several numbers, on each path of refinement.
    pub fn order_in_words(&self) -> String {
        let relation = self.relation();
        let model = relation.model();
        if model.terms().count() < 2 {
            return relation.order().to_string();
        }
        let diffusive = Some(relation.diffusive_order())
            .filter(Signed::is_positive)
            .map_or("none".into(), |order| order.to_string());
        format!(
            "{} with {} fixed; {diffusive} with {} fixed (dt ~ {})",
            relation.order(),
            listed(model.variables().iter().map(|var| var.name())),
            self.held_on_diffusive_path(),
            model.highest_term().length_scale()
        )
    }

    /// What [`Relation::diffusive_order`](scheme_algebra::Relation::diffusive_order) holds fixed, as in `mu and d`.
    #[doc(hidden)]
    pub fn held_on_diffusive_path(&self) -> String {
        let model = self.relation().model();
        let coefficients = model.terms().skip(1).map(|term| self.equation().coefficient(term));
        listed(coefficients.chain([model.highest_term().number().name()]))
    }
}
