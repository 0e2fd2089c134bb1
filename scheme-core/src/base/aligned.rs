//! Storage for SIMD vectors.

use std::ops::{Deref, DerefMut};

use super::error::{Result, zeros};
use super::number::Float;

pub(crate) const CACHE_LINE: usize = 64;

/// Values that start on a cache line.
#[derive(Default)]
pub(crate) struct Aligned<T> {
    storage: Vec<T>,
    start: usize,
}

impl<T: Float> Aligned<T> {
    pub fn new(length: usize) -> Result<Self> {
        let storage: Vec<T> = zeros(length + CACHE_LINE / size_of::<T>())?;
        Ok(Self { start: storage.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<T>(), storage })
    }

    /// If it is shorter than is `needed`, it becomes a `generous` number of zeros.
    pub fn reserve(&mut self, needed: usize, generous: usize) -> Result<()> {
        if self.len() < needed {
            *self = Self::new(generous)?;
        }
        Ok(())
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        &self.storage[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..]
    }
}
