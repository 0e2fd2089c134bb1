//! What the page calls the equation and its number.

use scheme_core::algebra::{Model, Term};

/// The equation that a scheme is drawn for: its own, less the terms after the first.
pub(super) fn drawn(model: Model) -> Model {
    Model::of_terms([model.leading_term()]).filter(|_| model != Model::Wave).unwrap_or(model)
}

pub(super) fn number(model: Model) -> &'static str {
    model.leading_term().number().name()
}

fn capitalised(word: &str) -> String {
    word[..1].to_uppercase() + &word[1..]
}

pub(super) fn number_name(model: Model) -> String {
    match model.leading_term() {
        Term::Advection => "Courant number".into(),
        term => capitalised(term.name()) + " number",
    }
}

pub(super) fn title(model: Model) -> String {
    let subject =
        if model == Model::Wave { "Wave equation".into() } else { capitalised(model.leading_term().name()) };
    subject + " schemes compared"
}

/// Says, as markup, what the figures are for. `own` are the equations of the schemes.
pub(super) fn introduction(model: Model, own: &[Model]) -> String {
    let term = model.leading_term();
    let letter = match term {
        Term::Diffusion => "μ",
        Term::Hyperdiffusion => "ν",
        _ => term.coefficient(),
    };
    let derivative = |variable: &str, order: usize| format!("u<sub>{}</sub></var>", variable.repeat(order));
    let rate = derivative("t", model.time_derivative());
    let in_space = derivative("x", model.lowest_derivative());
    let equation = match term {
        _ if model == Model::Wave => format!("<var>{rate} = <var>a<sup>2</sup> {in_space}"),
        Term::Diffusion => format!("<var>{rate} = <var>{letter} {in_space}"),
        _ => format!("<var>{rate} + <var>{letter} {in_space} = 0"),
    };
    let name = if term == Term::Advection { "Courant (CFL)" } else { term.name() };
    let power =
        if term == Term::Advection { String::new() } else { format!("<sup>{}</sup>", term.derivative()) };
    let is_left_out =
        |other: &&Term| **other != term && own.iter().any(|model| model.terms().any(|own| own == **other));
    let aside = |other: &Term| {
        format!(" Schemes with {} are drawn at <var>{}</var> = 0.", other.name(), other.number().name())
    };
    format!(
        "For {equation}, at the {name} number\n<var>{}</var> = <var>{letter}</var> Δ<var>t</var>/Δ<var>x</var>{power}.{}",
        number(model),
        Term::ALL.iter().filter(is_left_out).map(aside).collect::<String>()
    )
}
