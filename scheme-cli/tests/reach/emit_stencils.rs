use std::process::Command;

use scheme_core::algebra::rational::{ratio, to_f64};
use scheme_core::emit::{Emitter, Language};
use scheme_core::{OperatorPlan, Plan, Scheme, StencilDerivation};
use scheme_run::catalogue;

use crate::support::{Folder, json};

/// Rust calls, and the values that they must print.
#[derive(Default)]
struct Trials {
    modules: String,
    calls: String,
    /// The name of each, its values, and how many roundings of the largest they may miss by.
    expected: Vec<(String, Vec<f64>, f64)>,
}

impl Trials {
    /// Adds a module, and gives its name.
    fn module(&mut self, emitter: Emitter) -> String {
        let name = format!("m{}", self.modules.len());
        self.modules += &format!("mod {name} {{ {} }}\n", emitter.name("n").source("rust").unwrap());
        name
    }

    fn expect(&mut self, what: &str, block: &str, values: Vec<f64>, roundings: f64) {
        self.calls += &format!("let block = || {{ {block} }}; for x in block() {{ println!(\"{{x}}\") }}\n");
        self.expected.push((what.into(), values, roundings));
    }

    fn check(self) {
        let folder = Folder::new();
        folder.write("main.rs", format!("{}fn main() {{ {} }}", self.modules, self.calls));
        crate::compile(&folder, "main");
        let printed = String::from_utf8(Command::new(folder.path("main")).output().unwrap().stdout).unwrap();
        let mut seen = printed.lines().map(|line| line.parse::<f64>().unwrap());
        for (what, values, roundings) in self.expected {
            let allowed =
                roundings * f64::EPSILON * values.iter().fold(0.0, |most, value| value.abs().max(most));
            for (wanted, seen) in values.iter().map(|value| (value, seen.next().unwrap())) {
                assert!((seen - wanted).abs() <= allowed, "{what}: {seen}, not {wanted}");
            }
        }
        assert_eq!(seen.next(), None);
    }
}

fn wiggle(count: usize) -> Vec<f64> {
    (0..count).map(|j| ((j * j + 1) as f64).sin()).collect()
}

#[test]
fn emitted_weights_are_the_exact_ones_of_the_grid() {
    let mut trials = Trials::default();
    for keys in [
        "cells = -1..=2",
        "cells = -6..=6, derivative = 2, at = 1/3",
        "cells = -2..=2, over = -1/2..1/4",
        "points = -12..=12, derivative = 1",
        "points = [-2, 0, 1, 4], derivative = 1, over = 0..2",
        "points = -2..=2, derivative = 2, compact = -1..=1",
        "points = -2..=2, derivative = 1, compact = -2..=2, alpha = 0.4",
        "cells = -1..=1, compact = -1..=1",
        "points = -1..=1, slopes = -1..=1, derivative = 2",
        "cells = 0..=2, slopes = [-1/2], at = -1/2",
        "points = -2..=2, filter, compact = -1..=1, alpha = 0.3",
    ] {
        let derivation = StencilDerivation::new(&format!("{keys}, uneven")).unwrap();
        let stencil = derivation.stencil();
        // Lengths are far from 1, and positions far from 0.
        let size = |j: i64| {
            if stencil.samples().are_averages() { 900 + j * j * 37 % 600 } else { 50_000 + j * (600 + 9 * j) }
        };
        let sizes: Vec<_> = (0..stencil.weights().len() as i64).map(|j| ratio(size(j), 1)).collect();
        let exact = stencil.on_grid(&sizes).unwrap();
        let second = |pairs: &[(_, _)]| pairs.iter().map(|(_, weight)| to_f64(weight)).collect();
        let mut tables: Vec<Vec<_>> = vec![
            exact.weights().iter().map(to_f64).collect(),
            second(exact.slopes()),
            second(exact.compact()),
        ];
        tables.retain(|table| !table.is_empty());
        let module = trials.module(Emitter::of_stencil(&derivation));
        let call = format!("{module}::n_weights({:?})", sizes.iter().map(to_f64).collect::<Vec<_>>());
        let is_single = tables.len() == 1;
        for (k, table) in tables.into_iter().enumerate() {
            // A weight takes a few operations for each node, and a small solve loses a digit or so more.
            trials.expect(keys, &if is_single { call.clone() } else { format!("{call}.{k}") }, table, 200.0);
        }
    }
    trials.check();
}

