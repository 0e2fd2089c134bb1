#[scheme_core::stencil(points = [-1, 1], slopes = [0], at = 1/2)]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::apply([1.0, 2.0], [0.0]));
}
