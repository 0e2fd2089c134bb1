//! `#[scheme]`, with each of its keys, and the items that it makes.

use scheme_core::{Declared, Scheme, scheme};

use super::{Outcome, rough};
use crate::recorded::{ROUNDING_IN_F32, same, same_within};

#[scheme(old = -2..=1, order = 3, stable = 0..=1, test)]
struct Explicit;

#[scheme_derive::scheme(order = 4, stable = 0..1)]
#[derive(Clone, Copy)]
pub(super) struct ByOrder;

#[scheme(old = -1..=1, new = -1..=1, stable = 0..1)]
struct Implicit;

#[scheme(older = [0], old = [-1, 1], asselin = 0.1)]
struct Filtered;

#[scheme(old = -1..=1, diffusion)]
struct Diffusing;

#[scheme(update = "u[n+1,j] = u[n,j] - c/2*(u[n,j+1] - u[n,j-1])", allow_unstable)]
struct Unstable;

#[scheme(unknowns = [a], flux = "jump = u[n,j+1] - u[n,j]; c*u[n,j] + a*jump")]
struct WithUnknown;

#[scheme(update = "u[n+1,i,j] = (1 - cx - cy)*u[n,i,j] + cx*u[n,i-1,j] + cy*u[n,i,j-1]")]
struct InPlane;

#[scheme(space = -1..=1, time = rk3)]
struct Lines;

#[scheme(flux = "c*(6*u[n,j] + 3*u[n,j+1] - u[n,j-1])/8", time = ssprk3)]
struct Quick;

#[scheme(space = -1..=1, time = tableau(a = [[1/2]], b = [1]), stable = 0..)]
struct ByTableau;

#[scheme(space = -1..=0, time = multistep(y = [1], f = [0, 3/2, -1/2]))]
struct ByMultistep;

#[scheme(space = -1..=1, time = corrected(ab2, am3))]
struct Corrected;

#[scheme(space = -1..=1, time = alternate(leapfrog, ab2))]
struct Alternating;

#[test]
fn orders_and_leading_errors() {
    same::<(usize, f64)>((Explicit::ORDER, Explicit::leading_error(0.3)));
    same((ByOrder::ORDER, ByOrder::leading_error(0.3)));
    same((Implicit::ORDER, Implicit::leading_error(0.3)));
    same((Filtered::ORDER, Filtered::leading_error(0.3)));
    same((Diffusing::ORDER, Diffusing::leading_error(0.3, 0.1)));
    same((Unstable::ORDER, Unstable::leading_error(0.3)));
    same((WithUnknown::ORDER, WithUnknown::leading_error(0.3)));
    same(InPlane::ORDER);
    same((Lines::ORDER, Lines::leading_error(0.3)));
    same((Quick::ORDER, Quick::leading_error(0.3)));
    same((ByTableau::ORDER, ByTableau::leading_error(0.3)));
    same((ByMultistep::ORDER, ByMultistep::leading_error(0.3)));
    same((Corrected::ORDER, Corrected::leading_error(0.3)));
    same((Alternating::ORDER, Alternating::leading_error(0.3)));
}

#[test]
fn fluxes() {
    let window = [1.0, 4.0, 2.0];
    same::<[f64; 3]>(Explicit::flux_weights(0.3));
    same::<[f64; 2]>([Explicit::flux(0.3, window), Explicit::flux(0.6, window.first_chunk().unwrap())]);
    same::<[f64; 2]>(Diffusing::flux_weights(0.3, 0.1));
    same::<f64>(Diffusing::flux(0.3, 0.1, [1.0, 4.0]));
    same::<Option<f64>>(Explicit::face_flux(&[0.3], &window));
    same::<Vec<f64>>(Implicit::flux_form(&[0.3]).unwrap().new.weights);
    assert!(InPlane::flux_form(&[0.3, 0.2]).is_none());
}

#[test]
fn steps() -> Outcome {
    let mut field = rough(8);
    Explicit::step_periodic(-2.3, &mut field)?;
    Diffusing::step_periodic(0.3, 0.1, &mut field)?;
    Unstable::step_periodic(0.3, &mut field)?;
    same(field);

    let mut single = [0.0_f32, 1.0, 0.5, 0.0, 0.0];
    Explicit::step_periodic(0.3_f32, &mut single)?;
    same_within(ROUNDING_IN_F32, single);
    Ok(())
}

#[test]
fn a_type_gives_its_scheme() -> Outcome {
    struct ByHand;

    impl Declared for ByHand {
        const DECLARATION: &'static str = "old = -1..=1";
    }

    assert_eq!(Scheme::of::<ByHand>()?.order(), 2);
    assert_eq!(ByHand::face_flux(&[0.5], &[1.0, 2.0]), None);
    assert_eq!(Scheme::of::<Filtered>()?.relation(), Filtered::DECLARATION.parse::<Scheme>()?.relation());
    Ok(())
}
