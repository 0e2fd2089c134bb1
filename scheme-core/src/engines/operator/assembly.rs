//! From a stencil and a grid to the operator's matrices.

use std::ops::Range;

use scheme_algebra::rational::to_f64;
use scheme_algebra::{Probe, Rational, Samples, Stencil};

use super::matrices::{Interior, LeftSide, RightSide, Weighted};
use super::sums::Term;
use crate::base::{Float, Result, refuse, zeros};
use crate::grid::boundary::Boundary;
use crate::space::stencil_grid::{SlopeGrid, first_target, sample_steps, whole};
use crate::space::uneven::{Data, Layout};

#[derive(Clone, Debug)]
pub(super) enum Spacing {
    Uniform(f64),
    /// The positions of points, or the widths of cells.
    Uneven(Vec<f64>),
}

/// A row of the operator, apart from where it lies.
struct RowForm<'a> {
    stencil: &'a Stencil,
    /// The source of each term, and how far it is from the row's first sample.
    steps: Vec<(usize, isize)>,
    /// The offset of each entry of its left side.
    diagonals: Vec<isize>,
    /// What an uneven row's weights are found for.
    probes: Vec<Probe<Rational>>,
}

/// A stencil on an axis.
pub(super) struct Assembly<'a> {
    stencil: &'a Stencil,
    spacing: &'a Spacing,
    slope_grid: Option<SlopeGrid>,
    pub boundary: Boundary,
    samples: usize,
    pub slopes: usize,
    pub targets: usize,
    /// In cells, from the first sample.
    pub first_target: Rational,
    interior: Range<usize>,
    /// The index of an interior row's first sample, less that of its target.
    lead: isize,
}

fn check_on_grid(stencil: &Stencil) -> Result<()> {
    let offsets = |pairs: &[(Rational, Rational)]| pairs.iter().map(|(offset, _)| offset.clone()).collect();
    let lists: [Vec<_>; 3] =
        [stencil.samples().offsets(), offsets(stencil.slopes()), offsets(stencil.compact())];
    if matches!(stencil.samples(), Samples::Edges(_)) {
        refuse("`edges` gives one window, not a grid; declare the stencil with `cells` and `uneven`")
    } else if !lists.iter().all(|list| list.iter().all(|offset| (offset - &list[0]).is_integer())) {
        refuse(
            "the stencil does not lie on a grid: its samples must be whole cells apart, as must its slopes and its \
             compact offsets; for other spacings use `uneven`",
        )
    } else {
        Ok(())
    }
}

impl<'a> Assembly<'a> {
    pub fn new(
        stencil: &'a Stencil,
        spacing: &'a Spacing,
        boundary: Boundary,
        samples: usize,
    ) -> Result<Self> {
        check_on_grid(stencil)?;
        let slope_grid = SlopeGrid::of(stencil);
        let lead = -whole(&-&stencil.samples().offsets()[0]) as isize;
        let mut assembly = Self {
            stencil,
            spacing,
            boundary,
            samples,
            slopes: if slope_grid.is_some() { samples } else { 0 },
            slope_grid,
            targets: samples,
            first_target: first_target(stencil, lead as i32),
            interior: 0..0,
            lead,
        };
        if boundary.is_periodic() {
            let steps = assembly.form(stencil).steps;
            let reach =
                |sign: isize| steps.iter().map(|(_, step)| sign * (lead + step)).fold(0, isize::max) as usize;
            let start = reach(-1).min(samples);
            assembly.interior = start..samples.saturating_sub(reach(1)).max(start);
        } else {
            assembly.close()?;
        }
        assembly.check_spacing()?;
        Ok(assembly)
    }

    fn close(&mut self) -> Result<()> {
        let Some(closures) = self.stencil.closures() else {
            return refuse(
                "the stencil has no rows for the boundaries; add `closures` to its declaration, or make the axis periodic",
            );
        };
        let Some(targets) = closures.targets(self.samples) else {
            return refuse(format!(
                "the axis has {} samples, and these closures need at least {}; give more, or use a lower order",
                self.samples,
                closures.fewest_samples()
            ));
        };
        self.targets = targets;
        self.slopes = self
            .slope_grid
            .as_ref()
            .map_or(0, |grid| self.samples.saturating_add_signed(grid.extra as isize));
        self.interior = closures.lower().len()..targets - closures.upper().len();
        self.lead = closures.first_window() as isize - closures.lower().len() as isize;
        self.first_target = first_target(self.stencil, self.lead as i32);
        Ok(())
    }

