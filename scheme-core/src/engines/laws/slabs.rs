//! Cuts a state into slabs that threads can write at once.

use crate::physics::equation::MAX_COMPONENTS;

/// The same run of cells in every component of a state.
pub(super) struct Slab<'a, T> {
    pub start: usize,
    pub components: [&'a mut [T]; MAX_COMPONENTS],
}

/// Cuts a state of `cells` cells into slabs of `length`.
pub(super) fn slabs<T>(state: &mut [T], cells: usize, length: usize) -> impl Iterator<Item = Slab<'_, T>> {
    let mut components = state.chunks_exact_mut(cells);
    let mut pieces: [_; MAX_COMPONENTS] =
        std::array::from_fn(|_| components.next().unwrap_or_default().chunks_mut(length));
    (0..cells).step_by(length).map(move |start| Slab {
        start,
        components: pieces.each_mut().map(|pieces| pieces.next().unwrap_or_default()),
    })
}
