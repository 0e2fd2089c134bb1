//! Refuses what cannot fit in memory, before the system would end the program for it.

use super::error::{Result, refuse};

const GIB: f64 = (1u64 << 30) as f64;

/// The memory that may still be used. By default, only the address space limits it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Memory {
    bytes: Option<u64>,
}

impl Memory {
    /// No more than this.
    pub fn bytes(bytes: u64) -> Self {
        Self { bytes: Some(bytes) }
    }

    /// Fails unless `copies` arrays of a `T` for each of `cells` cells fit.
    pub fn require<T>(self, cells: usize, copies: usize) -> Result<()> {
        let bytes = cells.saturating_mul(copies * size_of::<T>());
        let need = format!("{cells} cells need {:.1} GiB of memory", bytes as f64 / GIB);
        if let Some(limit) = self.bytes.filter(|&limit| bytes as u64 > limit) {
            return refuse(format!(
                "{need}, and the limit here is {:.1} GiB; use fewer cells",
                limit as f64 / GIB
            ));
        }
        // Reserving touches nothing, and finds a limit on the address space.
        match Vec::<u8>::new().try_reserve_exact(bytes) {
            Ok(()) => Ok(()),
            Err(_) => refuse(format!("{need}, which is past this process's limit; use fewer cells")),
        }
    }
}
