#[scheme_core::stencil(points = [-1, 1/2, 0.5], derivative = 1)]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::apply([1.0, 2.0, 3.0]));
}
