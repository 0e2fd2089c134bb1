use std::process::Command;

use scheme_core::algebra::rational::{ratio, to_f32, to_f64};
use scheme_core::emit::{Emitter, Language};
use scheme_core::limiters::{Bounds, Face, Limiter, Mp, minmod};
use scheme_core::{Plan, Real, Scheme};

use crate::support::{Folder, json};

fn source(arguments: &str) -> String {
    json(&format!("emit {arguments}"))["source"].as_str().unwrap().into()
}

/// A limiter that the program has never seen, with every operation that a limiter can use.
#[derive(Clone, Copy)]
struct Own;

impl Limiter for Own {
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        let (behind, ahead) = (face.jump(-1), face.jump(0));
        let mean = (behind * ahead).abs().sqrt().copysign(ahead) / ahead.splat(8.0);
        minmod(
            face.correction(),
            behind.if_less(-ahead, mean, mean.times_plus(face.stays(), -(behind - ahead))),
        )
    }
}

#[test]
fn emitted_rust_steps_as_the_runtime_does() {
    let [upwind3, upwind5, high]: [Scheme; 3] =
        ["order = 3", "order = 5", "old = -11..=10"].map(|text| text.parse().unwrap());
    let bounds = Bounds::new(0.0, f64::INFINITY).unwrap();
    let cases = [
        (Emitter::new(&upwind3), Plan::new(&upwind3, 0.0)),
        (Emitter::new(&high), Plan::new(&high, 0.0)),
        (
            Emitter::new(&upwind5).limiter(Mp).unwrap().bounds(bounds),
            Plan::new(&upwind5, 0.0).limiter(Mp).bounds(bounds),
        ),
        (Emitter::new(&upwind5).limiter(Own).unwrap(), Plan::new(&upwind5, 0.0).limiter(Own)),
    ];
    let (folder, mut modules, mut calls, mut expected) =
        (Folder::new(), String::new(), String::new(), Vec::new());
    for (k, (emitter, plan)) in cases.into_iter().enumerate() {
        modules += &format!("mod m{k} {{ {} }}\n", emitter.source("rust").unwrap());
        for (n, c) in [1, 2, 3, 5, 8, 9, 40].into_iter().flat_map(|n| [(n, 0.3), (n, -0.85)]) {
            let mut line: Vec<_> = (0..n).map(|j| f64::from(j * j + 1).sin().max(0.0)).collect();
            calls +=
                &format!("let mut v = [0.0; {n}]; m{k}::scheme_step({c}, &{line:?}, &mut v); show(&v);\n");
            plan.clone().courant(c).build(line.len()).unwrap().advance(&mut line, 1).unwrap();
            expected.extend(line);
        }
    }
    let show = "fn show(v: &[f64]) { v.iter().for_each(|x| println!(\"{x}\")) }";
    folder.write("main.rs", format!("{modules}{show}\nfn main() {{ {calls} }}"));
    crate::compile(&folder, "main");
    let printed = String::from_utf8(Command::new(folder.path("main")).output().unwrap().stdout).unwrap();
    assert_eq!(printed.lines().count(), expected.len());
    for (i, (seen, wanted)) in printed.lines().zip(expected).enumerate() {
        // Values are at most 1, and the two sides round differently a few times each.
        assert!(
            (seen.parse::<f64>().unwrap() - wanted).abs() < 16.0 * f64::EPSILON,
            "{i}: {seen}, not {wanted}"
        );
    }
}

#[test]
fn constants_are_rounded_once_in_every_language() {
    // Just above a tie between two `f32`s, and nearest in `f64` to the tie itself.
    let share = ratio((1 << 24) + 1, 1 << 26) + ratio(1, 1 << 40).pow(2);
    let scheme = format!("'flux = \"c*u[n,j] - {share}*(u[n,j+1] - u[n,j])\"'");
    assert_ne!(to_f32(&share), to_f64(&share) as f32);
    for (language, double, single) in [
        ("c", ";", "f;"),
        ("fortran", "_wp\n", "_wp\n"),
        ("python", "\n", "\n"),
        ("rust", ";", ";"),
        ("julia", "\n", "f0\n"),
        ("matlab", ";", ";"),
    ] {
        let text = |precision: &str| source(&format!("{scheme} --lang {language} --precision {precision}"));
        assert!(text("f64").contains(&format!("= -{}{double}", to_f64(&share))), "{language}");
        assert!(text("f32").contains(&format!("= -{}{single}", to_f32(&share))), "{language}");
    }
}

#[test]
fn the_header_says_what_the_scheme_is() {
    for language in ["c", "cpp", "fortran", "python", "julia", "matlab", "rust"] {
        let text = source(&format!("upwind3 --lang {language}"));
        for words in [
            "Declaration: old = -2..=1",
            "Order: 3",
            "eta_4 = -(c - 1)*(c + 1)*(c - 2)",
            "Stable c: [0, 1]",
            "upwind3_step(",
        ] {
            assert!(text.contains(words), "no {words} in {text}");
        }
    }
}

