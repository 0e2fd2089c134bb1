//! Refuses what cannot fit in memory, before the system would end the program for it.

use sysinfo::System;

use crate::error::{Result, refuse};

const GIB: f64 = (1u64 << 30) as f64;

/// Fails unless `copies` arrays of `values` values of `T` fit.
pub(crate) fn require<T>(values: usize, copies: usize) -> Result<()> {
    let bytes = values.saturating_mul(copies * size_of::<T>());
    let mut system = System::new();
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    let available = Some(system.available_memory()).filter(|&known| known > 0).unwrap_or(u64::MAX).min(limit);
    let need = format!("{values} cells need {:.1} GiB of memory", bytes as f64 / GIB);
    if bytes as u64 > available {
        return refuse(format!(
            "{need}, and the limit here is {:.1} GiB; use fewer cells",
            available as f64 / GIB
        ));
    }
    // Reserving touches nothing, and finds a limit on the address space.
    match Vec::<u8>::new().try_reserve_exact(bytes) {
        Ok(()) => Ok(()),
        Err(_) => refuse(format!("{need}, which is past this process's limit; use fewer cells")),
    }
}
