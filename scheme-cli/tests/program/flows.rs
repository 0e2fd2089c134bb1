//! Varying flows, ends, land and the sphere.

use crate::support::{Folder, json, number};

/// The order seen when the cells are doubled. `N` in the options stands for their number.
pub fn order(options: &str, cells: usize) -> f64 {
    let error = |cells: usize| {
        number(&json(&format!("run {}", options.replace('N', &cells.to_string())))["error"]["l1"])
    };
    (error(cells) / error(2 * cells)).log2()
}

#[test]
fn runs_show_the_order_that_the_summary_states() {
    let growing = "--vx 'x + 1' --boundary open --initial 'sin(3*x)' --inflow 'exp(-t)*sin(3*(exp(-t) - 1))' --exact 'exp(-t)*sin(3*((x + 1)*exp(-t) - 1))'";
    let rocking = "--vx 'cos(3*t)' --initial 'sin(2*pi*x)' --exact 'sin(2*pi*(x - sin(3*t)/3))'";
    let bell = |x: &str, y: &str| format!("'exp(-80*(({x})^2 + ({y})^2))'");
    let turning = format!(
        "--cells N,N --domain -1:1,-1:1 --initial {} --exact {}",
        bell("x - 0.4", "y"),
        bell("x - 0.4*cos(t)", "y - 0.4*sin(t)")
    );
    for (options, expected, cells) in [
        (format!("--cells N {growing} --courant 0.7"), 5, 40),
        (format!("--cells N {growing} --courant 2.5 --scheme upwind3"), 3, 40),
        (format!("--cells N {rocking} --courant 3.3 --scheme upwind7"), 7, 24),
        (format!("--cells N {rocking} --courant 0.5 --scheme crank_nicolson"), 2, 80),
        (format!("--cells N {rocking} --courant 0.5 --scheme leapfrog"), 1, 80),
        (format!("{turning} --vx -y --vy x --courant 8 --scheme upwind9"), 2, 128),
        (format!("{turning} --stream-function '-(x^2 + y^2)/2' --courant 0.5 --scheme lax_wendroff --boundary open"), 2, 128),
        ("--cells N,N,4 --initial 'sin(2*pi*(x + y))' --vx 1 --vy -0.3 --courant 0.6".into(), 5, 16),
        ("--cells N --initial 'sin(2*pi*x)' --diffusivity 0.01 --exact 'exp(-0.04*pi^2*t)*sin(2*pi*(x - t))' --courant 0.5".into(), 2, 80),
        ("--cells N --initial 'sin(2*pi*x)' --diffusivity 0.01 --exact 'exp(-0.04*pi^2*t)*sin(2*pi*(x - t))' --courant 0.5 --scheme ns5".into(), 2, 80),
        ("--cells N --initial 'sin(2*pi*x)' --diffusivity 0.01 --exact 'exp(-0.04*pi^2*t)*sin(2*pi*(x - t))' --courant 0.5 --scheme leapfrog".into(), 2, 80),
        ("--cells N --initial 'sin(2*pi*x)' --diffusivity 0.01 --exact 'exp(-0.04*pi^2*t)*sin(2*pi*(x - t))' --courant 0.5 --scheme midpoint_spline".into(), 2, 80),
        ("--cells N --initial 'sin(2*pi*x)' --source '2*pi*cos(2*pi*x)' --exact 'sin(2*pi*x)' --courant 0.8 --time 0.5".into(), 2, 80),
        ("--cells N --initial 'sin(2*pi*x)' --source -u --exact 'exp(-t)*sin(2*pi*(x - t))' --courant 0.5 --scheme leapfrog".into(), 2, 80),
        ("--cells N --initial 'sin(2*pi*x)' --scheme convective_spline --courant 2.5".into(), 3, 50),
    ] {
        let (seen, stated) = (order(&options, cells), json(&format!("run {}", options.replace('N', &cells.to_string())))["order"].clone());
        assert!((seen - f64::from(expected)).abs() < 0.35 && stated == expected, "{options}: seen {seen}, stated {stated}");
    }
    // Four stages read twelve cells upwind, all of which the inflow must fill.
    assert!(
        order(&format!("--cells N {growing} --courant 0.7 --scheme 'space = -3..=2, time = rk4'"), 40) > 4.0
    );
}

