//! Everything that `--scheme` can name: the generated catalogue, and the hand-written methods.

mod methods;
mod parameters;
mod presets;
mod stencils;
mod verify;

use std::sync::Arc;

use scheme_codegen::suggestion;
use scheme_core::characteristics::Fenton;
use scheme_core::limiters::AnyLimiter;
use scheme_core::methods::Method;
use scheme_core::simulation::SpaceMethod;
use scheme_core::sources::Recipe;
use scheme_core::{Plan, Scheme};
use scheme_generated::CATALOGUE;

use crate::error::{Result, refuse};
use methods::METHODS;
pub(crate) use parameters::find_with_constants;
pub use parameters::{find_with, find_with_values};
use presets::PRESETS;
pub use stencils::{StencilChoice, StencilListing, find_stencil, list_stencils};

/// What a name or a declaration stands for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Choice {
    /// A declared, linear scheme.
    Scheme(Scheme),
    /// A declared scheme with a limiter.
    Limited(Scheme, AnyLimiter),
    /// A hand-written method.
    Method(Arc<dyn Method>),
    /// A method of characteristics.
    Characteristics(Fenton),
    /// One of Hudson's methods for a scalar law with a source.
    Balance(Recipe),
}

/// One line of the catalogue.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Listing {
    /// What `--scheme` takes.
    pub name: String,
    /// The order of accuracy on smooth data at constant speed. A method that is exact there has none.
    pub order: Option<usize>,
    /// The stable Courant numbers, in words. Under an equation that has none, they are those of its first number.
    pub stable: String,
    /// The equation that it solves, unless that is advection.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equation: Option<&'static str>,
    /// Where it was published.
    pub source: &'static str,
    /// How it falls short of what its source says.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub caveat: Option<&'static str>,
}

/// Hudson's and Fenton's methods, each with its name and source.
fn others() -> impl Iterator<Item = (String, &'static str, Choice)> {
    let hudsons = Recipe::NAMES.iter().copied().filter(|name| METHODS.iter().all(|method| method.0 != *name));
    let hudsons = hudsons
        .filter_map(|name| Some((name.into(), "Hudson, chapter 4", Choice::Balance(name.parse().ok()?))));
    hudsons.chain(Fenton::all().map(|method| (method.to_string(), "Fenton", Choice::Characteristics(method))))
}

/// Every name, with its order, stable set and source.
pub fn list() -> Result<Vec<Listing>> {
    let declared = CATALOGUE.iter().map(|entry| {
        Ok(Listing {
            name: entry.name().into(),
            order: Some(entry.order()),
            stable: entry.stable().into(),
            equation: entry.equation(),
            source: entry.source(),
            caveat: None,
        })
    });
    let written = METHODS.iter().map(|&(name, source, build)| Ok(build()?.listing(name, source)));
    let limited = PRESETS.iter().map(|&[name, source, ..]| Ok(find(name)?.listing(name, source)));
    let others = others().map(|(name, source, choice)| Ok(choice.listing(&name, source)));
    declared.chain(limited).chain(written).chain(others).collect()
}

/// A formula may be pasted as it stands, with a typesetter's minus signs, and with keys before or after it.
fn as_declaration(text: &str) -> String {
    let text = stencils::with_stencils_spelt_out(&text.replace('\u{2212}', "-"));
    let mut depth = 0;
    let mut is_quoted = false;
    let ends_entry = |letter: char| {
        is_quoted ^= ['"', '\''].contains(&letter);
        depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
        letter == ',' && depth == 0 && !is_quoted
    };
    let keyed = |entry: &str| {
        let is_bare = entry.contains("u[")
            && !entry.contains(['"', '\''])
            && !["update", "flux"].iter().any(|key| entry.contains(key));
        if is_bare { format!("update = \"{entry}\"") } else { entry.into() }
    };
    text.split(ends_entry).map(keyed).collect::<Vec<_>>().join(",")
}

