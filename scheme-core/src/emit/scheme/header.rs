//! The comment that opens a scheme's file.

use scheme_algebra::{Model, Term};

use super::settings::SchemeSettings;

impl SchemeSettings<'_> {
    pub(super) fn header(&self, name: &str) -> Vec<String> {
        let derivation = self.scheme.derivation();
        let model = self.model();
        let equation = model.sides(Term::coefficient, " ").join(" = ");
        let definition = |term: Term| {
            format!("{} = {} dt/{}", term.number().name(), term.coefficient(), term.length_scale())
        };
        let numbers = model.terms().map(definition).collect::<Vec<_>>().join(" and ");
        let speed = if model == Model::Wave { "a^2" } else { model.leading_term().coefficient() };
        let mut header = vec![
            format!("{name}: a scheme for {equation}, with {numbers}."),
            String::new(),
            format!("Declaration: {}", derivation.declaration()),
            format!("Order: {}", derivation.order_in_words()),
        ];
        header.extend(self.scheme.relation().eta(1).iter().map(|(q, eta)| {
            let power = q - model.lowest_derivative();
            format!("Leading error: {speed} dx^{power}/{q}! eta_{q} d^{q}u/dx^{q}, with eta_{q} = {eta}")
        }));
        let stability = derivation.stability();
        let capitalised = |name: &str| name[..1].to_uppercase() + &name[1..];
        header.extend(stability.rows().iter().map(|(name, set)| format!("{}: {set}", capitalised(name))));
        header.extend(derivation.flux().map(|flux| flux.heading().to_owned()));
        header.extend(self.limiter.iter().map(|limiter| format!("Limiter: {}", limiter.name())));
        header.extend(self.bounds.map(|bounds| {
            format!(
                "Bounds: {:?} to {:?}, within which the values must start, or they are clipped",
                bounds.low(),
                bounds.high()
            )
        }));
        header.push(String::new());
        header.push(match (self.is_limited(), self.scheme.has_diffusion()) {
            (false, _) => match self.mirrored_number().map(|number| number.name()) {
                Some(number) => format!(
                    "A flow with {number} < 0 is mirrored, so it is |{number}| that must be stable. Nothing here checks that."
                ),
                None => "Nothing here checks that the step is stable.".into(),
            },
            (true, has_diffusion) => format!(
                "The order, error and stable set are those of the unlimited scheme. \
                 Limiting needs |c|{} <= 1, which nothing here checks.",
                if has_diffusion { " + 2d" } else { "" }
            ),
        });
        if model == Model::Advection && self.scheme.takes_long_steps() {
            header.push(
                "Where the speed varies, give each face's flux the distance to its departure point, in cells, as c: \
                 the face's own a dt/dx is of first order. Such a flow compresses u, so no bound or range is promised."
                    .into(),
            );
        }
        header
    }
}
