//! Boundary conditions. The engines ask a [`Boundary`] what it does, and do not match on its kind.

use std::str::FromStr;
use std::sync::Arc;

use crate::base::{Error, Result, refuse};

/// What lies at both ends of an axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Boundary {
    /// What leaves by one end enters by the other.
    #[default]
    Periodic,
    /// Nothing crosses.
    Wall,
    /// Inflow and outflow: the field is advected out, and an inflow value in.
    Open,
}

impl Boundary {
    /// The names that parse.
    const NAMES: [(&str, Self); 3] =
        [("periodic", Self::Periodic), ("open", Self::Open), ("wall", Self::Wall)];

    pub(crate) fn is_periodic(self) -> bool {
        self == Self::Periodic
    }

    /// Whether nothing flows through it. A vector's normal component is then reflected.
    pub(crate) fn is_closed(self) -> bool {
        self == Self::Wall
    }

    /// Whether it has inflow values, and a budget of what crosses it.
    pub fn is_open(self) -> bool {
        self == Self::Open
    }

    /// The cell that stands for the ghost cell `outside` places beyond it, where 0 is the first.
    /// It is counted inwards from this boundary, on an axis of `cells` cells.
    fn ghost_source(self, outside: isize, cells: isize) -> isize {
        match self {
            Self::Periodic => cells - 1 - outside % cells,
            Self::Wall => outside,
            Self::Open => 0,
        }
    }
}

impl FromStr for Boundary {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let [others @ .., last] = Self::NAMES.map(|(name, _)| name);
        match Self::NAMES.iter().find(|(name, _)| *name == text) {
            Some(&(_, boundary)) => Ok(boundary),
            None => refuse(format!("unknown boundary `{text}`; use {} or {last}", others.join(", "))),
        }
    }
}

/// An end of an axis. As a number it indexes a pair that lists the lower end first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The one for this end.
    #[inline(always)]
    pub fn pick<T>(self, lower: T, upper: T) -> T {
        if self == Self::Lower { lower } else { upper }
    }
}

/// The boundary at each end of an axis. If one is periodic, both are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Boundaries {
    lower: Boundary,
    upper: Boundary,
}

/// The cell whose value a ghost cell takes.
pub(crate) struct Image {
    pub cell: usize,
    pub is_mirrored: bool,
}

impl From<Boundary> for Boundaries {
    fn from(both: Boundary) -> Self {
        Self { lower: both, upper: both }
    }
}

impl Boundaries {
    pub fn at(self, side: Side) -> Boundary {
        side.pick(self.lower, self.upper)
    }

    pub fn is_periodic(self) -> bool {
        self.lower.is_periodic()
    }

    /// The boundary that both ends have.
    pub fn both(self) -> Result<Boundary> {
        if self.lower == self.upper {
            return Ok(self.lower);
        }
        refuse("this method needs one kind of boundary at both ends of an axis; use a scheme such as upwind5")
    }

    pub fn any(self, holds: fn(Boundary) -> bool) -> bool {
        holds(self.lower) || holds(self.upper)
    }

    /// The image of a cell, which may be a ghost. A deep halo on a short axis meets both boundaries.
    pub fn image(self, mut cell: isize, cells: usize) -> Image {
        let count = cells as isize;
        let mut is_mirrored = false;
        while !(0..count).contains(&cell) {
            let side = if cell < 0 { Side::Lower } else { Side::Upper };
            let inward = self.at(side).ghost_source(side.pick(-1 - cell, cell - count), count);
            cell = side.pick(inward, count - 1 - inward);
            is_mirrored ^= self.at(side).is_closed();
        }
        Image { cell: cell as usize, is_mirrored }
    }
}

/// A ghost cell whose state is to be prescribed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ghost {
    /// Its centre, with 0 for the axes that the grid lacks.
    pub position: [f64; 3],
    /// The time: the middle of the step, or that of a Runge-Kutta stage.
    pub time: f64,
    /// Whether it is beyond the upper end of its axis, not the lower.
    pub is_upper: bool,
}

pub(crate) type Prescribed = Arc<dyn Fn(&Ghost, &mut [f64]) + Send + Sync>;

/// The amounts `V q` of one tracer that have crossed the open boundaries.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// What the flow has brought in.
    pub inflow: f64,
    /// What it has taken out.
    pub outflow: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_end_gives_its_own_ghost_cells() {
        let images = |lower, upper| {
            let signed =
                |Image { cell, is_mirrored }| if is_mirrored { -1 - cell as i32 } else { 1 + cell as i32 };
            [-4, -3, -2, -1, 0, 1, 2, 3, 4].map(|cell| signed(Boundaries { lower, upper }.image(cell, 2)))
        };
        assert_eq!(images(Boundary::Periodic, Boundary::Periodic), [1, 2, 1, 2, 1, 2, 1, 2, 1]);
        assert_eq!(images(Boundary::Wall, Boundary::Wall), [1, 2, -2, -1, 1, 2, -2, -1, 1]);
        assert_eq!(images(Boundary::Wall, Boundary::Open), [-2, -2, -2, -1, 1, 2, 2, 2, 2]);
    }
}
