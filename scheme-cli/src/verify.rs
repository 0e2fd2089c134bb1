//! `mepde verify`.

use scheme_core::verify::{Check, Report};
use scheme_run::Error;
use scheme_run::catalogue;
use serde_json::json;

use crate::Answer;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A name from `mepde list`, or a declaration such as 'old = -2..=1'
    scheme: String,
    /// A value for one of the declaration's `parameters`, as in theta=1/2; may repeat
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The order that must be seen (default: the derived one)
    #[arg(long, value_name = "P")]
    order: Option<usize>,
    /// The Courant (CFL) number to measure at (C,D with diffusion; CX,CY in two dimensions; for another equation its own numbers, such as D; default: a stable point)
    #[arg(long, value_name = "C", value_delimiter = ',', allow_hyphen_values = true)]
    courant: Vec<f64>,
    /// Search for data on which this limiter breaks its promise
    #[arg(long, value_name = "L")]
    limiter: Option<String>,
    /// Search with bounds too. The data are scaled to touch them, so their values do not matter
    #[arg(long, value_name = "LO:HI", num_args = 0..=1, default_missing_value = "0:1")]
    bounds: Option<String>,
    /// Draw the errors against the cells: .png or .svg
    #[arg(long, value_name = "FILE")]
    plot: Option<std::path::PathBuf>,
}

fn report(options: &Options) -> Result<Report, Error> {
    if let Some(stencil) = catalogue::find_stencil(&options.scheme)? {
        if !options.courant.is_empty() || options.limiter.is_some() || options.bounds.is_some() {
            let reason =
                "a stencil in space takes no step in time; leave out --courant, --limiter and --bounds";
            return Err(Error::BadInput(reason.into()));
        }
        if !options.set.is_empty() {
            return Err(Error::BadInput("a stencil in space has no parameters; leave out --set".into()));
        }
        return stencil.verify(options.order);
    }
    let limiter = options.limiter.as_deref().map(catalogue::find_limiter).transpose()?.flatten();
    let is_bounded = options.bounds.as_deref().map(scheme_run::parse_bounds).transpose()?.is_some();
    catalogue::find_with(&options.scheme, &options.set)?.verify(
        options.order,
        &options.courant,
        limiter.as_ref(),
        is_bounded,
    )
}

pub(crate) fn answer(options: &Options, as_json: bool) -> Result<(Answer, bool), Error> {
    let report = report(options)?;
    if let Some(path) = &options.plot {
        let order = options.order.unwrap_or(report.observed_order().round() as usize);
        scheme_run::plot_convergence(path, &options.scheme, report.errors(), order)?;
    }
    let answer = if as_json {
        let check = |check: &Check| json!({ "name": check.name(), "passed": check.passed(), "detail": check.detail() });
        Answer::Json(json!({
            "passed": report.passed(),
            "observed_order": report.observed_order(),
            "errors": report.errors().iter().map(|(cells, error)| json!({ "cells": cells, "error": error })).collect::<Vec<_>>(),
            "checks": report.checks().iter().map(check).collect::<Vec<_>>(),
        }))
    } else {
        Answer::Text(format!("{report}\n{}\n", if report.passed() { "Verified." } else { "NOT verified." }))
    };
    Ok((answer, report.passed()))
}
