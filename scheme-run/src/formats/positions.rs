//! A list of positions that, if they are even, is made only when it is asked for.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

/// On a long line the lists would take more memory than the field.
#[derive(Clone, Debug)]
pub(super) struct Positions {
    listed: OnceLock<Vec<f64>>,
    ends: (f64, f64),
    cells: usize,
    are_centres: bool,
}

impl Positions {
    /// The edges or the centres of even cells.
    pub fn even(ends: (f64, f64), cells: usize, are_centres: bool) -> Self {
        Self { listed: OnceLock::new(), ends, cells, are_centres }
    }

    pub fn count(&self) -> usize {
        self.listed.get().map_or(self.cells + usize::from(!self.are_centres), Vec::len)
    }

    pub fn at(&self, index: usize) -> f64 {
        let (start, end) = self.ends;
        match self.listed.get() {
            Some(listed) => listed[index],
            None if index == self.cells => end,
            None => {
                start
                    + (end - start) * (index as f64 + if self.are_centres { 0.5 } else { 0.0 })
                        / self.cells as f64
            }
        }
    }
}

impl From<Vec<f64>> for Positions {
    fn from(listed: Vec<f64>) -> Self {
        Self { listed: listed.into(), ..Self::even((0.0, 0.0), 0, false) }
    }
}

impl PartialEq for Positions {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Deref for Positions {
    type Target = Vec<f64>;

    fn deref(&self) -> &Vec<f64> {
        self.listed.get_or_init(|| (0..self.count()).map(|index| self.at(index)).collect())
    }
}

impl DerefMut for Positions {
    fn deref_mut(&mut self) -> &mut Vec<f64> {
        let _ = self.len();
        self.listed.get_mut().expect("it has just been listed")
    }
}
