//! `mepde list`.

use scheme_core::laws::System;
use scheme_core::limiters::{AnyLimiter, Promise};
use scheme_run::{Error, catalogue};
use serde_json::json;

use crate::{Answer, columns};

fn keeps(limiter: &AnyLimiter) -> &'static str {
    match limiter.promise() {
        _ if limiter.caveat().is_some() => "mass",
        Promise::Variation => "mass, range, variation",
        Promise::Range => "mass, range",
        _ => "mass",
    }
}

fn fits(limiter: &AnyLimiter) -> String {
    match limiter.stencils() {
        [] if limiter.as_fct().is_some() => "any scheme".into(),
        [] => "explicit schemes".into(),
        stencils => stencils.join(" or "),
    }
}

struct Limiter {
    name: &'static str,
    keeps: &'static str,
    fits: String,
    caveat: Option<&'static str>,
}

/// Those of advection, and then those that only conservation laws have.
fn limiters() -> Vec<Limiter> {
    let row = |one: &AnyLimiter| Limiter {
        name: one.name(),
        keeps: keeps(one),
        fits: fits(one),
        caveat: one.caveat(),
    };
    let mut all: Vec<_> = AnyLimiter::all().iter().map(row).collect();
    for name in System::limiter_names().filter(|&name| name != "none") {
        if all.iter().all(|known| known.name != name) {
            let fits = "explicit schemes, on equations other than advection".into();
            all.push(Limiter { name, keeps: "mass", fits, caveat: None });
        }
    }
    all
}

pub(crate) fn answer(as_json: bool) -> Result<Answer, Error> {
    let (schemes, limiters) = (catalogue::list()?, limiters());
    if as_json {
        let limiter = |one: &Limiter| json!({ "name": one.name, "keeps": one.keeps, "fits": one.fits, "caveat": one.caveat });
        return Ok(Answer::Json(
            json!({ "schemes": schemes, "stencils": catalogue::list_stencils(), "limiters": limiters.iter().map(limiter).collect::<Vec<_>>() }),
        ));
    }
    let order = |order: Option<usize>| order.map_or("exact".into(), |order| order.to_string());
    let noted =
        |text: &str, caveat: Option<&str>| caveat.map_or(text.into(), |caveat| format!("{text}; {caveat}"));
    let mut rows = vec![["scheme", "order", "stable c", "source"].map(String::from)];
    let mut others = vec![["scheme", "equation", "order", "stable c, or else d", "source"].map(String::from)];
    others.extend(schemes.iter().filter_map(|one| {
        Some([
            one.name.clone(),
            one.equation?.into(),
            order(one.order),
            one.stable.clone(),
            one.source.into(),
        ])
    }));
    rows.extend(
        schemes
            .into_iter()
            .filter(|one| one.equation.is_none())
            .map(|one| [one.name.clone(), order(one.order), one.stable, noted(one.source, one.caveat)]),
    );
    let mut more = vec![["limiter", "preserves", "fits"].map(String::from)];
    more.extend(limiters.iter().map(|one| [one.name.into(), one.keeps.into(), noted(&one.fits, one.caveat)]));
    let mut stencils = vec![["stencil in space", "order", "declaration", "source"].map(String::from)];
    stencils.extend(
        catalogue::list_stencils()
            .into_iter()
            .map(|one| [one.name.into(), one.order.to_string(), one.declaration.into(), one.source.into()]),
    );
    Ok(Answer::Text([columns(&rows), columns(&others), columns(&stencils), columns(&more)].join("\n")))
}
