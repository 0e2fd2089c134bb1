//! What an audit found, for programs and for people.

use std::fmt;

use serde::Serialize;

use super::CELLS;
use super::printout::OutputPrecision;

/// The outcome of an audit. Each verdict covers every Courant number that was tried, and holds to
/// the precision that the program shows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Findings {
    /// The lowest order of any flow. There is none if rounding hides every error.
    pub order: Option<usize>,
    /// The lowest slope of the error on refined grids.
    pub observed_order: Option<f64>,
    /// Whether the step of a sum is the sum of the steps.
    pub linear: bool,
    /// Whether a step conserves the sum of the field.
    pub conservative: bool,
    /// Whether mirrored data in the mirrored flow give the mirrored result.
    pub symmetric: bool,
    /// The largest difference that mirroring makes, if it is more than rounding.
    pub asymmetry: Option<f64>,
    /// Whether nothing grows.
    pub stable: bool,
    /// The scheme of the catalogue that it is, in every flow.
    pub matches: Option<&'static str>,
    /// The significant digits that it prints.
    pub digits: i32,
    /// About the least fault in a weight that would have been seen.
    pub resolution: f64,
    /// The details at each Courant number.
    pub flows: Vec<Flow>,
}

/// What was found at one Courant number.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The Courant number, with its sign.
    pub courant: f64,
    /// That of the weights, if every cell has the same explicit ones; or else that on refined grids.
    pub order: Option<usize>,
    /// The slope of the error on the finest grids on which it stands above rounding.
    pub observed_order: Option<f64>,
    /// The cells of those grids, and the mean error of a sine on each.
    pub errors: Vec<(usize, f64)>,
    /// Whether the step of a sum is the sum of the steps.
    pub linear: bool,
    /// Whether a step conserves the sum of the field.
    pub conservative: bool,
    /// The relative change of that sum in one step.
    pub mass_change: f64,
    /// Whether no wave grows; or, where there are no weights to tell, whether a long run stays bounded.
    pub stable: bool,
    /// The largest von Neumann amplification factor of any wave in one step, by the weights.
    pub amplification: Option<f64>,
    /// Whether a linear code's second step differs from a first one, as with three time levels.
    pub remembers: bool,
    /// The cells, counted from 1, that a linear code steps unlike the middle one.
    pub odd_cells: Vec<usize>,
    /// The weights of a linear, explicit code.
    pub stencil: Option<Stencil>,
    /// The scheme of the catalogue that steps the middle cell alike.
    pub matches: Option<&'static str>,
}

/// The weights of a code, beside the best on its points.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stencil {
    /// The weights, lowest offset first.
    pub weights: Vec<Weight>,
    /// The highest degree of polynomial that they advect exactly.
    pub order: usize,
    /// The name or declaration of the scheme of highest order on these points.
    pub best: Option<String>,
    /// Whether they are that scheme's.
    pub is_best: bool,
}

/// The share of `u[n,j+offset]` in `u[n+1,j]`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Weight {
    /// The place, in cells.
    pub offset: i32,
    /// The code's weight.
    pub value: f64,
    /// That of the scheme of highest order.
    pub best: Option<f64>,
}

impl Flow {
    pub(super) fn at(courant: f64) -> Self {
        Self { courant, ..Self::default() }
    }

    /// The errors that give the slope. A limiter's are irregular, so they are an octave apart if there are enough.
    pub(super) fn finest_grids(&self) -> Option<[(usize, f64); 2]> {
        match self.errors[..] {
            [_, .., coarse, _, fine] | [.., coarse, fine] => Some([coarse, fine]),
            _ => None,
        }
    }
}

impl Findings {
    pub(super) fn new(precision: OutputPrecision, flows: Vec<Flow>, asymmetry: Option<f64>) -> Self {
        let is_same = |flow: &Flow| flow.matches == flows[0].matches && flow.odd_cells.is_empty();
        Self {
            order: flows.iter().filter_map(|flow| flow.order).min(),
            observed_order: flows.iter().filter_map(|flow| flow.observed_order).reduce(f64::min),
            linear: flows.iter().all(|flow| flow.linear),
            conservative: flows.iter().all(|flow| flow.conservative),
            symmetric: asymmetry.is_none(),
            asymmetry,
            stable: flows.iter().all(|flow| flow.stable),
            matches: flows[0].matches.filter(|_| flows.iter().all(is_same)),
            digits: precision.digits,
            resolution: precision.noise(&[]),
            flows,
        }
    }

    /// `yes`, or `no` with the first flow that has a fault and what `fault` says of it.
    fn verdict(&self, fault: impl Fn(&Flow) -> Option<String>) -> String {
        let faulty: Vec<_> =
            self.flows.iter().filter_map(|flow| Some((flow.courant.to_string(), fault(flow)?))).collect();
        let places: Vec<_> = faulty.iter().map(|(c, _)| c.as_str()).collect();
        faulty.first().map_or("yes".into(), |(_, detail)| format!("no, at c = {}{detail}", places.join(", ")))
    }

