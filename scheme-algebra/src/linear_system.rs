//! Gauss-Jordan elimination over rational functions, one equation at a time.

use num_traits::Zero;

use crate::{Error, RationalFn};

/// The most machine words in one entry, and the most work in all, before a solve is given up.
const MAX_ENTRY_WORDS: u64 = 1_500;
const MAX_WORK: u64 = 40_000_000;

/// Equations `sum row[i] x[i] + rest = 0`, where `rest` is whatever follows the unknowns in a row.
#[derive(Clone)]
pub(crate) struct LinearSystem {
    /// For each unknown, the reduced row that has its pivot.
    pivots: Vec<Option<Vec<RationalFn>>>,
    work: u64,
}

impl LinearSystem {
    pub fn new(unknowns: usize) -> Self {
        Self { pivots: vec![None; unknowns], work: 0 }
    }

    /// The same with a tenth of the limit on work, for entries in three variables or more. Their common
    /// divisors cost far more to find.
    pub fn in_many_variables(unknowns: usize) -> Self {
        Self { work: MAX_WORK - MAX_WORK / 10, ..Self::new(unknowns) }
    }

    /// Adds an equation. Returns `false` if it contradicts the others.
    pub fn require(&mut self, mut row: Vec<RationalFn>) -> Result<bool, Error> {
        for (column, pivot) in self.pivots.iter().enumerate() {
            if let Some(pivot) = pivot {
                eliminate(&mut row, pivot, column, &mut self.work)?;
            }
        }
        let unknowns = &row[..self.pivots.len()];
        let Some((column, inverse)) = unknowns.iter().enumerate().find_map(|(i, a)| Some((i, a.inverse()?)))
        else {
            return Ok(row.iter().all(Zero::is_zero));
        };
        let row: Vec<_> = row.iter().map(|entry| entry * &inverse).collect();
        for other in self.pivots.iter_mut().flatten() {
            eliminate(other, &row, column, &mut self.work)?;
        }
        self.pivots[column] = Some(row);
        Ok(true)
    }

    /// For each unknown, its coefficients on the columns of `rest`; or the first that is free.
    pub fn solution(&self) -> Result<Vec<Vec<RationalFn>>, usize> {
        let value = |row: &Vec<RationalFn>| row[self.pivots.len()..].iter().map(|entry| -entry).collect();
        self.pivots.iter().enumerate().map(|(i, row)| row.as_ref().map(value).ok_or(i)).collect()
    }
}

fn eliminate(
    row: &mut [RationalFn],
    pivot: &[RationalFn],
    column: usize,
    work: &mut u64,
) -> Result<(), Error> {
    let factor = row[column].clone();
    for (entry, term) in row.iter_mut().zip(pivot).filter(|(_, term)| !term.is_zero()) {
        *entry = &*entry - &(&factor * term);
        let words = entry.words();
        *work += words * words;
        if words > MAX_ENTRY_WORDS || *work > MAX_WORK {
            return Err(Error::TooLarge("solving these conditions exactly is past the limit on work"));
        }
    }
    Ok(())
}
