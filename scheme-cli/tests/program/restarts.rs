use crate::support::{Folder, number};

#[test]
fn twenty_steps_are_seven_and_thirteen_bit_for_bit() {
    let folder = Folder::new();
    folder.json("run --initial 'exp(-30*(x - 0.4)^2 - 20*y)' --cells 19,14 --domain 0:0.7,-0.1:0.3 --steps 0 --output start.nc");
    let wave = "--initial '2 + sin(2*pi*x)' --cells 41";
    let swirl = "--stream-function 'sin(pi*x)^2*sin(pi*y)^2*cos(9*t)' --courant 0.7";
    for options in [
        format!("{wave} --limiter mp --courant 2.3"),
        format!("{wave} --scheme leapfrog --courant 0.3 --precision f32"),
        format!("{wave} --scheme ab3 --vx '1 + sin(2*pi*x + 5*t)/3' --courant 0.3"),
        format!("{wave} --scheme holly_preissmann"),
        format!("{wave} --scheme ns5_fct --source '-u*t'"),
        format!("{wave} --scheme leapfrog_spline --vx u"),
        format!("{wave} --equation burgers --scheme mpdata --courant 0.4"),
        format!("{wave} --vx '1 + x*t' --boundary open --inflow '2 + t' --diffusivity 0.01"),
        format!("--initial 'x*y' --initial y --cells 19,14 {swirl} --limiter fct --mask 'x + y > 0.3'"),
        format!("--initial x*y --cells 19,14 {swirl} --scheme leapfrog"),
        "--initial start.nc --vx '1 + x' --vy x*y --boundary open,wall".into(),
        "--initial x*y+z --cells 9,8,7 --vx 'sin(2*pi*y)' --vy 'sin(2*pi*y)*z' --vz x".into(),
        "--initial x*y --cells 9,8 --scheme leapfrog_2d --vx 1 --vy 0.5".into(),
        "--equation euler --initial '1 + x*y; 0.1; 0; 1 + (x < 0.5)' --cells 16,12 --boundary wall".into(),
        "--equation shallow-water --initial '1 + (x < 0.5); 0' --cells 30 --dt 0.003 --precision f32".into(),
    ] {
        let whole = folder.json(&format!("run {options} --steps 20 --output whole.npy"));
        folder.json(&format!("run {options} --steps 7 --every 3 --output part.nc"));
        for again in ["", &options] {
            let resumed =
                folder.json(&format!("run {again} --restart part.nc --steps 20 --output resumed.npy"));
            assert!(folder.read("whole.npy") == folder.read("resumed.npy"), "{options}");
            assert_eq!(
                (&whole["time"], &whole["mass_initial"]),
                (&resumed["time"], &resumed["mass_initial"]),
                "{options}"
            );
        }
    }
    folder.fails(2, "run --restart part.nc --steps 3", "already at step 7");
    folder.fails(2, "run --restart part.nc --steps 9 --output part.nc", "replace");
}

#[test]
fn an_end_by_time_is_as_good_as_one_by_steps() {
    let (folder, options) =
        (Folder::new(), "run --initial 'sin(2*pi*x)' --cells 30 --vx 'cos(t)' --scheme leapfrog --dt 0.01");
    folder.json(&format!("{options} --time 0.2 --output whole.npy"));
    folder.json(&format!("{options} --time 0.07 --output part.nc"));
    folder.json("run --restart part.nc --time 0.2 --output resumed.npy");
    assert_eq!(folder.array("whole.npy"), folder.array("resumed.npy"));

    // After a short step the earlier levels are made afresh.
    folder.json(&format!("{options} --time 0.075 --output part.nc"));
    let summary = folder.json("run --restart part.nc --time 0.2 --exact 'sin(2*pi*(x - sin(t)))'");
    assert!(number(&summary["error"]["max"]) < 0.01 && number(&summary["time"]) == 0.2);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_a_file_to_restart_from() {
    use std::process::{Command, Stdio};

    let folder = Folder::new();
    let options = "run --initial sin(2*pi*x) --cells 1000 --steps 100000000000 --output long.npy";
    let mut command = Command::new(env!("CARGO_BIN_EXE_mepde"));
    let child =
        command.args(options.split(' ')).current_dir(folder.path("")).stderr(Stdio::piped()).spawn().unwrap();
    // The draft of the output appears once the run has been checked.
    while std::fs::read_dir(folder.path("")).unwrap().next().is_none() {
        std::thread::yield_now();
    }
    assert!(
        Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
    );
    let output = child.wait_with_output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1)
            && message.contains("long.restart.nc")
            && !folder.path("long.npy").exists(),
        "{message}"
    );
    let step: u64 = message.split("step ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    let summary = folder.json(&format!("run --restart long.restart.nc --steps {}", step + 5));
    assert!(number(&summary["error"]["max"]) < 1e-6);
}

/// The files in `tests/data` were written by format version 1, and must never be made again.
#[test]
fn stored_restarts_still_go_on() {
    let folder = Folder::new();
    for (file, options) in [
        ("leapfrog-1.nc", "--scheme leapfrog --initial 'sin(2*pi*x)' --cells 16 --courant 0.5"),
        (
            "euler-1.nc",
            "--equation euler --initial '1 + (x < 0.5); 0; 1 + (x < 0.5)' --cells 16 --boundary wall",
        ),
    ] {
        folder.json(&format!("run {options} --steps 9 --output whole.npy"));
        folder.json(&format!(
            "run --restart '{}/tests/data/{file}' --steps 9 --output resumed.npy",
            env!("CARGO_MANIFEST_DIR")
        ));
        // Instruction sets differ by rounding.
        assert!(
            folder
                .array("whole.npy")
                .iter()
                .zip(folder.array("resumed.npy"))
                .all(|(a, b)| (a - b).abs() < 1e-13),
            "{file}"
        );
    }
}
