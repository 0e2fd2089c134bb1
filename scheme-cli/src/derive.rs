//! `mepde derive`.

use scheme_core::Scheme;
use scheme_core::algebra::{End, IntervalSet, Model, Var};
use scheme_core::waves::{Spectrum, Wave};
use scheme_run::Error;
use scheme_run::catalogue;
use serde_json::{Map, Value, json};

use crate::{Answer, columns, derive_stencil};

const WAVELENGTHS: [f64; 6] = [2.0, 4.0, 6.0, 10.0, 20.0, 40.0];
const WAVE_ERRORS: [f64; 3] = [1e-1, 1e-2, 1e-4];

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A name from `mepde list`, or a declaration such as 'old = -2..=1'
    scheme: String,
    /// A value for one of the declaration's `parameters`, as in theta=1/2; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// How many coefficients of the modified equivalent PDE to give, from the leading one on
    #[arg(long, default_value_t = 4, value_parser = clap::value_parser!(u8).range(1..=100))]
    terms: u8,
    /// Also show the damping and dispersion of waves at this Courant (CFL) number (C,D with diffusion; CX,CY in two dimensions; for another equation its own numbers, such as D)
    #[arg(long, value_name = "C", value_delimiter = ',', allow_hyphen_values = true)]
    courant: Vec<f64>,
}

/// The response to waves of several lengths, and the resolution that several errors need.
struct Waves {
    waves: Vec<(f64, Wave)>,
    resolutions: Vec<(f64, Option<f64>)>,
}

pub(crate) fn answer(options: &Options, as_json: bool) -> Result<Answer, Error> {
    if let Some(stencil) = catalogue::find_stencil(&options.scheme)? {
        if !options.courant.is_empty() {
            return Err(Error::BadInput(
                "a stencil in space has no Courant number; leave out --courant".into(),
            ));
        }
        if !options.set.is_empty() {
            return Err(Error::BadInput("a stencil in space has no parameters; leave out --set".into()));
        }
        return Ok(derive_stencil::answer(stencil.derivation(), as_json));
    }
    let scheme = catalogue::find_with(&options.scheme, &options.set)?.linear(&options.scheme)?.clone();
    let terms = options.terms.into();
    scheme.relation().check_terms(terms).map_err(|error| Error::BadInput(error.to_string()))?;
    let waves = |spectrum: Spectrum| -> Result<Waves, scheme_core::Error> {
        Ok(Waves {
            waves: WAVELENGTHS
                .into_iter()
                .map(|points| spectrum.wave(points).map(|wave| (points, wave)))
                .collect::<Result<_, _>>()?,
            resolutions: WAVE_ERRORS.map(|error| (error, spectrum.points_per_wavelength(error))).into(),
        })
    };
    let waves = (!options.courant.is_empty())
        .then(|| Spectrum::new(&scheme, &options.courant).and_then(waves))
        .transpose()?;
    Ok(if as_json {
        Answer::Json(json(&scheme, terms, waves))
    } else {
        Answer::Text(text(&scheme, terms, waves))
    })
}

fn text(scheme: &Scheme, terms: usize, waves: Option<Waves>) -> String {
    let mut parts = vec![scheme.derivation().describe(terms)];
    if let Some(Waves { waves, resolutions }) = waves {
        let period = if scheme.relation().model().leading_term().is_odd() {
            "a wavelength"
        } else {
            "an e-folding time"
        };
        let mut rows = vec![
            [
                "  cells a wavelength",
                "|G|",
                &format!("amplitude after {period}"),
                "phase speed",
                "group velocity",
            ]
            .map(String::from),
        ];
        for (points, wave) in waves {
            let [a, b, c, d] =
                [wave.amplification, wave.amplitude_response, wave.phase_speed, wave.group_velocity]
                    .map(|value| if value.is_nan() { "-".into() } else { format!("{value:.6}") });
            rows.push([format!("  {points}"), a, b, c, d]);
        }
        let needs = |(error, points): (f64, Option<f64>)| {
            let points = points.map_or("too many".into(), |points| format!("{points:.1}"));
            format!("  an error of {error} after {period} needs {points} cells a wavelength\n")
        };
        parts.push(format!(
            "Waves\n{}{}",
            columns(&rows),
            resolutions.into_iter().map(needs).collect::<String>()
        ));
    }
    parts.join("\n")
}