#[test]
fn the_courant_number_is_the_largest_anywhere() {
    let summary = json("run --initial 1 --cells 10 --vx 'if(x < 0.45, 1, -3)' --courant 0.375 --steps 1");
    assert!((number(&summary["dt"]) - 0.0125).abs() < 1e-16, "{summary}");
}

#[test]
fn a_step_that_is_too_long_names_one_that_works() {
    let (folder, options) = (Folder::new(), "run --initial 1 --cells 20,20 --vx '5*sin(2*pi*x)' --steps 3");
    let reply = folder.mepde(&format!("{options} --dt 0.5"));
    assert!(reply.status == 2 && reply.err.contains("at x = "), "{}", reply.err);
    let working = reply.err.split("--dt ").nth(1).unwrap().split(' ').next().unwrap();
    assert!(number(&folder.json(&format!("{options} --dt {working}"))["min"]) > 0.0);
}

#[test]
fn the_budget_closes() {
    let summary =
        json("run --initial 0 --cells 10 --boundary open --inflow 1 --scheme upwind1 --dt 0.05 --steps 4");
    for (key, expected) in [("mass_final", 0.2), ("inflow", 0.2), ("outflow", 0.0)] {
        assert!((number(&summary[key]) - expected).abs() < 1e-15, "{summary}");
    }
    for method in ["--limiter mp --bounds 0:1", "--limiter fct", "--scheme cn4_fct", "--scheme mpdata"] {
        let summary = json(&format!(
            "run --initial 'x*y' --cells 20,15 --vx 1 --vy -0.5 --boundary open --inflow 'sin(9*t + y) > 0' {method}"
        ));
        let [before, after, inflow, outflow] =
            ["mass_initial", "mass_final", "inflow", "outflow"].map(|key| number(&summary[key]));
        assert!(inflow > 0.1 && (after - before - inflow + outflow).abs() < 1e-14, "{summary}");
    }
}

#[test]
fn tracers_share_a_flow_past_land() {
    let flow = "--cells 40,30 --boundary wall --mask 'hypot(x - 0.5, y - 0.5) > 0.2' --stream-function '(sin(pi*x)*sin(pi*y))^2' --limiter tvd --form mixing-ratio --diffusivity 0.02";
    let (both, alone) = (
        json(&format!("run {flow} --initial 'salt = 35; x < 0.3'")),
        json(&format!("run {flow} --initial 'x < 0.3'")),
    );
    assert_eq!(both["variables"][1], alone["variables"][0]);
    assert!(
        (number(&both["min"]) - 35.0).abs() < 1e-11
            && number(&both["land_cells"]) > 100.0
            && number(&both["diffusion_sub_steps"]) >= 2.0
    );
}

