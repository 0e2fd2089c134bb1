//! Values for a declaration's `parameters`.

use scheme_codegen::{parameter_names, suggestion, with_setting};
use scheme_core::algebra::Rational;
use scheme_core::algebra::rational::snap;

use super::{Choice, as_declaration, find};
use crate::case::expression::Constants;
use crate::error::{Result, refuse};

/// The declaration that a text is, or that it names.
fn declaration(text: &str) -> Result<String> {
    if text.contains('=') {
        return Ok(as_declaration(text));
    }
    Ok(match find(text)? {
        Choice::Scheme(scheme) => scheme.derivation().declaration().into(),
        _ => String::new(),
    })
}

/// What [`find`] gives, with exact values for some of its parameters. A name that it does not have is refused.
pub fn find_with_values(text: &str, values: &[(String, Rational)]) -> Result<Choice> {
    if values.is_empty() {
        return find(text);
    }
    let mut declaration = declaration(text)?;
    let known = parameter_names(&declaration);
    for (name, value) in values {
        if known.is_empty() {
            // A mistake in the declaration is the likelier cause.
            find(text)?;
            return refuse(format!(
                "--set {name}: the scheme has no parameters; leave it out, or add `parameters = [{name}]`"
            ));
        }
        if !known.contains(&name.as_str()) {
            return refuse(format!(
                "--set {name}: the scheme has no such parameter; {}",
                suggestion(name, known)
            ));
        }
        declaration = with_setting(&declaration, name, value);
    }
    find(&declaration)
}

fn values<'a>(names: impl IntoIterator<Item = &'a str>, constants: &Constants) -> Vec<(String, Rational)> {
    names.into_iter().filter_map(|name| Some((name.into(), snap(constants.setting(name)?)?))).collect()
}

/// The same, with values as `--set` takes them, such as `theta=1/2`.
pub fn find_with(text: &str, settings: &[String]) -> Result<Choice> {
    let names = settings.iter().filter_map(|setting| Some(setting.split_once('=')?.0.trim()));
    find_with_values(text, &values(names, &Constants::new(settings)?))
}

/// The same, with those of a run's constants that are its parameters.
pub(crate) fn find_with_constants(text: &str, constants: &Constants) -> Result<Choice> {
    find_with_values(text, &values(parameter_names(&declaration(text)?), constants))
}
