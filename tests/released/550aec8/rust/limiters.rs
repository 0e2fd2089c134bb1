//! `scheme_core::limiters`.

use scheme_core::emit::Emitter;
use scheme_core::laws::{Setup, System};
use scheme_core::limiters::{
    AnyLimiter, Bounds, Face, Fct, FctRule, Limiter, Mc, Minmod, Mp, Promise, Superbee, Tvd, VanLeer, Yee,
    minmod,
};
use scheme_core::transport::{Flow, TransportPlan, Values};
use scheme_core::{Plan, Real};

use super::{Outcome, includes, is_prose, limiter, rough, scheme};
use crate::recorded::same;

/// A limiter from outside the library. It is the only one whose kernels are compiled here.
struct Cautious;

impl Limiter for Cautious {
    const COVERS_DIFFUSION: bool = false;
    const PROMISE: Promise = Promise::Range;
    const STENCILS: &'static [&'static str] = &["order = 3"];
    const FACES: usize = 1;

    #[inline(always)]
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        minmod(face.correction(), face.stays() * face.leaves() * minmod(face.jump(-1), face.jump(0)))
    }
}

/// One that gives only what it must.
struct Idle;

impl Limiter for Idle {
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        face.correction()
    }
}

fn face() -> Face<f64> {
    Face::new(0.4, 0.12, [0.3, 0.2, 0.15, 1.0, 0.5, -0.1])
}

fn profile<L: Limiter + Into<AnyLimiter>>(limiter: L) -> (f64, bool, Promise, usize, bool) {
    (limiter.limit(&face()), L::COVERS_DIFFUSION, L::PROMISE, L::STENCILS.len(), L::FACES <= 3)
}

#[test]
fn a_face() -> Outcome {
    let face = face();
    same::<[f64; 5]>([face.courant(), face.correction(), face.stays(), face.leaves(), face.jump(-3)]);
    same::<Option<f64>>(face.diffusion());
    let bounds = Bounds::new(0.0, f64::INFINITY)?;
    same::<[f64; 3]>([bounds.low(), bounds.high(), Bounds::limit(&face, 0.1, [0.0, 1.0])]);
    Ok(())
}

#[test]
fn limiters_as_types() {
    same([profile(Tvd), profile(Mp), profile(Idle)]);
    same([profile(Minmod), profile(Superbee), profile(VanLeer), profile(Mc)]);
    same::<[f64; 3]>([Yee::Q1, Yee::Q2, Yee::Q3].map(|yee| yee.slope([0.3, 1.0, 0.8])));
    assert!(Promise::Mass < Promise::Range && Promise::Range < Promise::Variation);
}

#[test]
fn limiters_by_name() {
    includes(
        AnyLimiter::all().iter().map(AnyLimiter::name),
        "tvd mp fct minmod superbee van-leer mc fd3a fd4b",
    );
    let superbee = limiter("superbee");
    same::<(&str, Promise, usize)>((superbee.name(), superbee.promise(), superbee.stencils().len()));
    assert!(superbee.as_fct().is_none() && superbee.caveat().is_none());
    AnyLimiter::all().iter().filter_map(AnyLimiter::caveat).for_each(is_prose);
}

#[test]
fn flux_corrected_transport() -> Outcome {
    assert_eq!(FctRule::default(), FctRule::Steinle);
    let rules = [
        FctRule::Steinle,
        FctRule::BorisBook,
        FctRule::Zalesak,
        FctRule::ZalesakPrelimited,
        FctRule::ZalesakLow,
    ];
    for rule in rules {
        let fct = Fct::default().rule(rule).low_order(&scheme("order = 1"));
        assert!(AnyLimiter::from(fct.clone()).as_fct().is_some());
        let mut field = rough(12);
        Plan::new(&scheme("order = 4"), 0.4).limiter(fct).build(12)?.advance(&mut field, 4)?;
        same(field);
    }
    Ok(())
}

#[test]
fn a_limiter_of_ones_own_serves_every_engine() -> Outcome {
    let scheme = scheme("order = 3");
    let mut field = rough(12);
    Plan::new(&scheme, 0.4).limiter(Cautious).build(12)?.advance(&mut field, 3)?;
    same(&field);

    let mut transport = TransportPlan::new(&scheme, &[4, 3]).limiter(Cautious).build()?;
    let flow = Flow::new([Values::uniform(&0.3), Values::uniform(&-0.6)]);
    transport.step(&mut [&mut field], Values::uniform(&1.0), &flow)?;
    same(&field);

    Setup::new(&System::burgers(), &scheme).limiter(Cautious).build(&[12])?.step(&mut field, 0.0, 0.05)?;
    same(&field);

    assert!(Emitter::new(&scheme).limiter(Cautious)?.source("python")?.contains("def scheme_step("));
    Ok(())
}