    fn check_spacing(&self) -> Result<()> {
        let are_widths = self.stencil.samples().are_averages();
        let sizes = match (self.spacing, self.stencil.is_uneven()) {
            (Spacing::Uniform(dx), false) if dx.is_finite() && *dx > 0.0 => return Ok(()),
            (Spacing::Uniform(dx), false) => {
                return refuse(format!("the spacing is {dx}; give a finite one above 0"));
            }
            (Spacing::Uniform(_), true) => {
                let sizes = if are_widths { "widths of the cells" } else { "positions of the points" };
                return refuse(format!("the stencil is `uneven`; give the {sizes}, or take that key out"));
            }
            (Spacing::Uneven(_), false) => {
                return refuse(
                    "the stencil is for a uniform grid; add `uneven` to its declaration, or give one spacing",
                );
            }
            (Spacing::Uneven(sizes), true) => sizes,
        };
        let (needed, what) = match (are_widths, self.boundary.is_periodic()) {
            (true, _) => (self.samples, "widths, one for each cell"),
            (false, false) => (self.samples, "positions, one for each point"),
            (false, true) => {
                (self.samples + 1, "positions: one for each point, and then the first again, a period on")
            }
        };
        if sizes.len() != needed {
            return refuse(format!("the grid has {} values; give {needed} {what}", sizes.len()));
        }
        let below = |i: usize| {
            if are_widths { 0.0 } else { i.checked_sub(1).map_or(f64::NEG_INFINITY, |i| sizes[i]) }
        };
        match (0..needed).find(|&i| !(sizes[i].is_finite() && sizes[i] > below(i))) {
            Some(i) if are_widths => {
                refuse(format!("width {i} is {}; each must be finite and above 0", sizes[i]))
            }
            Some(i) => refuse(format!(
                "position {i} is {}; each must be finite and above the one before, so reverse an axis that falls",
                sizes[i]
            )),
            None => Ok(()),
        }
    }

