//! `scheme_run::catalogue` and `scheme_run::report`.

use scheme_run::Error;
use scheme_run::catalogue::{self, Choice, Listing};

use super::{Outcome, is_prose, rough};
use crate::recorded::same;

#[test]
fn listings() -> Outcome {
    let all: Vec<Listing> = catalogue::list()?;
    let Listing { name, order, stable, source, caveat, .. } =
        all.into_iter().find(|one| one.name == "revfct").unwrap();
    same::<(String, Option<usize>, String)>((name, order, stable));
    is_prose(source);
    is_prose(caveat.unwrap());
    assert!(matches!(catalogue::find("no_such_scheme"), Err(Error::BadInput(_))));
    assert!(catalogue::find_limiter("none")?.is_none());
    assert_eq!(catalogue::find_limiter("mp")?.unwrap().name(), "mp");
    Ok(())
}

#[test]
fn every_kind_of_choice() -> Outcome {
    for name in ["upwind3", "lw_fct", "cn2pos", "midpoint_spline", "maccormack"] {
        let choice = catalogue::find(name)?;
        same(match &choice {
            Choice::Scheme(scheme) => ("scheme", scheme.order()),
            Choice::Limited(scheme, limiter) => (limiter.name(), scheme.order()),
            Choice::Method(method) => ("method", method.order()),
            Choice::Characteristics(fenton) => ("characteristics", fenton.varying_order()),
            Choice::Balance(recipe) => ("balance", recipe.order()),
            _ => panic!("{name} is of another kind"),
        });
        same::<(usize, bool)>((choice.order(), choice.linear(name).is_ok()));
        choice.caveat().into_iter().for_each(is_prose);
    }
    Ok(())
}

#[test]
fn a_choice_is_run_and_verified() -> Outcome {
    let (choice, limiter) = catalogue::find("upwind3")?.with_limiter(Some("tvd"))?;
    let mut field = rough(8);
    choice.plan(0.4)?.limiter(limiter.unwrap()).build(8)?.advance(&mut field, 3)?;
    same(field);
    assert!(choice.verify(Some(3), &[0.4], None, false)?.passed());
    Ok(())
}

#[test]
fn a_report() -> Outcome {
    let page: String = scheme_run::report::page(&["upwind1", "lax_wendroff"])?;
    assert!(page.contains("<html") && page.contains("lax_wendroff"));
    Ok(())
}
