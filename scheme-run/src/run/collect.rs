//! Lets rank 0 read fields that all the ranks share, a piece at a time.

use std::cell::RefCell;

use super::field::Stored;
use crate::case::experiment::Experiment;
use crate::error::Result;
use crate::formats::Values;

/// About how many cells of each field a piece has.
const PIECE_CELLS: usize = 1 << 16;
/// What a rank that wants no piece asks for.
const NONE: f64 = -1.0;

struct Pieces<'a, T> {
    experiment: &'a Experiment,
    fields: &'a [&'a [T]],
    whole: [usize; 3],
    /// The first cell of the piece in hand, and its values in each field.
    first: usize,
    values: Vec<Vec<T>>,
}

impl<T: Stored> Pieces<'_, T> {
    /// Every rank calls it. It fetches the piece with the cell that rank 0 wants, and tells whether there was one.
    fn fetch(&mut self, wanted: f64) -> Result<bool> {
        let [wanted] = self.experiment.ranks().largest([wanted])?;
        if wanted == NONE {
            return Ok(false);
        }
        // A piece is a part of a row, or whole rows of a plane, so its cells follow one another.
        let [nx, ny, _] = self.whole;
        let cell = wanted as usize;
        let around = |index: usize, length: usize, count: usize| {
            index / length * length..count.min((index / length + 1) * length)
        };
        let piece = [
            around(cell % nx, PIECE_CELLS, nx),
            around(cell / nx % ny, (PIECE_CELLS / nx).max(1), ny),
            cell / (nx * ny)..cell / (nx * ny) + 1,
        ];
        self.first = (piece[2].start * ny + piece[1].start) * nx + piece[0].start;
        for (field, values) in self.fields.iter().zip(&mut self.values) {
            *values = self.experiment.problem.block().collect(&piece, field)?;
        }
        Ok(true)
    }
}

/// Runs `read` on rank 0, with the whole of each field. The other ranks serve it.
pub(crate) fn with_whole<T: Stored>(
    experiment: &Experiment,
    fields: &[&[T]],
    read: impl FnOnce(&[Values]) -> Result<()>,
) -> Result<()> {
    let ranks = experiment.ranks();
    if ranks.count() == 1 {
        return read(&fields.iter().map(|field| T::values(field)).collect::<Vec<_>>());
    }
    let whole = [0, 1, 2].map(|axis| experiment.domain.axes.get(axis).map_or(1, |own| own.cells()));
    let pieces =
        RefCell::new(Pieces { experiment, fields, whole, first: 0, values: vec![Vec::new(); fields.len()] });
    if ranks.rank() == 0 {
        let value = |field: usize, cell: usize| {
            let mut pieces = pieces.borrow_mut();
            let is_in_hand = (pieces.first..pieces.first + pieces.values[field].len()).contains(&cell);
            // A rank that serves has nothing to fail on, and the last fetch would tell of it.
            if is_in_hand || pieces.fetch(cell as f64).is_ok() {
                pieces.values[field][cell - pieces.first].to_f64()
            } else {
                f64::NAN
            }
        };
        let readers: Vec<_> = (0..fields.len()).map(|field| move |cell| value(field, cell)).collect();
        read(
            &readers.iter().map(|reader| Values::Fetched(whole.iter().product(), reader)).collect::<Vec<_>>(),
        )?;
    }
    while pieces.borrow_mut().fetch(NONE)? {}
    Ok(())
}
