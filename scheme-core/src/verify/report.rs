use std::fmt;

/// Orders are whole numbers, and refinement goes on until the measured one has settled.
const ORDER_TOLERANCE: f64 = 0.1;

/// One measurement, held to what was promised.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Check {
    name: String,
    passed: bool,
    detail: String,
}

impl Check {
    pub(crate) fn new(name: impl Into<String>, passed: bool, detail: impl Into<String>) -> Self {
        Self { name: name.into(), passed, detail: detail.into() }
    }

    pub(super) fn of_order(name: &str, errors: &[(usize, f64)], claimed: f64) -> Self {
        let observed = last_order(errors);
        Self::new(
            name,
            (observed - claimed).abs() <= ORDER_TOLERANCE,
            format!("measured {observed:.3}, claimed {claimed}"),
        )
    }

    /// What was measured.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the promise held.
    pub fn passed(&self) -> bool {
        self.passed
    }

    /// The figures, in words.
    pub fn detail(&self) -> &str {
        &self.detail
    }
}

/// The order seen between the last two grids.
pub(super) fn last_order(errors: &[(usize, f64)]) -> f64 {
    match errors {
        [.., coarse, fine] => (coarse.1 / fine.1).ln() / (fine.0 as f64 / coarse.0 as f64).ln(),
        _ => f64::NAN,
    }
}

/// The outcome of a verification. It displays as a table.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    heading: String,
    errors: Vec<(usize, f64)>,
    checks: Vec<Check>,
}

impl Report {
    pub(super) fn new(point: String, errors: Vec<(usize, f64)>) -> Self {
        Self::with_heading(format!("A sine wave advected once round at {point}"), errors)
    }

    pub(super) fn with_heading(heading: String, errors: Vec<(usize, f64)>) -> Self {
        Self { heading, errors, checks: Vec::new() }
    }

    pub(super) fn push(&mut self, check: Check) {
        self.checks.push(check);
    }

    pub(super) fn check_order(&mut self, claimed: usize) {
        self.push(Check::of_order("order", &self.errors, claimed as f64));
    }

    /// Whether every check passed.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(Check::passed)
    }

    /// The checks.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// The cells of each grid, and the error of a unit sine wave advected once round it, or in a stencil's target.
    pub fn errors(&self) -> &[(usize, f64)] {
        &self.errors
    }

    /// The order seen between the two finest grids.
    pub fn observed_order(&self) -> f64 {
        last_order(&self.errors)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}\n  {:>7}  {:>10}  order", self.heading, "cells", "error")?;
        for (i, (cells, error)) in self.errors.iter().enumerate() {
            let order =
                if i == 0 { String::new() } else { format!("  {:.3}", last_order(&self.errors[..=i])) };
            writeln!(f, "  {cells:>7}  {error:>10.3e}{order}")?;
        }
        let width = self.checks.iter().map(|check| check.name.len()).max().unwrap_or(0);
        writeln!(f)?;
        for Check { name, passed, detail } in &self.checks {
            writeln!(f, "  {}  {name:width$}  {detail}", if *passed { "ok  " } else { "FAIL" })?;
        }
        Ok(())
    }
}
