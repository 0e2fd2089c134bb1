//! A program to be audited. Its arguments choose a method, a fault and a way to print.

use std::io::{read_to_string, stdin};

fn is(word: &str) -> bool {
    static WORDS: std::sync::OnceLock<Vec<String>> = std::sync::OnceLock::new();
    WORDS.get_or_init(|| std::env::args().collect()).iter().any(|argument| argument == word)
}

/// The change of each cell, from a flux of the cells along the flow.
fn change(c: f64, u: &[f64], flux: impl Fn(f64, &dyn Fn(isize) -> f64) -> f64) -> Vec<f64> {
    let (n, is_clamped) = (u.len() as isize, is("seam"));
    let at = |j: isize| u[if is_clamped && j > n { n - 1 } else { j.rem_euclid(n) } as usize];
    let face = |j: isize| if c >= 0.0 { flux(c, &|k| at(j + k)) } else { -flux(-c, &|k| at(j + 1 - k)) };
    (0..n).map(|j| face((j + n - 1) % n) - face(j)).collect()
}

fn plus(u: &[f64], share: f64, change: &[f64]) -> Vec<f64> {
    u.iter().zip(change).map(|(u, change)| u + share * change).collect()
}

/// Leonard's QUICKEST, with the fault that is asked for.
fn quickest(c: f64, u: &[f64]) -> Vec<f64> {
    let sign = if is("sign") || is("negative") && c < 0.0 { -1.0 } else { 1.0 };
    let (behind, sixth) = (if is("index") { -2 } else { -1 }, if is("cut") { 0.166667 } else { 1.0 / 6.0 });
    let flux = |c: f64, u: &dyn Fn(isize) -> f64| {
        c * (u(0) + (1.0 - c) / 2.0 * (u(1) - u(0)) - sign * (1.0 - c * c) * sixth * (u(1) - 2.0 * u(0) + u(behind)))
    };
    let kept = if is("leak") { 1.0 - 1e-9 } else { 1.0 };
    plus(&change(c, u, flux), kept, u)
}

fn step(c: f64, u: &[f64], older: Option<&[f64]>) -> Vec<f64> {
    let centred = |u: &[f64]| change(c, u, |c, u| c * (u(0) + u(1)) / 2.0);
    if is("minmod") {
        let least = |a: f64, b: f64| a.min(b).max(a.max(b).min(0.0));
        plus(u, 1.0, &change(c, u, |c, u| c * (u(0) + (1.0 - c) / 2.0 * least(u(1) - u(0), u(0) - u(-1)))))
    } else if is("leapfrog") {
        older.map_or_else(|| plus(u, 1.0, &centred(u)), |older| plus(older, 2.0, &centred(u)))
    } else if is("ftcs") {
        plus(u, 1.0, &centred(u))
    } else if is("implicit") {
        let known = plus(u, 0.5, &centred(u));
        (0..45).fold(u.to_vec(), |new, _| plus(&known, 0.5, &centred(&new)))
    } else if is("stages") {
        let flux = |c: f64, u: &dyn Fn(isize) -> f64| c * (2.0 * u(-2) - 13.0 * u(-1) + 47.0 * u(0) + 27.0 * u(1) - 3.0 * u(2)) / 60.0;
        [3.0, 2.0, 1.0].iter().fold(u.to_vec(), |stage, parts| plus(u, 1.0 / parts, &change(c, &stage, flux)))
    } else if is("idle") {
        u.to_vec()
    } else {
        quickest(c, u)
    }
}

fn main() {
    if is("parent") {
        let mut child = std::process::Command::new(std::env::current_exe().unwrap()).arg("hang").spawn().unwrap();
        std::fs::write("child", child.id().to_string()).unwrap();
        child.wait().unwrap();
    }
    if is("hang") {
        std::thread::sleep(std::time::Duration::from_secs(60));
    }
    assert!(!is("crash"), "the model gave up");
    while is("flood") {
        println!("{:>4000}", 1);
    }
    let text = read_to_string(stdin()).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let (mut u, mut older) = (numbers[3..].to_vec(), None);
    for _ in 0..numbers[2] as usize {
        let mut next = step(numbers[1], &u, older.as_deref());
        if is("single") {
            next.iter_mut().for_each(|value| *value = f64::from(*value as f32));
        }
        older = Some(std::mem::replace(&mut u, next));
    }
    for value in u.iter().skip(is("short").into()) {
        match () {
            _ if is("rubbish") => println!("\x1b[2Jvalue={value}"),
            _ if is("nan") => println!("NaN"),
            _ if is("two") => println!("{value:.2}"),
            _ if is("six") => println!("{value:.5e}"),
            _ if is("fixed") => println!("{value:.6}"),
            _ => println!("{value:e}"),
        }
    }
}