#[test]
fn a_bell_goes_over_the_poles_of_a_sphere() {
    let folder = Folder::new();
    let rows = (0..64).flat_map(|j| {
        (0..128).map(move |i| ((f64::from(i) + 0.5) * 2.8125, 90.0 - (f64::from(j) + 0.5) * 2.8125))
    });
    folder.write(
        "globe.csv",
        rows.fold("lon,lat,sea\n".to_owned(), |text, (x, y)| format!("{text}{x},{y},1\n")),
    );
    let bell = "'exp(-8*(1 - cos(y*r)*sin(x*r)))'";
    let options = format!(
        "--mask globe.csv --set r=pi/180 --set a=6371000 --initial {bell} --exact {bell} --time 1e6 --dt 3125 --limiter mp --bounds 0:"
    );
    let stream = "--stream-function '2*pi*a^2/1e6*cos(y*r)*cos(x*r)'";
    let components = "--vx '-2*pi*a/1e6*sin(y*r)*cos(x*r)' --vy '2*pi*a/1e6*sin(x*r)'";
    for flow in [stream, components] {
        let summary = folder.json(&format!("run {options} {flow}"));
        let area = 2.0 * std::f64::consts::PI * 6371e3f64.powi(2) / 8.0;
        assert!((number(&summary["mass_initial"]) / area - 1.0).abs() < 1e-3, "{summary}");
        assert!((number(&summary["mass_final"]) / number(&summary["mass_initial"]) - 1.0).abs() < 1e-13);
        assert!(number(&summary["courant"]) > 10.0 && number(&summary["error"]["max"]) < 0.03, "{summary}");
    }
}

#[test]
fn face_and_cell_values_keep_the_full_order() {
    let folder = Folder::new();
    let run = |vx: &str| {
        folder.json(&format!(
            "run --initial '1 + sin(2*pi*x)/2' --cells 100 --vx {vx} --dt 0.005 --output end.npy"
        ));
        folder.array("end.npy")
    };
    let exact = run("'1 + sin(2*pi*x)/2'");
    for (count, offset) in [(101, 0.0), (100, 0.5)] {
        folder.write(
            "w.csv",
            (0..count)
                .map(|i| {
                    format!(
                        "{}\n",
                        1.0 + (std::f64::consts::TAU * (f64::from(i) + offset) / 100.0).sin() / 2.0
                    )
                })
                .collect::<String>(),
        );
        assert!(run("w.csv").iter().zip(&exact).all(|(a, b)| (a - b).abs() < 1e-7));
    }
}

#[test]
fn bad_flows_are_named() {
    let folder = Folder::new();
    folder.write("three.csv", "1\n2\n3\n");
    for (options, words) in [
        ("--cells 10 --stream-function x", "two axes"),
        ("--cells 10 --vx 'sqrt(x - 0.5)'", "NaN"),
        ("--cells 10,10 --vy '1/(y - 0.5)' --dt 0.01", "infinite"),
        ("--cells 10 --mask 0", "no water"),
        ("--cells 10 --vx three.csv", "[3]"),
        ("--cells 10 --mask three.csv", "[10]"),
        ("--cells 10 --inflow 1", "--boundary open"),
        ("--cells 10 --bounds 1:0", "lower one first"),
        ("--cells 10 --bounds 0:0.5", "cell 5"),
        ("--cells 10 --limiter superbee", "fit it are tvd"),
        ("--cells 10 --bounds 0:1 --vx '1 + sin(2*pi*x)/2'", "mixing-ratio"),
        ("--cells 10,10 --scheme ns5 --mask 'x > 0.2'", "land"),
        ("--cells 10 --scheme smolarkiewicz --domain -1:1", "cell 0"),
    ] {
        folder.fails(2, &format!("run --initial x {options}"), words);
    }
}

#[test]
fn parts_of_a_velocity_that_are_tabulated_change_no_bit() {
    // `ALL` is 0, and makes whatever it is added to depend on everything.
    let flow = "--vx 'sin(2*pi*(x + ALL - t))^2*cos(2*pi*y + ALL)*cos(t + ALL) + exp(-x*z + ALL)*t' \
                --vy 'hypot(x + ALL, y) + sin(z*t + ALL)' --vz 'sin(x + y + z + ALL)*cos(x + ALL)*(t + ALL)'";
    let folder = Folder::new();
    let [split, whole] = ["0", "0*(x + y + z + t)"].map(|all| {
        let run = "run --initial 'x*y + z' --cells 1100,5,4 --dt 2e-4 --steps 4 --output end.npy";
        folder.json(&format!("{run} {}", flow.replace("ALL", all)));
        folder.array("end.npy")
    });
    assert!(split == whole);
}
