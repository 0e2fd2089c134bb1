//! One HTML page that compares schemes. It holds all that it needs, and its script only chooses
//! among results that were worked out here.
//!
//! ```
//! let page = scheme_run::report::page(&["upwind3", "old = -1..=1"])?;
//! assert!(page.starts_with("<!DOCTYPE html>") && page.contains("<math"));
//! # Ok::<(), scheme_run::Error>(())
//! ```

mod chart;
mod diagrams;
mod figures;
mod stencils;
mod study;
mod wording;

use rayon::prelude::*;
use scheme_codegen::languages::{Formulas, escape_markup};
use scheme_core::Scheme;
use scheme_core::algebra::Model;

use crate::case::expression::Constants;
use crate::catalogue::{self, Choice};
use crate::error::{Result, refuse};
use study::{Slider, Study};

/// As many as have a colour and a dash of their own.
const MOST_SCHEMES: usize = 8;
/// Each stop of the slider factors the implicit system anew, which takes seconds for more.
const MOST_IMPLICIT_POINTS: usize = 33;
const MEPDE_TERMS: usize = 3;

/// One scheme on the page.
struct Subject {
    /// What the user called it, as markup.
    label: String,
    scheme: Scheme,
    /// One for each stop of the slider.
    studies: Vec<Study>,
}

fn find(text: &str, constants: &Constants) -> Result<Scheme> {
    let implicit_points =
        |scheme: &Scheme| scheme.relation().points().filter(|point| point.level == 1).count();
    match catalogue::find_with_constants(text, constants)? {
        Choice::Scheme(scheme) if implicit_points(&scheme) > MOST_IMPLICIT_POINTS => refuse(format!(
            "`{text}` is past a report's limit of {MOST_IMPLICIT_POINTS} points at level n+1; use `mepde derive` for it"
        )),
        Choice::Scheme(scheme) if scheme.relation().model() != Model::Plane => scheme
            .derivation()
            .require_values()
            .map(|()| scheme.clone())
            .or_else(|error| refuse(error.to_string())),
        Choice::Scheme(_) => refuse(format!(
            "`{text}` is two-dimensional, and a report compares 1-D schemes; use `mepde derive` for it"
        )),
        _ => refuse(format!(
            "`{text}` is not a linear stencil, so it has no weights or waves to report; use `mepde verify` or `mepde run`"
        )),
    }
}

/// The line that stands for a scheme in every figure.
fn swatch(index: usize) -> String {
    format!(
        "<svg class=\"swatch\" viewBox=\"0 0 36 8\" aria-hidden=\"true\"><path class=\"curve s{index}\" d=\"M0 4H36\"/></svg>"
    )
}

fn overview(subjects: &[Subject]) -> String {
    let row = |(index, subject): (usize, &Subject)| {
        format!(
            "<tr><th scope=\"row\">{}<a href=\"#scheme{index}\">{}</a></th><td>{}</td><td>{}</td></tr>\n",
            swatch(index),
            subject.label,
            subject.scheme.order(),
            subject.scheme.derivation().stable_set()
        )
    };
    figures::table(
        "The schemes",
        &["Scheme", "Order", &format!("Stable {}", wording::number(subjects[0].scheme.relation().model()))],
        &format!("<tbody>\n{}</tbody>", subjects.iter().enumerate().map(row).collect::<String>()),
    )
}

fn details(index: usize, subject: &Subject) -> String {
    let derivation = subject.scheme.derivation();
    let label = &subject.label;
    let formulas = Formulas::new(derivation, MEPDE_TERMS);
    let block = |(heading, equations): (&str, Vec<String>)| {
        let open = if heading == "Flux" { "" } else { " open" };
        let equations: String = equations.iter().map(|equation| format!("<p>{equation}</p>\n")).collect();
        format!(
            "<details{open}><summary>{heading}</summary>\n\
             <div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"{heading}\">\n{equations}</div></details>\n"
        )
    };
    let row = |(name, value): &(String, String)| format!("<dt>{name}</dt><dd>{value}</dd>");
    format!(
        "<article id=\"scheme{index}\">\n<h3>{}{label}</h3>\n\
         <dl><dt>declaration</dt><dd><code>{}</code></dd><dt>order</dt><dd>{}</dd>{}</dl>\n{}{}</article>\n",
        swatch(index),
        escape_markup(derivation.declaration()),
        derivation.order_in_words(),
        derivation.stability().rows().iter().map(row).collect::<String>(),
        diagrams::stencil(subject.scheme.relation(), index),
        formulas.mathml().map(block).collect::<String>()
    )
}

/// The page for these names or declarations.
pub fn page(schemes: &[impl AsRef<str>]) -> Result<String> {
    page_with(schemes, &[])
}

/// The same, with values for their parameters, such as `theta=1/2`.
pub fn page_with(schemes: &[impl AsRef<str>], settings: &[String]) -> Result<String> {
    if !(1..=MOST_SCHEMES).contains(&schemes.len()) {
        return refuse(format!("a report compares from 1 to {MOST_SCHEMES} schemes, not {}", schemes.len()));
    }
    let mut in_space = Vec::new();
    let mut in_time = Vec::new();
    for text in schemes.iter().map(AsRef::as_ref) {
        match catalogue::find_stencil(text)? {
            Some(stencil) => in_space.push((text, stencil.derivation().clone())),
            None => in_time.push(text),
        }
    }
    let constants = Constants::new(settings)?;
    let found: Vec<_> = in_time.iter().map(|text| find(text, &constants)).collect::<Result<_>>()?;
    if let Some(name) = constants.unused().next() {
        return refuse(format!("--set {name}: no scheme has this parameter; check its spelling"));
    }
    if in_time.is_empty() {
        return Ok(stencils::page(&in_space));
    }
    let models: Vec<_> = found.iter().map(|scheme| scheme.relation().model()).collect();
    let model = wording::drawn(models[0]);
    if let Some(other) = models.iter().find(|other| wording::drawn(**other) != model) {
        return refuse(format!(
            "a report compares schemes for one equation, and these are for {} and {other}; make a report for each",
            models[0]
        ));
    }
    let slider = Slider::over(&found);
    let subject = |(text, scheme): (&str, Scheme)| Subject {
        label: escape_markup(text.trim()),
        studies: slider.stops.par_iter().map(|&c| Study::new(&scheme, c)).collect(),
        scheme,
    };
    let subjects: Vec<_> = in_time.into_iter().zip(found).map(subject).collect();
    Ok(format!(
        include_str!("page.html"),
        style = include_str!("page.css"),
        script = include_str!("page.js"),
        version = env!("CARGO_PKG_VERSION"),
        title = wording::title(model),
        introduction = wording::introduction(model, &models),
        number = wording::number(model),
        number_name = wording::number_name(model),
        stencils = stencils::sections(&in_space, subjects.len()),
        overview = overview(&subjects),
        stability_ranges = diagrams::stability_ranges(&subjects, slider.top(), wording::number(model)),
        step = slider.stops[0],
        top = slider.top(),
        start = slider.stops[slider.start],
        figures = figures::all(&subjects, &slider, model),
        details = subjects
            .par_iter()
            .enumerate()
            .map(|(index, subject)| details(index, subject))
            .collect::<String>(),
    ))
}
