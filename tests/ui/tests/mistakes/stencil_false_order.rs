#[scheme_core::stencil(cells = -1..=2, derivative = 1, uneven, order = 4)]
struct Mine;

fn main() {
    // Uses of the type add no further errors.
    let _ = (Mine::ORDER, Mine::apply([1.0; 4], [2.0; 4]));
}
