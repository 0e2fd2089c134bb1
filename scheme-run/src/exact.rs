//! The exact solution, where it is known.

use scheme_core::laws::exact::{BurgersBox, DamBreak, ShockTube, burgers_riemann};
use scheme_core::{Boundary, Float};

use crate::averages::Sampling;
use crate::clock::Clock;
use crate::initial::{self, Start};
use crate::problem::Problem;

/// The points at which a cell of a Riemann problem's solution is sampled.
const SAMPLES: usize = 16;

/// The field carried `shift` cells along each axis, if those are whole numbers.
fn shifted<T>(mut field: Vec<T>, shape: &[usize], shift: [f64; 3]) -> Option<Vec<T>> {
    // The shift is a product of a few rounded numbers.
    if shift.iter().any(|cells| (cells - cells.round()).abs() > 8.0 * f64::EPSILON * cells.abs()) {
        return None;
    }
    let mut stride = 1;
    for (&count, cells) in shape.iter().zip(shift) {
        let whole = cells.round().rem_euclid(count as f64) as usize;
        field.chunks_mut(stride * count).for_each(|block| block.rotate_right(stride * whole));
        stride *= count;
    }
    Some(field)
}

/// The solution of an equation whose initial data are constant but for a jump, or for Burgers' a box.
fn of_jumps<T: Float>(problem: &Problem, time: f64) -> Option<Vec<T>> {
    let (system, [line]) = (problem.system.as_ref()?, &problem.grid.axes[..]) else { return None };
    let (start, cells) = (
        initial::lay::<f64>(&problem.starts, &problem.grid, Sampling::default(), &mut None).ok()?,
        line.cells(),
    );
    let state = |cell: usize| start.iter().skip(cell).step_by(cells).copied().collect::<Vec<_>>();
    let jumps: Vec<_> = (1..cells)
        .filter(|&cell| start.chunks(cells).any(|field| field[cell] != field[cell - 1]))
        .take(3)
        .collect();
    let (left, right, origin) = (state(0), state(cells - 1), line.edge(*jumps.first()?));
    let constant = |name: &str| {
        let default = scheme_core::laws::System::built_in()
            .flat_map(|equation| equation.constants())
            .find(|(known, _)| *known == name);
        problem.constants.get(name).or(default.map(|(_, value)| *value))
    };
    let at: Box<dyn Fn(f64) -> Vec<f64>> = match (system.name(), jumps.len(), &left[..], &right[..]) {
        ("burgers", 1, &[left], &[right]) => {
            Box::new(move |x| vec![burgers_riemann(left, right, (x - origin) / time)])
        }
        ("burgers", 2, &[left], &[right]) if left == right => {
            let solution = BurgersBox::new([origin, line.edge(jumps[1])], start[jumps[0]], left).ok()?;
            Box::new(move |x| vec![solution.at(x, time)])
        }
        ("shallow-water", 1, &[left, 0.0], &[right, 0.0]) => {
            let solution = DamBreak::new(constant("gravity")?, left, right).ok()?;
            Box::new(move |x| solution.at((x - origin) / time).into())
        }
        ("euler", 1, ..) => {
            let solution =
                ShockTube::new(constant("gamma")?, left[..].try_into().ok()?, right[..].try_into().ok()?)
                    .ok()?;
            Box::new(move |x| solution.at((x - origin) / time).into())
        }
        _ => return None,
    };
    // Other ends than open ones leave it true only until a wave meets them.
    let is_undisturbed = at(line.edge(0)) == left && at(line.edge(cells)) == right;
    let holds = match problem.grid.boundaries[0] {
        Boundary::Open => true,
        Boundary::Wall => is_undisturbed && left.get(1) == Some(&0.0) && right.get(1) == Some(&0.0),
        _ => is_undisturbed && left == right,
    };
    let mut means = vec![0.0; start.len()];
    for (cell, sample) in (0..cells).flat_map(|cell| (0..SAMPLES).map(move |sample| (cell, sample))) {
        let values = at(line.at(cell as f64 + (sample as f64 + 0.5) / SAMPLES as f64));
        values.iter().enumerate().for_each(|(k, value)| means[k * cells + cell] += value / SAMPLES as f64);
    }
    holds.then(|| means.into_iter().map(T::from_f64).collect())
}

/// The first variables, or all of them, at the clock's time.
pub(crate) fn solution<T: Float>(problem: &Problem, clock: &Clock) -> Option<Vec<T>> {
    let (grid, case) = (&problem.grid, &problem.case);
    let mut sampling =
        Sampling { time: clock.time, is_pointwise: problem.is_pointwise(), ..Sampling::default() };
    if let Some(expression) = &problem.exact {
        let mut field = vec![T::default(); grid.cells()];
        sampling.fill(expression, grid, &mut field);
        return Some(field);
    }
    let is_shared = problem.block.team().count() > 1;
    let is_stale = (case.restart.is_some() || is_shared)
        && problem.starts.iter().any(|start| matches!(start, Start::File(_)));
    if is_stale
        || problem.diffusivity > 0.0
        || case.viscosity.is_some()
        || !problem.sources.is_empty()
        || !problem.inflows.is_empty()
        || problem.wet.is_some()
    {
        return None;
    }
    if problem.system.is_some() {
        return (clock.time > 0.0 && !is_shared).then(|| of_jumps(problem, clock.time)).flatten();
    }
    for (axis, rate) in problem.constant_rates()?.into_iter().enumerate() {
        sampling.shift[axis] =
            (rate == 0.0 || grid.boundaries[axis] == Boundary::Periodic).then_some(rate * clock.time)?;
    }
    match &problem.starts[0] {
        Start::Expression(_) => initial::lay(&problem.starts[..1], grid, sampling, &mut None).ok(),
        Start::File(_) => {
            shifted(Vec::<T>::new(), &[], sampling.shift)?;
            shifted(
                initial::lay(&problem.starts[..1], grid, sampling, &mut None).ok()?,
                &grid.shape(),
                sampling.shift,
            )
        }
    }
}
