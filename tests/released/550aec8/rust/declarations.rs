//! Declarations that are read at run time, and their source in other languages.

use std::ops::Range;

use scheme_codegen::{Derivation, Language, Section, SourceError};
use scheme_core::emit::Emitter;
use scheme_core::limiters::Bounds;
use scheme_core::{Error, Scheme};

use super::{Outcome, includes, is_prose, limiter, scheme};
use crate::recorded::same;

#[test]
fn derivations() -> Outcome {
    let derivation: scheme_core::Derivation = Derivation::new("unknowns = [a], flux = \"a*u[n,j]\"")?;
    derivation.require_stable()?;
    same::<(&str, usize)>((derivation.declaration(), derivation.relation().order()));
    same(derivation.unknowns().iter().map(|(name, value)| (name, value.to_python())).collect::<Vec<_>>());
    same::<(bool, String)>((derivation.allows_unstable(), derivation.stable_set().to_string()));
    is_prose(&derivation.describe(2));
    assert!(derivation.order_in_words().contains('1'));

    let sections: [Section; 4] = [
        derivation.weights(),
        derivation.flux().unwrap(),
        derivation.modified_equation(2),
        derivation.stability(),
    ];
    for section in sections {
        let section: scheme_core::Section = section;
        let rows: &[(String, String)] = section.rows();
        is_prose(section.heading());
        assert!(section.to_string().contains(&rows[0].1));
    }
    for (c, set) in Derivation::new("old = -1..=1, diffusion")?.stable_region() {
        same::<(f64, String)>((c, set.to_string()));
    }
    Ok(())
}

#[test]
fn named_time_methods() -> Outcome {
    let names = "forward backward trapezoidal leapfrog asselin ab2 ab3 am3 matsuno abm3 leapfrog_trapezoidal \
                 magazenkov rk2 rk3 ssprk3 rk4";
    for name in names.split_whitespace() {
        let derivation = Derivation::new(&format!("space = -1..=1, time = {name}"))?;
        let space: Option<&[i32]> = derivation.method_of_lines().map(|(space, _)| space);
        same((name, space, derivation.relation().eta(2).pop().map(|(q, eta)| (q, eta.to_python()))));
    }
    Ok(())
}

#[test]
fn mistakes() {
    let text = "old = [0, 0]";
    let error: SourceError = Derivation::new(text).unwrap_err();
    let error: scheme_core::SourceError = error;
    same::<Range<usize>>(error.span());
    assert!(error.render(text).contains(&error.to_string()));
    assert!(matches!(text.parse::<Scheme>(), Err(Error::Declaration(_))));
}

#[test]
fn schemes() {
    for declaration in ["order = 5", "old = -1..=1, new = -1..=1", "space = -1..=1, time = rk2"] {
        let scheme = scheme(declaration).allow_unstable(false);
        assert_eq!(scheme.derivation().relation(), scheme.relation());
        same::<(usize, bool, bool)>((scheme.order(), scheme.is_one_step(), scheme.takes_long_steps()));
    }
}

#[test]
fn other_languages() -> Outcome {
    let all: &[Language] = Language::ALL;
    includes(all.iter().map(|language| language.name()), "c fortran python rust latex mathml");
    let fortran: scheme_core::emit::Language = Language::named("Fortran").unwrap();
    assert_eq!(fortran.to_string(), "fortran");

    let scheme = scheme("order = 3");
    let emitter = Emitter::new(&scheme).name("dye").single_precision(true);
    let source: String = emitter.limiter(limiter("tvd"))?.bounds(Bounds::new(0.0, 1.0)?).source("c")?;
    assert!(source.contains("void dye_step(size_t n, float c, const float *u, float *next)"));
    Ok(())
}
