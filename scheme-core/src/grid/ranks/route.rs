//! A planned copy of sheets of cells between the ranks in line along one axis.

use std::ops::Range;

use ndarray::{ArrayView2, ArrayView3, ArrayViewMut2, ArrayViewMut3, Axis};

use super::partition::Partition;
use super::team::{Parcel, Team};
use crate::base::Result;

/// A copy that every rank takes part in, from [`Block::route`](super::block::Block::route).
///
/// Pack any arrays, exchange them, and unpack them in the same order; then again, as often as needed.
/// The middle axis of each array is the route's own.
#[derive(Clone, Debug)]
pub struct Route {
    /// For each parcel, the sheets that it is read from or written to. The last stays on this rank.
    outgoing: Vec<Vec<usize>>,
    incoming: Vec<Vec<usize>>,
    sends: Vec<Parcel>,
    receives: Vec<Parcel>,
    /// The values of one sheet in all the arrays that have been packed, and in those unpacked.
    packed: usize,
    unpacked: usize,
}

impl Route {
    pub(crate) fn new(me: Partition, axis: usize, wanted: &dyn Fn(Range<usize>) -> Vec<usize>) -> Self {
        // The last face belongs to the last cell.
        let holds = |own: &Range<usize>, sheet: usize| own.contains(&sheet.min(me.whole[axis] - 1));
        let own = me.own(axis);
        let mine = wanted(me.own(axis));
        let parcels = |sheets: &dyn Fn(Range<usize>) -> Vec<usize>| {
            let others = me.in_line(axis).filter(|other| other.rank != me.rank);
            let others = others.map(|other| ((other.rank, Vec::new()), sheets(other.own(axis))));
            let staying = ((me.rank, Vec::new()), sheets(own.clone()));
            others.filter(|(_, sheets)| !sheets.is_empty()).chain([staying]).unzip()
        };
        let (sends, outgoing) = parcels(&|theirs| {
            wanted(theirs)
                .into_iter()
                .filter(|&sheet| holds(&own, sheet))
                .map(|sheet| sheet - own.start)
                .collect()
        });
        let (receives, incoming) =
            parcels(&|theirs| (0..mine.len()).filter(|&slot| holds(&theirs, mine[slot])).collect());
        Self { outgoing, incoming, sends, receives, packed: 0, unpacked: 0 }
    }

    /// Takes what the ranks want of one of this rank's arrays. One of cells gives its last sheet for the
    /// last face.
    ///
    /// # Panics
    /// If the array is empty along the axis.
    pub fn pack<T: Copy + Into<f64>>(&mut self, own: ArrayView3<T>) {
        let (outers, length, inners) = own.dim();
        for ((_, parcel), sheets) in self.sends.iter_mut().zip(&self.outgoing) {
            let start = self.packed * sheets.len();
            let size = outers * inners;
            parcel.resize(parcel.len().max(start + size * sheets.len()), 0.0);
            for (i, &sheet) in sheets.iter().enumerate() {
                ArrayViewMut2::from_shape([outers, inners], &mut parcel[start + i * size..])
                    .expect("it fits")
                    .zip_mut_with(&own.index_axis(Axis(1), sheet.min(length - 1)), |to, &from| {
                        *to = from.into()
                    });
            }
        }
        self.packed += outers * inners;
    }

    /// Sends what is packed, and runs `meanwhile` while it travels. That must send no message.
    pub fn exchange(&mut self, ranks: &Team, meanwhile: &mut dyn FnMut()) -> Result<()> {
        let parcels =
            self.sends.iter_mut().zip(&self.outgoing).chain(self.receives.iter_mut().zip(&self.incoming));
        parcels.for_each(|((_, parcel), sheets)| parcel.resize(self.packed * sheets.len(), 0.0));
        self.packed = 0;
        self.unpacked = 0;
        let ([sends @ .., (_, given)], [receives @ .., (_, kept)]) =
            (&mut self.sends[..], &mut self.receives[..])
        else {
            unreachable!("one parcel stays")
        };
        std::mem::swap(given, kept);
        ranks.exchange(sends, receives, meanwhile)
    }

    /// Fills an array with the sheets that this rank wanted of the next one that was packed.
    ///
    /// # Panics
    /// If it lacks room for them, or its sheets are larger than those that are left.
    pub fn unpack<T>(&mut self, mut wanted: ArrayViewMut3<T>, convert: impl Fn(f64) -> T) {
        let (outers, _, inners) = wanted.dim();
        for ((_, parcel), slots) in self.receives.iter().zip(&self.incoming) {
            for (i, &slot) in slots.iter().enumerate() {
                let values = &parcel[self.unpacked * slots.len() + i * outers * inners..];
                let sheet = ArrayView2::from_shape([outers, inners], values).expect("it was packed");
                wanted.index_axis_mut(Axis(1), slot).zip_mut_with(&sheet, |to, &from| *to = convert(from));
            }
        }
        self.unpacked += outers * inners;
    }
}
