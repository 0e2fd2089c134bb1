use serde_json::json;

use crate::support::{Folder, json, number};

#[test]
fn derive_gives_exact_strings() {
    let found = json("derive upwind1 --terms 2");
    assert_eq!(found["order"], 1);
    assert_eq!(found["weights"], json!({"new": {"0": "1"}, "old": {"-1": "c", "0": "1 - c"}}));
    assert_eq!(found["flux"], json!({"old": {"0": "c"}}));
    assert_eq!(found["eta"], json!({"2": "1 - c", "3": "-(c - 1)*(2*c - 1)"}));
    assert_eq!(found["stable"], json!([{"min": 0, "max": 1}]));
    assert_eq!(
        json("derive leapfrog")["stable"],
        json!([{"min": -1, "max": 1, "min_open": true, "max_open": true}])
    );
    assert_eq!(json("derive crank_nicolson")["stable"], json!([{"min": null, "max": null}]));
}

#[test]
fn verify_fails_a_wrong_order() {
    assert_eq!(json("verify 'order = 20'")["passed"], true);
    assert_eq!(Folder::new().mepde("verify upwind5 --order 6").status, 1);
}

#[test]
fn a_run_ends_at_exactly_its_time() {
    for (dt, steps) in [(1.0 / 65.0, 65), (0.1, 10), (0.3, 4)] {
        let summary = json(&format!("run --initial 'sin(2*pi*x)' --cells 3 --time 1 --dt {dt}"));
        assert_eq!((number(&summary["time"]), &summary["steps"]), (1.0, &json!(steps)));
    }
}

#[test]
fn a_short_last_step_is_stable_and_keeps_the_order() {
    // The first is unstable below c = 1, and the second has three levels.
    for (scheme, c, order) in [("old = -3..=0", 1.3, 3), ("leapfrog", 0.7, 2), ("ns5", 0.7, 8)] {
        let error = |cells: usize| {
            let options =
                format!("--scheme '{scheme}' --initial 'sin(2*pi*x)' --cells {cells} --courant {c}");
            number(&json(&format!("run {options}"))["error"]["rms"])
        };
        assert_eq!((error(24) / error(48)).log2().round(), f64::from(order), "{scheme}");
    }
}
