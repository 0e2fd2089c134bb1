//! Runs on several ranks, which here are threads. `.ci/check_mpi.py` runs them under MPI.

use scheme_core::ranks::on_threads;
use scheme_run::{Case, Error, Next, Summary, run_among};

use crate::support::Folder;

/// Every rank's result. A `$` in the options stands for the folder.
fn run(folder: &Folder, ranks: usize, options: &str) -> Vec<Result<Summary, Error>> {
    let words = shlex::split(options).unwrap();
    let option = |pair: &[String]| {
        (pair[0][2..].to_owned(), vec![pair[1].replace('$', &folder.path("").to_string_lossy())])
    };
    let case = Case::from_options(words.chunks(2).map(option)).unwrap();
    on_threads(ranks, |team| run_among(&case, &team, &mut |_| Next::Continue).map(|outcome| outcome.summary))
}

#[track_caller]
fn summary(folder: &Folder, ranks: usize, options: &str) -> Summary {
    run(folder, ranks, options).remove(0).unwrap_or_else(|error| panic!("{ranks} ranks, {options}: {error}"))
}

#[test]
fn any_number_of_ranks_gives_the_same_bits() {
    let folder = Folder::new();
    let rows = (0..24).flat_map(|j| (0..40).map(move |i| (f64::from(i) * 9.0, 86.25 - f64::from(j) * 7.5)));
    let row = |(x, y): (f64, f64)| {
        format!("{x},{y},{},{}\n", 30.0 + 9.0 * (x / 57.0).sin(), 5.0 * (x / 57.0 + y / 9.0).cos())
    };
    folder.write("winds.csv", format!("lon,lat,u,v\n{}", rows.map(row).collect::<String>()));
    let cells = (0..40).map(|i| format!("{},{}\n", f64::from(i + 9).powi(2) / 2e3, i % 7));
    folder.write("stretched.csv", format!("x,dye\n{}", cells.collect::<String>()));
    let patch = "--initial '(hypot(x - 0.4, y - 0.5) < 0.3)*y' --cells 37,23";
    let swirl = "--stream-function '(sin(pi*x)*sin(pi*y))^2*cos(3*t)'";
    for options in [
        "--initial 'x < 0.4' --cells 1003 --limiter mp --bounds 0:1 --courant -3.3 --time 0.5".into(),
        "--initial 'x < 0.4' --cells 9 --limiter fct --scheme 'order = 8, diffusion' --diffusivity 0.01".into(),
        "--initial 'sin(9*x)' --cells 211 --vx '1 + sin(2*pi*(x - t))/2' --courant 4 --steps 9".into(),
        "--initial x --cells 150 --vx '1 + x' --boundary open --inflow 'sin(9*t)' --scheme upwind7 --steps 30".into(),
        format!("{patch} {swirl} --limiter fct --steps 20"),
        format!("{patch} {swirl} --limiter mp --bounds 0: --boundary wall --courant 3 --mask 'x + y > 0.3' --steps 9 --precision f32"),
        format!("{patch} --vx '0.2 + 9*t' --vy 'sin(2*pi*x*y)' --boundary open --inflow 'y*t' --dt 0.05 --time 0.42 --limiter tvd"),
        format!("{patch} --vx 1 --vy -0.3 --boundary periodic,wall --diffusivity 0.05 --source -u*x --steps 8"),
        "--initial 'x*y; z' --cells 12,10,14 --vx 'sin(2*pi*y)' --vy z --vz 'x - z/9' --form mixing-ratio --limiter mp --steps 5".into(),
        "--initial 'exp(-((x - 90)^2 + (y - 70)^2)/400)' --vx $winds.csv:u --vy $winds.csv:v --limiter mp --dt 20000 --steps 9".into(),
        "--equation euler --initial '1; 4*(x > 0.5) - 2; 0.4' --cells 100 --boundary open --time 0.15".into(),
        "--equation euler --initial '1; 0; 0; 1 + 9*(hypot(x - 0.3, y) < 0.3)' --cells 45,38 --boundary wall,periodic --steps 12".into(),
        "--equation shallow-water --initial '1; 0; 0' --cells 31,17 --boundary open,wall --inflow '1 + y*t; 0.3; 0' --source '0; -h*vx; 0' --steps 9".into(),
        format!("{patch} {swirl} --mask 'x + y > 0.3' --diffusivity 0.002 --limiter tvd --steps 6"),
        "--initial 'sin(2*pi*x)' --cells 30011 --courant 0.7 --steps 41".into(),
        "--initial $stretched.csv --boundary wall --vx 0 --diffusivity 0.01 --dt 0.002 --steps 20".into(),
        "--initial 0 --cells 200 --boundary open --source 'exp(-((x - t - 0.1)/0.03)^2)' --time 0.8".into(),
        // These two need the fallback flux at a cut.
        "--equation shallow-water --initial '1e-6 + (hypot(x - 0.5, y - 0.5) < 0.2); 0; 0' --cells 40,40 --boundary wall --steps 40".into(),
        "--equation euler --initial '1; 40*(x > 0.5) - 20; 0.4' --cells 1700 --boundary open --steps 60".into(),
        "--equation acoustics --initial 'x; 0' --cells 9 --boundary wall --scheme upwind9 --steps 5".into(),
        "--equation burgers --initial 'sin(2*pi*x)' --cells 90 --scheme 'space = -2..=1, time = rk3' --time 0.1".into(),
    ] {
        let alone = summary(&folder, 1, &format!("{options} --output $alone.npy"));
        for ranks in [2, 3, 4, 7] {
            let shared = summary(&folder, ranks, &format!("{options} --output $shared.npy"));
            assert!(folder.read("alone.npy") == folder.read("shared.npy"), "{ranks} ranks: {options}");
            let figures = |summary: &Summary| (summary.variables.clone(), summary.land_cells, summary.steps, summary.dt, summary.inflow, summary.outflow, summary.notes.clone());
            assert_eq!(figures(&shared), figures(&alone), "{options}");
            assert!(shared.error.is_none() || shared.error == alone.error, "{options}");
        }
    }
}

