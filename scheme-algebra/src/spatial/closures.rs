//! The one-sided rows near the boundaries of a grid.

use num_traits::{One, ToPrimitive, Zero};

use super::design::{ClosureOrder, StencilDesign};
use super::error::StencilError;
use super::sample::{Sample, Samples};
use super::stencil::{Closures, Stencil};
use crate::linear_system::LinearSystem;
use crate::rational::ratio;
use crate::{MAX_POINTS, Rational, RationalFn};

/// A one-sided row needs a few more samples than the interior's.
const MOST_SAMPLES: usize = MAX_POINTS + 8;

#[derive(Clone, Copy)]
enum Side {
    Lower,
    Upper,
}

/// One end of a grid. The sample there has offset 0.
struct GridEnd<'a> {
    interior: &'a StencilDesign,
    side: Side,
    order: usize,
}

pub(super) fn close(interior: &Stencil, order: ClosureOrder) -> Result<Closures, StencilError> {
    let design = &interior.design;
    let order = match order {
        ClosureOrder::Stated(order) if !(1..=interior.order()).contains(&order) => {
            return Err(StencilError::Closures(format!(
                "closures have the interior's order, which is {}, or a lower one; write `closures` alone",
                interior.order()
            )));
        }
        ClosureOrder::Stated(order) => order,
        ClosureOrder::Interior => interior.order(),
    };
    check(design)?;
    let [lower_end, upper_end] =
        [Side::Lower, Side::Upper].map(|side| GridEnd { interior: design, side, order });
    let lower = lower_end.rows()?;
    let mut upper = if design.is_symmetric() {
        lower.iter().map(Stencil::mirrored).collect()
    } else {
        upper_end.rows()?
    };
    upper.reverse();

    let whole = |x: Rational| x.to_integer().to_isize().unwrap_or(0);
    let first_shift = lower_end.outermost_shift();
    let extra_targets = whole(upper_end.outermost_shift() - &first_shift);
    let first_window = whole(first_shift + &design.samples.offsets()[0]) + lower.len() as isize;
    let widest = lower.iter().chain(&upper).map(|row| row.weights().len()).max().unwrap_or(1);
    let with_one_interior_row = ((lower.len() + upper.len() + 1) as isize - extra_targets).max(1) as usize;
    let fewest_samples = widest.max(with_one_interior_row);
    let mut closures =
        Closures { lower, upper, first_window: first_window.max(0) as usize, extra_targets, fewest_samples };
    closures.fewest_samples = smallest_regular_grid(interior, &closures)?;
    Ok(closures)
}

fn check(design: &StencilDesign) -> Result<(), StencilError> {
    let offsets = design.samples.offsets();
    let is_on_grid = |list: &[Rational]| list.iter().all(|offset| (offset - &list[0]).is_integer());
    let left: Vec<_> = design.left_side().map(Sample::centre).collect();
    let problem = if matches!(design.samples, Samples::Edges(_)) {
        "`edges` gives one window, not a grid to close; use `cells`, with `uneven` for other widths"
    } else if !is_on_grid(&offsets) || !is_on_grid(&design.slopes) || !is_on_grid(&left) {
        "closures need a grid: the samples must be whole cells apart, as must the slopes and the compact offsets; for other spacings use `uneven`"
    } else if !design.is_filter
        && design.samples.list()[0].shifted(&(design.target.centre() - &offsets[0]).round()) == design.target
    {
        "on a bounded grid, this target is itself a sample, so there is nothing to close; remove `closures`"
    } else if design.is_uneven && !design.samples.are_consecutive() {
        "with `uneven`, closures need neighbouring points; use a range"
    } else {
        return Ok(());
    };
    Err(StencilError::Closures(problem.into()))
}