#[test]
fn a_declaration_stays_within_its_comment() {
    let terms = "+u[n,j]-u[n,j]".repeat(30);
    let text = source(&format!("'flux =\r\n\"c*u[n,j]\n{terms}\"' --lang fortran"));
    assert!(
        text.split_once("module scheme")
            .unwrap()
            .0
            .lines()
            .all(|line| line.is_empty() || line.starts_with('!'))
    );
    assert!(text.lines().all(|line| line.len() <= 132));
}

#[test]
fn mathematics_is_typeset() {
    let latex = source("lax_wendroff --lang latex --name 'a_b \\input{c}'");
    for words in [
        r"\beta_{-1} &= \frac{c(c+1)}{2}",
        r"F_{j+1/2} &= f_{0} u_{j}^{n} +f_{1} u_{j+1}^{n}",
        r"\eta_{3} &= (c-1)(c+1)",
        r"a\_b \texttt{\symbol{92}}input\{c\}",
    ] {
        assert!(latex.contains(words), "no {words} in {latex}");
    }
    let theta = "'parameters = [theta], flux = \"-d*(theta*(u[n+1,j+1] - u[n+1,j]) + (1 - theta)*(u[n,j+1] - u[n,j]))\"'";
    let heat = source(&format!("{theta} --lang latex")).replace(' ', "");
    for words in
        [r"d&=\mu\Deltat/\Deltax^{2}", r"u_{t}&=\muu_{xx}+\sum_{q\ge4}\frac{\mu\Deltax^{q-2}}{q!}", r"\theta"]
    {
        assert!(heat.contains(words), "no {words} in {heat}");
    }
    let mathml = source("lw_split --lang mathml --name '<script>'");
    assert!(mathml.contains("<msub><mi>c</mi><mi>x</mi></msub>") && !mathml.contains("<script"));
}

#[test]
fn every_scheme_of_the_catalogue_is_emitted_or_refused() {
    let mut emitted = 0;
    for entry in scheme_run::catalogue::list().unwrap() {
        let Ok(scheme_run::catalogue::Choice::Scheme(scheme)) = scheme_run::catalogue::find(&entry.name)
        else {
            continue;
        };
        for language in Language::ALL {
            match Emitter::new(&scheme).source(language.name()) {
                Ok(text) => {
                    assert!(text.is_ascii(), "{text}");
                    emitted += 1;
                }
                Err(error) => assert!(error.to_string().contains("two-dimensional"), "{error}"),
            }
        }
    }
    assert!(emitted > 200);
}

#[test]
fn what_cannot_be_emitted_is_refused_and_leaves_no_file() {
    let folder = Folder::new();
    folder.write("kept", "old");
    for (arguments, words) in [
        ("upwind5 --lang fortan", "did you mean `fortran`"),
        ("upwind5 --lang c --name 'a b'", "cannot name a routine"),
        ("upwind5 --lang c --name 2d", "a letter first"),
        ("upwind5 --lang fortran --name ABS", "uses itself"),
        ("upwind5 --lang latex --limiter tvd", "leave out the limiter"),
        ("upwind5 --lang c --limiter fct", "cannot be emitted"),
        ("upwind5 --lang c --limiter minmod", "does not fit"),
        ("upwind5 --lang c --bounds 1:0", "hold no value"),
        ("upwind5 --lang c --bounds 0:1e60 --precision f32", "too large"),
        ("ns5 --lang c --limiter tvd", "explicit"),
        ("ab3 --lang c --bounds 0:", "two time levels"),
        ("van_leer_2 --lang c --limiter mc", "of its own"),
        ("'order = 3, diffusion' --lang c --limiter mp", "diffusion"),
        ("'old = 0..=2' --lang c", "no stable interval"),
        ("'old = -1..=1, equation = \"u_t = mu*u_xx\"' --lang c --bounds 0:", "scheme for advection"),
        ("lw_split --lang c", "two-dimensional"),
        ("'cells = -2..=2' --lang c --limiter tvd", "takes no limiter"),
        ("'cells = -2..=2' --lang latex --bounds 0:", "takes no limiter"),
        ("'points = [0, 0]' --lang c", "repeated"),
        (&format!("'cells = -2..=2, uneven, closures' --lang c --name {}", "a".repeat(48)), "up to 47"),
        ("holly_preissmann --lang c", "not a linear stencil"),
    ] {
        folder.fails(2, &format!("emit {arguments} --output kept"), words);
    }
    folder.fails(2, "emit upwind5 --lang c --output missing/a.c", "folder exists");
    assert_eq!(folder.read("kept"), b"old");
    let written = folder.json("emit upwind5 --lang c --output kept");
    assert_eq!(folder.read("kept"), written["source"].as_str().unwrap().as_bytes());
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}
