//! The part of a report that compares stencils in space.

use std::f64::consts::PI;

use rayon::prelude::*;
use scheme_codegen::languages::escape_markup;
use scheme_core::waves::Response;
use scheme_core::{Section, StencilDerivation};

use super::chart::{Chart, ChartAxis};
use super::figures::table;
use super::swatch;

const CURVE_POINTS: usize = 128;
const LEAST_ERROR: f64 = 1e-8;

/// One stencil on the page.
struct Plotted<'a> {
    /// Its number among all the page's curves.
    index: usize,
    label: String,
    derivation: &'a StencilDerivation,
    /// `k dx`, and the real and imaginary parts of the response.
    curve: Vec<[f64; 3]>,
    points_per_wavelength: Option<f64>,
}

/// A page of stencils alone.
pub(super) fn page(stencils: &[(&str, StencilDerivation)]) -> String {
    format!(
        include_str!("stencils.html"),
        style = include_str!("page.css"),
        version = env!("CARGO_PKG_VERSION"),
        sections = sections(stencils, 0)
    )
}

/// The sections for these stencils, each with what the user called it. Their curves are numbered from `first`.
pub(super) fn sections(stencils: &[(&str, StencilDerivation)], first: usize) -> String {
    if stencils.is_empty() {
        return String::new();
    }
    let plotted = stencils.par_iter().enumerate().map(|(index, (text, derivation))| {
        let response = Response::new(derivation.stencil());
        Plotted {
            index: first + index,
            label: escape_markup(text.trim()),
            derivation,
            curve: response.curve(CURVE_POINTS).into_iter().map(|(kdx, z)| [kdx, z.re, z.im]).collect(),
            points_per_wavelength: response.points_per_wavelength(0.01),
        }
    });
    let all: Vec<_> = plotted.collect();
    format!(
        "<section>\n<h2>Stencils in space and their modified wavenumbers</h2>\n\
         <p>Grey is exact. A stencil with run-time weights is drawn on a uniform grid.</p>\n\
         {}<div class=\"figures\">\n{}</div>\n</section>\n\
         <section>\n<h2>Weights of the stencils in space</h2>\n<div class=\"schemes\">\n{}</div>\n</section>\n",
        overview(&all),
        figures(&all),
        all.iter().map(details).collect::<String>()
    )
}

fn overview(all: &[Plotted]) -> String {
    let row = |one: &Plotted| {
        format!(
            "<tr><th scope=\"row\">{}<a href=\"#scheme{}\">{}</a></th><td>{}</td><td>{}</td><td>{}</td></tr>\n",
            swatch(one.index),
            one.index,
            one.label,
            one.derivation.stencil().target(),
            one.derivation.stencil().order(),
            one.points_per_wavelength.map_or("too many".into(), |points| format!("{points:.1}"))
        )
    };
    let headings = ["Stencil", "Target", "Order", "Points per wavelength for 1% error"];
    table("The stencils", &headings, &format!("<tbody>\n{}</tbody>", all.iter().map(row).collect::<String>()))
}

fn figures(all: &[Plotted]) -> String {
    let power = |one: &Plotted| one.derivation.stencil().wavenumber_power();
    let wavenumber = || ChartAxis::linear("k Δx", [0.0, PI], &[0.0, 1.0, 2.0, 3.0]);
    let draw = |chart: Chart, exact: [f64; 2], height: &dyn Fn(usize, [f64; 3]) -> f64| {
        let curve = |one: &Plotted| {
            chart.curve(
                &format!("s{}", one.index),
                one.curve.iter().map(|&wave| (wave[0], height(power(one), wave))),
            )
        };
        let curves: String = all.iter().map(curve).collect();
        let exact = chart.curve("exact", [0.0, PI].into_iter().zip(exact));
        if curves.is_empty() { curves } else { chart.figure(&(exact + &curves)) }
    };
    // A derivative's response is that root of it, so that all derivatives share one axis.
    let modified = |power: usize, [kdx, re, im]: [f64; 3], part: fn(f64) -> f64| match power {
        0 => f64::NAN,
        _ => kdx * re.hypot(im).powf(1.0 / power as f64) * part(im.atan2(re) / power as f64),
    };
    let real = Chart {
        id: "wavenumber",
        title: "Modified wavenumber",
        caption: "The wavenumber that a derivative sees. For a face value, it is that of its differences.",
        x: wavenumber(),
        y: ChartAxis::linear("real part of k* Δx", [0.0, PI], &[0.0, 1.0, 2.0, 3.0]),
    };
    let imaginary = Chart {
        id: "dissipation",
        title: "Dissipation",
        caption: "In a flow to the right, a wave is damped where this is below 0.",
        x: wavenumber(),
        y: ChartAxis::linear("imaginary part of k* Δx", [-2.2, 2.2], &[-2.0, -1.0, 0.0, 1.0, 2.0]),
    };
    let transfer = Chart {
        id: "transfer",
        title: "Transfer function",
        caption: "The share of a wave's amplitude that a filter or an interpolation keeps.",
        x: wavenumber(),
        y: ChartAxis::linear("amplitude", [0.0, 1.25], &[0.0, 0.25, 0.5, 0.75, 1.0, 1.25]),
    };
    let error = Chart {
        id: "resolution",
        title: "Error",
        caption: "The relative error in the target. The grey line is 1%.",
        x: wavenumber(),
        y: ChartAxis::logarithmic("error", &[LEAST_ERROR, 1e-6, 1e-4, 1e-2, 1.0]),
    };
    [
        draw(real, [0.0, PI], &|power, wave| modified(power, wave, f64::cos)),
        draw(imaginary, [0.0; 2], &|power, wave| modified(power, wave, f64::sin)),
        draw(transfer, [1.0; 2], &|power, [_, re, im]| if power == 0 { re.hypot(im) } else { f64::NAN }),
        draw(error, [0.01; 2], &|_, [_, re, im]| (re - 1.0).hypot(im).clamp(LEAST_ERROR / 100.0, f64::MAX)),
    ]
    .concat()
}

fn details(one: &Plotted) -> String {
    let derivation = one.derivation;
    let entry = |name: &str, value: &str| {
        format!("<dt>{}</dt><dd>{}</dd>", escape_markup(name), escape_markup(value))
    };
    let block = |section: &Section| {
        let rows: String = section.rows().iter().map(|(name, value)| entry(name, value)).collect();
        format!(
            "<details open><summary>{}</summary><dl>{rows}</dl></details>\n",
            escape_markup(section.heading())
        )
    };
    let facts = [
        entry("declaration", derivation.declaration()),
        entry("order", &derivation.order_in_words()),
        entry("error", &derivation.error_in_words()),
        entry(&derivation.modified_wavenumber_name(), &derivation.modified_wavenumber()),
    ];
    format!(
        "<article id=\"scheme{}\">\n<h3>{}{}</h3>\n<dl>{}</dl>\n{}</article>\n",
        one.index,
        swatch(one.index),
        one.label,
        facts.concat(),
        derivation.sections().iter().map(block).collect::<String>()
    )
}
