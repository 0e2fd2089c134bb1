//! `mepde derive` of a stencil in space.

use std::f64::consts::TAU;

use scheme_core::StencilDerivation;
use scheme_core::algebra::rational::ratio;
use scheme_core::algebra::{Rational, Stencil};
use scheme_core::waves::Response;
use serde_json::{Value, json};

use crate::{Answer, columns};

const WAVELENGTHS: [f64; 6] = [2.0, 4.0, 6.0, 10.0, 20.0, 40.0];
const WAVE_ERROR: f64 = 0.01;

pub(crate) fn answer(derivation: &StencilDerivation, as_json: bool) -> Answer {
    if as_json { Answer::Json(json(derivation)) } else { Answer::Text(text(derivation)) }
}

fn text(derivation: &StencilDerivation) -> String {
    let stencil = derivation.stencil();
    let response = Response::new(stencil);
    let name = derivation.modified_wavenumber_name();
    let mut rows =
        vec![["  points a wavelength", "k dx", "exact", "real part", "imaginary part"].map(String::from)];
    for points in WAVELENGTHS {
        let kdx = TAU / points;
        let modified = response.modified_wavenumber(kdx);
        let exact = kdx.powi(stencil.wavenumber_power() as i32);
        let [a, b, c, d] = [kdx, exact, modified.re, modified.im].map(|value| match format!("{value:.6}") {
            _ if value.is_nan() => "singular".into(),
            _ if value.abs() >= 1e7 => format!("{value:.6e}"),
            text if text == "-0.000000" => text[1..].into(),
            text => text,
        });
        rows.push([format!("  {points}"), a, b, c, d]);
    }
    let heading = match (stencil.wavenumber_power(), stencil.target().derivative()) {
        (0, _) => "Response to a wave",
        (_, 0) => "Modified wavenumber, of the difference of two face values",
        _ => "Modified wavenumber",
    };
    let unit = if stencil.spacing() == ratio(1, 1) {
        String::new()
    } else {
        format!(", with dx = {}", stencil.spacing())
    };
    let needed =
        response.points_per_wavelength(WAVE_ERROR).map_or("too many".into(), |points| format!("{points:.1}"));
    format!(
        "{}\n{heading}{unit}\n  {name} = {}\n{}  an error of 1% needs {needed} points per wavelength\n",
        derivation.describe(),
        derivation.modified_wavenumber(),
        columns(&rows)
    )
}

fn by_offset<'a>(terms: impl Iterator<Item = (&'a Rational, &'a Rational)>) -> Value {
    terms.map(|(offset, weight)| (offset.to_string(), Value::from(weight.to_string()))).collect()
}

fn row(stencil: &Stencil) -> Value {
    let target = stencil.target();
    let mut object = json!({
        "order": stencil.order(),
        "weights": by_offset(stencil.samples().offsets().iter().zip(stencil.weights())),
        "error": { "derivative": stencil.error().derivative, "coefficient": stencil.error().coefficient.to_string() },
    });
    for (key, terms) in [("slopes", stencil.slopes()), ("compact", stencil.compact())] {
        if !terms.is_empty() {
            object[key] = by_offset(terms.iter().map(|(offset, weight)| (offset, weight)));
        }
    }
    if target.is_mean() {
        object["over"] = json!([target.start().to_string(), target.end().to_string()]);
    } else {
        object["at"] = target.start().to_string().into();
    }
    if stencil.is_uneven() {
        object["uniform_order"] = stencil.uniform_order().into();
    }
    object
}

fn json(derivation: &StencilDerivation) -> Value {
    let stencil = derivation.stencil();
    let response = Response::new(stencil);
    let mut object = row(stencil);
    object["declaration"] = derivation.declaration().into();
    object["derivative"] = stencil.target().derivative().into();
    if let Some(closures) = stencil.closures() {
        let rows = |rows: &[Stencil]| rows.iter().map(row).collect::<Value>();
        object["closures"] = json!({
            "lower": rows(closures.lower()),
            "upper": rows(closures.upper()),
            "fewest_samples": closures.fewest_samples(),
        });
    }
    let wave = |points: f64| {
        let modified = response.modified_wavenumber(TAU / points);
        json!({ "cells": points, "kdx": TAU / points, "real": modified.re, "imaginary": modified.im })
    };
    object["modified_wavenumber"] = json!({
        "power": stencil.wavenumber_power(),
        "formula": derivation.modified_wavenumber().replace('^', "**"),
        "waves": WAVELENGTHS.map(wave),
    });
    object["points_per_wavelength"] =
        json!([{ "error": WAVE_ERROR, "cells": response.points_per_wavelength(WAVE_ERROR) }]);
    object
}
