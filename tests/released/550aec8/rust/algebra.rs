//! `scheme_algebra`.

use num_traits::{One, Zero};
use scheme_algebra::rational::{self, ratio, snap, to_f32, to_f64};
use scheme_algebra::{
    End, Error, FluxForm, Interval, IntervalSet, MAX_OFFSET, MAX_POINTS, Model, PlaneTerm, Point, Poly,
    Rational, RationalFn, Relation, Template, Terms, TimeMethod, Var, Window, points_of_order,
};

use super::{Outcome, is_prose, scheme};
use crate::recorded::same;

fn lax_wendroff(model: Model) -> Result<Relation, Error> {
    Relation::highest_order(&[Point::new(1, 0), Point::new(0, -1), Point::new(0, 0), Point::new(0, 1)], model)
}

#[test]
fn fractions() {
    let third: rational::Rational = ratio(1, 3);
    same::<(f64, f32)>((to_f64(&third), to_f32(&third)));
    assert_eq!(snap(0.1 * 3.0), Some::<Rational>(ratio(3, 10)));
    assert_eq!(scheme_core::algebra::rational::snap(f64::NAN), None);
}

#[test]
fn polynomials() {
    let c = Poly::var(Var::C);
    let d = Poly::var(Var::D);
    let mut poly: Poly = (c.clone() - Poly::one()).pow(2) * d.clone() + -Poly::from(3);
    poly += &(&c * &d) - &(&-&c + &Poly::zero());
    same(poly.to_string());
    same::<(usize, usize)>((poly.degree(Var::C), poly.total_degree()));
    same::<Option<&str>>(poly.main_var().map(Var::name));
    same(poly.coefficients(Var::C).iter().map(Poly::to_string).collect::<Vec<_>>());
    same(poly.substitute(Var::C, &Poly::from(2)).substitute(Var::D, &Poly::from(5)).as_integer());
    same([c.clone(), d.clone()].into_iter().sum::<Poly>().to_string());
    same([c, d].into_iter().product::<Poly>().to_string());
    same([Var::C, Var::D, Var::Cx, Var::Cy, Var::K, Var::S, Var::Z].map(Var::name));
}

#[test]
fn rational_functions() {
    let c = RationalFn::from(Var::C);
    let half = RationalFn::from(ratio(1, 2));
    let below = RationalFn::from(Poly::var(Var::C).pow(2)) + RationalFn::one();
    let quotient: RationalFn = (half.clone() - c.clone()) * -below.inverse().unwrap();
    same([quotient.to_string(), quotient.to_python()]);
    same([quotient.numerator(), quotient.denominator()].map(Poly::to_string));
    assert_eq!(quotient.evaluate(&[Var::C], &[ratio(2, 1)]), Some(ratio(3, 10)));
    assert_eq!(half.as_constant(), Some(ratio(1, 2)));
    assert_eq!(&(&(&c * &half) + &-&c) - &(&half * &-&c), RationalFn::zero());
    assert_eq!([half.clone(), half.clone()].into_iter().sum::<RationalFn>(), RationalFn::one());
    same([half, c].into_iter().product::<RationalFn>().to_python());
}

#[test]
fn points() {
    const CORNER: Point = Point::in_plane(-1, 2, 3);
    const NEW: Point = Point::new(1, -2);
    same::<[i32; 6]>([CORNER.level, CORNER.x, CORNER.y, NEW.level, NEW.x, NEW.y]);
    same::<[String; 2]>([CORNER.level_name(), NEW.level_name()]);
    assert_eq!(points_of_order(5_u16), -3..=2);
    const { assert!(MAX_OFFSET >= 128_i32 && MAX_POINTS >= 65_usize) };
    assert_eq!(Model::Advection.variables(), [Var::C]);
    assert_eq!(Model::Diffusion.variables(), [Var::C, Var::D]);
    assert_eq!(Model::Plane.variables(), [Var::Cx, Var::Cy]);
}

#[test]
fn relations() -> Outcome {
    let relation = lax_wendroff(Model::Advection)?;
    assert_eq!(relation.model(), Model::Advection);
    same::<(usize, usize, bool)>((relation.order(), relation.depth(), relation.is_explicit()));
    same(relation.points().map(|point| (point.level, point.x)).collect::<Vec<_>>());
    let weights: Terms = relation.weights();
    same(weights.values().map(RationalFn::to_python).collect::<Vec<_>>());
    relation.check_terms(3)?;
    same(relation.eta(3).iter().map(|(q, eta)| (*q, eta.to_python())).collect::<Vec<_>>());
    same::<[bool; 2]>([ratio(1, 1), ratio(11, 10)].map(|c| relation.is_stable_at(&[c])));

    let diffusing = lax_wendroff(Model::Diffusion)?;
    same::<i32>(diffusing.diffusive_order());
    same(diffusing.stable_diffusion(&ratio(1, 2)).to_string());
    same(scheme("old = [0, 1], new = [0, 1]").relation().singular_set().to_string());
    Ok(())
}

