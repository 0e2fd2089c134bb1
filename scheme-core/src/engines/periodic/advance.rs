//! The interface of a sweep at constant velocity.

use crate::base::Result;

/// Something that advances a field and its earlier time levels.
pub(crate) trait Advance<T>: Send {
    /// `earlier` holds levels n-1, n-2 and so on.
    fn advance(&mut self, field: &mut [T], earlier: &mut [Vec<T>], steps: u64);

    /// What else it remembers between steps, for a restart.
    fn state(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Takes back what [`Self::state`] gave.
    fn restore(&mut self, _state: &[f64]) -> Result<()> {
        Ok(())
    }
}
