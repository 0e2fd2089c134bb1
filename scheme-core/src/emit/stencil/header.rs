//! The comment that opens a stencil's file.

use scheme_codegen::StencilDerivation;

use super::row::{exact, per_length};

pub(super) fn header(derivation: &StencilDerivation, name: &str) -> Vec<String> {
    let stencil = derivation.stencil();
    let error = stencil.error();
    let kind = match (stencil.is_filter(), stencil.compact().is_empty()) {
        (true, true) => "filter",
        (true, false) => "compact filter",
        (false, true) => "stencil",
        (false, false) => "compact stencil",
    };
    let samples = if stencil.samples().are_averages() { "cell averages" } else { "point values" };
    let mut header = vec![
        format!("{name}: a {kind} for {}, from {samples}.", stencil.target()),
        String::new(),
        format!("Declaration: {}", derivation.declaration()),
        format!("Order: {}", derivation.order_in_words()),
        format!(
            "Leading error{}: {} dx^{} d^{power}u/dx^{power}",
            if stencil.is_uneven() { " on a uniform grid" } else { "" },
            exact(&error.coefficient),
            stencil.uniform_order(),
            power = error.derivative
        ),
    ];
    if stencil.is_uneven() {
        header.push(String::new());
        header.push(if stencil.samples().are_averages() {
            "x holds the widths of the cells, lowest first. They must be positive, which nothing here checks. \
             Results are in the units of x."
                .into()
        } else {
            "x holds the positions of the points, which must increase; nothing here checks that. A place between \
             two points keeps its share of the distance between them. Results are in the units of x."
                .into()
        });
    } else if let Some(length) = per_length(stencil) {
        header.push(String::new());
        header.push(format!("Lengths are in cells, so divide the result of {name}_apply by {length}."));
        header
            .extend(stencil.closures().map(|_| format!("{name}_operator is given dx, and does so itself.")));
    }
    header
}
