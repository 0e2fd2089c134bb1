//! Time methods, by name or by their coefficients.

use scheme_algebra::{Rational, TimeMethod};

use super::formula::constant;
use super::options::list;
use crate::error::{Result, suggestion};
use crate::syntax::{Entry, Expr, Kind, parse_expression};

/// The named time methods, each in the words in which a user would give their own.
const TIME_METHODS: &[(&str, &str)] = &[
    ("forward", "multistep(y = [1], f = [0, 1])"),
    ("backward", "multistep(y = [1], f = [1])"),
    ("trapezoidal", "multistep(y = [1], f = [1/2, 1/2])"),
    ("leapfrog", "multistep(y = [0, 1], f = [0, 2])"),
    ("asselin", "leapfrog"),
    ("ab2", "multistep(y = [1], f = [0, 3/2, -1/2])"),
    ("ab3", "multistep(y = [1], f = [0, 23/12, -16/12, 5/12])"),
    ("am3", "multistep(y = [1], f = [5/12, 8/12, -1/12])"),
    ("matsuno", "corrected(forward, backward)"),
    ("abm3", "corrected(ab2, am3)"),
    ("leapfrog_trapezoidal", "corrected(leapfrog, trapezoidal)"),
    ("magazenkov", "alternate(leapfrog, ab2)"),
    ("rk2", "tableau(a = [[], [1]], b = [1/2, 1/2])"),
    ("rk3", "tableau(a = [[], [1/3], [-3/16, 15/16]], b = [1/6, 3/10, 8/15])"),
    ("ssprk3", "tableau(a = [[], [1], [1/4, 1/4]], b = [1/6, 1/6, 2/3])"),
    ("rk4", "tableau(a = [[], [1/2], [0, 1/2], [0, 0, 1]], b = [1/6, 1/3, 1/3, 1/6])"),
];

const FORMS: &str = "a name, tableau(a = [[..], ..], b = [..]), multistep(y = [..], f = [..]), \
                     corrected(predictor, corrector) or alternate(first, second)";

fn numbers(expr: &Expr) -> Result<Vec<Rational>> {
    list(expr)?.iter().map(constant).collect()
}

fn key(entry: &Entry) -> Option<&str> {
    entry.left.as_ref().and_then(Expr::name)
}

pub(super) fn method(expr: &Expr) -> Result<TimeMethod> {
    let malformed = || expr.error(format!("a time method is {FORMS}"));
    let (form, first, second) = match &expr.kind {
        Kind::Name(name) => {
            let Some((_, definition)) = TIME_METHODS.iter().find(|(known, _)| known == name) else {
                let remedy = suggestion(name, TIME_METHODS.iter().map(|(known, _)| *known));
                return Err(expr.error(format!("unknown time method `{name}`; {remedy}")));
            };
            return method(&parse_expression(definition)?);
        }
        Kind::Call(form, arguments) if arguments.len() == 2 => (form.as_str(), &arguments[0], &arguments[1]),
        _ => return Err(malformed()),
    };
    let (a, b) = (&first.value, &second.value);
    let built = match (form, key(first), key(second)) {
        ("tableau", Some("a"), Some("b")) => {
            TimeMethod::tableau(list(a)?.iter().map(numbers).collect::<Result<_>>()?, numbers(b)?)
        }
        ("multistep", Some("y"), Some("f")) => TimeMethod::multistep(numbers(a)?, numbers(b)?),
        ("corrected", None, None) => TimeMethod::corrected(&method(a)?, &method(b)?),
        ("alternate", None, None) => TimeMethod::alternate(&method(a)?, &method(b)?),
        _ => return Err(malformed()),
    };
    built.map_err(|error| expr.error(error))
}
