//! `mepde list`.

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

pub(crate) fn answer(as_json: bool) -> Result<Answer, Error> {
    let (schemes, limiters) = (catalogue::list()?, AnyLimiter::all());
    if as_json {
        let limiter = |one: &AnyLimiter| json!({ "name": one.name(), "keeps": keeps(one), "fits": fits(one), "caveat": one.caveat() });
        return Ok(Answer::Json(
            json!({ "schemes": schemes, "limiters": limiters.iter().map(limiter).collect::<Vec<_>>() }),
        ));
    }
    let noted =
        |text: &str, caveat: Option<&str>| caveat.map_or(text.into(), |caveat| format!("{text}; {caveat}"));
    let mut rows = vec![["scheme", "order", "stable c", "source"].map(String::from)];
    rows.extend(
        schemes
            .into_iter()
            .map(|one| [one.name.clone(), one.order.to_string(), one.stable, noted(one.source, one.caveat)]),
    );
    let mut more = vec![["limiter", "keeps", "fits"].map(String::from)];
    more.extend(
        limiters.iter().map(|one| [one.name().into(), keeps(one).into(), noted(&fits(one), one.caveat())]),
    );
    Ok(Answer::Text(format!("{}\n{}", columns(&rows), columns(&more))))
}
