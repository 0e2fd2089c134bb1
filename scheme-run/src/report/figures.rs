//! The figures and the table that follow the slider. Each holds one frame for each stop.

use std::f64::consts::TAU;

use scheme_core::algebra::{Model, Term};

use super::chart::{Chart, ChartAxis};
use super::study::{LEAST_ERROR, PULSE_CELLS, Slider, Study, exact_pulse};
use super::{Subject, swatch};

/// The wave whose readings the table gives, in cells.
const TABULATED_WAVE: f64 = 4.0;

type Points = Vec<(f64, f64)>;

pub(super) fn table(label: &str, headings: &[&str], bodies: &str) -> String {
    let headings: String =
        headings.iter().map(|heading| format!("<th scope=\"col\">{heading}</th>")).collect();
    format!(
        "<div class=\"scroll\" tabindex=\"0\" role=\"group\" aria-label=\"{label}\"><table>\n\
         <thead><tr>{headings}</tr></thead>\n{bodies}</table></div>\n"
    )
}

/// An element for each stop, holding what `draw` makes of each scheme there.
fn frames(
    tag: &str,
    subjects: &[Subject],
    slider: &Slider,
    draw: impl Fn(usize, &Study) -> String,
) -> String {
    let frame = |(stop, c): (usize, &f64)| {
        let content: String =
            subjects.iter().enumerate().map(|(i, subject)| draw(i, &subject.studies[stop])).collect();
        let class = if stop == slider.start { " class=\"shown\"" } else { "" };
        format!("<{tag} data-c=\"{c}\"{class}>{content}</{tag}>\n")
    };
    slider.stops.iter().enumerate().map(frame).collect()
}

fn at_cell_centres(values: &[f64]) -> Points {
    (0..).zip(values).map(|(j, value)| (f64::from(j) + 0.5, *value)).collect()
}

fn readings(study: &Study, exact: &[f64]) -> String {
    let wave = study.waves.iter().find(|(cells, _)| *cells == TABULATED_WAVE).map(|(_, wave)| wave);
    let misses = study.pulse.iter().zip(exact).map(|(value, exact)| (value - exact).abs());
    let cells = [
        Some(if study.is_stable { "yes" } else { "<strong>no</strong>" }.to_owned()),
        wave.map(|wave| format!("{:.4}", wave.amplification)),
        wave.filter(|wave| wave.phase_speed.is_finite()).map(|wave| format!("{:.4}", wave.phase_speed)),
        study.order().map(|order| format!("{order:.2}")),
        (!study.pulse.is_empty()).then(|| format!("{:.4}", misses.sum::<f64>() / PULSE_CELLS as f64)),
    ];
    cells.iter().map(|cell| format!("<td>{}</td>", cell.as_deref().unwrap_or("–"))).collect()
}

pub(super) fn all(subjects: &[Subject], slider: &Slider, model: Model) -> String {
    let term = model.leading_term();
    let pulse = exact_pulse(&subjects[0].scheme);
    let figure = |chart: Chart, exact: Points, points: fn(&Study) -> Points| {
        let curves = frames("g", subjects, slider, |i, study| {
            chart.curve(&format!("s{i}"), points(study).into_iter())
        });
        chart.figure(&(chart.curve("exact", exact.into_iter()) + &curves))
    };
    let wavelength = || ChartAxis::logarithmic("cells a wavelength", &[2.0, 4.0, 8.0, 16.0, 32.0, 64.0]);
    let perfect = vec![(2.0, 1.0), (64.0, 1.0)];
    let quarters = [0.0, 0.25, 0.5, 0.75, 1.0, 1.25];
    let amplitude = Chart {
        id: "amplitude",
        title: "Amplitude",
        caption: "The amplification factor of a wave in one step. Above 1 it grows.",
        x: wavelength(),
        y: ChartAxis::linear("|G|", [0.0, 1.25], &quarters),
    };
    let phase = Chart {
        id: "phase",
        title: "Phase",
        caption: if model == Model::Advection {
            "The speed of a wave's crests, over that of the flow."
        } else {
            "The speed of a wave's crests, over the exact one."
        },
        x: wavelength(),
        y: ChartAxis::linear("phase speed", [0.0, 1.4], &quarters),
    };
    let convergence = Chart {
        id: "convergence",
        title: "Convergence",
        caption: match term {
            _ if model == Model::Wave => "A standing sine after a period and a quarter, down to rounding.",
            _ if term.is_odd() => "A sine after one lap, down to rounding.",
            _ => "A sine that is damped by a factor e, down to rounding.",
        },
        x: ChartAxis::logarithmic("cells", &[8.0, 16.0, 32.0, 64.0, 128.0, 256.0]),
        y: ChartAxis::logarithmic("RMS error", &[LEAST_ERROR, 1e-9, 1e-6, 1e-3, 1.0]),
    };
    let advected = Chart {
        id: "pulse",
        title: if model == Model::Advection { "An advected pulse" } else { "A pulse" },
        caption: if term == Term::Advection {
            "A hill and a square after one lap."
        } else {
            "A hill and a square, once the numbers of the steps add up to 4."
        },
        x: ChartAxis::linear("cell", [0.0, PULSE_CELLS as f64], &[0.0, 25.0, 50.0, 75.0, 100.0]),
        y: ChartAxis::linear("u", [-0.4, 1.4], &[0.0, 0.5, 1.0]),
    };
    let gains = |study: &Study| study.waves.iter().map(|(x, wave)| (*x, wave.amplification)).collect();
    let speeds = |study: &Study| study.waves.iter().map(|(x, wave)| (*x, wave.phase_speed)).collect();
    let mut figures = if term.is_odd() {
        vec![figure(amplitude, perfect.clone(), gains), figure(phase, perfect, speeds)]
    } else {
        // The exact damping differs from one stop to the next.
        let curves = frames("g", subjects, slider, |i, study| {
            let damping =
                |&(x, _): &(f64, _)| (x, (-study.number * (TAU / x).powi(term.derivative() as i32)).exp());
            let exact = (i == 0).then(|| amplitude.curve("exact", study.waves.iter().map(damping)));
            exact.unwrap_or_default() + &amplitude.curve(&format!("s{i}"), Points::into_iter(gains(study)))
        });
        vec![amplitude.figure(&curves)]
    };
    figures.push(figure(convergence, Vec::new(), |study| study.errors.clone()));
    figures.push(figure(advected, at_cell_centres(&pulse), |study| at_cell_centres(&study.pulse)));
    let rows = frames("tbody", subjects, slider, |i, study| {
        format!(
            "<tr><th scope=\"row\">{}<span>{}</span></th>{}</tr>",
            swatch(i),
            subjects[i].label,
            readings(study, &pulse)
        )
    });
    let headings = ["Scheme", "Stable", "|G|, 4 cells", "Speed, 4 cells", "Order seen", "Pulse's mean error"];
    format!("{}<div class=\"figures\">\n{}</div>\n", table("Readings", &headings, &rows), figures.concat())
}
