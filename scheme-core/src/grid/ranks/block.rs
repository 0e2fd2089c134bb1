//! One rank's part of a grid, and the choice of how to cut that.

use std::ops::Range;

use ndarray::{ArrayView3, ArrayViewMut3, aview1};

use super::partition::{Partition, padded};
use super::route::Route;
use super::team::Team;
use crate::base::{Float, Result, refuse};

/// One rank's part of a grid. Axes are listed x first, and in an array x varies fastest.
#[derive(Clone, Debug)]
pub struct Block {
    ranks: Team,
    axes: usize,
    pub(crate) partition: Partition,
}

impl Block {
    /// Divides a grid among MPI ranks, in up to three directions, so that the blocks' surface is least.
    pub fn new(ranks: &Team, shape: &[usize]) -> Result<Self> {
        Self::weighted(ranks, shape, &[])
    }

    /// The same, where a cut across each axis costs in proportion to `costs`, as when the halos differ.
    pub fn weighted(ranks: &Team, shape: &[usize], costs: &[f64]) -> Result<Self> {
        if !(1..=3).contains(&shape.len()) {
            return refuse(format!("the grid has {} axes; give one to three", shape.len()));
        }
        let count = ranks.count();
        let whole = padded(shape, 1);
        let costs = padded(costs, 1.0);
        let divisors = |number: usize| (1..=number).filter(move |&divisor| number.is_multiple_of(divisor));
        let choices = divisors(count).flat_map(|x| divisors(count / x).map(move |y| [x, y, count / x / y]));
        let surface = |parts: &[usize; 3]| {
            (0..3)
                .filter(|&axis| parts[axis] > 1)
                .map(|axis| costs[axis] * parts[axis] as f64 / whole[axis] as f64)
                .sum::<f64>()
        };
        match choices
            .filter(|parts| (0..3).all(|axis| parts[axis] <= whole[axis]))
            .min_by(|a, b| surface(a).total_cmp(&surface(b)))
        {
            Some(parts) => Ok(Self {
                ranks: ranks.clone(),
                axes: shape.len(),
                partition: Partition { whole, parts, rank: ranks.rank() },
            }),
            None => refuse(format!(
                "a grid of {shape:?} cells cannot be divided among {count} ranks; use fewer ranks"
            )),
        }
    }

    /// The ranks that share the grid.
    pub fn team(&self) -> &Team {
        &self.ranks
    }

    /// The numbers of cells of the whole grid.
    pub fn whole_shape(&self) -> &[usize] {
        &self.partition.whole[..self.axes]
    }

    /// The numbers of cells that this rank owns.
    pub fn shape(&self) -> Vec<usize> {
        (0..self.axes).map(|axis| self.own(axis).len()).collect()
    }

    /// The cells along an axis that this rank owns.
    ///
    /// # Panics
    /// If `axis` is more than 2.
    pub fn own(&self, axis: usize) -> Range<usize> {
        self.partition.own(axis)
    }

    /// Plans to fetch sheets of cells, or of faces, that lie across `axis`. Given the cells that a
    /// rank owns along it, `wanted` lists that rank's sheets, by their indices in the whole grid.
    ///
    /// # Panics
    /// If `axis` is more than 2.
    pub fn route(&self, axis: usize, wanted: impl Fn(Range<usize>) -> Vec<usize>) -> Route {
        Route::new(self.partition, axis, &wanted)
    }

    /// Gives rank 0 these cells of the whole grid, and the others nothing. Each passes its own cells.
    pub fn collect<T: Float>(&self, cells: &[Range<usize>; 3], own: &[T]) -> Result<Vec<T>> {
        let stored = |ranges: &[Range<usize>; 3]| [2, 1, 0].map(|axis| ranges[axis].len());
        let owned = |rank: usize| [0, 1, 2].map(|axis| Partition { rank, ..self.partition }.own(axis));
        // What a rank owns of the cells, counted from the corner of `within`.
        let part = |rank: usize, within: &[Range<usize>; 3]| {
            let own = owned(rank);
            [0, 1, 2].map(|axis| {
                let low = own[axis].start.max(cells[axis].start);
                let high = own[axis].end.min(cells[axis].end);
                if low < high { low - within[axis].start..high - within[axis].start } else { 0..0 }
            })
        };
        let me = self.ranks.rank();
        let mine = owned(self.ranks.rank());
        let Ok(own) = ArrayView3::from_shape(stored(&mine), own) else {
            return refuse(format!("there are {} values; give one for each cell of the block", own.len()));
        };
        let given = part(me, &mine);
        let given = own.slice_each_axis(|axis| given[2 - axis.axis.0].clone().into());
        let given = (0, given.iter().map(|value| value.to_f64()).collect::<Vec<_>>());
        if me > 0 {
            let sends = Some(given).filter(|given| !given.1.is_empty());
            return self.ranks.exchange(sends.as_slice(), &mut [], &mut || ()).map(|()| Vec::new());
        }
        let sizes = (1..self.ranks.count()).map(|rank| (rank, stored(&part(rank, cells)).iter().product()));
        let mut parcels: Vec<_> =
            sizes.filter(|size| size.1 > 0).map(|(rank, size)| (rank, vec![0.0; size])).collect();
        self.ranks.exchange(&[], &mut parcels, &mut || ())?;
        let mut all = vec![T::default(); stored(cells).iter().product()];
        let mut view = ArrayViewMut3::from_shape(stored(cells), &mut all).expect("it fits");
        for (rank, values) in parcels.iter().chain([&given]) {
            let place = part(*rank, cells);
            let values = aview1(values).into_shape_with_order(stored(&place)).expect("it fits");
            view.slice_each_axis_mut(|axis| place[2 - axis.axis.0].clone().into())
                .zip_mut_with(&values, |to, &from| *to = T::from_f64(from));
        }
        Ok(all)
    }
}
