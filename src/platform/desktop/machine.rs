//! The machine's memory and processes.

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// Taken to be free whatever the system says, since less would refuse even a small build.
const LEAST_FREE_BYTES: usize = 512 << 20;

/// What this process may still take, within the limit of any container or batch system.
pub fn free_memory_bytes() -> usize {
    let mut system = System::new();
    system.refresh_memory();

    // A batch system such as Slurm limits the job's own control group, and not the root one.
    let own_limits = sysinfo::get_current_pid().ok().and_then(|pid| {
        let only_this = ProcessesToUpdate::Some(&[pid]);
        system.refresh_processes_specifics(
            only_this,
            false,
            ProcessRefreshKind::nothing().without_tasks(),
        );
        system.process(pid)?.cgroup_limits()
    });

    // A control group counts its file cache as used, though that gives way, so only its limit is
    // trusted.
    let mut free = system.available_memory();
    for limits in own_limits.into_iter().chain(system.cgroup_limits()) {
        free = free.min(limits.total_memory.saturating_sub(limits.rss));
    }
    usize::try_from(free)
        .unwrap_or(usize::MAX)
        .max(LEAST_FREE_BYTES)
}

pub fn is_running(process: u32) -> bool {
    let only = [Pid::from_u32(process)];
    let nothing = ProcessRefreshKind::nothing().without_tasks();
    System::new().refresh_processes_specifics(ProcessesToUpdate::Some(&only), true, nothing) > 0
}

pub fn machine_name() -> String {
    format!(
        "{} ({}, {} cores)",
        System::long_os_version().unwrap_or(std::env::consts::OS.to_owned()),
        std::env::consts::ARCH,
        std::thread::available_parallelism().map_or(1, usize::from),
    )
}
