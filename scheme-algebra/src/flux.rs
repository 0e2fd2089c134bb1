//! The conservative form of a one-dimensional scheme.

use num_traits::Zero;

use crate::{Model, Point, Poly, RationalFn, Relation};

/// Weights on consecutive cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window<T> {
    /// The offset of the first cell.
    pub first: i32,
    /// One weight for each cell, lowest offset first.
    pub weights: Vec<T>,
}

impl<T> Window<T> {
    /// The offsets and their weights.
    pub fn iter(&self) -> impl Iterator<Item = (i32, &T)> {
        (self.first..).zip(&self.weights)
    }

    fn try_map<U>(&self, map: impl Fn(&T) -> Option<U>) -> Option<Window<U>> {
        Some(Window { first: self.first, weights: self.weights.iter().map(map).collect::<Option<_>>()? })
    }
}

/// A scheme written as `u[n+1,j] = sum_l carry[l] u[n-l,j] - (F[j+1/2] - F[j-1/2])`.
///
/// `F[j+1/2]`, the flux times `dt/dx`, is the sum of all the windows, placed at cell `j`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FluxForm<T> {
    /// The flux's weights on level n+1. An explicit scheme has none.
    pub new: Window<T>,
    /// The flux's weights on levels n, n-1 and so on.
    pub known: Vec<Window<T>>,
    /// What is carried over from levels n, n-1 and so on. It sums to 1.
    pub carry: Vec<T>,
}

impl<T> FluxForm<T> {
    /// The flux's weights, newest level first.
    pub fn terms(&self) -> impl Iterator<Item = (Point, &T)> {
        let levels = (0..).zip([&self.new].into_iter().chain(&self.known));
        levels
            .flat_map(|(age, window)| window.iter().map(move |(x, weight)| (Point::new(1 - age, x), weight)))
    }

    /// The shares that a cell carries over, newest level first.
    pub fn carried(&self) -> impl Iterator<Item = (Point, &T)> {
        (0..).zip(&self.carry).map(|(age, share)| (Point::new(-age, 0), share))
    }

    /// Converts every number, unless one of them fails.
    pub fn try_map<U>(&self, map: impl Fn(&T) -> Option<U>) -> Option<FluxForm<U>> {
        Some(FluxForm {
            new: self.new.try_map(&map)?,
            known: self.known.iter().map(|window| window.try_map(&map)).collect::<Option<_>>()?,
            carry: self.carry.iter().map(&map).collect::<Option<_>>()?,
        })
    }

    /// Converts every number.
    pub fn map<U>(&self, map: impl Fn(&T) -> U) -> FluxForm<U> {
        self.try_map(|value| Some(map(value))).expect("no conversion fails")
    }
}

impl Relation {
    /// The flux form, which is unique. Two-dimensional schemes have none.
    pub fn flux_form(&self) -> Option<FluxForm<RationalFn>> {
        let scale = self.level_sum(1);
        let known = || (0..self.depth() as i32).map(|age| -age);
        (self.model != Model::Plane).then(|| FluxForm {
            new: self.flux_window(1, &scale),
            known: known().map(|level| self.flux_window(level, &scale)).collect(),
            carry: known().map(|level| RationalFn::new(&-self.level_sum(level), &scale)).collect(),
        })
    }

    /// Each weight is the sum of the level's coefficients from that offset up, once the level's
    /// total has been taken from offset 0.
    fn flux_window(&self, level: i32, scale: &Poly) -> Window<RationalFn> {
        let (low, high) =
            self.level(level).fold((0, 0), |(low, high), (point, _)| (point.x.min(low), point.x.max(high)));
        let mut tail = Poly::zero();
        let mut weights = Vec::new();
        for offset in (low + 1..=high).rev() {
            tail += self.coefficients.get(&Point::new(level, offset)).cloned().unwrap_or_else(Poly::zero);
            if offset == 0 {
                tail += -self.level_sum(level);
            }
            weights.push(RationalFn::new(&tail, scale));
        }
        weights.reverse();
        Window { first: low + 1, weights }
    }
}
