//! Damaged input gets a result or an error: never a panic, or a value in the water that is not finite.
//!
//! For a long search, cap the memory and the time, and give more rounds. `--nocapture` shows each input.
//!
//!     ulimit -v 4000000; MEPDE_ROUNDS=100000 timeout 1h cargo test -p scheme-cli --test fuzz

mod mutate;

use std::path::Path;

use fastrand::Rng;
use mutate::{NUMBERS, fuzz};
use scheme_core::Scheme;
use scheme_run::{Case, Field, Next};

const DECLARATIONS: &[&str] = &[
    "old = -2..=1, order = 3, stable = 0..=1",
    "order = 4, test",
    "old = [-1, 0, 1], new = [0, 1], allow_unstable",
    "older = [0], old = [-1, 1], asselin = 0.1",
    "old = -1..=1, diffusion",
    "space = -1..=1, time = rk3",
    "update = \"u[n+1,j] = u[n,j] - c*(u[n,j] - u[n,j-1])\", order = 1, stable = 0..1",
    "update = 'u[n+1,j] = u[n-1,j] - c*(u[n,j+1] - u[n,j-1]) + 2*d*(u[n-1,j+1] - 2*u[n-1,j] + u[n-1,j-1])'",
    "update = 'u[n+1,i,j] = (1 - cx - cy)*u[n,i,j] + cx*u[n,i-1,j] + cy*u[n,i,j-1]'",
    "flux = 'c*u[n,j] + c^2/(2 + c)*(u[n+1,j+1] - u[n+1,j])'",
    "unknowns = [a], flux = 'r = u[n,j+1] - u[n,j]; l = u[n,j] - u[n,j-1]; c*u[n,j] + c*(1-c)/2*(a*r + (1-a)*l)'",
];

const EXPRESSIONS: &[&str] = &[
    "sin(2*pi*x)^2 + 1e-3",
    "if(0.2 < x <= 0.5, 1, -x**2)",
    "max(0, 1 - hypot(x - 0.5, 1/3)) + mod(x, 2)",
    "1 + exp(-(x - 1)^2/25)*cos(3*t)",
    "a = 1; b = sqrt(x), 2",
    "2",
];

const CASES: &[&str] = &[
    "scheme = 'upwind3'\ninitial = 'a*x'\ncells = 9\ncourant = 0.5\nsteps = 2\nbounds = [0, 2]\n[set]\na = 1\n",
    "initial = ['x', 'y']\ncells = [5, 3]\ndomain = [[0, 1], [-1, 2]]\nvx = 1\nvy = 'x'\nboundary = ['open', 'wall']\ninflow = 1\ndiffusivity = 1\nsteps = 2\n",
    "equation = 'euler'\ninitial = { rho = 1, vx = 'x', p = 2 }\ncells = 7\nviscosity = 1\nset = ['gamma=2']\nsteps = 2\nprecision = 'f32'\n",
    "scheme = 'ns5'\nlimiter = 'fct'\ninitial = 'x'\ncells = 7\ndomain = '0:1'\nvx = 1\ndt = 0.1\nsource = '-1*u'\nsteps = 2\nthreads = 2\n",
    "scheme = 'leapfrog'\ninitial = '1 + x'\ncells = [3, 3]\nstream-function = '2*x*y'\nboundary = 'open'\nsteps = 3\nallow-unstable = true\n",
    "scheme = 'midpoint_spline'\nequation = 'burgers'\ninitial = '1 + x'\ncells = 7\ndomain = '0:1'\ncourant = 1\nsteps = 2\n",
];

const TABLES: &[&str] = &[
    "x,u\n0.5,1\n1.5,2\n2.5,\n3.5,4\n",
    "# winds\nlon;lat;\"u (m/s)\"\n0;-45;1,5\n180;-45;2\n0;45;3\n180;45;4\n",
    "A title\n\n1 1.0D-3\n2 2.0D-3\n4 3\n",
    "time\tx\tu\n0\t1\t1\n0\t2\t2\n9\t1\t3\n9\t2\t4\n",
    "1,2,3,4,5\n0,7,8,9,0\n3,2,1,0,1\n",
    "x,y,z,u\n1,1,1,1\n2,1,1,2\n1,1,3,3\n2,1,3,4\n",
];

/// A file among the readers' own samples, and a variable of it.
const FILES: &[[&str; 2]] = &[
    ["c_order.npy", ""],
    ["fortran_order.npy", ""],
    ["half.npy", ""],
    ["version1.vtk", ":u"],
    ["version1.csv", ":u"],
    ["version1.nc", ":u"],
    ["classic.nc", ":turned"],
    ["classic.nc", ":packed"],
    ["classic.nc", ":repeated"],
    ["netcdf4.nc", ":turned"],
    ["netcdf4.nc", ":ocean/salt"],
];

