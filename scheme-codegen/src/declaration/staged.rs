//! A scheme of the method of lines, taken apart again.

use scheme_algebra::rational::ratio;
use scheme_algebra::{Rational, Relation, TimeMethod};

use super::options::Options;
use super::typed::Context;
use super::{Derivation, derive, filter_strength, parameters, stated_equation, time};

/// The differences in space, and what steps them.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Staged {
    /// One forward step of the differences in space.
    pub forward: Relation,
    pub time: TimeMethod,
    /// The strength of a Robert-Asselin filter.
    pub filter: Option<Rational>,
}

impl Derivation {
    /// `None` unless the declaration has a time method.
    #[doc(hidden)]
    pub fn staged(&self) -> Option<Staged> {
        let source = &self.declaration;
        let options = Options::parse(source).ok()?;
        let parameters = parameters::declared(&options).ok()?;
        let time = time::method(&parameters::substituted(options.get("time")?, &parameters).ok()?).ok()?;
        let stated = stated_equation(source, &options).ok()?;
        let context = Context {
            source,
            options: &options,
            stated: stated.as_ref(),
            parameters: &parameters,
            span: &self.span,
        };
        let forward = TimeMethod::tableau(vec![Vec::new()], vec![ratio(1, 1)]).ok()?;
        Some(Staged {
            forward: derive(&context, Some(&forward)).ok()?.relation,
            time,
            filter: filter_strength(&options, &parameters).ok()?.map(|(strength, _)| strength),
        })
    }
}
