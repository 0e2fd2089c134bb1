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

#[test]
fn a_restart_that_is_cut_short_is_refused() {
    let folder = Folder::new();
    folder
        .json("run --initial x --cells 4 --scheme leapfrog --dt 0.05 --steps 4 --every 1 --output whole.nc");
    let whole = folder.read("whole.nc");
    let mut case = scheme_run::Case::default();
    case.restart = Some(folder.path("cut.nc"));
    case.steps = Some(6);
    for length in 0..=whole.len() {
        folder.write("cut.nc", &whole[..length]);
        assert_eq!(scheme_run::run(&case).is_ok(), length == whole.len(), "{length} bytes");
    }
    // The count of records follows the four bytes that name the format. A record is a time and four cells.
    for records in 0..5 {
        let mut cut = whole[..whole.len() - (5 - records) * 5 * size_of::<f64>()].to_vec();
        cut[7] = records as u8;
        folder.write("cut.nc", cut);
        folder.fails(2, "run --restart cut.nc --steps 6", "cut.nc");
    }
}

#[test]
fn a_tracer_may_have_any_name() {
    let folder = Folder::new();
    folder.write("named.csv", "x,NO3/N\n0.25,1\n0.75,3\n");
    folder.write("plain.csv", "1\n5\n2\n");
    for options in [
        "--initial 'x=sin(2*pi*x)' --cells 8",
        "--initial 'time=sin(2*pi*x); bnds=x; x_bnds=1 - x' --cells 8",
        "--initial 'y=x*y; x=y; x_=x' --cells 4,3 --vy 1",
        "--initial x=plain.csv",
        "--initial named.csv",
    ] {
        let whole = folder.json(&format!("run {options} --dt 0.05 --steps 6 --output whole.npy"));
        folder.json(&format!("run {options} --dt 0.05 --steps 2 --every 1 --output first.nc"));
        folder.json("run --restart first.nc --steps 4 --output second.nc");
        let resumed = folder.json("run --restart second.nc --steps 6 --output resumed.npy");
        assert_eq!(folder.array("whole.npy"), folder.array("resumed.npy"), "{options}");
        assert_eq!(whole["variables"][0]["name"], resumed["variables"][0]["name"]);
    }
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