#[test]
fn relations_in_a_plane() -> Outcome {
    let cx = RationalFn::from(Var::Cx);
    let cy = RationalFn::from(Var::Cy);
    let terms = Terms::from([
        (Point::in_plane(1, 0, 0), RationalFn::one()),
        (Point::in_plane(0, 0, 0), &(&cx + &cy) - &RationalFn::one()),
        (Point::in_plane(0, -1, 0), -cx),
        (Point::in_plane(0, 0, -1), -cy),
    ]);
    let upwind = Relation::new(&terms, Model::Plane)?;
    for PlaneTerm { derivatives, coefficient, .. } in upwind.plane_terms(1) {
        same::<([usize; 2], String)>((derivatives, coefficient.to_python()));
    }
    same(upwind.stable_along([ratio(1, 1), ratio(1, 1)]).first_positive().map(Interval::bounds));
    Ok(())
}

#[test]
fn flux_forms() -> Outcome {
    let form: FluxForm<RationalFn> = lax_wendroff(Model::Advection)?.flux_form().unwrap();
    let exact = form.try_map(|weight| weight.evaluate(&[Var::C], &[ratio(1, 4)])).unwrap();
    let FluxForm { new, known, carry }: FluxForm<f64> = exact.map(to_f64);
    let Window { first, weights } = known[0].clone();
    same::<(i32, &[f64], &[f64], usize)>((first, &weights, &carry, new.weights.len()));

    let form = FluxForm { new, known: vec![Window { first, weights }], carry };
    same::<Vec<(i32, &f64)>>(form.known[0].iter().collect());
    same(form.terms().map(|(point, weight)| (point.level, point.x, weight)).collect::<Vec<_>>());
    same(form.carried().map(|(point, share)| (point.level, share)).collect::<Vec<_>>());
    Ok(())
}

#[test]
fn stable_sets() -> Outcome {
    let set: IntervalSet = lax_wendroff(Model::Advection)?.stable_set();
    let interval: &Interval = &set.intervals()[0];
    let [low, high]: [&End; 2] = [interval.min().unwrap(), interval.max().unwrap()];
    same([set.to_string(), interval.to_string(), low.to_string()]);
    same::<((f64, f64), bool, bool)>((interval.bounds(), interval.is_point(), set.is_sampled()));
    same::<(f64, bool)>((low.value(), low.is_open()));
    assert_eq!(high.exact(), Some(&ratio(1, 1)));
    assert!(set.covers(Some(&ratio(0, 1)), Some(&ratio(1, 1)), true));
    assert!(!set.covers(Some(&ratio(0, 1)), None, false));
    assert!(IntervalSet::default().first_positive().is_none());
    Ok(())
}

#[test]
fn time_methods() -> Outcome {
    let whole = |numbers: &[i64]| numbers.iter().map(|&number| ratio(number, 1)).collect::<Vec<_>>();
    let midpoint = TimeMethod::tableau(vec![vec![], vec![ratio(1, 2)]], whole(&[0, 1]))?;
    same::<Option<usize>>(midpoint.nonlinear_order());
    assert_eq!(midpoint.explicit_tableau().unwrap().last(), Some(&whole(&[0, 1])));

    let forward = TimeMethod::multistep(whole(&[1]), whole(&[0, 1]))?;
    let backward = TimeMethod::multistep(whole(&[1]), whole(&[1]))?;
    let matsuno = TimeMethod::corrected(&forward, &backward)?;
    let centred = |time: &TimeMethod| Relation::method_of_lines(&[-1, 0, 1], time, Model::Advection);
    same(centred(&matsuno)?.stable_set().to_string());
    same(centred(&TimeMethod::alternate(&forward, &backward)?)?.order());
    assert_eq!(centred(&forward)?.with_time_method(&midpoint)?.weights(), centred(&midpoint)?.weights());

    let leapfrog = centred(&TimeMethod::multistep(whole(&[0, 1]), whole(&[0, 2]))?)?;
    same(leapfrog.with_asselin_filter(&ratio(1, 10))?.stable_set().to_string());
    Ok(())
}

#[test]
fn templates() -> Outcome {
    let one = RationalFn::one();
    let fixed = Terms::from([(Point::new(1, 0), one.clone()), (Point::new(0, 0), -&one)]);
    let jump = Terms::from([(Point::new(0, 0), one.clone()), (Point::new(0, -1), -&one)]);
    let (upwind, unknowns) = Template::new(fixed, vec![jump]).solve(Model::Advection)?;
    assert_eq!((upwind.order(), unknowns), (1, vec![RationalFn::from(Var::C)]));
    Ok(())
}

#[test]
fn errors() -> Outcome {
    assert_eq!(
        lax_wendroff(Model::Advection)?.with_asselin_filter(&ratio(1, 10)),
        Err(Error::NotThreeLevels)
    );
    for error in [
        Error::RepeatedOffset(1_i32),
        Error::TooManyPoints(99_usize),
        Error::OffsetTooFar(999_i64),
        Error::TooFewPoints("add points"),
        Error::NoNewLevel,
        Error::Inconsistent(String::from("u_t = 0")),
        Error::Undetermined(0_usize),
        Error::TooLarge("a stencil"),
        Error::TooManyTerms(999_usize),
        Error::TimeMethod("a row is too long"),
    ] {
        is_prose(&error.to_string());
    }
    Ok(())
}
