//! An array in memory, and what is known of its axes.

use std::sync::Arc;

use ndarray::{ArrayD, Axis};

use super::coordinate::axis_named;
use super::{Coordinate, Evidence, Heading, Kind, Orientation, Variable};

/// What an array says of one of its axes.
#[derive(Clone, Debug, PartialEq)]
pub struct AxisLabels {
    /// `x`, `y`, `z`, `longitude` or `latitude`.
    pub name: String,
    /// Those of the positions.
    pub units: Option<String>,
    /// In the array's order.
    pub positions: Option<Vec<f64>>,
    /// `up` or `down`, if the positions are known to grow that way.
    pub direction: Option<String>,
}

/// What an array says beside its values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Labels {
    /// Whether every axis is known to rise, as those of a run's result do.
    pub is_rising: bool,
    /// Those of the values.
    pub units: Option<String>,
    /// `east`, `north`, `up` or `down`, if it is a velocity that is known to be positive that way.
    pub direction: Option<String>,
    /// x first.
    pub axes: Vec<AxisLabels>,
    /// What had to be guessed to lay it out.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// Indexed `[z][y][x]`.
    pub values: Arc<ArrayD<f64>>,
    pub labels: Labels,
}

fn heading(word: Option<&str>) -> Option<Heading> {
    let direction = match word? {
        "east" => Orientation::East,
        "north" => Orientation::North,
        "up" => Orientation::Up,
        "down" => Orientation::Down,
        _ => return None,
    };
    Some(direction.on(Evidence::Stated))
}

impl Array {
    pub fn open(&self, title: &str) -> Variable {
        let mut warnings = Vec::new();
        let coordinate = |(axis, &length): (&AxisLabels, &usize)| {
            let positions =
                axis.positions.clone().filter(|positions| positions.len() == length && length > 1)?;
            let kind = axis_named(&axis.name).map_or(Kind::Plain, |(_, kind)| kind);
            let made = Coordinate::new(&axis.name, axis.units.clone(), kind, positions, None);
            let mut made = made
                .inspect_err(|fault| warnings.push(format!("is laid out by its indices, for {fault}")))
                .ok()?;
            made.is_advisory = true;
            Some(made)
        };
        let coordinates =
            self.labels.axes.iter().zip(self.values.shape().iter().rev()).map(coordinate).collect();
        let mut variable = Variable::from_array(title, self.values.clone(), coordinates);
        if self.labels.is_rising {
            (0..self.values.ndim()).for_each(|axis| variable.forget_positions(axis));
        }
        variable.units.clone_from(&self.labels.units);
        variable.meaning.has_advisory_units = true;
        variable.meaning.heading = heading(self.labels.direction.as_deref());
        variable.meaning.axis_headings =
            self.labels.axes.iter().map(|axis| heading(axis.direction.as_deref())).collect();
        variable.meaning.remarks.warnings = warnings;
        variable
    }

    /// Whether it would be the same if an axis ran the other way. x is 0.
    pub fn is_symmetric(&self, axis: usize) -> bool {
        let mut flipped = self.values.view();
        flipped.invert_axis(Axis(self.values.ndim() - 1 - axis));
        self.values.iter().zip(flipped).all(|(a, b)| a == b || a.is_nan() && b.is_nan())
    }
}
