//! A stencil's weights on a non-uniform grid, by divided differences.
//!
//! The data are point values at the nodes, or averages between them, which are first differences of the
//! running sum. Newton's form of the interpolant makes a sample of it a sum of divided differences, and
//! taking those steps backwards gives the data's weights in `n^2` operations. Nothing branches on a value,
//! so this runs on SIMD lanes too.

use scheme_algebra::{Probe, Rational, Role, Stencil};

use crate::base::number::{Constant, Fraction, Number};

/// What the values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Data {
    Points,
    Averages,
    /// Point values, from which the shortest wave is removed.
    Filtered,
}

impl Data {
    pub(crate) fn of(stencil: &Stencil) -> Self {
        match stencil.samples() {
            _ if stencil.is_filter() => Self::Filtered,
            samples if samples.are_averages() => Self::Averages,
            _ => Self::Points,
        }
    }
}

/// The weights of the values, the slopes and the left side, in turn. `convert` rounds a fraction.
pub(crate) fn weights_of<T: Number>(
    stencil: &Stencil,
    sizes: &[T],
    convert: impl Fn(&Rational) -> T,
) -> Vec<T> {
    let data = Data::of(stencil);
    let probes = stencil.probes();
    let mut weights = vec![sizes[0].clone(); sizes.len() + probes.len()];
    let mut scratch = vec![sizes[0].clone(); stencil.scratch_length()];
    Layout { data, probes: &probes, convert }.find_weights(sizes, &mut weights, &mut scratch);
    weights
}

/// A stencil apart from its grid. Its fractions are `C`, which `convert` makes into numbers.
pub(crate) struct Layout<'a, C, F> {
    pub data: Data,
    pub probes: &'a [Probe<C>],
    pub convert: F,
}

#[inline(always)]
fn whole<T: Number>(like: &T, value: usize) -> T {
    like.constant(Constant {
        exact: Fraction::Small(value as i32, 1),
        double: value as f64,
        single: value as f32,
    })
}

