//! What a derivation found, as text for people: in rustdoc, in messages and on the terminal.

use std::fmt;

use num_traits::{Signed, Zero};
use scheme_algebra::rational::ratio;
use scheme_algebra::{IntervalSet, Model, Point};

use crate::Derivation;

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
        let mut head =
            format!("Declaration  {}\nOrder        {}\n", self.declaration(), self.order_in_words());
        head.extend(self.unknowns().iter().map(|(name, value)| format!("Unknown      {name} = {value}\n")));
        let sections =
            [Some(self.weights()), self.flux(), Some(self.modified_equation(terms)), Some(self.stability())];
        sections.iter().flatten().fold(head, |text, section| format!("{text}\n{section}"))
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
        let diffusion = if relation.model() == Model::Diffusion { "mu u_xx + " } else { "" };
        let rows = relation.eta(terms).into_iter().map(|(q, eta)| (format!("eta_{q}"), eta.to_string()));
        Section::new(format!("MEPDE  u_t + a u_x = {diffusion}sum a dx^(q-1)/q! eta_q d^q u/dx^q"), rows)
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

    /// Where the scheme is stable, and where its system is singular.
    pub fn stability(&self) -> Section {
        let model = self.relation().model();
        let mut rows = match model {
            Model::Plane => Vec::new(),
            Model::Diffusion => vec![("stable c at d = 0".into(), self.stable_set().to_string())],
            _ => vec![("stable c".into(), self.stable_set().to_string())],
        };
        let cut = |at: f64| {
            if model == Model::Plane {
                format!("stable cx at cy = {at} cx")
            } else {
                format!("stable d at c = {at}")
            }
        };
        rows.extend(self.stable_region().into_iter().map(|(at, set)| (cut(at), set.to_string())));
        let singular = self.relation().singular_set();
        if !singular.intervals().is_empty() {
            rows.push(("singular, on some grids, at c".into(), singular.to_string()));
        }
        Section::new("Stability", rows)
    }

    /// The order in words; with diffusion, on each path of refinement.
    pub fn order_in_words(&self) -> String {
        let relation = self.relation();
        if relation.model() != Model::Diffusion {
            return relation.order().to_string();
        }
        let diffusive = Some(relation.diffusive_order())
            .filter(Signed::is_positive)
            .map_or("none".into(), |order| order.to_string());
        format!("{} with c and d fixed; {diffusive} with mu and d fixed (dt ~ dx^2)", relation.order())
    }
}
