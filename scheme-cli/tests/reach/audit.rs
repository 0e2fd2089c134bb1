use std::sync::OnceLock;

use serde_json::{Value, json};

use crate::support::{Folder, number};

/// A folder that holds the compiled suspect.
fn folder() -> Folder {
    static PROGRAM: OnceLock<std::path::PathBuf> = OnceLock::new();
    let program = PROGRAM.get_or_init(|| {
        let (folder, kept) =
            (Folder::new(), std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("suspect"));
        folder.write("suspect.rs", include_str!("programs/suspect.rs"));
        crate::compile(&folder, "suspect");
        std::fs::copy(folder.path("suspect"), &kept).unwrap();
        kept
    });
    let folder = Folder::new();
    std::os::unix::fs::symlink(program, folder.path("suspect")).unwrap();
    folder
}

/// The findings are those of a sound code, but for `differences`.
#[track_caller]
fn expect(arguments: &str, differences: Value) -> Value {
    let found = folder().json(&format!("audit -- ./suspect {arguments}"));
    let mut wanted = json!({ "order": 3, "linear": true, "conservative": true, "symmetric": true, "stable": true, "matches": null });
    wanted.as_object_mut().unwrap().extend(differences.as_object().unwrap().clone());
    for (key, value) in wanted.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key} of `{arguments}` in {found}");
    }
    found
}

#[test]
fn a_sound_code_is_named_at_any_precision() {
    for arguments in ["", "single", "six", "fixed", "single six"] {
        let found = expect(arguments, json!({ "matches": "upwind3" }));
        assert!((number(&found["observed_order"]) - 3.0).abs() < 0.1, "{found}");
    }
}

#[test]
fn the_weights_are_recovered_in_both_directions() {
    let found = folder().json("audit --courant 0.25 -- ./suspect");
    for (flow, sign) in [(0, 1), (1, -1)] {
        let weights = found["flows"][flow]["stencil"]["weights"].as_array().unwrap();
        assert_eq!(weights.len(), 4);
        for (offset, parts) in [(-2, -5.0), (-1, 35.0), (0, 105.0), (1, -7.0)] {
            let weight = weights.iter().find(|weight| weight["offset"] == sign * offset).unwrap();
            assert!((number(&weight["value"]) - parts / 128.0).abs() < 4.0 * f64::EPSILON);
        }
    }
}

#[test]
fn planted_faults_are_found() {
    expect("sign", json!({ "order": 2, "stable": false }));
    expect("sign single six", json!({ "order": 2, "stable": false }));
    expect("index", json!({ "order": 1, "stable": false }));
    expect("leak", json!({ "order": 0, "conservative": false }));
    expect("idle", json!({ "order": 0 }));

    let negative = expect("negative", json!({ "order": 2, "symmetric": false, "stable": false }));
    assert_eq!([0, 1].map(|flow| &negative["flows"][flow]["order"]), [3, 2]);

    let cut = expect("cut", json!({ "order": 2 }));
    let (stencil, c) = (&cut["flows"][0]["stencil"], number(&cut["flows"][0]["courant"]));
    let miss = number(&stencil["weights"][0]["value"]) - number(&stencil["weights"][0]["best"]);
    assert_eq!(stencil["best"], "upwind3");
    assert!((miss + c * (1.0 - c * c) * (0.166667 - 1.0 / 6.0)).abs() < 1e-15, "{miss}");
}

#[test]
fn a_fault_where_the_line_closes_is_located() {
    let found = folder().json("audit -- ./suspect seam");
    assert_eq!(found["flows"][1]["odd_cells"], json!([1, 257]));
    assert!(number(&found["order"]) < 3.0 && found["matches"].is_null(), "{found}");
}

#[test]
fn codes_of_other_kinds_are_told_apart() {
    expect("minmod", json!({ "order": 2, "linear": false }));
    expect("minmod single", json!({ "order": 2, "linear": false }));
    expect("ftcs", json!({ "order": 1, "stable": false, "matches": "ftcs" }));
    expect("stages", json!({}));
    expect("stages single six", json!({}));
    assert_eq!(expect("leapfrog", json!({ "order": 2 }))["flows"][0]["remembers"], true);
    let implicit = folder().json("audit --courant 0.8125 -- ./suspect implicit");
    assert!(implicit["matches"] == "crank_nicolson" && implicit["order"] == 2, "{implicit}");
    assert!(implicit["flows"][0]["stencil"].is_null());
    assert!(expect("stages fixed", json!({}))["flows"][0]["stencil"].is_null());
}

#[test]
fn the_order_guards_a_build() {
    let status = |arguments: &str| folder().mepde(&format!("audit {arguments}")).status;
    let runs = [
        "--order 3 -- ./suspect",
        "--order 2 -- ./suspect",
        "--order 4 -- ./suspect",
        "--order 3 -- ./suspect cut",
    ];
    assert_eq!(runs.map(status), [0, 0, 1, 1]);
}

#[test]
fn a_program_that_misbehaves_gets_a_clear_error() {
    for (arguments, words) in [
        ("--timeout 0.2 -- ./suspect hang", "time limit of 0.2 s"),
        ("-- ./suspect crash", "the model gave up"),
        ("-- ./suspect flood", "more than the limit"),
        ("-- ./suspect rubbish", "printed `?[2Jvalue="),
        ("-- ./suspect short", "256 numbers, not 257"),
        ("-- ./suspect nan", "printed NaN as value 1"),
        ("-- ./suspect two", "2 significant digits"),
    ] {
        folder().fails(1, &format!("audit {arguments}"), words);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn what_a_hung_program_started_is_ended_too() {
    let folder = folder();
    folder.fails(1, "audit --timeout 2 -- ./suspect parent", "time limit");
    let path = format!("/proc/{}/cmdline", String::from_utf8(folder.read("child")).unwrap());
    let is_gone = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        std::fs::read(&path).unwrap_or_default().is_empty()
    };
    assert!((0..500).any(is_gone));
}

#[test]
fn bad_requests_are_refused_and_no_shell_is_involved() {
    for (arguments, words) in [
        ("-- './suspect > made'", "cannot start"),
        ("--courant 1 -- ./suspect", "not whole"),
        ("--courant nan -- ./suspect", "cannot show the order"),
        ("--timeout -1 -- ./suspect", "above 0"),
        ("", "PROGRAM"),
    ] {
        folder().fails(2, &format!("audit {arguments}"), words);
    }
}
