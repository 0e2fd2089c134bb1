//! Names that stay symbols in the weights, until they are given values.

use scheme_algebra::{Rational, RationalFn, Var};

use super::formula::constant;
use super::options::{self, Options};
use crate::error::Result;
use crate::syntax::{Entry, Expr, Kind};

/// Exact work grows steeply with the number of symbols.
pub const MAX_PARAMETERS: usize = 4;
const LONGEST_NAME: usize = 24;
const RESERVED: [&str; 12] = ["c", "d", "e", "f", "cx", "cy", "u", "n", "i", "j", "dt", "dx"];

/// An entry of `parameters`.
pub(super) struct DeclaredParameter<'a> {
    pub place: &'a Expr,
    pub symbol: Var,
    /// What the declaration sets it to, as in `theta = 1/2`.
    pub setting: Option<&'a Expr>,
}

impl DeclaredParameter<'_> {
    pub fn value(&self) -> Result<RationalFn> {
        self.setting.map_or(Ok(self.symbol.into()), |setting| Ok(constant(setting)?.into()))
    }
}

pub(super) fn declared(options: &Options) -> Result<Vec<DeclaredParameter<'_>>> {
    let mut found: Vec<DeclaredParameter> = Vec::new();
    for place in options.get("parameters").map_or(Ok(&[][..]), options::list)? {
        let name = place
            .name()
            .ok_or_else(|| place.error("a parameter is a plain name, as in `parameters = [theta]`"))?;
        if found.len() == MAX_PARAMETERS {
            return Err(
                place.error(format!("this is past the limit of {MAX_PARAMETERS} parameters; use fewer"))
            );
        }
        if name.chars().count() > LONGEST_NAME {
            return Err(
                place.error(format!("this name is past the limit of {LONGEST_NAME} letters; shorten it"))
            );
        }
        // Fortran does not tell capitals apart.
        let is_repeated = found.iter().any(|earlier| earlier.symbol.name().eq_ignore_ascii_case(name));
        if is_repeated || RESERVED.contains(&name) || options::is_key(name) {
            return Err(place.error(format!("`{name}` already has a meaning; choose another name")));
        }
        let setting = options.setting(name).map(|entry| &entry.value);
        found.push(DeclaredParameter { place, symbol: Var::parameter(name, found.len() as u8), setting });
    }
    Ok(found)
}

/// Calls `visit` on each name in an expression.
pub(super) fn each_name(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr) -> Result<()>) -> Result<()> {
    let parts: Vec<&mut Expr> = match &mut expr.kind {
        Kind::Name(_) => return visit(expr),
        Kind::Negated(inner) => vec![inner],
        Kind::Power(base, exponent) => vec![base, exponent],
        Kind::Chain(first, rest) => {
            [&mut **first].into_iter().chain(rest.iter_mut().map(|(_, next)| next)).collect()
        }
        Kind::Call(_, arguments) => arguments.iter_mut().map(|Entry { value, .. }| value).collect(),
        Kind::List(items) => items.iter_mut().collect(),
        _ => Vec::new(),
    };
    parts.into_iter().try_for_each(|part| each_name(part, visit))
}

/// An expression of constants, such as a time method, with each parameter's value in its place.
pub(super) fn substituted(expr: &Expr, parameters: &[DeclaredParameter]) -> Result<Expr> {
    let mut result = expr.clone();
    each_name(&mut result, &mut |name| {
        match parameters.iter().find(|one| name.name() == Some(one.symbol.name())) {
        Some(DeclaredParameter { setting: Some(setting), .. }) => {
            *name = (*setting).clone();
            Ok(())
        }
        Some(unset) => Err(name.error(format!(
            "only a formula can keep a symbol; give this a value, as in `--set {0}=1/2`, or write the scheme as an `update`",
            unset.symbol.name()
        ))),
        None => Ok(()),
    }
    })?;
    Ok(result)
}

/// The names of a declaration's `parameters`. One that cannot be read has none.
pub fn parameter_names(declaration: &str) -> Vec<&'static str> {
    let names =
        |options: Options| Some(declared(&options).ok()?.iter().map(|one| one.symbol.name()).collect());
    Options::parse(declaration).ok().and_then(names).unwrap_or_default()
}

/// The declaration with `name = value` added, or put in the place of that parameter's old value.
pub fn with_setting(declaration: &str, name: &str, value: &Rational) -> String {
    let options = Options::parse(declaration).ok();
    match options.as_ref().and_then(|options| options.setting(name)).map(Entry::span) {
        Some(old) => format!("{}{name} = {value}{}", &declaration[..old.start], &declaration[old.end..]),
        None => format!("{}, {name} = {value}", declaration.trim_end().trim_end_matches(',')),
    }
}
