//! Which cells each rank owns and holds.

use std::ops::Range;

use super::Team;
use super::route::{Cuboid, Route};
use crate::Boundary;
use crate::error::{Result, refuse};

/// One rank's part of a grid. Axes are listed x first, and in an array x varies fastest.
///
/// ```
/// use scheme_core::ranks::{Block, on_threads};
/// use scheme_core::transport::{Flow, TransportPlan, Values};
/// use scheme_core::{Boundary, Error};
///
/// let parts = on_threads(3, |team| -> Result<Vec<f64>, Error> {
///     let plan = TransportPlan::new(&"order = 5".parse()?, &[12]);
///     let block = Block::new(&team, &[12], &[Boundary::Periodic])?.with_margins(&[plan.margin(5.0)]);
///     let mut transport = plan.on(&block).build()?;
///     let mut refresh = block.refreshing(1);
///
///     // This rank's cells and its margins, filled with each cell's number.
///     let mut held = vec![0.0; block.held_shape()[0]];
///     block.spreading(None, 1).run(&block.own(0).map(|i| i as f64).collect::<Vec<_>>(), &mut held)?;
///     for _ in 0..2 {
///         refresh.run_in_place(&mut held, &mut || ())?;
///         let flow = Flow::new([Values::uniform(&5.0)]).among(&block);
///         transport.step(&mut [&mut held], Values::uniform(&1.0), &flow)?;
///     }
///     let mut own = vec![0.0; block.own(0).len()];
///     block.trimming(1).run(&held, &mut own)?;
///     Ok(own)
/// });
/// assert_eq!(parts[0], Ok(vec![2.0, 3.0, 4.0, 5.0]));
/// ```
#[derive(Clone, Debug)]
pub struct Block {
    team: Team,
    axes: usize,
    /// Axes that the grid lacks have one cell.
    shape: [usize; 3],
    boundaries: [Boundary; 3],
    parts: [usize; 3],
    margins: [usize; 3],
}

fn padded<T: Copy>(values: &[T], rest: T) -> [T; 3] {
    [0, 1, 2].map(|axis| values.get(axis).copied().unwrap_or(rest))
}

impl Block {
    /// Divides a grid among a team, in up to three directions, so that the blocks' surface is least.
    pub fn new(team: &Team, shape: &[usize], boundaries: &[Boundary]) -> Result<Self> {
        Self::weighted(team, shape, boundaries, &[])
    }

    /// The same, where a cut across each axis costs in proportion to `costs`, as when the margins differ.
    pub fn weighted(team: &Team, shape: &[usize], boundaries: &[Boundary], costs: &[f64]) -> Result<Self> {
        if !(1..=3).contains(&shape.len()) || boundaries.len() != shape.len() {
            return refuse("a grid has one to three axes, and a boundary for each; give as many of both");
        }
        let (count, cells, costs) = (team.count(), padded(shape, 1), padded(costs, 1.0));
        let divisors = |number: usize| (1..=number).filter(move |&divisor| number.is_multiple_of(divisor));
        let choices = divisors(count).flat_map(|x| divisors(count / x).map(move |y| [x, y, count / x / y]));
        let surface = |parts: &[usize; 3]| {
            (0..3)
                .filter(|&axis| parts[axis] > 1)
                .map(|axis| costs[axis] * parts[axis] as f64 / cells[axis] as f64)
                .sum::<f64>()
        };
        match choices
            .filter(|parts| (0..3).all(|axis| parts[axis] <= cells[axis]))
            .min_by(|a, b| surface(a).total_cmp(&surface(b)))
        {
            Some(parts) => Ok(Self {
                team: team.clone(),
                axes: shape.len(),
                shape: cells,
                boundaries: padded(boundaries, Boundary::Periodic),
                parts,
                margins: [0; 3],
            }),
            None => refuse(format!(
                "a grid of {shape:?} cells cannot be divided among {count} ranks; use fewer ranks"
            )),
        }
    }

    /// Holds so many cells beyond each cut. A margin may span several blocks.
    #[must_use]
    pub fn with_margins(self, margins: &[usize]) -> Self {
        Self { margins: padded(margins, 0), ..self }
    }

    /// The widths of the margins.
    pub fn margins(&self) -> [usize; 3] {
        self.margins
    }

    /// The cells of the whole grid along an axis.
    pub fn whole(&self, axis: usize) -> usize {
        self.shape[axis]
    }

    /// The ends that the cells held have. A cut is open, so on a cut axis see [`Self::close_walls`].
    pub(crate) fn boundaries(&self) -> Vec<Boundary> {
        (0..self.axes)
            .map(|axis| if self.is_cut(axis) { Boundary::Open } else { self.boundaries[axis] })
            .collect()
    }

    /// Sets the fluxes through the walls to 0, in an array of the faces held across `axis`.
    pub fn close_walls<T: Default + Clone>(&self, axis: usize, faces: &mut [T]) {
        let stride: usize = (0..axis).map(|inner| self.held(inner).len()).product();
        let walls = [false, true]
            .into_iter()
            .filter(|&is_upper| self.boundaries[axis] == Boundary::Wall && self.is_end(axis, is_upper));
        for start in walls.map(|is_upper| usize::from(is_upper) * self.held(axis).len() * stride) {
            faces
                .chunks_exact_mut(stride * (self.held(axis).len() + 1))
                .for_each(|sheet| sheet[start..][..stride].fill(T::default()));
        }
    }