impl GridEnd<'_> {
    /// How far a sample stays within the grid. It is negative if the sample passes this end.
    fn clearance(&self, sample: &Sample) -> Rational {
        let half_cell = if self.interior.samples.are_averages() { ratio(1, 2) } else { Rational::zero() };
        match self.side {
            Side::Lower => sample.start() + half_cell,
            Side::Upper => half_cell - sample.end(),
        }
    }

    fn holds(&self, sample: &Sample) -> bool {
        self.clearance(sample) >= Rational::zero()
    }

    fn inward(&self) -> Rational {
        match self.side {
            Side::Lower => Rational::one(),
            Side::Upper => -Rational::one(),
        }
    }

    /// What moves the interior's samples onto the grid, and its target as near to this end as it can be.
    fn outermost_shift(&self) -> Rational {
        let onto_grid = -&self.interior.samples.offsets()[0];
        let spare = self.clearance(&self.interior.target.shifted(&onto_grid)).floor();
        onto_grid - spare * self.inward()
    }

    /// From the boundary inwards.
    fn rows(&self) -> Result<Vec<Stencil>, StencilError> {
        let mut window = self.interior.right_side();
        window.extend(self.interior.neighbours.iter().map(|(sample, _)| sample.clone()));
        let mut shift = self.outermost_shift();
        let mut rows = Vec::new();
        while !window.iter().all(|sample| self.holds(&sample.shifted(&shift))) {
            rows.push(self.row(&shift)?);
            shift += self.inward();
        }
        Ok(rows)
    }

    /// The row on the fewest samples that gives the order.
    fn row(&self, shift: &Rational) -> Result<Stencil, StencilError> {
        let bare = self.design(shift, 0);
        let needed = self.order + bare.target.derivative() + usize::from(bare.is_filter);
        let fewest = needed.saturating_sub(bare.unknowns() + 1).max(1);
        for count in fewest..=MOST_SAMPLES {
            let design = self.design(shift, count);
            let samples = design.samples.list();
            if design.is_filter && !design.left_side().all(|sample| samples.contains(sample)) {
                continue;
            }
            if design.unknowns() < needed && !design.may_gain_order() {
                continue;
            }
            match design.solve_for_any_widths() {
                Ok(row) if row.order() >= self.order => return Ok(row),
                Err(StencilError::TooMuchWork) => return Err(StencilError::TooMuchWork),
                _ => {}
            }
        }
        Err(StencilError::Closures(format!(
            "no row on up to {MOST_SAMPLES} samples has order {} at the boundary; ask for less, as in `closures = 2`",
            self.order
        )))
    }

    fn design(&self, shift: &Rational, count: usize) -> StencilDesign {
        let interior = self.interior;
        let offsets = (0..count as i64).map(|j| ratio(j, 1) * self.inward()).collect();
        let samples =
            if interior.samples.are_averages() { Samples::Cells(offsets) } else { Samples::Points(offsets) };
        // Only a filter's left side is not fixed by its order, so only that keeps the given weights.
        let neighbour = |(x, alpha): &(Sample, Option<Rational>)| {
            (x.shifted(shift), alpha.clone().filter(|_| interior.is_filter))
        };
        StencilDesign {
            slopes: interior
                .slopes
                .iter()
                .map(|x| x + shift)
                .filter(|x| self.holds(&Sample::at(x.clone())))
                .collect(),
            neighbours: interior.neighbours.iter().map(neighbour).filter(|(x, _)| self.holds(x)).collect(),
            is_filter: interior.is_filter,
            is_uneven: interior.is_uneven,
            ..StencilDesign::new(samples, interior.target.shifted(shift))
        }
    }
}

impl StencilDesign {
    /// Symmetry gives one order for nothing, and so may chance. Chance is left untried only in wide rows,
    /// which cost the most.
    fn may_gain_order(&self) -> bool {
        const NARROW: usize = 24;
        self.unknowns() <= NARROW || self.is_symmetric()
    }
}

/// A compact stencil's banded system may be singular while the rows of the two ends share their samples.
fn smallest_regular_grid(interior: &Stencil, closures: &Closures) -> Result<usize, StencilError> {
    const TRIED: usize = 6;
    if interior.compact().is_empty() {
        return Ok(closures.fewest_samples);
    }
    let mut smallest = None;
    for samples in (closures.fewest_samples..closures.fewest_samples + TRIED).rev() {
        if !is_regular(interior, closures, closures.targets(samples).unwrap_or(0))? {
            break;
        }
        smallest = Some(samples);
    }
    smallest.filter(|samples| samples + 1 < closures.fewest_samples + TRIED).ok_or_else(|| {
        StencilError::Closures(
            "with these closures the banded system is singular; give them another order, as in `closures = 3`".into(),
        )
    })
}

fn is_regular(interior: &Stencil, closures: &Closures, targets: usize) -> Result<bool, StencilError> {
    let middle = std::iter::repeat_n(interior, targets - closures.lower.len() - closures.upper.len());
    let mut system = LinearSystem::new(targets);
    for (target, row) in closures.lower.iter().chain(middle).chain(&closures.upper).enumerate() {
        let mut entries = vec![RationalFn::zero(); targets];
        entries[target] = RationalFn::one();
        for (offset, alpha) in row.compact() {
            let column = offset.to_isize().and_then(|offset| target.checked_add_signed(offset));
            if let Some(entry) = column.and_then(|column| entries.get_mut(column)) {
                *entry = alpha.clone().into();
            }
        }
        system.require(entries)?;
    }
    Ok(system.solution().is_ok())
}
