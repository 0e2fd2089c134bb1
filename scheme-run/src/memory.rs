//! How much memory the system can give.

use scheme_core::simulation::Memory;
use sysinfo::System;

pub(crate) fn available() -> Memory {
    let mut system = System::new();
    system.refresh_memory();
    let limit = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory);
    Memory::bytes(Some(system.available_memory()).filter(|&known| known > 0).unwrap_or(u64::MAX).min(limit))
}