/// Whether the case ran. One that is long is stopped.
fn runs(case: Result<Case, scheme_run::Error>) -> bool {
    let mut watcher =
        |progress: scheme_run::Progress| if progress.share < 1.0 { Next::Abandon } else { Next::Continue };
    let Ok(outcome) = case.and_then(|case| scheme_run::run_watched(&case, &mut watcher)) else {
        return false;
    };
    let missing = match &outcome.field {
        Field::F32(values) => values.iter().filter(|value| !value.is_finite()).count(),
        Field::F64(values) => values.iter().filter(|value| !value.is_finite()).count(),
        other => panic!("{other:?} is of no known type"),
    };
    assert_eq!(missing, outcome.summary.land_cells * outcome.summary.variables.len());
    true
}

fn runs_with(options: &[(&str, &str)]) -> bool {
    println!("{options:?}");
    runs(Case::from_options(options.iter().map(|&(key, value)| (key.into(), vec![value.into()]))))
}

/// Tries a file as an initial field that is then written and drawn, or as a velocity.
fn runs_on(rng: &mut Rng, [name, variable]: [&str; 2], contents: &[u8]) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    std::fs::write(path(name), contents).unwrap();
    let file = path(name) + variable;
    let output = path(rng.choice(["out.nc", "out.csv", "out.vtk"]).unwrap());
    match rng.u8(..8) {
        0 => {
            runs_with(&[("initial", &file), ("steps", "1"), ("output", &output), ("plot", &path("out.svg"))])
        }
        1..4 => runs_with(&[("initial", "1"), ("vx", &file), ("steps", "1")]),
        _ => runs_with(&[("initial", &file), ("steps", "1")]),
    }
}

#[test]
fn declarations() {
    fuzz(600, |rng| {
        let text = mutate::text(rng, DECLARATIONS);
        println!("{text:?}");
        // Wide stencils are right, but slow to study.
        let is_small = |scheme: &Scheme| scheme.relation().points().all(|point| point.x.abs() < 5);
        text.parse::<Scheme>().ok().filter(is_small).is_some_and(|scheme| {
            scheme.derivation().modified_equation(2);
            runs_with(&[("scheme", &text), ("initial", "x"), ("cells", "11"), ("steps", "3")])
        })
    });
}

#[test]
fn expressions() {
    fuzz(1000, |rng| {
        let text = mutate::text(rng, EXPRESSIONS);
        let key = rng.choice(["initial", "vx", "source", "inflow", "mask", "exact"]).unwrap();
        let initial = if key == "initial" { ("courant", "0.5") } else { ("initial", "x") };
        runs_with(&[initial, (key, &text), ("cells", "9"), ("steps", "2"), ("boundary", "open")])
    });
}

#[test]
fn case_files() {
    fuzz(1000, |rng| {
        let text = mutate::text(rng, CASES);
        println!("{text:?}");
        let is_small = |case: &Case| case.cells.iter().all(|&cells| cells < 400) && case.steps < Some(400);
        let case = Case::from_toml(&text);
        case.as_ref().is_ok_and(is_small) && runs(case)
    });
}

#[test]
fn tables() {
    fuzz(1000, |rng| {
        let text = mutate::text(rng, TABLES);
        println!("{text:?}");
        let contents = match rng.u8(..8) {
            0 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => text.into_bytes(),
        };
        let column = rng.choice(["", "", "", ":u", ":2", ":matrix"]).unwrap();
        runs_on(rng, ["table.csv", column], &contents)
    });
}

#[test]
fn binary_files() {
    let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("../scheme-run/tests/data");
    fuzz(600, |rng| {
        let file = *rng.choice(FILES).unwrap();
        let contents = mutate::bytes(rng, &std::fs::read(samples.join(file[0])).unwrap());
        runs_on(rng, file, &contents)
    });
}

#[test]
fn restarts() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("part.nc");
    let write = |text: &&str| {
        let mut case = Case::from_toml(text).unwrap();
        case.output = Some(path.clone());
        scheme_run::run(&case).unwrap();
        std::fs::read(&path).unwrap()
    };
    let samples: Vec<_> = CASES.iter().map(write).collect();
    fuzz(600, |rng| {
        let sample = rng.choice(&samples).unwrap();
        std::fs::write(&path, mutate::bytes(rng, sample)).unwrap();
        runs_with(&[("restart", path.to_str().unwrap()), ("steps", "5")])
    });
}

/// The program prints as many words as it is asked for, whatever they are.
#[cfg(unix)]
#[test]
fn audit_replies() {
    const PROGRAM: &str = "read n rest; cat > /dev/null; yes -- \"$0\" | head -n \"$n\"";
    const WORDS: &[&str] = &["0.125", "-1.5D+01", "0.5-100", "1*7", "1.000000000000000e0", "*****"];
    fuzz(12, |rng| {
        let word = |_| match rng.u8(..6) {
            0 => mutate::text(rng, WORDS).replace('\0', ""),
            1..3 => rng.choice(WORDS).unwrap().to_string(),
            _ => rng.choice(NUMBERS).unwrap().to_string(),
        };
        let words = (0..3).map(word).collect::<Vec<_>>().join("\n");
        println!("{words:?}");
        let findings = scheme_run::audit::Audit::new(["sh", "-c", PROGRAM, &words]).courant(&[0.375]).run();
        findings.is_ok_and(|findings| !findings.to_string().is_empty())
    });
}