    /// The ranks that share the grid.
    pub fn team(&self) -> &Team {
        &self.team
    }

    /// Whether an axis is cut.
    pub fn is_cut(&self, axis: usize) -> bool {
        self.parts[axis] > 1
    }

    /// The cells along an axis that this rank owns.
    pub fn own(&self, axis: usize) -> Range<usize> {
        let own = &self.owned_by(self.team.rank(), None)[axis];
        own.start as usize..own.end as usize
    }

    /// The cells that it holds. On a periodic axis they may pass either end of the grid.
    pub fn held(&self, axis: usize) -> Range<isize> {
        self.held_by(self.team.rank(), None)[axis].clone()
    }

    /// How many cells it holds along each axis.
    pub fn held_shape(&self) -> Vec<usize> {
        (0..self.axes).map(|axis| self.held(axis).len()).collect()
    }

    /// The grid's own indices of a cell that it holds.
    pub fn cell(&self, held: [usize; 3]) -> [usize; 3] {
        [0, 1, 2].map(|axis| {
            (self.held(axis).start + held[axis] as isize).rem_euclid(self.shape[axis] as isize) as usize
        })
    }

    /// Whether an end of what it holds is an end of the grid, and not a cut.
    pub fn is_end(&self, axis: usize, is_upper: bool) -> bool {
        let is_there = if is_upper {
            self.held(axis).end == self.shape[axis] as isize
        } else {
            self.held(axis).start == 0
        };
        is_there && !self.wraps(axis)
    }

    fn wraps(&self, axis: usize) -> bool {
        self.is_cut(axis) && self.boundaries[axis] == Boundary::Periodic
    }

    /// With `faces`, the places are that axis's faces, of which a block has one more than cells.
    fn owned_by(&self, rank: usize, faces: Option<usize>) -> Cuboid {
        let place = [
            rank % self.parts[0],
            rank / self.parts[0] % self.parts[1],
            rank / (self.parts[0] * self.parts[1]),
        ];
        [0, 1, 2].map(|axis| {
            let edge =
                |part: usize| (self.shape[axis] as u128 * part as u128 / self.parts[axis] as u128) as isize;
            edge(place[axis])..edge(place[axis] + 1) + isize::from(faces == Some(axis))
        })
    }

    fn held_by(&self, rank: usize, faces: Option<usize>) -> Cuboid {
        let own = self.owned_by(rank, faces);
        [0, 1, 2].map(|axis| {
            let (margin, end) =
                (self.margins[axis] as isize, self.shape[axis] as isize + isize::from(faces == Some(axis)));
            let (low, high) = (own[axis].start - margin, own[axis].end + margin);
            if self.wraps(axis) { low..high } else { low.max(0)..high.min(end) }
        })
    }

    /// `stored` is the shape of this rank's source array, and `wanted` that of each rank's target.
    fn route(
        &self,
        faces: Option<usize>,
        variables: usize,
        stored: &Cuboid,
        wanted: &dyn Fn(usize) -> Cuboid,
    ) -> Route {
        let given = |rank: usize| {
            let mut own = self.owned_by(rank, faces);
            // A face between two blocks is the upper one's to give.
            faces.into_iter().for_each(|axis| {
                own[axis].end -= isize::from(self.wraps(axis) || own[axis].end <= self.shape[axis] as isize)
            });
            own
        };
        let periods = [0, 1, 2].map(|axis| self.wraps(axis).then_some(self.shape[axis] as isize));
        Route::new(&self.team, variables, stored, &given, wanted, periods)
    }

    /// From arrays of the cells that each rank owns to arrays of those that it holds. With `faces`,
    /// both are of that axis's faces.
    pub fn spreading(&self, faces: Option<usize>, variables: usize) -> Route {
        self.route(faces, variables, &self.owned_by(self.team.rank(), faces), &|rank| {
            self.held_by(rank, faces)
        })
    }

    /// From the cells that each rank holds and owns to the others' margins, in place.
    pub fn refreshing(&self, variables: usize) -> Route {
        self.route(None, variables, &self.held_by(self.team.rank(), None), &|rank| self.held_by(rank, None))
    }

    /// From the cells that this rank holds to those that it owns.
    pub fn trimming(&self, variables: usize) -> Route {
        self.route(None, variables, &self.held_by(self.team.rank(), None), &|rank| self.owned_by(rank, None))
    }

    /// From the cells that each rank owns to an array of these cells on rank 0.
    pub fn collecting(&self, cells: [Range<usize>; 3], variables: usize) -> Route {
        let wanted = |rank: usize| {
            cells
                .clone()
                .map(|along| along.start as isize..if rank == 0 { along.end } else { along.start } as isize)
        };
        self.route(None, variables, &self.owned_by(self.team.rank(), None), &wanted)
    }
}