impl<T: Number, C, F: Fn(&C) -> T> Layout<'_, C, F> {
    /// `sizes` are the positions or widths. `weights` gets one for each value, and then for each probe.
    #[inline(always)]
    pub fn find_weights(&self, sizes: &[T], weights: &mut [T], scratch: &mut [T]) {
        let unknowns = self.probes.iter().filter(|probe| !matches!(probe.role, Role::Given(_))).count();
        let node_count = sizes.len() + self.level();
        let polynomials = node_count + unknowns;
        let (nodes, scratch) = scratch.split_at_mut(node_count);
        let (newton, scratch) = scratch.split_at_mut(node_count);
        let (table, scratch) = scratch.split_at_mut(self.probes.len() * polynomials);
        let (taylor, system) = scratch.split_at_mut(polynomials);
        let (of_values, of_probes) = weights.split_at_mut(sizes.len());

        let scale = self.place_nodes(sizes, nodes);
        for (index, probe) in self.probes.iter().enumerate() {
            self.sample_polynomials(probe, nodes, taylor, &mut table[index * polynomials..][..polynomials]);
        }
        self.weigh_probes(table, node_count, &mut system[..unknowns * (unknowns + 1)], of_probes);
        for (k, coefficient) in newton.iter_mut().enumerate() {
            *coefficient = self.left_less_slopes(of_probes, |probe| table[probe * polynomials + k].clone());
        }
        self.undo_differences(nodes, newton);
        of_values.clone_from_slice(&newton[self.level()..]);
        if self.data == Data::Filtered {
            self.remove_shortest_wave(nodes, newton, of_values);
        }

        let derivative = self.probes[self.probes.len() - 1].derivative;
        let factor = (0..derivative).fold(whole(&scale, 1), |factor, _| factor * scale.clone());
        for weight in of_values {
            *weight = weight.clone() * factor.clone();
        }
        for (weight, probe) in of_probes.iter_mut().zip(self.probes) {
            if matches!(probe.role, Role::Slope) {
                *weight = weight.clone() * factor.clone() / scale.clone();
            }
        }
    }

    /// How many times the interpolant is differentiated to give `u`.
    #[inline(always)]
    fn level(&self) -> usize {
        usize::from(self.data == Data::Averages)
    }

    /// Puts the nodes between 0 and 4, where products of their differences neither overflow nor underflow
    /// in any units. Returns the factor by which lengths were scaled.
    #[inline(always)]
    fn place_nodes(&self, sizes: &[T], nodes: &mut [T]) -> T {
        nodes[0] = whole(&sizes[0], 0);
        for i in 1..nodes.len() {
            nodes[i] = match self.data {
                Data::Averages => nodes[i - 1].clone() + sizes[i - 1].clone(),
                _ => sizes[i].clone() - sizes[0].clone(),
            };
        }
        // A single point has no length to scale by.
        let scale =
            if let [_, .., last] = &*nodes { whole(last, 4) / last.clone() } else { whole(&sizes[0], 1) };
        for node in nodes {
            *node = node.clone() * scale.clone();
        }
        scale
    }

    #[inline(always)]
    fn position(&self, (node, fraction): &(usize, Option<C>), nodes: &[T]) -> T {
        let start = nodes[*node].clone();
        match fraction {
            Some(fraction) => start.clone() + (self.convert)(fraction) * (nodes[node + 1].clone() - start),
            None => start,
        }
    }

    /// What the probe makes of each of Newton's polynomials, from their Taylor series at its start.
    /// Past the last node they take the nodes again.
    #[inline(always)]
    fn sample_polynomials(&self, probe: &Probe<C>, nodes: &[T], taylor: &mut [T], samples: &mut [T]) {
        let start = self.position(&probe.start, nodes);
        let derivative = probe.derivative + self.level();
        let kept = if probe.end.is_some() { taylor.len() } else { taylor.len().min(derivative + 1) };
        taylor.fill(whole(&start, 0));
        taylor[0] = whole(&start, 1);
        for (k, sample) in samples.iter_mut().enumerate() {
            // `taylor` holds derivatives, so the mean of those above the probe's is an exponential's series.
            *sample = whole(&start, 0);
            if let Some(end) = &probe.end {
                let width = self.position(end, nodes) - start.clone();
                for j in (derivative + 1..=k).rev() {
                    *sample = (sample.clone() + taylor[j].clone()) * width.clone()
                        / whole(&start, j - derivative + 1);
                }
            }
            if derivative <= k {
                *sample = sample.clone() + taylor[derivative].clone();
            }
            let distance = start.clone() - nodes[k % nodes.len()].clone();
            for j in (1..kept.min(k + 2)).rev() {
                taylor[j] = taylor[j].clone() * distance.clone() + taylor[j - 1].clone() * whole(&start, j);
            }
            taylor[0] = taylor[0].clone() * distance;
        }
    }

    #[inline(always)]
    fn left_less_slopes(&self, weights: &[T], sample: impl Fn(usize) -> T) -> T {
        let mut sum = whole(&weights[0], 0);
        for (index, probe) in self.probes.iter().enumerate() {
            let term = weights[index].clone() * sample(index);
            sum = if matches!(probe.role, Role::Slope) { sum - term } else { sum + term };
        }
        sum
    }

    /// The polynomials from `first` on vanish on all the values, so they fix the probes' weights alone.
    #[inline(always)]
    fn weigh_probes(&self, table: &[T], first: usize, system: &mut [T], weights: &mut [T]) {
        let polynomials = table.len() / self.probes.len();
        let size = polynomials - first;
        for (weight, probe) in weights.iter_mut().zip(self.probes) {
            *weight = if let Role::Given(alpha) = &probe.role {
                (self.convert)(alpha)
            } else {
                whole(&table[0], 0)
            };
        }
        let unknowns =
            || self.probes.iter().enumerate().filter(|(_, probe)| !matches!(probe.role, Role::Given(_)));
        for row in 0..size {
            let sample = |probe: usize| table[probe * polynomials + first + row].clone();
            for (column, (index, _)) in unknowns().enumerate() {
                system[column * size + row] = sample(index);
            }
            system[size * size + row] = self.left_less_slopes(weights, sample);
        }
        solve(system, size);
        for (column, (index, probe)) in unknowns().enumerate() {
            let value = system[size * size + column].clone();
            weights[index] = if matches!(probe.role, Role::Slope) { value } else { whole(&value, 0) - value };
        }
    }

    /// From the weights of the divided differences to those of the data.
    #[inline(always)]
    fn undo_differences(&self, nodes: &[T], weights: &mut [T]) {
        for span in (self.level() + 1..nodes.len()).rev() {
            for i in span..nodes.len() {
                weights[i] = weights[i].clone() / (nodes[i].clone() - nodes[i - span].clone());
                weights[i - 1] = weights[i - 1].clone() - weights[i].clone();
            }
        }
    }

    /// Takes away as much of the highest difference as cancels `(-1)^j`.
    #[inline(always)]
    fn remove_shortest_wave(&self, nodes: &[T], highest: &mut [T], weights: &mut [T]) {
        let zero = whole(&nodes[0], 0);
        highest.fill(zero.clone());
        highest[nodes.len() - 1] = whole(&zero, 1);
        self.undo_differences(nodes, highest);
        let alternating = |values: &[T]| values.iter().fold(zero.clone(), |sum, value| value.clone() - sum);
        let share = alternating(weights) / alternating(highest);
        for (weight, difference) in weights.iter_mut().zip(highest) {
            *weight = weight.clone() - share.clone() * difference.clone();
        }
    }
}

/// Solves a small system, stored by columns with its right side last, where the solution is left.
/// Orthogonalising the rows needs no pivots, and is blind to their scales.
#[inline(always)]
fn solve<T: Number>(system: &mut [T], size: usize) {
    let product = |system: &[T], a: usize, b: usize| {
        let term = |column: usize| system[column * size + a].clone() * system[column * size + b].clone();
        (1..size).fold(term(0), |sum, column| sum + term(column))
    };
    for row in 0..size {
        // A second pass takes out what the first one's rounding left.
        for earlier in (0..row).chain(0..row) {
            let share = product(system, row, earlier) / product(system, earlier, earlier);
            for column in 0..=size {
                let part = share.clone() * system[column * size + earlier].clone();
                system[column * size + row] = system[column * size + row].clone() - part;
            }
        }
    }
    for row in 0..size {
        let share = system[size * size + row].clone() / product(system, row, row);
        for column in 0..size {
            system[column * size + row] = system[column * size + row].clone() * share.clone();
        }
    }
    for column in 0..size {
        let entries = &system[column * size..][..size];
        system[size * size + column] =
            entries[1..].iter().fold(entries[0].clone(), |sum, entry| sum + entry.clone());
    }
}
