//! What a rank holds beyond its own cells, while it steps them.

use scheme_core::Float;
use scheme_core::ranks::{Block, Route};

use crate::error::Result;

pub(super) struct Margins<T> {
    pub block: Block,
    variables: usize,
    refresh: Route,
    /// The state with its margins. While it is there, the rank's own copy is out of date.
    held: Option<Vec<T>>,
}

/// An array of the cells, or of one axis's faces, that this rank owns, with its margins added.
pub(super) fn spread<T: Float>(
    block: &Block,
    faces: Option<usize>,
    variables: usize,
    own: &[T],
) -> Result<Vec<T>> {
    let mut route = block.spreading(faces, variables);
    let mut held = vec![T::default(); route.target_length()];
    route.run(own, &mut held)?;
    Ok(held)
}

impl<T: Float> Margins<T> {
    pub fn new(block: Block, variables: usize) -> Self {
        Self { refresh: block.refreshing(variables), block, variables, held: None }
    }

    /// The state with fresh margins. `meanwhile` is run while they travel.
    pub fn fresh(&mut self, own: &[T], meanwhile: &mut dyn FnMut()) -> Result<&mut [T]> {
        match &mut self.held {
            Some(held) => self.refresh.run_in_place(held, meanwhile)?,
            None => {
                meanwhile();
                self.held = Some(spread(&self.block, None, self.variables, own)?);
            }
        }
        Ok(self.held())
    }

    pub fn held(&mut self) -> &mut [T] {
        self.held.as_deref_mut().unwrap_or_default()
    }

    /// Brings the rank's own copy up to date, and lets the margins go.
    pub fn release(&mut self, own: &mut [T]) -> Result<()> {
        Ok(self.held.take().map_or(Ok(()), |held| self.block.trimming(self.variables).run(&held, own))?)
    }
}