#[test]
fn a_restart_works_on_another_number_of_ranks() {
    let folder = Folder::new();
    for options in [
        "--initial x*y --cells 30,21 --vx 'cos(9*t)' --vy x --limiter mp --mask 'x < 0.9'",
        "--equation euler --initial '1 + x; 0; y; 1' --cells 30,21 --boundary wall",
    ] {
        summary(&folder, 1, &format!("{options} --steps 20 --output $whole.npy --plot $whole.png"));
        summary(&folder, 3, &format!("{options} --steps 7 --every 2 --output $part.nc"));
        summary(&folder, 4, "--restart $part.nc --steps 20 --output $resumed.npy --plot $resumed.png");
        assert!(
            folder.read("whole.npy") == folder.read("resumed.npy")
                && folder.read("whole.png") == folder.read("resumed.png"),
            "{options}"
        );
    }
}

#[test]
fn a_plot_may_slice_another_rank_s_block() {
    let folder = Folder::new();
    for ranks in [1, 2] {
        summary(
            &folder,
            ranks,
            &format!("--initial x*z --cells 4,4,12 --steps 1 --slice z=10 --plot ${ranks}.png"),
        );
    }
    assert!(folder.read("1.png") == folder.read("2.png"));
}

#[test]
fn one_rank_s_error_ends_them_all_with_one_message() {
    let folder = Folder::new();
    for (options, words) in [
        ("--initial 'sqrt(0.9 - x)' --cells 100", "cell 90"),
        ("--initial 1 --cells 40,40 --vx 'sqrt(0.9 - x*y)' --dt 0.01", "NaN"),
        (
            "--initial 1 --cells 40,40 --vx '20*t*max(0, x - 0.8)^2*40' --dt 0.05 --boundary open --output $out.nc",
            "too long",
        ),
        ("--initial '9*(x > 0.9)' --cells 100 --source u^2 --output $out.nc", "t = "),
        ("--initial x --cells 100 --output $nowhere/out.nc", "folder"),
        ("--initial x --cells 100 --scheme ns5", "cannot be divided among 3 ranks"),
        ("--initial x --cells 30,30 --mask 'x < 0.9' --vx 0 --diffusivity 1 --dt 0.1", "sub-steps"),
        ("--initial x --cells 2,2", "cannot be divided among 3 ranks"),
    ] {
        let errors: Vec<_> = run(&folder, 3, options).into_iter().map(Result::unwrap_err).collect();
        assert!(
            errors[0].to_string().contains(words) && errors.iter().all(|error| *error == errors[0]),
            "{options}: {errors:?}"
        );
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
}