#[test]
fn an_emitted_operator_is_the_librarys() {
    let mut trials = Trials::default();
    for keys in [
        "points = -3/2..=3/2, derivative = 1",
        "cells = -1..=2, derivative = 1, uneven",
        "points = -1..=1, derivative = 2, compact = -1..=1",
        "cells = -1..=1, derivative = 1, compact = -1..=1, uneven",
    ] {
        let derivation = StencilDerivation::new(&format!("{keys}, closures")).unwrap();
        let stencil = derivation.stencil();
        let module = trials.module(Emitter::of_stencil(&derivation));
        for u in [stencil.closures().unwrap().fewest_samples(), 21].map(wiggle) {
            let widths: Vec<_> = u.iter().map(|u| 1.0 + u / 4.0).collect();
            let (plan, grid) = match stencil.is_uneven() {
                true => (OperatorPlan::new(stencil).grid(&widths[..]), format!("&{widths:?}")),
                false => (OperatorPlan::new(stencil).spacing(0.3), "0.3".into()),
            };
            let mut operator = plan.build(&[u.len()], 0).unwrap();
            let mut out = vec![0.0; operator.output_shape()[0]];
            operator.apply(&u, &mut out).unwrap();
            let block =
                format!("let mut v = [0.0; {}]; {module}::n_operator({grid}, &{u:?}, &mut v); v", out.len());
            // Closures make a compact system's condition number some thousands.
            trials.expect(keys, &block, out, if stencil.compact().is_empty() { 32.0 } else { 1e4 });
        }
    }
    trials.check();
}

#[test]
fn the_stages_make_up_the_step() {
    let scheme: Scheme = "space = -2..=1, time = ssprk3".parse().unwrap();
    let mut trials = Trials::default();
    let module = trials.module(Emitter::new(&scheme));
    for c in [0.7, -0.7] {
        let mut u = wiggle(9);
        let block = format!(
            "use {module}::*; let u = {u:?}; let mut v = u; let mut k = [u; 3];
            let ghosts = |v: [f64; 9]| [&v[7..], &v[..], &v[..2]].concat();
            n_tendency({c}, &ghosts(v), &mut k[0]); n_stage1(&u, &k[0], &mut v);
            n_tendency({c}, &ghosts(v), &mut k[1]); n_stage2(&u, &k[0], &k[1], &mut v);
            n_tendency({c}, &ghosts(v), &mut k[2]); n_stage3(&u, &k[0], &k[1], &k[2], &mut v); v"
        );
        Plan::new(&scheme, c).build(9).unwrap().advance(&mut u, 1).unwrap();
        trials.expect("a step", &block, u, 16.0);
    }
    // The averages of x^2 in four unit cells, round a face at x = 2.
    let averages = [1.0, 7.0, 19.0, 37.0].map(|sum| sum / 3.0);
    let faces = format!("[1.0, -1.0].map(|c| {module}::n_face_value(c, {averages:?}))");
    trials.expect("the face value", &faces, vec![4.0; 2], 4.0);
    trials.check();
}

#[test]
fn other_stages_say_what_they_leave_to_be_solved() {
    for (declaration, words) in [
        ("space = -1..=1, time = trapezoidal", "next = u + 1/2 k0. "),
        ("space = -1..=1, time = trapezoidal", "the stage is next + 1/2 k1"),
        ("space = -1..=1, time = ab3", "next = u + 23/12 k0 - 4/3 k_older + 5/12 k_older2."),
        ("space = -1..=1, time = asselin", "filtered = 1/10 u_new + 4/5 u + 1/10 u_older."),
        (
            "space = stencil(cells = 0..=1, compact = -1..=1), time = rk4",
            "gives 1/6 k[j-1] + 2/3 k[j] + 1/6 k[j+1],",
        ),
        ("space = stencil(cells = 0..=1, compact = -1..=1), time = rk4", "the weights are 1/2, 1/2."),
    ] {
        let text = Emitter::new(&declaration.parse().unwrap()).source("c").unwrap().replace("\n//", "");
        assert!(text.contains(words), "no {words} in {text}");
    }
}

#[test]
fn every_stencil_of_the_catalogue_is_emitted() {
    for listing in catalogue::list_stencils() {
        let found = catalogue::find_stencil(listing.name).unwrap().unwrap();
        for language in Language::ALL {
            let text = Emitter::of_stencil(found.derivation()).source(language.name()).unwrap();
            assert!(
                text.is_ascii()
                    && text.replace("Order:", "Order").contains(&format!("Order {}", listing.order)),
                "{text}"
            );
        }
    }
}

#[test]
fn a_stencil_is_typeset_with_its_error_and_its_closures() {
    let latex =
        json("emit 'points = -1..=1, derivative = 1, compact = -1..=1, closures' --lang latex")["source"]
            .to_string();
    let latex =
        latex.replace(r"\\\\\n", "").replace(r"\\quad", "").replace(r"\\", r"\").replace([' ', '&'], "");
    for words in [
        r"\frac{1}{4}u_{j-1}^{\prime}+u_{j}^{\prime}+\frac{1}{4}u_{j+1}^{\prime}=",
        r"\frac{1}{\Deltax}(-\frac{3}{4}u_{j-1}+\frac{3}{4}u_{j+1})+\frac{1}{120}\Deltax^{4}u^{(5)}",
        r"u_{0}^{\prime}+3u_{1}^{\prime}=\frac{1}{\Deltax}(-\frac{17}{6}u_{0}",
        r"\frac{17}{6}u_{N})",
    ] {
        assert!(latex.contains(words), "no {words} in {latex}");
    }
}
