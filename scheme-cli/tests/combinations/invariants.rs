//! What every run that starts must keep.

use std::path::Path;

use scheme_run::{Error, Field, Next, Outcome};

use crate::features::Combination;
use crate::setup::{DECAY, LEVEL, Options, STEPS, options};

pub enum Verdict {
    Works,
    Refused(String),
    Broken(String),
}

type Check = Result<(), String>;

fn require(holds: bool, fault: impl FnOnce() -> String) -> Check {
    if holds { Ok(()) } else { Err(fault()) }
}

fn values(outcome: &Outcome) -> Vec<f64> {
    match &outcome.field {
        Field::F32(values) => values.iter().map(|&value| value.into()).collect(),
        Field::F64(values) => values.clone(),
        other => panic!("{other:?} is of no known type"),
    }
}

fn bits(outcome: &Outcome) -> Vec<Option<u64>> {
    values(outcome).iter().map(|value| (!value.is_nan()).then(|| value.to_bits())).collect()
}

fn run(options: &Options) -> Result<Outcome, String> {
    scheme_run::run(&options.case()).map_err(|error| format!("{error}, with {options:?}"))
}

struct Trial<'a> {
    combination: &'a Combination,
    folder: &'a Path,
    options: Options,
    outcome: Outcome,
}

impl Trial<'_> {
    /// A few dozen roundings of each value in each step.
    fn rounding(&self) -> f64 {
        let epsilon = if self.combination.has("f32") { f32::EPSILON.into() } else { f64::EPSILON };
        32.0 * STEPS as f64 * epsilon
    }

    /// A flow diverges where it runs into a wall, a coast or a pole.
    fn diverges(&self) -> bool {
        let it = self.combination;
        let is_free =
            it.has("stream function") || !(it.has_kind("velocity") || it.has_any(["walls", "sphere"]));
        it.has("land") || !is_free
    }

    /// Schemes that are split as they were published compress a density along each axis in turn.
    fn compresses(&self) -> bool {
        let it = self.combination;
        let is_split = it.has("stream function") && it.has_any(["implicit", "three levels", "hand-written"]);
        self.is_density() && (self.diverges() || is_split)
    }

    fn is_density(&self) -> bool {
        !self.combination.has_any(["mixing ratio", "characteristics"])
    }

    fn only_land_is_missing(&self) -> Check {
        let summary = &self.outcome.summary;
        let missing = values(&self.outcome).iter().filter(|value| !value.is_finite()).count();
        let is_right = missing == summary.land_cells * summary.variables.len()
            && (missing > 0) == self.combination.has("land");
        require(is_right, || format!("{missing} values are not finite"))
    }

    fn mass_is_accounted_for(&self) -> Check {
        let (it, summary) = (self.combination, &self.outcome.summary);
        let has_no_budget = it.has("open boundaries") && (summary.inflow.is_none() || it.has("source"));
        if it.has("characteristics") || (!self.is_density() && self.diverges()) || has_no_budget {
            return Ok(());
        }
        let crossed = summary.inflow.unwrap_or(0.0) - summary.outflow.unwrap_or(0.0);
        let (mut expected, mut slack) = (summary.mass_initial + crossed, self.rounding());
        if it.has("source") {
            // The source is linear, so the mass relaxes to that of the constant field, to second order.
            let level = run(&options(it, self.folder, "level").set("steps", 0))?.summary.mass_initial;
            expected = level + (expected - level) * (-DECAY * summary.time).exp();
            slack += (DECAY * summary.time).powi(2) * (summary.mass_initial / level - 1.0).abs();
        }
        let miss = (summary.mass_final / expected - 1.0).abs();
        require(miss <= slack, || format!("the mass is out by {miss:e} of itself"))
    }

    fn a_constant_stays(&self) -> Check {
        let it = self.combination;
        let is_at_rest = it.has_any(["acoustics", "shallow water", "Euler"]);
        if self.compresses() && !is_at_rest {
            return Ok(());
        }
        let summary = run(&options(it, self.folder, "level"))?.summary;
        let miss = (summary.max - LEVEL).max(LEVEL - summary.min);
        require(miss <= self.rounding(), || format!("a constant changes by {miss:e}"))
    }

    fn the_range_is_kept(&self) -> Check {
        let (it, summary) = (self.combination, &self.outcome.summary);
        let is_monotone = it.has_any(["tvd", "fct", "superbee"])
            && !it.has_any(["acoustics", "shallow water", "Euler", "filter", "Hudson's"])
            && !self.compresses();
        let slack = match (it.has("bounds"), is_monotone) {
            (true, _) => 0.0,
            (_, true) => self.rounding(),
            // Nothing is promised, but so short a run has no reason to go far.
            _ => 20.0,
        };
        let is_inside = summary.variables.iter().all(|own| own.min >= 1.0 - slack && own.max <= 2.0 + slack);
        require(is_inside, || format!("the range becomes {} to {}", summary.min, summary.max))
    }

    fn nothing_is_ignored(&self) -> Check {
        let it = self.combination;

        let kinds = ["limiter", "filter", "diffusion", "source", "boundary", "velocity", "step", "equation"];
        for kind in kinds.into_iter().filter(|kind| it.has_kind(kind)) {
            // The stream function's flow stays off the ends, and the grid for threads is slow.
            if (kind == "boundary" && it.has("stream function")) || it.has("threads") {
                continue;
            }
            let without = options(&it.without(kind), self.folder, "first");
            // A conservation law has a limiter unasked.
            let is_same = run(&if kind == "limiter" { without.set("limiter", "none") } else { without })
                .is_ok_and(|other| bits(&other) == bits(&self.outcome));
            require(!is_same, || format!("the {kind} makes no difference"))?;
        }
        Ok(())
    }

    fn tracers_are_independent(&self) -> Check {
        if !self.combination.has("several tracers") {
            return Ok(());
        }
        let alone = run(&options(&self.combination.without("tracers"), self.folder, "second"))?;
        require(bits(&self.outcome).ends_with(&bits(&alone)), || "a tracer differs when alone".into())
    }

    fn threads_change_no_bit(&self) -> Check {
        if !self.combination.has("threads") {
            return Ok(());
        }
        let shared = run(&self.options.clone().set("threads", 3))?;
        let is_same = bits(&shared) == bits(&self.outcome)
            && shared.summary.variables == self.outcome.summary.variables
            && shared.summary.outflow == self.outcome.summary.outflow;
        require(is_same, || "threads change the result".into())
    }

    fn a_restart_changes_no_bit(&self) -> Check {
        if !self.combination.has("restart") {
            return Ok(());
        }
        let path = self.folder.join("part.nc");
        run(&self.options.clone().set("steps", 3).set("output", path.display()))?;
        let resumed = run(&Options::only("restart", path.display()).set("steps", STEPS))?;
        let is_same =
            bits(&resumed) == bits(&self.outcome) && resumed.summary.time == self.outcome.summary.time;
        require(is_same, || "a restart changes the result".into())
    }
}

/// Runs a combination, with its files in `folder`.
pub fn judge(combination: &Combination, folder: &Path) -> Verdict {
    let (options, mut has_started) = (options(combination, folder, "first"), false);
    let outcome = scheme_run::run_watched(&options.case(), &mut |_| {
        has_started = true;
        Next::Continue
    });
    let is_named = |reason: &str| {
        combination
            .features()
            .iter()
            .flat_map(|feature| feature.words.split('|'))
            .any(|word| reason.contains(word))
    };
    let trial = match outcome {
        Ok(outcome) => Trial { combination, folder, options, outcome },
        Err(Error::BadInput(reason)) if !has_started && is_named(&reason) => return Verdict::Refused(reason),
        Err(error) => return Verdict::Broken(format!("not refused by name at the start: {error:?}")),
    };
    let checks = [
        Trial::only_land_is_missing,
        Trial::mass_is_accounted_for,
        Trial::a_constant_stays,
        Trial::the_range_is_kept,
        Trial::nothing_is_ignored,
        Trial::tracers_are_independent,
        Trial::threads_change_no_bit,
        Trial::a_restart_changes_no_bit,
    ];
    checks.iter().try_for_each(|check| check(&trial)).map_or_else(Verdict::Broken, |()| Verdict::Works)
}