    fn order_in_words(&self) -> String {
        let Some(order) = self.order else {
            return "not seen, for rounding hides the error; work in f64 and print 17 digits".into();
        };
        let slope = |flow: &Flow| {
            let [(coarse, _), (fine, _)] = flow.finest_grids()?;
            Some(format!("{:.2} from {coarse} to {fine} cells at c = {}", flow.observed_order?, flow.courant))
        };
        let flows = &self.flows[..if self.symmetric { 1 } else { 2 }];
        match flows.iter().filter_map(slope).collect::<Vec<_>>().join(", ") {
            slopes if slopes.is_empty() => order.to_string(),
            slopes => format!("{order} (a sine shows {slopes})"),
        }
    }

    fn scheme_in_words(&self) -> String {
        let best = self.flows[0].stencil.as_ref().and_then(|stencil| stencil.best.as_ref());
        let is_best = |flow: &Flow| {
            flow.odd_cells.is_empty()
                && flow.stencil.as_ref().is_some_and(|own| own.is_best && own.best.as_ref() == best)
        };
        match (self.matches, best) {
            (Some(name), _) => name.into(),
            (_, Some(best)) if self.flows.iter().all(is_best) => {
                format!("'{best}', the highest order on its points")
            }
            _ if self.flows.iter().any(|flow| flow.stencil.is_some()) => "none in the catalogue".into(),
            _ if !self.linear => "not linear, so it has no weights".into(),
            _ if self.flows.iter().any(|flow| flow.remembers) => {
                "it keeps earlier time levels, so one step shows no weights".into()
            }
            _ => "none in the catalogue; its weights fade into rounding, as an implicit code's do".into(),
        }
    }

    /// The flows whose weights tell something that those before them do not.
    fn telling_stencils(&self) -> Vec<(&Flow, &Stencil)> {
        let mut shown: Vec<(&Flow, &Stencil)> = Vec::new();
        for (flow, stencil) in self.flows.iter().filter_map(|flow| Some((flow, flow.stencil.as_ref()?))) {
            let is_like = |(_, other): &(_, &Stencil)| {
                (other.order, other.is_best, &other.best) == (stencil.order, stencil.is_best, &stencil.best)
            };
            if !shown.iter().any(is_like) {
                shown.push((flow, stencil));
            }
        }
        shown
    }
}

fn odd_cells(flow: &Flow) -> Option<String> {
    const MOST_LISTED: usize = 8;
    let cells = &flow.odd_cells;
    match cells.len() {
        0 => None,
        1..=MOST_LISTED => Some(format!(
            ": of {CELLS} cells, counted from 1, {cells:?} differ; look at its loop bounds and its periodic boundary"
        )),
        count => Some(format!(": {count} of {CELLS} cells differ from the middle one")),
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tried: Vec<_> = self.flows.iter().map(|flow| flow.courant.to_string()).collect();
        let growth = |flow: &Flow| match flow.amplification {
            Some(factor @ ..1.001) => format!(": a step multiplies some wave by 1 + {:.1e}", factor - 1.0),
            Some(factor) => format!(": a step multiplies some wave by {factor:.3}"),
            None => ": a long run grows".into(),
        };
        let leak = |flow: &Flow| format!(": a step changes the sum by {:.1e} of itself", flow.mass_change);
        let rows = [
            Some(("Tried", format!("c = {}", tried.join(", ")))),
            Some((
                "Precision",
                format!(
                    "{} digits printed; faults below {:.0e} cannot be seen",
                    self.digits, self.resolution
                ),
            )),
            Some(("Linear", self.verdict(|flow| (!flow.linear).then(String::new)))),
            Some(("Conservative", self.verdict(|flow| (!flow.conservative).then(|| leak(flow))))),
            Some((
                "Same both ways",
                self.asymmetry
                    .map_or("yes".into(), |gap| format!("no: mirroring changes a step by {gap:.1e}")),
            )),
            self.linear.then(|| ("Same in each cell", self.verdict(odd_cells))),
            Some(("Stable", self.verdict(|flow| (!flow.stable).then(|| growth(flow))))),
            Some(("Order", self.order_in_words())),
            Some(("Scheme", self.scheme_in_words())),
        ];
        rows.iter().flatten().try_for_each(|(name, value)| writeln!(f, "{name:17}  {value}"))?;

        for (flow, stencil) in self.telling_stencils() {
            let best = stencil.best.as_ref().filter(|_| !stencil.is_best && self.matches.is_none());
            write!(f, "\nWeights at c = {}, of order {}", flow.courant, stencil.order)?;
            best.iter()
                .try_for_each(|best| write!(f, ", beside the highest order on their points ({best})"))?;
            writeln!(
                f,
                "\n  offset  {:>16}{}",
                "weight",
                if best.is_some() { "     highest order  difference" } else { "" }
            )?;
            for Weight { offset, value, best: ideal } in &stencil.weights {
                write!(f, "  {offset:>6}  {value:>16.12}")?;
                match ideal.filter(|_| best.is_some()) {
                    Some(ideal) if (value - ideal).abs() > self.resolution => {
                        writeln!(f, "  {ideal:>16.12}  {:>10.2e}", value - ideal)
                    }
                    Some(ideal) => writeln!(f, "  {ideal:>16.12}"),
                    None => writeln!(f),
                }?;
            }
        }
        Ok(())
    }
}
