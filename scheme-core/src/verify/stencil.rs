//! Measures a stencil's order, by running its code on a wave in [`Extended`] numbers.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use num_traits::{One, Signed, Zero};
use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{Rational, Sample, Stencil};
use scheme_codegen::StencilDerivation;

use super::report::{Check, Report, last_order};
use crate::base::extended::{Phasor, modulus, unit};
use crate::base::{Extended, Result, debug_by_fields, refuse};
use crate::space::stencil::{DeclaredStencil, RowInput, RowOutput};
use crate::space::uneven::weights_of;

const COARSEST: usize = 32;
const MOST_GRIDS: usize = 24;
/// Below this, an error is lost in `f64` or in the rounding of [`Extended`].
const LEAST_ERROR: f64 = 1e-300;
/// The wave is long enough that the next term is far smaller.
const LEADING_ERROR_TOLERANCE: f64 = 0.01;

type Generated = fn(usize, RowInput<'_, Extended>) -> Option<RowOutput<Extended>>;

/// A study of one stencil, and of its rows near the boundaries. An uneven one is run on irregular widths.
///
/// ```
/// use scheme_core::StencilDerivation;
/// use scheme_core::verify::StencilVerifier;
///
/// let stencil = StencilDerivation::new("points = -2..=2, derivative = 1, compact = -1..=1")?;
/// assert!((StencilVerifier::new(&stencil).run()?.observed_order() - 6.0).abs() < 0.05);
/// assert!(!StencilVerifier::new(&stencil).claimed_order(7).run()?.passed());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
#[derive(Clone)]
pub struct StencilVerifier {
    stencil: Stencil,
    order: usize,
    generated: Option<Generated>,
}

debug_by_fields!(StencilVerifier: stencil, order);

impl StencilVerifier {
    /// A study of a stencil that was declared at run time.
    pub fn new(derivation: &StencilDerivation) -> Self {
        Self { stencil: derivation.stencil().clone(), order: derivation.stencil().order(), generated: None }
    }

    /// A study of the code that was generated for a type.
    pub fn of<D: DeclaredStencil>() -> Result<Self> {
        Ok(Self { generated: Some(D::run_row), ..Self::new(&D::derivation()?) })
    }

    /// The order that must be seen in the interior. The default is the derived one.
    pub fn claimed_order(self, order: usize) -> Self {
        Self { order, ..self }
    }

    /// Runs every check. A check that fails is in the report; an error means that none could run.
    pub fn run(&self) -> Result<Report> {
        let mut waves = Waves::default();
        let interior = self.trial(0, &self.stencil)?;
        let grid = if self.stencil.is_uneven() { "irregular" } else { "ever finer" };
        let heading = format!("The error in {} of a sine wave, on {grid} grids", self.stencil.target());
        let mut report = Report::with_heading(heading, interior.refine(&mut waves)?);
        report.check_order(self.order);
        report.push(interior.leading_error(&mut waves));
        if self.stencil.is_filter() {
            report.push(interior.shortest_wave());
        }
        if let Some(closures) = self.stencil.closures() {
            let lower = closures.lower().iter().map(|row| ("lower", row));
            let upper = closures.upper().iter().map(|row| ("upper", row));
            for (number, (end, row)) in (1..).zip(lower.chain(upper)) {
                let errors = self.trial(number, row)?.refine(&mut waves)?;
                report.push(Check::of_order(
                    &format!("{end} row of {}", row.target()),
                    &errors,
                    row.order() as f64,
                ));
            }
        }
        Ok(report)
    }

    fn trial<'a>(&'a self, number: usize, row: &'a Stencil) -> Result<Trial<'a>> {
        let mut sizes = Vec::new();
        let mut exact = row.clone();
        if row.is_uneven() {
            let widths = (0..row.weights().len() as i64).map(|j| ratio(47 + j + 5 * (j * j % 7), 64));
            sizes = widths.collect();
            if !row.samples().are_averages() {
                (1..sizes.len()).for_each(|j| sizes[j] = &sizes[j - 1] + &sizes[j]);
            }
            exact = row.on_grid(&sizes).or_else(|error| refuse(format!("on irregular widths, {error}")))?;
        }
        let sizes: Vec<_> = sizes.iter().map(Extended::from).collect();
        let weights = if row.is_uneven() {
            weights_of(row, &sizes, |fraction| fraction.into())
        } else {
            row.right_side().iter().chain(&row.left_side()).map(|(_, weight)| weight.into()).collect()
        };
        Ok(Trial { generated: self.generated, number, row, exact, sizes, weights })
    }
}

/// `exp(i angle)`, found once for each angle.
#[derive(Default)]
struct Waves(BTreeMap<Extended, Phasor>);

impl Waves {
    /// A sample of `exp(i k (x - origin))`.
    fn sample(&mut self, sample: &Sample, k: &Extended, origin: &Rational) -> Phasor {
        let mut sum = Phasor::zero();
        for term in sample.point_terms() {
            let angle = k.clone() * Extended::from(&(term.position - origin));
            let value = self.0.entry(angle).or_insert_with_key(unit).scale((&term.factor).into());
            sum = sum
                + match term.level.checked_sub(1) {
                    Some(power) => value * Phasor::new(Extended::zero(), k.clone()).powu(power as u32),
                    None => Phasor::new(value.im / k.clone(), -value.re / k.clone()),
                };
        }
        sum
    }
}

/// One row on one grid.
struct Trial<'a> {
    generated: Option<Generated>,
    number: usize,
    row: &'a Stencil,
    /// The row with its samples where the grid has them.
    exact: Stencil,
    sizes: Vec<Extended>,
    /// Those of both sides, for a stencil that has no generated code.
    weights: Vec<Extended>,
}

