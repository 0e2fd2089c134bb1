//! Every pair of features works and keeps its invariants, or is refused by name before the run starts.
//!
//! `MEPDE_BLESS=1` rewrites the table of the manual, `MEPDE_ROUNDS` sets the number of larger
//! combinations, and `--nocapture` shows each refusal.

mod features;
mod invariants;
mod setup;

use std::path::Path;

use features::{Combination, FEATURES, Feature};
use invariants::{Verdict, judge};

const TABLE_HEAD: &str = "| Feature | Is refused with |\n|---|---|\n";

/// What is added to a refused pair, in case that it lets the pair work.
const AIDS: [[&str; 2]; 3] =
    [["bounds", "mixing ratio"], ["semi-Lagrangian steps", "stream function"], ["bounds", "fct"]];

fn judge_pair(pair: [&'static Feature; 2], folder: &Path) -> Option<Verdict> {
    let plain = Combination::of(pair)?;
    let verdict = judge(&plain, folder);
    if !matches!(verdict, Verdict::Refused(_)) {
        return Some(verdict);
    }
    let aided = AIDS.iter().filter(|[feature, _]| plain.has(feature)).filter_map(|[_, aid]| plain.with(aid));
    let aided = aided.filter_map(|aided| Combination::of(aided.features().iter().copied()));
    let mut verdicts = aided.map(|aided| judge(&aided, folder));
    Some(verdicts.find(|verdict| !matches!(verdict, Verdict::Refused(_))).unwrap_or(verdict))
}

/// Each refusal is listed under both its features. A whole kind is named as one.
fn table(refused: &[[&str; 2]]) -> String {
    let row = |feature: &Feature| {
        let is_refused = |other: &&Feature| {
            refused.contains(&[feature.name, other.name]) || refused.contains(&[other.name, feature.name])
        };
        let kinds = FEATURES.chunk_by(|a, b| a.kind == b.kind);
        let names = kinds.flat_map(|kind| match kind.iter().filter(is_refused).collect::<Vec<_>>() {
            all if all.len() == kind.len() && all.len() > 3 => vec![match kind[0].kind {
                "equation" => "any equation".to_owned(),
                "velocity" => "any flow".to_owned(),
                other => format!("any {other}"),
            }],
            some => some.iter().map(|other| other.name.to_owned()).collect(),
        });
        let names = names.collect::<Vec<_>>().join(", ");
        format!("| {} | {} |\n", feature.name, if names.is_empty() { "nothing" } else { &names })
    };
    TABLE_HEAD.to_owned() + &FEATURES.iter().map(row).collect::<String>()
}

#[test]
fn every_pair_works_or_is_refused_as_the_manual_says() {
    let (folder, mut refused, mut faults) = (tempfile::tempdir().unwrap(), Vec::new(), Vec::new());
    for (i, first) in FEATURES.iter().enumerate() {
        for second in &FEATURES[i + 1..] {
            let title = format!("{} + {}", first.name, second.name);
            match judge_pair([first, second], folder.path()) {
                Some(Verdict::Refused(reason)) => {
                    println!("{title}: {reason}");
                    refused.push([first.name, second.name]);
                }
                Some(Verdict::Broken(fault)) => faults.push(format!("{title}: {fault}")),
                Some(Verdict::Works) | None => {}
            }
        }
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/combinations.md");
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let expected = page.split_once(TABLE_HEAD).unwrap().0.to_owned() + &table(&refused);
    if std::env::var_os("MEPDE_BLESS").is_some() {
        std::fs::write(&path, &expected).unwrap();
    } else if page != expected {
        faults.push(format!("the manual has drifted; MEPDE_BLESS=1 makes its table\n{}", table(&refused)));
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn larger_combinations_work_or_are_refused() {
    let rounds = std::env::var("MEPDE_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let (folder, mut faults, mut working) = (tempfile::tempdir().unwrap(), Vec::new(), 0);
    for seed in 0..rounds {
        let mut rng = fastrand::Rng::with_seed(seed);
        // Threads need a large grid, and most schemes and equations are refused with much else.
        let odds = |kind: &str| match kind {
            "threads" => 0.03,
            "filter" | "step" | "equation" => 0.15,
            _ => 0.35,
        };
        let kinds = FEATURES.chunk_by(|a, b| a.kind == b.kind);
        let chosen = kinds.filter_map(|kind| rng.choice(kind).filter(|own| rng.f64() < odds(own.kind)));
        let Some(combination) = Combination::of(chosen) else { continue };
        match judge(&combination, folder.path()) {
            Verdict::Works => working += 1,
            Verdict::Refused(_) => {}
            Verdict::Broken(fault) => faults.push(format!("{}: {fault}", combination.title())),
        }
    }
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
    assert!(working > rounds / 4, "only {working} worked");
}