fn intervals(set: &IntervalSet) -> Value {
    let number =
        |end: &End| if end.value().fract() == 0.0 { json!(end.value() as i64) } else { json!(end.value()) };
    let mut all = Vec::new();
    for interval in set.intervals() {
        let mut object = Map::new();
        for (key, end) in [("min", interval.min()), ("max", interval.max())] {
            object.insert(key.into(), end.map_or(Value::Null, number));
            object.extend(end.filter(|end| end.is_open()).map(|_| (format!("{key}_open"), true.into())));
        }
        all.push(Value::Object(object));
    }
    all.into()
}

fn json(scheme: &Scheme, terms: usize, waves: Option<Waves>) -> Value {
    let (derivation, relation) = (scheme.derivation(), scheme.relation());
    let is_plane = relation.model() == Model::Plane;
    let mut object = json!({ "declaration": derivation.declaration(), "order": relation.order(), "weights": { "new": {} } });
    for (point, weight) in relation.weights() {
        let offset = if is_plane { format!("{},{}", point.x, point.y) } else { point.x.to_string() };
        object["weights"][point.level_name()][offset] = weight.to_python().into();
    }
    if let Some(form) = relation.flux_form() {
        for (point, weight) in form.terms() {
            object["flux"][point.level_name()][point.x.to_string()] = weight.to_python().into();
        }
        form.carried()
            .for_each(|(point, share)| object["carry"][point.level_name()] = share.to_python().into());
        relation.eta(terms).iter().for_each(|(q, eta)| object["eta"][q.to_string()] = eta.to_python().into());
    } else {
        for term in relation.plane_terms(terms) {
            object["mepde"][format!("{},{}", term.derivatives[0], term.derivatives[1])] =
                term.coefficient.to_python().into();
        }
    }
    derivation
        .unknowns()
        .iter()
        .for_each(|(name, value)| object["unknowns"][name] = value.to_python().into());
    let names = |variables: &[Var]| variables.iter().map(|var| var.name()).collect::<Value>();
    if !derivation.equation().is_default() {
        object["equation"] = derivation.equation().to_string().into();
        object["inferred"] = derivation.equation().is_inferred().into();
        object["numbers"] = names(relation.model().variables());
    }
    let has_values = derivation.parameters().is_empty();
    if !has_values {
        object["parameters"] = names(derivation.parameters());
    }
    object["stable"] = has_values.then(|| intervals(derivation.stable_set())).into();
    object["sampled"] = derivation.stable_set().is_sampled().into();
    object["singular"] = has_values.then(|| intervals(&relation.singular_set())).into();
    let cut = |along: &str, at: f64, across: &str, set: &IntervalSet| json!({ along: at, across: intervals(set), "sampled": set.is_sampled() });
    let cuts: Vec<_> = if is_plane && has_values {
        derivation.stable_region().iter().map(|(slope, set)| cut("slope", *slope, "cx", set)).collect()
    } else {
        let cuts = derivation.stability_cuts();
        cuts.iter().map(|one| cut(one.held.name(), one.at, one.free.name(), &one.set)).collect()
    };
    if !cuts.is_empty() {
        object["region"] = cuts.into();
    }
    if relation.model().terms().count() > 1 {
        object["diffusive_order"] = relation.diffusive_order().max(0).into();
    }
    if let Some(Waves { waves, resolutions }) = waves {
        let wave = |(points, wave): (f64, Wave)| {
            json!({ "cells": points, "amplification": wave.amplification, "amplitude_response": wave.amplitude_response,
                    "phase_speed": wave.phase_speed, "group_velocity": wave.group_velocity })
        };
        object["waves"] = waves.into_iter().map(wave).collect();
        object["points_per_wavelength"] = resolutions
            .into_iter()
            .map(|(error, points)| json!({ "error": error, "cells": points }))
            .collect();
    }
    object
}
