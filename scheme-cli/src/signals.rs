//! The signals by which a user or a scheduler asks a run to stop.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

const INTERRUPTED: i32 = 130;
const POLL: Duration = Duration::from_millis(50);
/// `timeout` and wrapper scripts deliver one signal twice, within this time.
const ECHO: Duration = Duration::from_millis(300);

static IS_STOP_ASKED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The end of a terminal, and schedulers' notices of a time limit, unless they are ignored, as under `nohup`.
#[cfg(target_os = "linux")]
fn notices() -> Vec<c_int> {
    use signal_hook::consts::{SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};

    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()).unwrap_or(u128::MAX);
    [SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU]
        .into_iter()
        .filter(|signal| ignored >> (signal - 1) & 1 == 0)
        .collect()
}

#[cfg(not(target_os = "linux"))]
fn notices() -> Vec<c_int> {
    Vec::new()
}

/// A second Ctrl-C ends the process at once. No other signal does, for schedulers and launchers repeat theirs.
fn exit_at_second(is_pressed: &AtomicBool) {
    let await_press = || {
        while !is_pressed.load(Ordering::Relaxed) {
            thread::sleep(POLL);
        }
    };
    await_press();
    thread::sleep(ECHO);
    is_pressed.store(false, Ordering::Relaxed);
    await_press();
    scheme_run::discard_drafts();
    std::process::exit(INTERRUPTED);
}

/// From now on these signals only set [`is_stop_asked`]. One that cannot be caught still harms no earlier file.
pub(crate) fn catch() {
    for signal in [SIGINT, SIGTERM].into_iter().chain(notices()) {
        flag::register(signal, IS_STOP_ASKED.clone()).ok();
    }
    let is_pressed = Arc::new(AtomicBool::new(false));
    if flag::register(SIGINT, is_pressed.clone()).is_ok() {
        thread::Builder::new().spawn(move || exit_at_second(&is_pressed)).ok();
    }
}

pub(crate) fn is_stop_asked() -> bool {
    IS_STOP_ASKED.load(Ordering::Relaxed)
}
