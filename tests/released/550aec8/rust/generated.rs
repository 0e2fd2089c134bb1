//! `scheme_generated`: the named schemes, as types and as entries.

use std::fmt::Debug;

use scheme_core::{Declared, Scheme};
use scheme_generated::{CATALOGUE, Entry};

use super::{Outcome, is_prose, rough};
use crate::recorded::same;

fn declaration_of<D: Declared + Copy + Debug + Default + Send + Sync>(_: D) -> &'static str {
    D::DECLARATION
}

/// Each name is a unit struct with an order, whose declaration parses. `$check` is given it as `$scheme`.
macro_rules! for_each {
    ($scheme:ident in [$($name:ident)*] $check:block) => {$({
        use scheme_generated::$name as $scheme;
        assert_eq!(declaration_of($scheme).parse::<Scheme>()?.order(), $scheme::ORDER);
        same::<(&str, usize)>((stringify!($name), $scheme::ORDER));
        $check
    })*};
}

#[test]
fn explicit_schemes() -> Outcome {
    for_each!(Named in [
        Upwind1 LaxWendroff BeamWarming Upwind3 Rusanov4 Upwind4 Upwind5 Centred6 Upwind7 Centred8
        Upwind9 Quickest Fromm Lax Upwind Downwind Ftcs Matsuno
    ] {
        let weights = Named::flux_weights(0.3);
        same((Named::leading_error(0.3), weights, Named::flux(0.3, weights)));
        let mut field = rough(5);
        same(Named::step_periodic(0.3, &mut field).ok().map(|()| field));
    });
    Ok(())
}

#[test]
fn implicit_and_multilevel_schemes() -> Outcome {
    for_each!(Named in [
        CrankNicolson FeCrankNicolson Ctcs4 KhaliqTwizell20 KhaliqTwizell21 KhaliqTwizell22 Ns1 Ns2
        Ns3 Ns4 Ns5 BoxScheme EulerImplicit Trapezoidal ImplicitUpwind ImplicitLaxWendroff Leapfrog
        Leapfrog4 Asselin Ab2 Ab3 Ab34
    ] {
        let form = Named::flux_form(&[0.3]).unwrap();
        same((Named::leading_error(0.3), form.terms().map(|(_, weight)| *weight).collect::<Vec<f64>>()));
    });
    Ok(())
}

#[test]
fn schemes_in_a_plane() -> Outcome {
    for_each!(Named in [Leapfrog2d UpwindDirect UpwindSplit LwDirect LwCross LwSplit] {
        assert!(Named::flux_form(&[0.3, 0.2]).is_none());
    });
    Ok(())
}

#[test]
fn entries() -> Outcome {
    let all: &'static [Entry] = CATALOGUE;
    let entry = all.iter().find(|entry| entry.name() == "upwind3").unwrap();
    same::<(usize, &str, usize)>((entry.order(), entry.stable(), entry.scheme()?.order()));
    is_prose(entry.source());
    Ok(())
}
