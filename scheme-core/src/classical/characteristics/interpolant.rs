//! A field between its nodes.

use std::f64::consts::PI;

use super::fenton::Interpolation;
use crate::base::{Result, refuse, zeros};
use crate::classical::line::fill;
use crate::grid::boundary::Boundary;
use crate::space::band::Band;

/// Nodes that are this near, in cells, to uniform spacing are uniform.
const UNIFORM: f64 = 1e-6;

enum Basis {
    Linear,
    /// The factored equations for the second derivatives, and those, in units of the mean spacing.
    Spline(Band, Vec<f64>),
    /// The sine and cosine of half of each node's phase.
    Fourier(Vec<(f64, f64)>),
}

pub(super) struct Interpolant {
    pub nodes: Vec<f64>,
    pub inflow: [Option<f64>; 2],
    period: Option<f64>,
    /// The distance from each node to the next, over the mean of those.
    gaps: Vec<f64>,
    unit: f64,
    values: Vec<f64>,
    shape: Basis,
}

/// The equations of a cubic spline through `count` nodes with these gaps. It is periodic if there
/// are as many gaps as nodes.
fn spline(gaps: &[f64], count: usize) -> Result<Band> {
    let is_periodic = gaps.len() == count;
    let mut band = Band::new(count, 2, if is_periodic { Boundary::Periodic } else { Boundary::Open })?;
    band.clear(2);
    for node in 0..count {
        let before = (node + count - 1) % count;
        let after = (node + 1) % count;
        if is_periodic || (1..count - 1).contains(&node) {
            let below = gaps[before];
            let above = gaps[node];
            for (column, weight) in [(before, below), (node, 2.0 * (below + above)), (after, above)] {
                band.add(node, column, weight / (below + above));
            }
            continue;
        }
        // Not-a-knot: the last two pieces are one cubic. With fewer nodes it is a parabola, or a line.
        let inward = |steps: usize| if node == 0 { steps } else { node - steps };
        let gap = |steps: usize| gaps[inward(steps).min(inward(steps + 1))];
        let share = if count > 3 { gap(0) / (gap(0) + gap(1)) } else { 0.0 };
        for (steps, weight) in
            [1.0 - share, -1.0, share].into_iter().enumerate().take(if count > 2 { 3 } else { 1 })
        {
            band.add(node, inward(steps), weight);
        }
    }
    band.factor().map(|()| band).or_else(|node| {
        refuse(format!(
            "the nodes near node {node} are too far from uniform for a spline; space them more evenly"
        ))
    })
}

impl Interpolant {
    pub fn new(kind: Interpolation, nodes: &[f64], period: Option<f64>) -> Result<Self> {
        let Some(&first) = nodes.first().filter(|first| first.is_finite()) else {
            return refuse("the line needs at least one node, at a finite place");
        };
        let count = nodes.len();
        let ends = nodes[1..].iter().copied().chain(period.map(|period| first + period));
        let mut gaps: Vec<f64> = nodes.iter().zip(ends).map(|(start, end)| end - start).collect();
        if let Some(node) = gaps.iter().position(|gap| !(gap.is_finite() && *gap > 0.0)) {
            return refuse(format!(
                "node {node}, at {}, is not below the next; give finite nodes that increase, and span less than any period",
                nodes[node]
            ));
        }
        let unit = gaps.iter().map(|gap| gap / gaps.len() as f64).sum();
        gaps.iter_mut().for_each(|gap| *gap /= unit);
        let shape = match kind {
            Interpolation::Linear => Basis::Linear,
            Interpolation::Spline => Basis::Spline(spline(&gaps, count)?, zeros(count)?),
            Interpolation::Fourier
                if period.is_some() && gaps.iter().all(|gap| (gap - 1.0).abs() <= UNIFORM) =>
            {
                Basis::Fourier((0..count).map(|node| (PI * node as f64 / count as f64).sin_cos()).collect())
            }
            Interpolation::Fourier => {
                return refuse(
                    "Fourier interpolation needs a periodic line of evenly spaced nodes; use a spline",
                );
            }
        };
        Ok(Self {
            nodes: nodes.to_vec(),
            inflow: [None; 2],
            period,
            gaps,
            unit,
            values: zeros(count)?,
            shape,
        })
    }

    pub fn fit(&mut self, values: &[f64]) {
        self.values.copy_from_slice(values);
        let Basis::Spline(band, bends) = &mut self.shape else { return };
        let count = values.len();
        let gaps = &self.gaps;
        let slope = |node: usize| (values[(node + 1) % count] - values[node]) / gaps[node];
        fill(bends, |node| match (node + count - 1) % count {
            before if before.max(node) < gaps.len() => {
                6.0 * (slope(node) - slope(before)) / (gaps[before] + gaps[node])
            }
            _ => 0.0,
        });
        band.solve(bends);
    }

    /// Whether `x` is at least one node away from any end.
    pub fn is_inner(&self, x: f64) -> bool {
        self.period.is_some()
            || matches!(self.nodes[..], [_, second, .., last_but_one, _] if (second..=last_but_one).contains(&x))
    }

    /// The same point within the period that starts at the first node, or the nearest of an open line.
    pub fn wrap(&self, x: f64) -> f64 {
        let first = self.nodes[0];
        match self.period {
            Some(period) if (first..first + period).contains(&x) => x,
            Some(period) => first + (x - first).rem_euclid(period),
            None => x.clamp(first, self.nodes[self.nodes.len() - 1]),
        }
    }

    pub fn at(&self, place: f64) -> f64 {
        let x = self.wrap(place);
        if let Some(value) =
            self.inflow[usize::from(place > x)].filter(|_| self.period.is_none() && place != x)
        {
            return value;
        }
        let node = self.nodes.partition_point(|&node| node <= x).max(1) - 1;
        let Some(&gap) = self.gaps.get(node) else { return self.values[node] };
        let next = (node + 1) % self.values.len();
        let share = (x - self.nodes[node]) / self.unit / gap;
        let straight = self.values[node] + share * (self.values[next] - self.values[node]);
        match &self.shape {
            Basis::Linear => straight,
            Basis::Spline(_, bends) => {
                let bend = (2.0 - share) * bends[node] + (1.0 + share) * bends[next];
                straight - gap * gap * share * (1.0 - share) / 6.0 * bend
            }
            Basis::Fourier(phases) => self.series(phases, node as f64 + share),
        }
    }

    /// The Fourier series at a place counted in nodes, by Henrici's barycentric formula. For an even
    /// count, that shares the shortest wave between its two directions.
    fn series(&self, phases: &[(f64, f64)], place: f64) -> f64 {
        let count = phases.len();
        let (sin, cos) = (PI * place / count as f64).sin_cos();
        let apart = |(node_sin, node_cos): (f64, f64)| {
            (sin * node_cos - cos * node_sin, cos * node_cos + sin * node_sin)
        };
        // Weights are taken relative to the largest, so that none overflows.
        let nearest = place.round() as usize % count;
        let least = apart(phases[nearest]).0;
        let base = self.values[nearest];
        if least == 0.0 {
            return base;
        }
        let mut top = 0.0;
        let mut bottom = 0.0;
        for (node, (&phase, value)) in phases.iter().zip(&self.values).enumerate() {
            let (sin, cos) = apart(phase);
            let weight = least / sin
                * if count.is_multiple_of(2) { cos } else { 1.0 }
                * if node % 2 == 0 { 1.0 } else { -1.0 };
            top += weight * (value - base);
            bottom += weight;
        }
        base + top / bottom
    }
}
