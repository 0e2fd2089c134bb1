//! MPI ranks that work together and fail together.

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use crate::base::sum::Sum;
use crate::base::{Error, Result};

/// The figures that one agreement holds, after the mark of a failure.
const FIGURES: usize = 7;
/// The bytes of a failure's message that reach the other ranks.
const MESSAGE_BYTES: usize = 2048;
/// An exact sum crosses between ranks as this many terms, which hold 400 bits of it.
const SUM_TERMS: usize = 8;

/// Values for another rank, or from it.
pub type Parcel = (usize, Vec<f64>);

/// The messages that a [`Team`] needs. Every rank makes the same calls, in the same order.
pub trait Ranks {
    /// This rank's number, from 0.
    fn rank(&self) -> usize;

    /// The number of ranks.
    fn count(&self) -> usize;

    /// Replaces each value by the greatest that any rank has in its place.
    fn largest(&self, values: &mut [f64]);

    /// Sends and receives at most one parcel for each other rank, and runs `meanwhile` while they travel.
    fn exchange(&self, sends: &[Parcel], receives: &mut [Parcel], meanwhile: &mut dyn FnMut());
}

struct Members {
    ranks: Box<dyn Ranks>,
    /// The first rank that is known to have failed.
    failed: Cell<Option<usize>>,
}

/// MPI ranks that work together and fail together. The default is one rank alone. Cloning is cheap.
///
/// Every message is preceded by an agreement that no rank has failed. So a rank that has an error
/// need only call [`Self::conclude`]: the others' next call fails, and none waits for ever.
#[derive(Clone, Default)]
pub struct Team(Option<Rc<Members>>);

/// Stands for the MPI ranks of a transport or a solver that has the whole grid. Unlike a [`Team`], it can
/// pass between threads.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Alone;

/// Who has a grid: one process [`Alone`], or a [`Team`], whose ranks all make the same calls.
pub trait Sharing: sealed::Sharing {}

impl<S: sealed::Sharing> Sharing for S {}

mod sealed {
    use super::{Alone, Team};

    pub trait Sharing {
        fn team(&self) -> Team;
    }

    impl Sharing for Alone {
        fn team(&self) -> Team {
            Team::default()
        }
    }

    impl Sharing for Team {
        fn team(&self) -> Team {
            self.clone()
        }
    }
}

impl fmt::Debug for Team {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rank {} of {}", self.rank(), self.count())
    }
}

impl Members {
    /// Shares the greatest of each figure, and whether any rank has a `failure`.
    fn agree(&self, failure: Option<&str>, figures: &mut [f64]) -> Result<()> {
        if self.failed.get().is_none() {
            let mut all = [f64::NEG_INFINITY; FIGURES + 1];
            all[0] = if failure.is_some() { -(self.ranks.rank() as f64) } else { all[0] };
            all[1..=figures.len()].copy_from_slice(figures);
            self.ranks.largest(&mut all);
            figures.copy_from_slice(&all[1..=figures.len()]);
            self.failed.set(all[0].is_finite().then_some(-all[0] as usize));
        }
        self.failed.get().map_or(Ok(()), |rank| Err(Error::Stopped(format!("rank {rank} has failed"))))
    }
}

impl Team {
    /// MPI ranks that talk through `ranks`.
    pub fn new(ranks: impl Ranks + 'static) -> Self {
        Self(
            (ranks.count() > 1).then(|| Rc::new(Members { ranks: Box::new(ranks), failed: Cell::new(None) })),
        )
    }

    /// This rank's number, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |members| members.ranks.rank())
    }

    /// The number of ranks.
    pub fn count(&self) -> usize {
        self.0.as_ref().map_or(1, |members| members.ranks.count())
    }

    /// The greatest of each figure on any rank. There may be up to seven.
    pub fn largest<const N: usize>(&self, mut figures: [f64; N]) -> Result<[f64; N]> {
        const { assert!(N <= FIGURES) };
        self.0.as_ref().map_or(Ok(()), |members| members.agree(None, &mut figures)).map(|()| figures)
    }

    /// Waits for every rank, and fails if any has failed.
    pub(crate) fn barrier(&self) -> Result<()> {
        self.largest([]).map(drop)
    }

    /// Whether something holds on any rank.
    pub fn any(&self, holds: bool) -> Result<bool> {
        Ok(self.largest([holds.into()])? == [1.0])
    }

    /// The total of every rank's sum, which does not depend on how the terms were shared.
    pub fn total(&self, mut sum: Sum) -> Result<f64> {
        let Some(members) = &self.0 else { return Ok(sum.value()) };
        self.barrier()?;
        let mut terms = vec![f64::NEG_INFINITY; SUM_TERMS * self.count()];
        for term in &mut terms[SUM_TERMS * self.rank()..][..SUM_TERMS] {
            *term = Some(sum.value()).filter(|value| !value.is_nan()).unwrap_or(f64::INFINITY);
            sum.add(-*term);
        }
        members.ranks.largest(&mut terms);
        Ok(Sum::of(&terms))
    }

    pub(crate) fn exchange(
        &self,
        sends: &[Parcel],
        receives: &mut [Parcel],
        meanwhile: &mut dyn FnMut(),
    ) -> Result<()> {
        self.barrier()?;
        match &self.0 {
            Some(members) => members.ranks.exchange(sends, receives, meanwhile),
            None => meanwhile(),
        }
        Ok(())
    }

    /// Ends a piece of work. Every rank calls it, with its own failure in words if it has one, and
    /// gets that of the first rank that failed.
    pub fn conclude(&self, failure: Option<String>) -> Option<String> {
        let Some(members) = &self.0 else { return failure };
        members.agree(failure.as_deref(), &mut []).err()?;
        let mut bytes = [0.0; MESSAGE_BYTES];
        if members.failed.take() == Some(self.rank()) {
            bytes
                .iter_mut()
                .zip(failure.unwrap_or_default().bytes())
                .for_each(|(slot, byte)| *slot = byte.into());
        }
        members.ranks.largest(&mut bytes);
        let bytes: Vec<_> = bytes.iter().map(|&byte| byte as u8).take_while(|&byte| byte > 0).collect();
        Some(String::from_utf8_lossy(&bytes).into())
    }
}
