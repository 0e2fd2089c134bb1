//! The largest problems that are taken on.

/// The most points that one time level may have.
pub const MAX_POINTS: usize = 65;
/// The farthest offset.
pub const MAX_OFFSET: i32 = 128;
/// The most orders of a MEPDE that can be had.
pub(crate) const MAX_TERMS: usize = 100;
