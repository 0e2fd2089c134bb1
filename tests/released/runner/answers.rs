//! Compares the program's JSON with a release's. Every key must stay, and keys may be added.

use serde_json::Value;

use crate::tolerance::{ROUNDING, Tolerance};

/// Wording, timing and the machine may change, so these keep only their type.
const FREE: &[&str] = &[
    "caveat", "detail", "failure", "fits", "keeps", "notes", "script", "seconds", "simd", "source",
    "warnings",
];
/// A run takes the same steps, however far its field may differ.
const CLOCK: &[&str] = &["dt", "time"];
/// Lists whose members are known by their names, and which may grow.
const CATALOGUES: &[&str] = &["limiters", "schemes"];

/// Names the first difference. Whole numbers must be equal, and others within `tolerance`.
pub fn compare(found: &Value, released: &Value, tolerance: Tolerance) -> Result<(), String> {
    match (found, released) {
        (Value::Object(found), Value::Object(released)) => released.iter().try_for_each(|(key, released)| {
            let found = found.get(key).ok_or(format!("{key} is gone"))?;
            compare_under(key, found, released, tolerance)
                .map_err(|difference| format!("{key}: {difference}"))
        }),
        (Value::Array(found), Value::Array(released)) if found.len() == released.len() => {
            found.iter().zip(released).try_for_each(|(found, released)| compare(found, released, tolerance))
        }
        (Value::Number(found), Value::Number(released))
            if released.is_f64() && tolerance.allows(found.as_f64().unwrap(), released.as_f64().unwrap()) =>
        {
            Ok(())
        }
        _ if found == released => Ok(()),
        _ => Err(format!("it is {found}, but the release had {released}")),
    }
}

fn compare_under(key: &str, found: &Value, released: &Value, tolerance: Tolerance) -> Result<(), String> {
    match (found, released) {
        _ if FREE.contains(&key) && (released.is_null() || are_of_one_type(found, released)) => Ok(()),
        _ if CLOCK.contains(&key) => compare(found, released, Tolerance::Scaled(ROUNDING)),
        (Value::Array(found), Value::Array(released))
            if CATALOGUES.contains(&key) && released.iter().all(Value::is_object) =>
        {
            released.iter().try_for_each(|released| {
                let name = &released["name"];
                let found =
                    found.iter().find(|found| found["name"] == *name).ok_or(format!("{name} is gone"))?;
                compare(found, released, tolerance).map_err(|difference| format!("{name}: {difference}"))
            })
        }
        // The names of a verification's checks are prose too, and there may be more of them.
        (Value::Array(found), Value::Array(released)) if key == "checks" && found.len() >= released.len() => {
            let keys = released[0].as_object().unwrap();
            let is_alike =
                |check: &Value| keys.iter().all(|(key, value)| are_of_one_type(&check[key], value));
            found.iter().all(is_alike).then_some(()).ok_or("a check has lost a key".into())
        }
        _ => compare(found, released, tolerance),
    }
}

fn are_of_one_type(found: &Value, released: &Value) -> bool {
    std::mem::discriminant(found) == std::mem::discriminant(released)
}

#[test]
fn only_additions_and_prose_are_forgiven() {
    use serde_json::json;

    let released = json!({
        "steps": 4, "dt": 0.25, "max": 2.0, "notes": ["old"], "schemes": [{ "name": "a", "order": 1 }],
        "checks": [{ "name": "order", "passed": true }],
    });
    let with = |key: &str, value: Value| {
        let mut found = released.clone();
        found[key] = value;
        compare(&found, &released, Tolerance::Scaled(1e-3))
    };
    assert_eq!(with("max", json!(2.001)), Ok(()));
    assert_eq!(with("notes", json!([])), Ok(()));
    assert_eq!(with("added", json!(1)), Ok(()));
    assert_eq!(with("schemes", json!([{ "name": "b" }, { "name": "a", "order": 1 }])), Ok(()));
    for (key, value) in [
        ("steps", json!(5)),
        ("steps", json!(4.0)),
        ("dt", json!(0.250001)),
        ("max", json!(2.01)),
        ("max", Value::Null),
        ("notes", json!("old")),
        ("schemes", json!([{ "name": "b", "order": 1 }])),
        ("schemes", json!([{ "name": "a" }])),
        ("checks", json!([])),
        ("checks", json!([{ "name": "order" }])),
    ] {
        assert!(with(key, value).is_err(), "{key}");
    }
}
