//! The run that a combination stands for: seeded data from 1 to 2, in a table that also gives the grid.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use scheme_run::Case;

use crate::features::Combination;

/// The constant field, the inflow, and the value to which the source pulls.
pub const LEVEL: f64 = 1.5;
/// The rate at which the source pulls.
pub const DECAY: f64 = 0.2;
pub const STEPS: u64 = 5;
/// About the length of the equator. On the sphere it is the unit of height and of speed.
const GIRTH: f64 = 4e7;

#[derive(Clone, Debug)]
pub struct Options(BTreeMap<String, String>);

impl Options {
    pub fn set(mut self, key: &str, value: impl ToString) -> Self {
        self.0.insert(key.into(), value.to_string());
        self
    }

    pub fn only(key: &str, value: impl ToString) -> Self {
        Self(BTreeMap::new()).set(key, value)
    }

    pub fn case(&self) -> Case {
        Case::from_options(self.0.iter().map(|(key, value)| (key.clone(), vec![value.clone()]))).unwrap()
    }
}

fn shape(combination: &Combination) -> Vec<usize> {
    let axes = 1 + usize::from(combination.has("2-D")) + 2 * usize::from(combination.has("3-D"));
    // Only a large grid is shared among threads.
    match (combination.has("threads"), axes) {
        (false, _) => [&[37][..], &[13, 13], &[9, 9, 9]][axes - 1].into(),
        (true, _) => [&[16411][..], &[131, 131], &[27, 27, 27]][axes - 1].into(),
    }
}

/// The centres of cells whose ends, as a reader estimates them, are 0 and 1.
fn centres(cells: usize, is_stretched: bool) -> Vec<f64> {
    let bend = if is_stretched { 0.3 / TAU } else { 0.0 };
    let even = (0..cells).map(|i| (i as f64 + 0.5) / cells as f64);
    let bent: Vec<_> = even.map(|x| x + bend * (TAU * x).sin()).collect();
    let start = 1.5 * bent[0] - 0.5 * bent[1];
    bent.iter().map(|x| (x - start) / (1.0 - 2.0 * start)).collect()
}

/// The table for this grid. It is written once.
fn table(combination: &Combination, folder: &Path) -> String {
    let (shape, is_sphere) = (shape(combination), combination.has("sphere"));
    let is_stretched = combination.has("non-uniform");
    let path = folder.join(format!("{}-{is_sphere}-{is_stretched}.csv", shape[0]));
    if !path.exists() {
        let (names, starts, spans, speed) = match is_sphere {
            true => (["lon", "lat", "z"], [0.0, -90.0, 0.0], [360.0, 180.0, GIRTH], GIRTH),
            false => (["x", "y", "z"], [0.0; 3], [1.0; 3], 1.0),
        };
        let (mut rng, along) = (fastrand::Rng::with_seed(1993), centres(shape[0], is_stretched));
        let mut text = names[..shape.len()].join(",") + ",first,second,level,speed\n";
        for cell in 0..shape.iter().product() {
            for axis in 0..shape.len() {
                let place = along[cell / shape[0].pow(axis as u32) % shape[0]];
                write!(text, "{},", starts[axis] + spans[axis] * place).unwrap();
            }
            let [first, second] = [(); 2].map(|()| (0.8 + 1.4 * rng.f64()).clamp(1.0, 2.0));
            let speed = speed * (1.0 + 0.4 * (TAU * along[cell % shape[0]]).sin());
            writeln!(text, "{first},{second},{LEVEL},{speed}").unwrap();
        }
        std::fs::write(&path, text).unwrap();
    }
    path.display().to_string()
}

/// `column` is `first`, or `level` for a constant field.
pub fn options(combination: &Combination, folder: &Path, column: &str) -> Options {
    let (file, shape) = (table(combination, folder), shape(combination));
    let (unit, x, y) =
        if combination.has("sphere") { (GIRTH, "(x/360)", "(y/180 + 0.5)") } else { (1.0, "x", "y") };
    let y = if shape.len() > 1 { y } else { "0" };
    let mut options = Options::only("courant", 0.3).set("steps", STEPS).set("threads", 1);
    if combination.has("superbee") {
        options = options.set("scheme", "lax_wendroff");
    }
    for (key, value) in combination.features().iter().filter_map(|feature| feature.options.split_once('=')) {
        options = options.set(key, value.replace('X', x).replace('Y', y).replace('U', &unit.to_string()));
    }

    if combination.has_all(["land", "semi-Lagrangian steps", "stream function"]) {
        // A long step cannot run into a coast, so the land is where the flow is slow.
        options = options.set("mask", format!("1 - ({x} < 0.15)*({y} < 0.15)"));
    }

    let is_system = combination.has_any(["acoustics", "shallow water", "Euler"]);
    let variables = [("acoustics", "p"), ("shallow water", "h"), ("Euler", "rho")];
    let first = variables.iter().find(|(name, _)| combination.has(name)).map_or("u", |found| found.1);
    let label = if is_system { format!("{first}=") } else { String::new() };
    // A system starts at rest, and a gas's pressure equals its density.
    let state = |value: String| match (is_system, combination.has("Euler")) {
        (_, true) => format!("{label}{value}; p={value}"),
        (true, _) => format!("{label}{value}; vx=0"),
        _ => value,
    };
    let second = if combination.has("several tracers") { format!("; {file}:second") } else { String::new() };
    let mut add = |is_wanted: bool, key: &str, value: String| {
        if is_wanted {
            options.0.insert(key.into(), value);
        }
    };
    add(true, "initial", state(format!("{file}:{column}")) + &second);
    add(combination.has("open boundaries"), "inflow", state(LEVEL.to_string()));
    add(combination.has("source"), "source", format!("{label}{DECAY}*({LEVEL} - {first})"));
    let diffusion = if is_system { "viscosity" } else { "diffusivity" };
    add(combination.has("diffusion"), diffusion, (0.05 * unit * unit / shape[0] as f64).to_string());
    add(combination.has("flow from a file"), "vx", format!("{file}:speed"));
    if !combination.has_kind("equation") && !combination.has("stream function") {
        add(!combination.has_kind("velocity"), "vx", unit.to_string());
        add(shape.len() > 1, "vy", (-0.4 * unit / if unit > 1.0 { 8.0 } else { 1.0 }).to_string());
        add(shape.len() > 2, "vz", (0.3 * unit).to_string());
    }
    options
}
