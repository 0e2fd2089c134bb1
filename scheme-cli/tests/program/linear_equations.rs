//! Heat, waves, dispersion and hyperdiffusion on the command line.

use serde_json::json;

use crate::support::{Folder, json, number};

const THETA: &str =
    "'parameters = [theta], flux = \"-d*(theta*(u[n+1,j+1] - u[n+1,j]) + (1 - theta)*(u[n,j+1] - u[n,j]))\"'";
const SINE: &str = "--initial 'sin(2*pi*x)' --cells 100";

#[test]
fn derive_names_the_equation_and_waits_for_parameters() {
    let symbolic = json(&format!("derive {THETA}"));
    assert_eq!(symbolic["equation"], "u_t = mu*u_xx");
    assert_eq!([&symbolic["inferred"], &symbolic["numbers"]], [&json!(true), &json!(["d"])]);
    assert_eq!([&symbolic["parameters"], &symbolic["stable"]], [&json!(["theta"]), &json!(null)]);
    assert_eq!(symbolic["weights"]["new"]["1"], "-d*theta");
    assert_eq!(
        symbolic["region"][1],
        json!({ "theta": 0.25, "d": [{ "min": 0, "max": 1 }], "sampled": false })
    );
    let pasted = "'u[n+1,j] - u[n,j] = d*(theta*(u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1]) \
                  + (1 - theta)*(u[n,j+1] - 2*u[n,j] + u[n,j-1])), parameters = [theta]'";
    for scheme in [THETA, pasted, "heat_theta"] {
        assert_eq!(
            json(&format!("derive {scheme} --set theta=1/3"))["stable"],
            json!([{ "min": 0, "max": 1.5 }])
        );
    }
    assert!(json("derive upwind3").get("equation").is_none());
}

#[test]
fn a_parameter_needs_a_value_and_a_value_needs_a_parameter() {
    let folder = Folder::new();
    for command in [
        format!("verify {THETA}"),
        format!("report {THETA} --output a.html"),
        format!("run --scheme {THETA} {SINE}"),
    ] {
        folder.fails(2, &command, "--set theta=1/2");
        folder.json(&format!("{command} --set theta=0.6"));
    }
    folder.fails(2, &format!("derive {THETA} --set teta=1"), "did you mean `theta`?");
    folder.fails(2, "verify upwind3 --set theta=1", "no parameters");
    folder.fails(2, "report heat_ftcs --set theta=1 --output a.html", "no scheme has this parameter");
}

#[test]
fn a_run_takes_its_coefficients_by_name_and_knows_the_exact_solution() {
    let pasted = "'(u[n+1,j] - u[n,j])/dt = alpha*(u[n,j+1] - 2*u[n,j] + u[n,j-1])/dx^2'";
    let heat = "exp(-0.04*pi^2*t)*sin(2*pi*x)";
    for (options, exact) in [
        (format!("--scheme {pasted} --set alpha=0.01 --dt 0.005"), heat),
        ("--scheme dufort_frankel --diffusivity 0.01 --vx 0".into(), heat),
        ("--scheme heat_theta --set mu=0.01 --set theta=1".into(), heat),
        ("--scheme wave_leapfrog --set a=0.3".into(), "cos(0.6*pi*t)*sin(2*pi*x)"),
        (
            "--scheme wave_implicit --vx 0.3 --initial-rate '1-0.6*pi*cos(2*pi*x)'".into(),
            "t+sin(2*pi*(x-0.3*t))",
        ),
        ("--scheme zabusky_kruskal --set a=-0.5 --set b=0.002".into(), "sin(2*pi*(x+0.5*t)+0.016*pi^3*t)"),
    ] {
        let [own, given] = ["".into(), format!("--exact '{exact}'")].map(|exact| {
            number(&Folder::new().quietly(&format!("run {SINE} {options} {exact}"))["error"]["max"])
        });
        // Second order on 100 cells.
        assert!((own - given).abs() < 1e-12 && own < 3e-3, "{options}: {own}, {given}");
    }
    let at_the_limit = json(&format!("run {SINE} --scheme heat_ftcs --diffusivity 0.01 --dt 0.005"));
    assert_eq!(
        [&at_the_limit["equation"], &at_the_limit["numbers"]],
        [&json!("u_t = mu*u_xx"), &json!({ "d": 0.5 })]
    );
}

#[test]
fn a_wave_goes_on_from_a_restart() {
    let folder = Folder::new();
    let wave = format!("run {SINE} --scheme wave_leapfrog --initial-rate 'cos(2*pi*x)' --courant 0.8");
    let whole = folder.json(&format!("{wave} --steps 100 --output whole.npy"));
    for steps in [0, 1, 37] {
        folder.json(&format!("{wave} --steps {steps} --output part.nc"));
        folder.json("run --restart part.nc --steps 100 --output rest.npy");
        assert_eq!(folder.read("rest.npy"), folder.read("whole.npy"));
    }
    folder.fails(2, "run --restart part.nc --steps 100 --courant 0.5", "last two time levels");
    // After a short step it starts again from the field and its rate of change.
    folder.json(&format!("{wave} --time 0.3 --output part.nc"));
    let rest = folder.json("run --restart part.nc --time 0.8");
    assert!(number(&rest["error"]["max"]) < 1.5 * number(&whole["error"]["max"]));
}

#[test]
fn what_the_periodic_engine_lacks_is_refused_by_name() {
    let folder = Folder::new();
    for (options, words) in [
        ("heat_ftcs --courant 0.6", "unstable at d = 0.6"),
        ("heat_ftcs --vx 1", "has no advection"),
        ("heat_ftcs --boundary wall", "not periodic"),
        ("heat_ftcs --limiter mp", "a limiter"),
        ("heat_ftcs --mask 'x<0.5'", "land"),
        ("heat_ftcs --equation burgers", "a conservation law"),
        ("heat_ftcs --set mu=-1", "0 or more"),
        ("heat_ftcs --set mu=1 --diffusivity 2", "give one"),
        ("heat_ftcs --initial-rate 1", "wave equation"),
        ("dufort_frankel --source=-u", "more than two time levels"),
        ("wave_leapfrog --courant 1", "unstable at c = 1"),
        ("wave_leapfrog --diffusivity 1", "has no diffusion"),
        ("wave_leapfrog --vx x", "constant speed"),
        ("zabusky_kruskal --vx x", "a velocity that varies"),
    ] {
        folder.fails(2, &format!("run {SINE} --scheme {options}"), words);
    }
    folder.fails(2, "run --initial x --cells 8,8 --scheme heat_ftcs", "more than one axis");
    folder.fails(2, "report heat_ftcs upwind --output a.html", "one equation");
}

#[test]
fn a_report_is_drawn_for_the_equation_of_its_schemes() {
    let folder = Folder::new();
    for (schemes, words) in [
        ("heat_ftcs crandall dufort_frankel", "Diffusion number"),
        ("wave_leapfrog wave_implicit", "u<sub>tt</sub>"),
    ] {
        folder.json(&format!("report {schemes} --output page.html"));
        let page = String::from_utf8(folder.read("page.html")).unwrap();
        assert!(page.contains(words) && page.contains("<td>2.00</td>") && !page.contains("NaN"));
    }
}