impl Trial<'_> {
    /// The right side less the left.
    fn residual(&self, right: &[Extended], left: &[Extended]) -> Extended {
        let dot = |weights: &[Extended], values: &[Extended]| {
            weights.iter().zip(values).fold(Extended::zero(), |sum, (a, b)| sum + a.clone() * b.clone())
        };
        let (weights, alphas) = self.weights.split_at(right.len());
        let Some(generated) = self.generated else { return dot(weights, right) - dot(alphas, left) };
        let (values, slopes) = right.split_at(self.row.weights().len());
        match generated(self.number, RowInput { sizes: &self.sizes, values, slopes }) {
            Some(output) if output.compact.is_empty() => output.right - dot(alphas, left),
            Some(output) => output.right - dot(&output.compact, left),
            // A row that is missing must not pass.
            None => Extended::one(),
        }
    }

    /// The residual on the wave of `k dx = angle`, with lengths in cells.
    fn on_wave(&self, angle: &Extended, waves: &mut Waves) -> Phasor {
        let spacing = self.row.spacing();
        let k = angle.clone() / Extended::from(&spacing);
        let origin = self.exact.target().centre();
        let mut parts = |terms: Vec<(Sample, Rational)>| -> (Vec<_>, Vec<_>) {
            terms.iter().map(|(sample, _)| waves.sample(sample, &k, &origin)).map(|z| (z.re, z.im)).unzip()
        };
        let right = parts(self.exact.right_side());
        let left = parts(self.exact.left_side());
        let in_cells = spacing.pow(self.row.target().derivative() as i32);
        Phasor::new(self.residual(&right.0, &left.0), self.residual(&right.1, &left.1))
            .scale((&in_cells).into())
    }

    /// Halves the cells until the order settles. A small leading term hides behind the next on coarse grids,
    /// so an order above the derived one has not settled.
    fn refine(&self, waves: &mut Waves) -> Result<Vec<(usize, f64)>> {
        let coarsest = COARSEST.max(2 * self.row.weights().len()).next_power_of_two();
        let mut errors = Vec::new();
        for cells in (0..MOST_GRIDS).map(|halvings| coarsest << halvings) {
            let angle = TAU / cells as f64;
            let residual = modulus(&self.on_wave(&angle.into(), waves));
            if residual < LEAST_ERROR {
                break;
            }
            errors.push((cells, residual / angle.powi(self.row.target().derivative() as i32)));
            let order = last_order(&errors);
            let has_settled = (order - last_order(&errors[..errors.len() - 1])).abs() < 0.03;
            if has_settled && (order - order.round()).abs() < 0.02 && order.round() <= self.row.order() as f64
            {
                break;
            }
        }
        if errors.len() < 2 {
            return refuse(
                "this stencil's error is below 1e-300, too small to measure; verify a narrower one",
            );
        }
        Ok(errors)
    }

    /// On a very long wave the later terms vanish, and any error of lower order stands out.
    fn leading_error(&self, waves: &mut Waves) -> Check {
        let power = self.exact.error().derivative;
        let to_cells = self.row.spacing().pow(self.exact.uniform_order() as i32);
        let coefficient = &self.exact.error().coefficient;
        let room = 1000.0 + to_f64(&(coefficient / &to_cells).abs()).log2().min(0.0);
        let angle = Extended::from(0.5f64.powi((room / power as f64).clamp(4.0, 100.0) as i32));
        let per_power = Phasor::new(Extended::zero(), -(Extended::one() / angle.clone()));
        let measured = (0..power).fold(self.on_wave(&angle, waves), |term, _| term * &per_power).re.to_f64()
            * to_f64(&to_cells);
        let derived = to_f64(coefficient);
        Check::new(
            "leading error",
            (measured / derived - 1.0).abs() <= LEADING_ERROR_TOLERANCE,
            format!("the coefficient of u^({power}) measured {measured:.6e}, derived {derived:.6e}"),
        )
    }

    fn shortest_wave(&self) -> Check {
        let signs = [1.0, -1.0].map(Extended::from).into_iter().cycle();
        let left =
            self.residual(&signs.take(self.row.weights().len()).collect::<Vec<_>>(), &[]).to_f64().abs();
        Check::new("shortest wave", left < LEAST_ERROR, format!("{left:e} of it is left"))
    }
}
