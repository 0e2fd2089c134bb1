//! Signals, links and schedulers: no work is lost.

use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::support::{Folder, number};

const PROGRAM: &str = env!("CARGO_BIN_EXE_mepde");
const ENDLESS: &str = "run --initial sin(2*pi*x) --cells 1000 --steps 100000000000";
/// A guard against a hang, not a measure of speed.
const PATIENCE: Duration = Duration::from_secs(120);

fn listing(folder: &Folder, inner: &str) -> Vec<String> {
    let entries = folder.path(inner).read_dir().unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// The message of an endless run that gets these signals once it has a draft in the folder `inner`.
fn stopped(folder: &Folder, inner: &str, options: &str, signals: &[&str]) -> String {
    let mut command = Command::new(PROGRAM);
    command.args(ENDLESS.split(' ')).args(options.split(' ')).current_dir(folder.path(""));
    let child = command.stderr(Stdio::piped()).spawn().unwrap();
    let start = Instant::now();
    while !listing(folder, inner).iter().any(|name| name.starts_with(".mepde-")) {
        assert!(start.elapsed() < PATIENCE);
        std::thread::sleep(Duration::from_millis(2));
    }
    let script: String = signals.iter().map(|signal| format!("kill -{signal} {};", child.id())).collect();
    assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{message}");
    message
}

/// Goes on for five steps as the message says.
fn assert_goes_on(folder: &Folder, message: &str) {
    let after = |words: &str, end: &str| message.split_once(words).unwrap().1.split_once(end).unwrap().0;
    let step: u64 = after("step ", ",").parse().unwrap();
    let summary =
        folder.json(&format!("run --restart {} --steps {}", after("--restart ", " with"), step + 5));
    assert_eq!(summary["first_step"], step);
    assert!(number(&summary["error"]["max"]) < 1e-6);
}

#[test]
fn a_signal_leaves_a_file_to_restart_from() {
    for signals in [&["INT"][..], &["TERM"], &["TERM", "TERM"], &["INT", "INT", "TERM"]] {
        let folder = Folder::new();
        let message = stopped(&folder, "", "--output long.npy --plot long.gif", signals);
        assert_eq!(listing(&folder, ""), ["long.restart.nc"], "{signals:?}");
        assert_goes_on(&folder, &message);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn so_does_a_schedulers_notice() {
    let folder = Folder::new();
    assert_goes_on(&folder, &stopped(&folder, "", "--output it's.nc", &["USR1"]));
    assert_eq!(listing(&folder, ""), ["it's.nc"]);
}

#[test]
fn a_stopped_run_replaces_nothing_and_keeps_its_snapshots() {
    let folder = Folder::new();
    let earlier = ["a.csv", "a.nc", "a.restart.nc"];
    earlier.iter().for_each(|name| folder.write(name, "finished"));
    for (output, restart) in [("a.nc", "a.restart2.nc"), ("a.csv", "a.restart3.nc")] {
        let message = stopped(&folder, "", &format!("--every 1000000000 --output {output}"), &["TERM"]);
        assert!(message.contains(restart), "{message}");
        assert_goes_on(&folder, &message);
    }
    assert!(earlier.iter().all(|name| folder.read(name) == b"finished"));
    for snapshots in ["a.restart2.nc", "a.part.csv"] {
        let first = format!("run --initial {snapshots} --select time=0 --steps 0 --exact sin(2*pi*x)");
        assert!(number(&folder.json(&first)["error"]["max"]) < 1e-12);
    }
    assert_eq!(listing(&folder, "").len(), earlier.len() + 3);
}

#[test]
fn an_output_is_written_through_links() {
    let folder = Folder::new();
    for inner in ["links", "store"] {
        std::fs::create_dir(folder.path(inner)).unwrap();
    }
    symlink("links/b.nc", folder.path("a.nc")).unwrap();
    symlink("../store/c.nc", folder.path("links/b.nc")).unwrap();
    // The file is not there at first, and then it is.
    for value in [1.0, 2.0] {
        folder.json(&format!("run --initial {value} --cells 4 --steps 0 --output a.nc"));
        assert_eq!(folder.json("run --initial store/c.nc --steps 0")["max"], value);
        assert!(folder.path("a.nc").is_symlink() && folder.path("links/b.nc").is_symlink());
    }
    assert_goes_on(&folder, &stopped(&folder, "store", "--output a.nc", &["TERM"]));
    assert_eq!(listing(&folder, "store"), ["c.nc", "c.restart.nc"]);
    folder.fails(2, "run --initial store/c.nc --output a.nc", "would replace an input");

    symlink("loop.nc", folder.path("loop.nc")).unwrap();
    folder.fails(2, "run --initial 1 --cells 4 --output loop.nc", "loop of symbolic links");
    symlink("absent/a.nc", folder.path("astray.nc")).unwrap();
    folder.fails(2, "run --initial 1 --cells 4 --output astray.nc", "absent/a.nc");
}

#[cfg(not(feature = "mpi"))]
#[test]
fn each_task_does_its_work_or_says_why_not() {
    for rank in [0, 1] {
        let launch = |variables: &[(&str, &str)], options: &str| {
            let folder = Folder::new();
            let mut command = Command::new(PROGRAM);
            for (size, place) in variables {
                command.env(size, "4").env(place, rank.to_string());
            }
            let output = command.args(options.split(' ')).current_dir(folder.path("")).output().unwrap();
            let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            (output.status.code().unwrap(), folder.path("a.npy").exists(), said)
        };
        let slurm = ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID");
        let pmi = ("PMI_SIZE", "PMI_RANK");
        let open_mpi = ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK");
        let run = "run --initial x --cells 8 --output a.npy";
        for (variables, options, status, words) in [
            (&[slurm][..], run, 0, "one of 4 tasks"),
            (&[slurm, pmi], run, 0, "one of 4 tasks"),
            (&[slurm], "run --initial x", 2, "--cells"),
            (&[slurm], "run --no-such-option", 2, "--no-such-option"),
            (&[pmi], run, 2, "unset PMI_SIZE"),
            (&[slurm, open_mpi], run, 2, "without MPI"),
        ] {
            let (found, has_output, said) = launch(variables, options);
            assert!(
                found == status && has_output == (status == 0) && said.contains(words),
                "{variables:?}: {said}"
            );
        }
    }
}