/// The scheme that a catalogue name or a declaration stands for.
pub fn find(text: &str) -> Result<Choice> {
    let name = text.trim().to_lowercase().replace('-', "_");
    if let Some(entry) = CATALOGUE.iter().find(|entry| entry.name() == name) {
        return Ok(Choice::Scheme(entry.scheme()?));
    }
    if let Some([.., scheme, limiter]) = PRESETS.iter().find(|preset| preset[0] == name)
        && let Choice::Scheme(scheme) = find(scheme)?
    {
        return Ok(Choice::Limited(scheme, limiter.parse()?));
    }
    if let Some((_, _, build)) = METHODS.iter().find(|(known, ..)| *known == name) {
        return build();
    }
    if let Some((.., choice)) = others().find(|other| other.0 == name) {
        return Ok(choice);
    }
    if let Some(stencil) = find_stencil(text)? {
        return stencil.refuse_as_scheme(text);
    }
    if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        return Ok(Choice::Scheme(as_declaration(text).parse()?));
    }
    let order = ["upwind", "centred", "centered"]
        .iter()
        .find_map(|family| name.strip_prefix(family)?.parse::<u8>().ok());
    let declare =
        order.map_or(String::new(), |order| format!(" Any order can be declared, as in 'order = {order}'."));
    let listings = list()?;
    let names = listings.iter().map(|listing| listing.name.as_str());
    let names = names.chain(list_stencils().into_iter().map(|listing| listing.name));
    refuse(format!(
        "unknown scheme `{}`; {}{declare} `mepde list` shows the names",
        text.trim(),
        suggestion(&name, names)
    ))
}

/// The limiter that a name stands for, unless it is `none`.
pub fn find_limiter(name: &str) -> Result<Option<AnyLimiter>> {
    Ok((!name.trim().eq_ignore_ascii_case("none")).then(|| name.parse()).transpose()?)
}

impl Choice {
    /// The same, as a simulation takes it.
    pub fn space_method(&self) -> SpaceMethod {
        match self {
            Self::Scheme(scheme) => SpaceMethod::stencil(scheme),
            Self::Limited(scheme, limiter) => SpaceMethod::stencil(scheme).limiter(limiter.clone()),
            Self::Method(method) => SpaceMethod::classical(method.clone()),
            Self::Characteristics(method) => SpaceMethod::characteristics(*method),
            Self::Balance(recipe) => SpaceMethod::balance(recipe.clone()),
        }
    }

    /// The order of accuracy on smooth data.
    pub fn order(&self) -> usize {
        self.space_method().order()
    }

    /// The scheme or method apart from its limiter, which is its own or else the one named.
    pub fn with_limiter(&self, name: Option<&str>) -> Result<(Self, Option<AnyLimiter>)> {
        match (self, name) {
            (Self::Limited(scheme, own), None) => Ok((Self::Scheme(scheme.clone()), Some(own.clone()))),
            (Self::Limited(..), Some(_)) => {
                refuse("this method has a limiter of its own; leave out --limiter")
            }
            _ => Ok((self.clone(), name.map(find_limiter).transpose()?.flatten())),
        }
    }

    /// The scheme, if it is a linear stencil and no more. A refusal quotes `name`.
    pub fn linear(&self, name: &str) -> Result<&Scheme> {
        match self {
            Self::Scheme(scheme) => Ok(scheme),
            _ => refuse(format!(
                "`{name}` is not a linear stencil, so it has no weights; choose one such as upwind5, or use `verify` or `run`"
            )),
        }
    }

    /// How it falls short of what its source says.
    pub fn caveat(&self) -> Option<&'static str> {
        match self {
            Self::Limited(_, limiter) => limiter.caveat(),
            Self::Method(method) => method.caveat(),
            Self::Characteristics(method) => Some(method.caveat()),
            _ => None,
        }
    }

    fn listing(&self, name: &str, source: &'static str) -> Listing {
        let stable = match self.space_method().stable_range() {
            None => "{0}".into(),
            Some((low, f64::INFINITY)) => format!("[{}, inf)", low.max(0.0)),
            Some((low, high)) => format!("[{}, {high}]", low.max(0.0)),
        };
        let order = match self {
            Self::Characteristics(method) => method.order(),
            _ => Some(self.order()),
        };
        Listing { name: name.into(), order, stable, equation: None, source, caveat: self.caveat() }
    }

    /// A run on a periodic line at the Courant number `c`.
    pub fn plan(&self, c: f64) -> Result<Plan> {
        Ok(self.space_method().plan(c)?)
    }
}