    fn form(&self, stencil: &'a Stencil) -> RowForm<'a> {
        let values = sample_steps(stencil).into_iter().map(|step| (0, step as isize));
        let slopes =
            self.slope_grid.iter().flat_map(|grid| grid.steps(stencil)).map(|step| (1, step as isize));
        RowForm {
            stencil,
            steps: values.chain(slopes).collect(),
            diagonals: stencil.compact().iter().map(|(offset, _)| whole(offset) as isize).collect(),
            probes: if stencil.is_uneven() { stencil.probes() } else { Vec::new() },
        }
    }

    /// The row of a target outside the interior, and the index of its first sample.
    fn edge(&self, target: usize) -> (RowForm<'a>, isize) {
        match self.stencil.closures().filter(|_| !self.boundary.is_periodic()) {
            None => (self.form(self.stencil), target as isize + self.lead),
            Some(closures) if target < self.interior.start => (self.form(&closures.lower()[target]), 0),
            Some(closures) => {
                let row = &closures.upper()[target - self.interior.end];
                (self.form(row), (self.samples - row.weights().len()) as isize)
            }
        }
    }

    fn wrapped(&self, index: isize) -> usize {
        (if self.boundary.is_periodic() { index.rem_euclid(self.samples as isize) } else { index }) as usize
    }

    /// In physical units: those of the terms, and then those of the left side.
    fn weights(&self, form: &RowForm, first: isize) -> Vec<f64> {
        let stencil = form.stencil;
        match self.spacing {
            Spacing::Uniform(dx) => {
                let power = stencil.target().derivative() as i32;
                let values = stencil.weights().iter().map(|weight| to_f64(weight) / dx.powi(power));
                let slopes = stencil.slopes().iter().map(|(_, weight)| to_f64(weight) / dx.powi(power - 1));
                values.chain(slopes).chain(stencil.compact().iter().map(|(_, alpha)| to_f64(alpha))).collect()
            }
            Spacing::Uneven(sizes) => {
                let period = sizes.get(self.samples).map_or(0.0, |image| image - sizes[0]);
                let size = |&(_, step): &(usize, isize)| {
                    sizes[self.wrapped(first + step)]
                        + period * (first + step).div_euclid(self.samples as isize) as f64
                };
                let window: Vec<_> = form.steps[..stencil.weights().len()].iter().map(size).collect();
                let mut weights = vec![0.0; window.len() + form.probes.len()];
                let layout = Layout { data: Data::of(stencil), probes: &form.probes, convert: to_f64 };
                layout.find_weights(&window, &mut weights, &mut vec![0.0; stencil.scratch_length()]);
                weights
            }
        }
    }

    /// The right side, and the left if the stencil is compact.
    pub fn matrices<T: Float>(&self) -> Result<(RightSide<T>, Option<LeftSide>)> {
        let is_uniform = !self.stencil.is_uneven();
        let interior = Interior { targets: self.interior.clone(), is_uniform };
        let ends = [self.stencil.compact().first(), self.stencil.compact().last()];
        let mut left = ends[0].zip(ends[1]).map(|((lowest, _), (highest, _))| LeftSide {
            interior: interior.clone(),
            diagonals: whole(lowest) as isize..whole(highest) as isize + 1,
            entries: Vec::new(),
        });
        let mut row = |form: &RowForm, first: isize| {
            let weights = self.weights(form, first);
            let (of_terms, alphas) = weights.split_at(form.steps.len());
            left.iter_mut().for_each(|left| push_left(left, &form.diagonals, alphas));
            self.rounded(form, first, of_terms)
        };

        let mut edges = Vec::new();
        for (form, first) in (0..self.interior.start).map(|target| self.edge(target)) {
            edges.push(row(&form, first)?);
        }
        let form = self.form(self.stencil);
        let distinct = if is_uniform { self.interior.len().min(1) } else { self.interior.len() };
        let mut pattern = Weighted { terms: Vec::new(), weights: zeros(distinct * form.steps.len())? };
        for shift in 0..distinct {
            let Weighted { terms, weights } = row(&form, (self.interior.start + shift) as isize + self.lead)?;
            pattern.weights[shift..]
                .iter_mut()
                .step_by(distinct)
                .zip(weights)
                .for_each(|(to, from)| *to = from);
            if shift == 0 {
                pattern.terms = terms;
            }
        }
        for (form, first) in (self.interior.end..self.targets).map(|target| self.edge(target)) {
            edges.push(row(&form, first)?);
        }
        Ok((RightSide { targets: self.targets, interior, pattern, edges }, left))
    }

    /// On a uniform grid, terms of no weight are left out.
    fn rounded<T: Float>(&self, form: &RowForm, first: isize, weights: &[f64]) -> Result<Weighted<T>> {
        let largest = weights.iter().fold(0.0, |most, weight| weight.abs().max(most));
        if weights.iter().any(|weight| weight.is_nan()) || !(T::LIMIT.recip()..T::LIMIT).contains(&largest) {
            return refuse(format!(
                "on this grid a weight is {largest:.1e}, which this precision cannot work with; use f64, or other units of length"
            ));
        }
        let kept =
            form.steps.iter().zip(weights).filter(|(_, weight)| **weight != 0.0 || self.stencil.is_uneven());
        let placed = kept.map(|(&(source, step), &weight)| {
            (Term { source, row: self.wrapped(first + step) }, T::from_f64(weight))
        });
        let (terms, weights) = placed.unzip();
        Ok(Weighted { terms, weights })
    }
}

/// Adds a row. A closure may have lost some of its compact offsets, or all.
fn push_left(left: &mut LeftSide, diagonals: &[isize], alphas: &[f64]) {
    let entry = |offset: isize| {
        let place = diagonals.iter().position(|&own| own == offset);
        place.map_or(f64::from(offset == 0), |place| alphas[place])
    };
    left.entries.extend(left.diagonals.clone().map(entry));
}
