//! The lines along one axis.

use crate::base::{Error, Result, refuse, zeros};
use crate::classical::line::{drained, fill};
use crate::grid::boundary::{Boundary, Budget};
use crate::space::method::{Line, Method, SLACK, Step};

/// While they fit in this many values, every line keeps what was prepared for its flow.
const PREPARED_VALUES: usize = 1 << 24;
/// Shorter lines are not worth a prepared step each.
const LEAST_KEPT_CELLS: usize = 8;

pub(super) struct AxisSweep {
    pub boundary: Boundary,
    index: usize,
    cells: usize,
    lines: usize,
    stride: usize,
    /// One for each line, or one for all, with the Courant numbers that it was prepared for.
    steps: Vec<(Box<dyn Step>, Vec<f64>)>,
    courant: Vec<f64>,
    /// A line, and then its further fields.
    values: Vec<f64>,
}

impl AxisSweep {
    pub fn new(method: &dyn Method, shape: &[usize], index: usize, boundary: Boundary) -> Result<Self> {
        let cells = shape[index];
        let lines = shape.iter().product::<usize>() / cells;
        let step = |_| {
            let mut prepared = zeros(cells + 1)?;
            prepared[0] = f64::NAN;
            Ok((method.start(cells, boundary)?, prepared))
        };
        let keeps_lines =
            (cells * lines).saturating_mul(shape.len() * method.line_copies()) <= PREPARED_VALUES;
        let kept = if keeps_lines && cells >= LEAST_KEPT_CELLS { lines } else { 1 };
        Ok(Self {
            boundary,
            index,
            cells,
            lines,
            stride: shape[..index].iter().product(),
            steps: (0..kept).map(step).collect::<Result<_>>()?,
            courant: zeros(cells + 1)?,
            values: zeros(cells * (1 + method.carried()))?,
        })
    }

    /// Where a line starts in an array that has `length` entries along this axis.
    fn first(&self, line: usize, length: usize) -> usize {
        line / self.stride * self.stride * length + line % self.stride
    }

    fn gather_flow(&mut self, courant: &[f64], line: usize) {
        let first = self.first(line, self.cells + 1);
        fill(&mut self.courant, |face| courant[first + face * self.stride]);
        if self.boundary.is_periodic() {
            self.courant[self.cells] = self.courant[0];
        } else if self.boundary.is_closed() {
            self.courant[0] = 0.0;
            self.courant[self.cells] = 0.0;
        }
    }

    /// The least and greatest size of the Courant numbers, walls apart.
    pub fn survey(&mut self, courant: &[f64], most_drained: f64) -> Result<(f64, f64)> {
        let name = ["x", "y", "z"][self.index];
        let faces = self.lines * (self.cells + 1);
        if courant.len() != faces {
            return refuse(format!(
                "there are {} Courant numbers along {name} and {faces} faces; give one for each face",
                courant.len()
            ));
        }
        if let Some(face) = courant.iter().position(|c| !c.is_finite()) {
            return refuse(format!(
                "the Courant number of face {face} along {name} is {}; it must be a finite number",
                courant[face]
            ));
        }
        let walls = usize::from(self.boundary.is_closed());
        let mut range = (f64::INFINITY, 0.0_f64);
        for line in 0..self.lines {
            self.gather_flow(courant, line);
            let speeds = self.courant[walls..=self.cells - walls].iter().map(|c| c.abs());
            range = speeds.fold(range, |(least, most), speed| (least.min(speed), most.max(speed)));
            let is_overdrawn =
                |faces: &[f64]| faces[0] < 0.0 && faces[1] > 0.0 && drained(faces) > most_drained + SLACK;
            if let Some(cell) = self.courant.windows(2).position(is_overdrawn) {
                let share = drained(&self.courant[cell..]);
                return Err(Error::Unstable(format!(
                    "the flow along {name} takes {share} times the content of cell {} out through its two faces; use a step at most {} times as long",
                    self.first(line, self.cells) + cell * self.stride,
                    most_drained / share
                )));
            }
        }
        Ok(range)
    }

    /// Steps every line. With `k` fields for a line, a grid has `k` to the power of its axes, each
    /// axis counting one digit of a field's number. So the sweeps act on them as a tensor product, and
    /// a scheme with several levels is as stable on a grid as it is on a line.
    pub fn sweep(
        &mut self,
        fields: &mut [f64],
        courant: &[f64],
        entering: &dyn Fn(usize, usize) -> Result<f64>,
        age: u64,
        crossed: &mut Budget,
    ) -> Result<()> {
        let cells = self.cells;
        let size = self.cells * self.lines;
        let count = self.values.len() / self.cells;
        let digit = count.pow(self.index as u32);
        for line in 0..self.lines {
            self.gather_flow(courant, line);
            let first = self.first(line, cells);
            let kept = self.steps.len();
            let (step, prepared) = &mut self.steps[line % kept];
            if *prepared != self.courant {
                prepared[0] = f64::NAN;
                step.prepare(&self.courant)?;
                prepared.copy_from_slice(&self.courant);
            }
            let is_open = self.boundary.is_open();
            let inward = [self.courant[0], -self.courant[cells]];
            let value =
                |side: usize| (is_open && inward[side] > 0.0).then(|| entering(side, line)).transpose();
            let inflow = [value(0)?, value(1)?];
            for lead in (0..fields.len() / size).filter(|field| (field / digit).is_multiple_of(count)) {
                let start = |member: usize| (lead + member * digit) * size + first;
                for (member, values) in self.values.chunks_mut(cells).enumerate() {
                    fill(values, |cell| fields[start(member) + cell * self.stride]);
                }
                let (values, carried) = self.values.split_at_mut(cells);
                let [lower, upper] =
                    step.step(&mut Line { values, carried, age, courant: &self.courant, inflow });
                for (member, values) in self.values.chunks(cells).enumerate() {
                    fields[start(member)..]
                        .iter_mut()
                        .step_by(self.stride)
                        .zip(values)
                        .for_each(|(slot, value)| *slot = *value);
                }
                for (gain, inflow) in [lower, -upper].into_iter().zip(inflow).filter(|_| is_open && lead == 0)
                {
                    if inflow.is_some() { crossed.inflow += gain } else { crossed.outflow -= gain }
                }
            }
        }
        Ok(())
    }
}
